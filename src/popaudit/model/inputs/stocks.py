"""Populations: the stocks that open and close a year, exposure, and the reference population."""

from typing import NamedTuple

import numpy as np

from popaudit.demography.answer import Bools, Floats, Ints

from ..age_table import AgeTable
from ..quantity import Data, Reading, first_available, input_of, only, remembered
from ..slices import BOTH, MEAN_POPULATION, SEXES, TOP_AGE, Slice


class Stocks(NamedTuple):
    opening: Floats
    closing: Floats


class Exposure(NamedTuple):
    person_years: Floats
    open_age: Ints
    """Single ages mean nothing from here up; only their sum does."""


@remembered
def closing_stock(data: Data) -> AgeTable:
    """The next 1 January population, on this year's territory."""
    before, panel = data.table("population.before"), data.panel
    stock = before.where(before.any_figure, data.table("population"))
    return stock.at(panel.rows(panel.geo_index, panel.year + 1))


def stock_reads(data: Data, part: Slice) -> list[Slice]:
    """A slice of the population, on the 1 Januaries that open and close the year."""
    return [part, *_closing_reads(data, [part])]


def _closing_reads(data: Data, parts: list[Slice]) -> list[Slice]:
    moved = data.panel.shift(data.table("population.before").any_figure, 1)
    later = [part.shifted(data.panel, 1) for part in parts]
    return [part.only(~moved) for part in later] + [
        Slice("population.before", part.sexes, part.ages, part.years, moved) for part in later
    ]


def stocks_by_age(data: Data, sex: int, ages: tuple[int, int] = (0, TOP_AGE)) -> Reading[Stocks]:
    opening, closing = data.table("population"), closing_stock(data)
    return Reading(
        Stocks(opening.known_ages[:, sex], closing.known_ages[:, sex]),
        opening.gives_ages[:, sex] & closing.gives_ages[:, sex],
        stock_reads(data, Slice("population", sexes_read(sex), ages)),
    )


def stocks_open_age(data: Data) -> Ints:
    """By row and sex: the lower open age of the year's two stocks."""
    return np.minimum(data.table("population").open_ages, closing_stock(data).open_ages)


def sexes_read(sex: int) -> str:
    """Both sexes together may be the sum of the two."""
    return SEXES if sex == BOTH else SEXES[sex]


@remembered
def total_stocks(data: Data, name: str) -> Reading[Stocks]:
    """The total on both 1 Januaries, from "population" or from "balance.population"."""
    table, panel = data.table(name), data.panel
    reads = table.count_reads(name)
    if name == "population":
        closing = closing_stock(data)
        count, given, later = closing.count[:, BOTH], closing.has_count, _closing_reads(data, reads)
    else:
        count, given = panel.shift(table.count[:, BOTH], 1), panel.shift(table.has_count, 1)
        later = [part.shifted(panel, 1) for part in reads]
    return Reading(Stocks(table.count[:, BOTH], count), table.has_count & given, reads + later)


def any_total_stocks(data: Data) -> Reading[Stocks]:
    """Both stocks from one table, so that a difference of vintage is not taken for growth."""
    return first_available(
        total_stocks(data, "population"), total_stocks(data, "balance.population")
    )


def _exposure_comes_first(data: Data) -> Bools:
    """The HMD's exposures belong with its own populations, not with another producer's."""
    foreign = data.table("exposure").from_hmd & ~data.table("population").from_hmd
    return ~foreign | data.reported.prefer_hmd


@remembered
def _mean_stock(data: Data, sex: int) -> Floats:
    opening, closing = stocks_by_age(data, sex).value
    return (opening + closing) / 2


def exposure(data: Data, sex: int, ages: tuple[int, int] = (0, TOP_AGE)) -> Reading[Exposure]:
    """Person-years by age: as given, or else the mean of the two stocks."""
    table, stocks = data.table("exposure"), stocks_by_age(data, sex, ages)
    given = Reading(
        Exposure(table.known_ages[:, sex], table.open_ages[:, sex]),
        table.gives_ages[:, sex],
        [Slice("exposure", sexes_read(sex), ages)],
    )
    mean = Reading(
        Exposure(_mean_stock(data, sex), stocks_open_age(data)[:, sex]),
        stocks.available,
        [*stocks.reads, Slice(MEAN_POPULATION)],
    )
    return first_available(only(~(given.available & _exposure_comes_first(data)), mean), given)


@input_of("the population on 1 January of the year and of the next")
def mean_population(data: Data) -> Reading[Floats]:
    table, stocks = data.table("exposure"), any_total_stocks(data)
    given = Reading(table.count[:, BOTH], table.has_count, table.count_reads("exposure"))
    mean = Reading(
        (stocks.value.opening + stocks.value.closing) / 2,
        stocks.available,
        [*stocks.reads, Slice(MEAN_POPULATION)],
    )
    return first_available(only(_exposure_comes_first(data), given), mean, given)


def _year_end_population(data: Data) -> Reading[Floats]:
    stocks = any_total_stocks(data)
    reads = [part for part in stocks.reads if part.years == (1, 1)]
    return Reading(stocks.value.closing, stocks.available, [*reads, Slice(MEAN_POPULATION)])


@input_of("the reference population, from two successive 1 January stocks")
def reference_population(data: Data) -> Reading[Floats]:
    year_end = data.conventions.reference_population == "year_end"
    return _year_end_population(data) if year_end else mean_population(data)


@input_of("the starred measures' reference population, from two successive 1 January stocks")
def starred_population(data: Data) -> Reading[Floats]:
    as_published = data.conventions.as_published
    return _year_end_population(data) if as_published else reference_population(data)
