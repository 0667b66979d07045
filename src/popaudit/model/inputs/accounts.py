"""The terms of a year's balance, from one vintage where that is possible."""

from typing import NamedTuple

from popaudit.demography.answer import Bools, Floats

from ..quantity import Data, Reading, first_available, input_of, only, remembered
from ..slices import POPULATION_CHANGE, Slice
from .births import births, own_or_balance, total_of
from .stocks import Stocks, any_total_stocks, total_stocks


class Accounts(NamedTuple):
    stocks: Reading[Stocks]
    births: Reading[Floats]
    deaths: Reading[Floats]


def total_deaths(data: Data) -> Reading[Floats]:
    return own_or_balance(
        data, "deaths", total_of(data, "deaths"), total_of(data, "balance.deaths")
    )


def balance_accounts(data: Data) -> Accounts:
    return Accounts(
        total_stocks(data, "balance.population"),
        total_of(data, "balance.births"),
        total_of(data, "balance.deaths"),
    )


def table_accounts(data: Data) -> Accounts:
    return Accounts(any_total_stocks(data), births(data), total_deaths(data))


@remembered
def uses_balance(data: Data) -> Bools:
    """The balance table serves where it is complete, unless the HMD is preferred and present."""
    stocks, born, died = balance_accounts(data)
    outranked = data.table("population").from_hmd & data.reported.prefer_hmd
    return stocks.available & born.available & died.available & ~outranked


@remembered
def accounts(data: Data) -> Accounts:
    pairs = zip(balance_accounts(data), table_accounts(data), strict=True)
    return Accounts(
        *(first_available(only(uses_balance(data), first), second) for first, second in pairs)  # type: ignore[arg-type]
    )


@input_of("the total population on 1 January of the year and of the next")
def growth(data: Data) -> Reading[Floats]:
    stocks = accounts(data).stocks
    change = stocks.value.closing - stocks.value.opening
    return Reading(change, stocks.available, [*stocks.reads, Slice(POPULATION_CHANGE)])


@input_of("the year's total of births")
def accounted_births(data: Data) -> Reading[Floats]:
    return accounts(data).births


@input_of("the year's total of deaths")
def accounted_deaths(data: Data) -> Reading[Floats]:
    return accounts(data).deaths


@input_of("the total population that opens and closes the year's balance")
def accounted_population(data: Data) -> Reading[Floats]:
    stocks = accounts(data).stocks
    return Reading(
        (stocks.value.opening + stocks.value.closing) / 2, stocks.available, stocks.reads
    )


def residual_of(terms: Accounts) -> Reading[Floats]:
    """The growth that births and deaths leave unexplained."""
    stocks, born, died = terms
    return Reading(
        stocks.value.closing - stocks.value.opening - born.value + died.value,
        stocks.available & born.available & died.available,
        [*stocks.reads, *born.reads, *died.reads, Slice(POPULATION_CHANGE)],
    )
