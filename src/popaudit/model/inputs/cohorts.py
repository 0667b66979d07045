"""Cohort sizes and their mothers'. A row's year is here the cohort's year of birth."""

from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from popaudit.demography.answer import FEMALE, Bools, Floats
from popaudit.demography.cohort_replacement import mean_mothers

from ..panel import take
from ..quantity import Account, Input, Reading, input_of
from ..slices import COHORT_HISTORY, POPULATION_CHANGE, SEXES, Slice
from .births import CHILDBEARING, births, female_share
from .stock_dates import reads_on
from .stocks import Stocks, exposure, opening_stock, sexes_read, stocks_by_age, stocks_open_age

_WHO = ("women", "men", "people")


def cohort_size(sex: int, age: int) -> Input[Floats]:
    def read(account: Account) -> Reading[Floats]:
        count, known = _stock_at(account, sex, age)
        later = age + 1
        return Reading(
            account.panel.shift(count, later),
            account.panel.shift(known, later),
            [
                *(part.shifted(account.panel, later) for part in _reads_at(account, sex, age)),
                Slice(COHORT_HISTORY, years=(0, age)),
            ],
        )

    return Input(f"the {_WHO[sex]} aged {age} on 1 January of year c + {age + 1}", read)


def mothers(sex: int) -> Input[Floats]:
    def read(account: Account) -> Reading[Floats]:
        ages = account.conventions.cohorts.mothers
        parents = exposure(account, sex, ages)
        size = mean_mothers(parents.value.person_years, ages)
        known = parents.available & (parents.value.open_age > ages[1])
        reads = [  # A group reads what any of its members does.
            part
            if part.where is None
            else replace(part, where=_with_groups(account, 1 * part.where) > 0)
            for part in parents.reads
        ]
        return Reading(_with_groups(account, size), _with_groups(account, known), reads)

    return Input(f"the {_WHO[sex]} of the parents' ages in year c", read)


def mothers_at(sex: int, age: int) -> Input[Floats]:
    """The mean size that the mothers' cohorts had at the daughters' age."""

    def read(account: Account) -> Reading[Floats]:
        count, known = _stock_at(account, sex, age)
        youngest, oldest = account.conventions.cohorts.mothers
        first, last = age + 1 - oldest, age + 1 - youngest
        return Reading(
            account.panel.mean_of(count, first, last),
            account.panel.all_of(known, first, last),
            [
                *(part.over(account.panel, first, last) for part in _reads_at(account, sex, age)),
                Slice(COHORT_HISTORY, years=(first, age)),
            ],
        )

    return Input(f"the {_WHO[sex]} of the parents' cohorts when they were aged {age}", read)


@input_of("the births of year c")
def girls_at_birth(account: Account) -> Reading[Floats]:
    born, share = births(account), female_share(account)
    return Reading(born.value * share.value, born.available, [*born.reads, *share.reads])


@input_of("women by age on 1 January of the year and of the next")
def women_by_age(account: Account) -> Reading[Stocks]:
    stocks = stocks_by_age(account, FEMALE, CHILDBEARING)
    known = stocks.available & (stocks_open_age(account)[:, FEMALE] > CHILDBEARING[1])
    return Reading(stocks.value, known, [*stocks.reads, Slice(POPULATION_CHANGE, SEXES[FEMALE])])


def _reads_at(account: Account, sex: int, age: int) -> list[Slice]:
    return reads_on(account, [Slice("population", sexes_read(sex), (age, age))], 0)


def _stock_at(account: Account, sex: int, age: int) -> tuple[Floats, Bools]:
    table = opening_stock(account)
    known = table.gives_ages[:, sex] & (table.open_ages[:, sex] > age)
    return _with_groups(account, table.known_ages(sex)[:, age]), _with_groups(account, known)


def _with_groups(account: Account, values: NDArray[Any]) -> NDArray[Any]:
    """A group has the sum of its members' counts, and is known only where all of them are."""
    values = values.copy()
    for own, members in account.panel.member_rows:
        parts = take(values, members)
        values[own] = parts.all(axis=1) if values.dtype == bool else parts.sum(axis=1)
    return values
