"""Figures that two of a producer's tables both give, or imply."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat

from popaudit.demography.answer import FEMALE, MALE, Bools
from popaudit.model.inputs.births import births, fertility
from popaudit.model.inputs.mortality import counted_e0, from_counts
from popaudit.model.inputs.stocks import exposure
from popaudit.model.slices import SEXES, TOP_AGE

from ..context import Context, masked
from ..evidence import Cover, Evidence, Limits, check, graded, limit_of
from ..words import subject
from .comparison import Percent, Tolerance, compared

_FEW_PERSONS = 10


class VintageLimits(Tolerance):
    info: Percent = 0.01
    warning: NonNegativeFloat = 0.5
    error: NonNegativeFloat = 25


@check(
    id="mixed_vintages",
    code="VIN",
    title="Totals differ between tables",
    level=2,
    explanation="Population, births and deaths stand both in their own tables and in the yearly "
    "balance. They differ when one was revised, usually after a census, and the other was not.",
    advice="The tables are probably of different releases. Download them again on one day.",
    source="Consistency checks of the ESS validation framework",
    limits=VintageLimits,
)
def mixed_vintages(context: Context, limits: VintageLimits) -> Iterator[Evidence]:
    for name, table in context.tables(("population", "deaths", "births")):
        own, balance = masked(context.count(name), ~table.from_hmd), f"balance.{name}"
        covers = [Cover(name), Cover(balance)]
        yield compared(
            name, own, context.count(balance), "in the balance", limits, covers, _FEW_PERSONS
        )


def _other_vintage(context: Context) -> Bools:
    """The years whose exposure is known to be of another release: that explains a small gap."""
    differs = context.found["mixed_vintages"]
    return np.asarray(differs | context.panel.shift(differs, 1))


class FertilityLimits(Tolerance):
    info: Percent = 2
    warning: NonNegativeFloat = 4
    error: NonNegativeFloat = 25


@check(
    id="fertility_against_births",
    code="FER",
    title="Fertility rates do not give the births",
    level=2,
    explanation="Fertility rates, applied to the women of each age, must give the year's births.",
    advice="The rates were probably computed on another population. Recompute them.",
    source="The definition of an age-specific fertility rate",
    limits=FertilityLimits,
)
def fertility_against_births(context: Context, limits: FertilityLimits) -> Iterator[Evidence]:
    data = context.data
    rates, women, born = fertility(data), exposure(data, FEMALE, (10, 55)), births(data)
    implied = (rates.value * women.value.person_years)[:, 10:56].sum(axis=1)
    implied = masked(implied, context.usable(rates, women, born) & (women.value.open_age > 55))
    explained = _other_vintage(context) & (
        np.abs(implied - born.value) < limits.error / 100 * born.value
    )
    yield compared(
        "fertility",
        masked(implied, ~explained),
        born.value,
        "births registered",
        limits,
        [Cover("fertility"), Cover("births"), Cover("balance.births")],
        _FEW_PERSONS,
    )


class ExpectancyLimits(Limits):
    warning: NonNegativeFloat = 0.5
    """The difference, in years."""
    error: NonNegativeFloat = 3


@check(
    id="life_expectancy_against_published",
    code="LEX",
    title="Life expectancy differs from the published one",
    level=2,
    explanation="Life expectancy from the deaths and the population is compared with the one that "
    "the producer publishes.",
    advice="The deaths or the population differ from those that the producer used. Find out why.",
    source="Eurostat's life table method",
    limits=ExpectancyLimits,
)
def life_expectancy_against_published(
    context: Context, limits: ExpectancyLimits
) -> Iterator[Evidence]:
    def of_sex(sex: int) -> Evidence:
        data, counted = context.data, from_counts(context.data, sex)
        published = data.table("life_expectancy").by_age[:, sex, 0]
        published = np.where(
            np.isnan(published), data.table("life_table.ex").by_age[:, sex, 0], published
        )
        own = masked(counted_e0(data, sex), context.usable(counted))
        gap = np.abs(own - published)
        explained = (_other_vintage(context) | context.found["open_age"]) & (gap < limits.error)
        severity = graded(gap >= limits.error, gap >= limits.warning)
        return Evidence(
            table="deaths",
            sex=SEXES[sex],
            tested=~np.isnan(gap) & ~explained,
            severity=severity,
            observed=own - published,
            limit=limit_of(severity, limits.warning, limits.error),
            unit="years",
            says=lambda row: (
                f"{subject('life_expectancy', sex)}: {own[row]:.1f} from the deaths, against "
                f"{published[row]:.1f} as published."
            ),
            covers=[Cover("deaths", SEXES[sex], (0, TOP_AGE))],
        )

    return map(of_sex, (FEMALE, MALE))
