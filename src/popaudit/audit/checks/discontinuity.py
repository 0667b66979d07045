"""Jumps that births, deaths and real migration cannot explain."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from popaudit.demography.answer import Bools, Floats, divide
from popaudit.model.inputs.accounts import accounts, residual_of, table_accounts
from popaudit.model.panel import median
from popaudit.model.slices import BOTH, COHORT_HISTORY, MEAN_POPULATION, POPULATION_CHANGE

from ..context import Context
from ..evidence import WARNING, Cover, Evidence, Limits, Sigmas, check, graded, limit_of
from ..jumps import MIGRANT_AGES, SETTLED_AGES, Jump, cohort_jump, total_jump
from ..statistics import beyond_chance
from ..words import figure, subject
from .tables import FLOWS

_REBASED = (Cover(POPULATION_CHANGE), Cover(COHORT_HISTORY, at_most=WARNING))
_GROSS_MIGRATION = 0.01  # A usual share of those aged 45-69 to arrive or leave in a year.


class JumpLimits(Limits):
    warning: PositiveFloat = 4
    """Per 1,000: the residual change at ages 45-69, less its running median over nine years."""
    error: PositiveFloat = 7
    wave: PositiveFloat = 3
    """Without reported flows, a jump so many times larger at ages 20-39 may be a real wave, and is
    no more than a warning."""
    total_warning: PositiveFloat = 10
    """Per 1,000 of the whole population, where cohorts cannot be followed."""
    territory: PositiveFloat = 150
    """Per 1,000: a jump so large is taken for a change of territory."""
    vital_step: PositiveFloat = 1.2
    """A lasting step in births and deaths, or in flows, that the stocks do not follow; a factor."""
    flow_step: PositiveFloat = 2
    scatter: NonNegativeFloat = 3
    """A jump must also be so many times the usual scatter of the sixteen years around."""
    sigmas: Sigmas = 4


@check(
    id="discontinuity",
    code="BRK",
    title="Discontinuity",
    level=2,
    explanation="Cohorts are followed from one 1 January to the next. A rebasing moves ages 45-69, "
    "where few migrate; a real wave seldom does, and then shows in the reported flows. Break "
    "flags, changes of territory and lasting steps in births, deaths or flows count too.",
    advice="A census, a new definition or a new border was not carried back. Revise the earlier "
    "years, or treat the two sides as separate series.",
    source="The balancing equation by cohort, against its running median",
    limits=JumpLimits,
)
def discontinuity(context: Context, limits: JumpLimits) -> Iterator[Evidence]:
    settled, whole = cohort_jump(context, SETTLED_AGES), total_jump(context)
    yield _marked_territory(context)
    yield from _by_cohort(context, settled, limits)
    yield _in_total(context, whole, settled, limits)
    yield from _break_flags(context)
    for name in ("births", "deaths", *FLOWS):
        yield _step(context, name, limits)


def _marked_territory(context: Context) -> Evidence:
    panel, before = context.panel, context.data.table("population.before")
    old, new = (
        panel.shift(table.count[:, BOTH], 1) for table in (before, context.data.table("population"))
    )
    # The year is closed on the old territory, so only what crosses its end is affected.
    return Evidence(
        table="population",
        tested=~np.isnan(old),
        severity=graded(error=~np.isnan(old)),
        observed=1000 * divide(new - old, old),
        unit="per 1,000",
        says=lambda row: (
            f"The source marks a change of territory at the end of the year: {figure(old[row])} "
            f"people before it, {figure(new[row])} after."
        ),
        covers=[Cover(COHORT_HISTORY)],
    )


def _by_cohort(context: Context, jump: Jump, limits: JumpLimits) -> Iterator[Evidence]:
    size, persons = np.abs(jump.unexplained), jump.unexplained * jump.people / 1000
    real = _stands_out(jump, _GROSS_MIGRATION, limits)
    young = cohort_jump(context, MIGRANT_AGES).excess
    wave = ~jump.flows_known & (divide(young, jump.excess) >= limits.wave)
    territory = size >= limits.territory
    severity = graded(
        real & (size >= limits.error) & (territory | ~wave), real & (size >= limits.warning)
    )

    def says(row: int) -> str:
        text = (
            f"The cohorts aged 45-69 change by {jump.unexplained[row]:+.1f} per 1,000 "
            f"({persons[row]:+,.0f} persons) more than deaths and their usual migration explain."
        )
        if territory[row]:
            return f"{text} That is the size of a change of territory."
        if wave[row]:
            return f"{text} Ages 20-39 change by {young[row]:+.0f}, so it may be a real wave."
        return text if jump.flows_known[row] else f"{text} No flows are reported to explain it."

    yield Evidence(
        table="population",
        ages=SETTLED_AGES,
        tested=~np.isnan(size),
        severity=severity,
        observed=jump.unexplained,
        limit=limit_of(severity, limits.warning, limits.error),
        unit="per 1,000",
        says=says,
        covers=_covers(territory),
    )


def _in_total(context: Context, jump: Jump, by_cohort: Jump, limits: JumpLimits) -> Evidence:
    data, size = context.data, np.abs(jump.unexplained)
    # The balance can have a break of its own, if it is of another vintage than the stocks by age.
    gap = residual_of(accounts(data)).value - residual_of(table_accounts(data)).value
    needed = np.isnan(by_cohort.unexplained) | (1000 * np.abs(gap) > limits.warning * jump.people)
    persons = jump.unexplained * jump.people / 1000
    real = _stands_out(jump, 3 * _GROSS_MIGRATION, limits)
    severity = graded(real & (size >= limits.territory), real & (size >= limits.total_warning))
    return Evidence(
        table="population",
        tested=needed & ~np.isnan(size),
        severity=severity,
        observed=jump.unexplained,
        limit=limit_of(severity, limits.total_warning, limits.territory),
        unit="per 1,000",
        says=lambda row: (
            f"The total changes by {jump.unexplained[row]:+.1f} per 1,000 ({persons[row]:+,.0f} "
            "persons) more than births, deaths and its usual migration explain; totals cannot "
            "tell a rebasing from a real wave."
        ),
        covers=_covers(size >= limits.territory),
    )


def _stands_out(jump: Jump, gross_migration: float, limits: JumpLimits) -> Bools:
    """From what chance does to so few migrants, and from the population's own unsteadiness."""
    persons = jump.unexplained * jump.people / 1000
    unusual = np.abs(jump.unexplained) >= limits.scatter * jump.scatter
    return unusual & beyond_chance(persons, gross_migration * jump.people, limits.sigmas)


