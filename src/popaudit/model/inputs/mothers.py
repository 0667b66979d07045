"""The history of the mothers' generation, for the birth replacement ratio.

Every schedule here runs over the mother's ages 15 to 49. Where one is missing it is borrowed as
Ortega and del Rey (2007) do, from the other countries of the same year.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from popaudit.demography.answer import FEMALE, Bools, Floats, divide
from popaudit.demography.birth_replacement import mean_generation
from popaudit.demography.life_tables import EUROSTAT_A0, life_table

from ..quantity import Data, Reading, first_available, input_of, remembered
from ..slices import COHORT_HISTORY, Slice
from .births import births, female_share, fertility, total_fertility
from .mortality import Mortality, from_life_table, mortality_of
from .stocks import exposure

FIRST, LAST = 15, 49
_AGES = np.arange(FIRST, LAST + 1)
_BIRTH_YEARS = (-LAST - 1, -FIRST)


@input_of(f"births in each year from {LAST + 1} to {FIRST} years before")
def girls_born(data: Data) -> Reading[Floats]:
    """By the mother's age x: the mean of the girls born x and x + 1 years before."""
    panel, born, share = data.panel, births(data), female_share(data)
    offsets = range(-FIRST, -LAST - 2, -1)
    girls = panel.around(born.value * share.value, offsets)
    reads = [part.over(panel, *_BIRTH_YEARS) for part in (*born.reads, *share.reads)]
    return Reading(
        (girls[:, :-1] + girls[:, 1:]) / 2,
        np.all(panel.around(born.available, offsets), axis=-1),
        [*reads, Slice(COHORT_HISTORY, years=(-LAST - 1, -1))],
    )


@input_of("fertility rates by age")
def schedule(data: Data) -> Reading[Floats]:
    rates = fertility(data)
    return Reading(rates.value[:, _AGES], rates.available, rates.reads)


@input_of("fertility rates by age, its own or other countries'")
def borrowed_schedule(data: Data) -> Reading[Floats]:
    own = schedule(data)
    standard = _standard(
        data, divide(own.value, own.value.sum(axis=1, keepdims=True)), own.available
    )
    return first_available(own, Reading(standard, np.all(~np.isnan(standard), axis=1), []))


@input_of("the TFR, or births and women by age from which to estimate it")
def estimated_tfr(data: Data) -> Reading[Floats]:
    born, shape = births(data), borrowed_schedule(data)
    women = exposure(data, FEMALE, (FIRST, LAST))
    mothers = mean_generation(shape.value, women.value.person_years[:, _AGES])
    known = born.available & shape.available & women.available & (women.value.open_age > LAST)
    indirect = Reading(divide(born.value, mothers), known, [*born.reads, *women.reads])
    return first_available(total_fertility(data), indirect)


@input_of(f"a cohort life table, or women's mortality in each of the last {LAST + 1} years")
def survival(data: Data) -> Reading[Floats]:
    period = mortality_of(data, FEMALE)
    return _survival(data, period.value, period.available)


@input_of("women's mortality in some year, and other countries' for the rest")
def borrowed_survival(data: Data) -> Reading[Floats]:
    period = mortality_of(data, FEMALE)
    rates = period.value.rates[:, : LAST + 2]
    standard = _standard(data, rates, period.available)
    # The country keeps the level, relative to the standard, that it has in the nearest year.
    level = divide(rates.sum(axis=1), standard.sum(axis=1))
    level = data.panel.nearest(np.where(period.available & _sound(data), level, np.nan))
    filled = np.where(period.available[:, None], rates, standard * level[:, None])
    known = period.available | ~np.isnan(filled).any(axis=1)
    a0 = np.nan_to_num(period.value.a0, nan=EUROSTAT_A0)
    return _survival(data, Mortality(filled, a0), known)


def _survival(data: Data, period: Mortality, known: Bools) -> Reading[Floats]:
    """L(x) of the women aged x this year: from their cohorts' table, or along the diagonal."""
    panel = data.panel
    table = life_table(period.rates[:, : LAST + 2], a0=period.a0)
    passing = divide(table.survivors[:, 1:], table.survivors[:, :-1])
    reaching, complete = np.ones((len(panel), LAST + 1)), np.empty((len(panel), LAST + 1), bool)
    complete[:, 0] = known
    for age in range(1, LAST + 1):
        reaching[:, age] = panel.shift(reaching[:, age - 1] * passing[:, age - 1], -1)
        complete[:, age] = known & panel.shift(complete[:, age - 1], -1)
    diagonal = (reaching * divide(table.person_years, table.survivors)[:, : LAST + 1])[:, _AGES]

    cohorts = _cohort_table_survival(data)
    tabulated = ~np.isnan(cohorts)
    reads = [part.only(np.any(~tabulated, axis=1)) for part in _diagonal_reads(data)]
    of_cohorts = Slice("cohort_life_table", "F", (0, LAST), _BIRTH_YEARS)
    return Reading(
        np.where(tabulated, cohorts, diagonal),
        np.all(tabulated | complete[:, _AGES], axis=1),
        [*reads, of_cohorts.only(np.any(tabulated, axis=1))],
    )


@remembered
def _cohort_table_survival(data: Data) -> Floats:
    rates, a0 = from_life_table(data, "cohort_life_table", FEMALE).value
    lived = life_table(rates[:, : LAST + 2], a0=a0).person_years
    shift, ages = data.panel.shift, range(FIRST, LAST + 1)
    by_age = [(shift(lived[:, age], -age) + shift(lived[:, age], -age - 1)) / 2 for age in ages]
    return np.stack(by_age, axis=1)


def _diagonal_reads(data: Data) -> list[Slice]:
    """The band of the Lexis diagram that today's mothers lived through, a decade at a time."""
    return [
        replace(part.over(data.panel, -ago - 9, -ago), ages=(max(FIRST - ago - 9, 0), LAST - ago))
        for ago in range(0, LAST, 10)
        for part in mortality_of(data, FEMALE).reads
    ]


def _sound(data: Data) -> Bools:
    return np.ones(len(data.panel), dtype=bool) if data.unsound is None else ~data.unsound


def _standard(data: Data, schedules: Floats, available: Bools) -> Floats:
    """For each row, the median schedule of the countries that have a sound one in that year."""
    panel = data.panel
    lends = available & _sound(data) & panel.is_kind("country") & ~np.isnan(schedules).any(axis=1)
    by_year = pd.DataFrame(schedules[lends]).groupby(panel.year[lends]).median()
    return by_year.reindex(panel.year).to_numpy(dtype=np.float64)
