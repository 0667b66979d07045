"""Rates and age profiles that no population has."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from popaudit.demography.ages import mean_age
from popaudit.demography.answer import FEMALE, MALE, Floats, divide
from popaudit.model.age_table import AGES, AgeTable, age_span
from popaudit.model.inputs.births import fertility, total_fertility
from popaudit.model.inputs.mortality import closing_age, counted_e0, from_counts
from popaudit.model.inputs.stocks import mean_population
from popaudit.model.slices import BOTH, SEXES, TOP_AGE

from ..context import Context, masked
from ..evidence import Cover, Evidence, Limits, Sigmas, check, graded
from ..statistics import beyond_chance, worst
from ..words import figure, subject
from .tables import FLOWS

Range = tuple[NonNegativeFloat, PositiveFloat]


class RateLimits(Limits):
    tfr: Range = (0.4, 9)
    """The lowest and the highest credible value."""
    fertility_rate: Range = (0, 0.55)
    """At any one age."""
    mean_age_at_birth: Range = (20, 38)
    """In years."""
    births: Range = (2, 70)
    """Per 1,000 inhabitants."""
    deaths: Range = (0.8, 100)
    migration: Range = (0, 250)
    life_expectancy: Range = (10, 91)
    """At birth, in years."""
    death_spike: PositiveFloat = 4
    """The death rate at one age, over the highest of the two ages next to it."""
    sigmas: Sigmas = 5


@check(
    id="implausible_rates",
    code="RAT",
    title="Implausible rates",
    level=1,
    explanation="Fertility, mortality and migration must lie within ranges that are wide enough "
    "for famine, war and mass flight.",
    advice="A count or its population is probably incomplete, or in the wrong unit.",
    source="Range checks of the ESS validation framework; the ranges are popaudit's own",
    limits=RateLimits,
    spoils=True,
)
def implausible_rates(context: Context, limits: RateLimits) -> Iterator[Evidence]:
    data = context.data
    rates = context.value(fertility(data))
    tfr = context.value(total_fertility(data))
    yield _outside("fertility", "the TFR", tfr, limits.tfr, "births per woman")
    yield _outside(
        "fertility",
        "the highest rate",
        rates.max(axis=1),
        limits.fertility_rate,
        "births per woman",
    )
    yield _outside("fertility", "the mean age", mean_age(rates), limits.mean_age_at_birth, "years")

    population = context.value(mean_population(data))
    for name, _ in context.tables(("births", "balance.births", "deaths", "balance.deaths", *FLOWS)):
        allowed = limits.migration if name in FLOWS else getattr(limits, name.split(".")[-1])
        count = context.count(name)
        nearest = np.clip(count, allowed[0] * population / 1000, allowed[1] * population / 1000)
        real = beyond_chance(count - nearest, nearest, limits.sigmas)
        rate = 1000 * divide(np.where(real, count, nearest), population)
        # Either side of the quotient can be the wrong one.
        both = [Cover(name), Cover("population"), Cover("balance.population"), Cover("exposure")]
        yield _outside(name, "the crude rate", rate.round(6), allowed, "per 1,000", both)
    for sex in (FEMALE, MALE):
        yield _life_expectancy(context, sex, limits)
        yield _death_spikes(context, sex, limits)


def _outside(
    name: str,
    what: str,
    value: Floats,
    allowed: Range,
    unit: str,
    covers: list[Cover] | None = None,
) -> Evidence:
    return Evidence(
        table=name,
        tested=~np.isnan(value),
        severity=graded(error=(value < allowed[0]) | (value > allowed[1])),
        observed=value,
        limit=np.where(value < allowed[0], *allowed),
        unit=unit,
        says=lambda row: (
            f"{subject(name)}: {what} is {figure(value[row])} {unit}, outside "
            f"{allowed[0]:g} to {allowed[1]:g}."
        ),
        covers=covers,
    )


def _life_expectancy(context: Context, sex: int, limits: RateLimits) -> Evidence:
    data, (low, high) = context.data, limits.life_expectancy
    # A low open age overstates it, and has a check of its own.
    usable = context.usable(from_counts(data, sex)) & (closing_age(data, sex) >= 80)
    e0, deaths = masked(counted_e0(data, sex), usable), data.table("deaths").count[:, sex]
    excess = np.maximum(e0 - high, low - e0)
    variance = divide(15**2, deaths)  # Ages at death have a standard deviation of some 15 years.
    return Evidence(
        table="deaths",
        sex=SEXES[sex],
        ages=(0, TOP_AGE),
        tested=~np.isnan(e0),
        severity=graded((excess > 0) & beyond_chance(excess, variance, limits.sigmas), excess > 0),
        observed=e0,
        limit=np.where(e0 < low, low, high),
        unit="years",
        says=lambda row: (
            f"{subject('life_expectancy', sex)}: {e0[row]:.1f}, from {deaths[row]:,.0f} deaths."
        ),
    )


def _death_spikes(context: Context, sex: int, limits: RateLimits) -> Evidence:
    counted, ages = from_counts(context.data, sex), AGES[5:TOP_AGE]
    rates, deaths = counted.value.rates, context.data.table("deaths").known_ages[:, sex, 5:TOP_AGE]
    factor = divide(rates[:, 5:TOP_AGE], np.maximum(rates[:, 4 : TOP_AGE - 1], rates[:, 6:]))
    spike = (factor >= limits.death_spike) & (ages < closing_age(context.data, sex)[:, None])
    spike &= beyond_chance(deaths - divide(deaths, factor), deaths, limits.sigmas)
    age, highest = worst(np.where(spike, factor, 0), ages.astype(float), factor)
    return Evidence(
        table="deaths",
        sex=SEXES[sex],
        ages=age_span(spike, 5),
        tested=context.usable(counted),
        severity=graded(error=spike.any(axis=1)),
        observed=highest,
        limit=limits.death_spike,
        unit="ratio",
        says=lambda row: (
            f"{subject('deaths', sex)}: the rate at age {age[row]:.0f} is {highest[row]:,.1f} "
            "times that of the ages next to it."
        ),
    )


class ProfileLimits(Limits):
    young_adults: NonNegativeFloat = 30
    """The lowest per cent of migrants aged 15 to 44."""
    one_age: PositiveFloat = 15
    """The highest per cent at a single age."""
    sigmas: Sigmas = 4


@check(
    id="migration_age_profile",
    code="PRO",
    title="Implausible ages of migrants",
    level=1,
    explanation="Migration peaks in young adulthood, and no single age dominates it.",
    advice="Unknown ages may have been put at one age, or ages are shifted. Check their coding.",
    source="The young-adult peak of model migration schedules",
    limits=ProfileLimits,
)
def migration_age_profile(context: Context, limits: ProfileLimits) -> Iterator[Evidence]:
    for name, table in context.tables(FLOWS):
        yield from _profile(context, name, table, limits)


def _profile(
    context: Context, name: str, table: AgeTable, limits: ProfileLimits
) -> Iterator[Evidence]:
    counts = masked(table.known_ages[:, BOTH], context.intact(name))
    total, open_age = counts.sum(axis=1), table.open_ages[:, BOTH]
    age, peak = worst(np.where(open_age[:, None] > AGES, counts, 0), AGES.astype(float), counts)
    young = masked(counts[:, 15:45].sum(axis=1), open_age >= 45)

    def evidence(count: Floats, limit: float, too_many: bool) -> Evidence:
        percent, at_limit = 100 * divide(count, total), limit / 100 * total
        real = beyond_chance(count - at_limit, at_limit, limits.sigmas)
        return Evidence(
            table=name,
            ages=(0, TOP_AGE),
            tested=~np.isnan(percent),
            severity=graded(warning=real & ((percent > limit) == too_many)),
            observed=percent,
            limit=limit,
            unit="per cent",
            says=lambda row: (
                f"{subject(name)}: {percent[row]:.0f}% are aged "
                + (f"{age[row]:.0f}." if too_many else "15 to 44.")
            ),
        )

    yield evidence(young, limits.young_adults, too_many=False)
    yield evidence(peak, limits.one_age, too_many=True)