def _covers(territory: Bools) -> list[Cover]:
    changed_land = [Cover(name, where=territory) for name in (COHORT_HISTORY, MEAN_POPULATION)]
    return [*_REBASED, *changed_land]


def _break_flags(context: Context) -> Iterator[Evidence]:
    def of_table(name: str, flagged: Bools) -> Evidence:
        stock = name.endswith("population")
        # A flag on a stock marks the end of the year in which the break lies.
        flagged = context.panel.shift(flagged, 1) if stock else flagged
        when = "the next 1 January" if stock else "this year"
        return Evidence(
            table=name,
            tested=flagged,
            severity=graded(warning=flagged & stock, info=flagged),
            says=lambda row: f"{subject(name)}: the producer flags a break for {when}.",
            covers=_REBASED,
        )

    names = ("population", "balance.population", "births", "deaths", "fertility", *FLOWS)
    for name, table in context.tables((*names, "balance.births", "balance.deaths")):
        yield of_table(name, np.any(table.flagged("b"), axis=1))


def _step(context: Context, name: str, limits: JumpLimits) -> Evidence:
    """A new level that lasts. A real one shows in population growth; a new definition does not."""
    panel, terms = context.panel, accounts(context.data)
    vital = {"births": terms.births, "deaths": terms.deaths}
    count = context.value(vital[name]) if name in vital else context.count(name)
    stocks = context.usable(terms.stocks)
    people = np.where(stocks, terms.stocks.value.opening, np.nan)
    rate, growth = divide(count, people), divide(terms.stocks.value.closing - people, people)

    def levels(series: Floats) -> tuple[Floats, Floats]:
        return median(panel.around(series, [-3, -2, -1]), 3), median(
            panel.around(series, [0, 1, 2]), 3
        )

    (before, after), previous = levels(rate), panel.shift(rate, -1)
    factor = limits.flow_step if name in FLOWS else limits.vital_step
    up = (after >= factor * before) & (rate >= factor * previous)
    down = (after * factor <= before) & (rate * factor <= previous)
    at_once = divide(rate - previous, after - before) >= 0.7  # A ramp is no step.
    sign = 1 if name in ("births", "immigration") else -1
    followed = sign * divide(np.subtract(*levels(growth)[::-1]), after - before) >= 0.3
    flagged = context.data.table(name).flagged("b").any(axis=1)
    real = beyond_chance((rate - previous) * people, (rate + previous) * people, limits.sigmas)
    return Evidence(
        table=name,
        tested=~np.isnan(after - before),
        severity=graded(warning=(up | down) & at_once & real & (flagged | ~followed)),
        observed=divide(after, before),
        limit=np.where(up, factor, 1 / factor),
        unit="ratio",
        says=lambda row: (
            f"{subject(name)}: the rate steps from {1000 * before[row]:.1f} to "
            f"{1000 * after[row]:.1f} per 1,000 and stays there, which looks like a new definition."
        ),
        covers=[Cover(name), Cover(f"balance.{name}")],
    )
