"""Migration as reported, and as the residual of population change."""

import numpy as np

from popaudit.demography.ages import completed_ages, sum_from
from popaudit.demography.answer import FEMALE, MALE, Floats, Ints, divide, floats
from popaudit.demography.balance import residual_migration

from ..age_table import AGES
from ..quantity import Data, Input, Reading, first_available, input_of, only, remembered
from ..slices import ACCOUNTS, POPULATION_CHANGE, TOP_AGE, Slice
from .accounts import accounts, residual_of, table_accounts
from .births import births, female_share, total_of
from .mortality import closing_age
from .stocks import Exposure, closing_stock, exposure, stock_reads, stocks_open_age

# Within an open age group, each age is taken to have nine tenths of the migrants of the one before.
_OLD_AGE_WEIGHTS = floats(0.9**AGES)
_WEIGHTS_FROM = sum_from(_OLD_AGE_WEIGHTS)


def _flow_by_age(name: str) -> Input[Floats]:
    def read(data: Data) -> Reading[Floats]:
        table = data.table(name)
        available = table.has_ages[:, FEMALE] & table.has_ages[:, MALE]
        counts = table.by_age[available, :2]
        # Migrants whose age is unknown, or who are only in the total, are spread pro rata.
        total = table.count[available, :2]
        counts *= np.where(total == 0, 0, divide(total, counts.sum(axis=-1)))[..., None]
        counts = _spread_open_age(counts, table.open_age[available, :2])
        if not data.conventions.as_published:
            reached = table.age_reached[available]
            counts[reached] = completed_ages(counts[reached])
        flow = np.full((len(available), 2, len(AGES)), np.nan)
        flow[available] = counts
        return Reading(flow, available, [Slice(name, "FM"), Slice(ACCOUNTS)])

    return Input(f"{name} by sex and age", read)


def _flow_total(name: str) -> Input[Floats]:
    def read(data: Data) -> Reading[Floats]:
        total = total_of(data, name)
        return Reading(total.value, total.available, [*total.reads, Slice(ACCOUNTS)])

    return Input(f"total {name}", read)


immigration, emigration = _flow_by_age("immigration"), _flow_by_age("emigration")
total_immigration, total_emigration = _flow_total("immigration"), _flow_total("emigration")


def _spread_open_age(counts: Floats, open_age: Ints) -> Floats:
    start = open_age[..., None]
    in_group = np.take_along_axis(counts, start, axis=-1)
    return np.where(start <= AGES, in_group * _OLD_AGE_WEIGHTS / _WEIGHTS_FROM[start], counts)


@input_of("the population by sex and age on 1 January of the year and of the next")
def at_risk_of_emigrating(data: Data) -> Reading[Exposure]:
    women, men = exposure(data, FEMALE), exposure(data, MALE)
    return Reading(
        Exposure(
            np.stack([women.value.person_years, men.value.person_years], axis=1),
            np.stack([closing_age(data, FEMALE), closing_age(data, MALE)], axis=1),
        ),
        women.available & men.available,
        [*women.reads, *men.reads],
    )


def cohorts_open_age(data: Data) -> Ints:
    """By row and sex: the age from which cohorts cannot be followed through the year."""
    return np.minimum(stocks_open_age(data), data.table("deaths").open_ages)[:, :2]


@remembered
def cohort_residuals(data: Data) -> Reading[Floats]:
    """Residual migration by sex and age reached. Age 0 is NaN where births are unknown."""
    opening, closing, deaths = data.table("population"), closing_stock(data), data.table("deaths")
    available = np.all((opening.has_ages & closing.has_ages & deaths.has_ages)[:, :2], axis=1)
    share = female_share(data).value
    born = births(data).value[:, None] * np.stack([share, 1 - share], axis=1)
    residuals = np.full((len(available), 2, len(AGES)), np.nan)
    residuals[available] = residual_migration(
        opening.known_ages[available, :2],
        closing.known_ages[available, :2],
        born[available],
        deaths.known_ages[available, :2],
        cohorts_open_age(data)[available],
    )
    by_age = Slice("population", "FM", (0, TOP_AGE))
    return Reading(
        residuals, available, [*stock_reads(data, by_age), Slice("deaths", "FM", by_age.ages)]
    )


@input_of("births, and deaths and two successive 1 January stocks by sex and age")
def residual_by_age(data: Data) -> Reading[Floats]:
    cohorts, born = cohort_residuals(data), births(data)
    return Reading(
        completed_ages(_spread_open_age(cohorts.value, cohorts_open_age(data))),
        cohorts.available & born.available,
        [*cohorts.reads, *born.reads, *female_share(data).reads, Slice(POPULATION_CHANGE)],
    )


@input_of("births, deaths and two successive 1 January stocks")
def total_residual(data: Data) -> Reading[Floats]:
    # Where the residual exists by age, its total must come from the same tables.
    by_age = only(residual_by_age(data).available, residual_of(table_accounts(data)))
    return first_available(by_age, residual_of(accounts(data)))
