"""How much of the age detail is real: unknown ages, open ages, groups and definitions."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat, NonNegativeInt

from popaudit.demography.answer import FEMALE, Floats, divide
from popaudit.model.age_table import AgeTable, age_span
from popaudit.model.inputs.births import births, fertility, reported_female_share
from popaudit.model.reported import GRIDS
from popaudit.model.slices import TOP_AGE

from ..context import Context
from ..evidence import Evidence, Limits, check, graded, limit_of
from ..words import at_ages, subject
from .tables import BY_AGE, COUNTS_BY_AGE, FLOWS, SCHEDULES, STOCKS


class UnknownAgeLimits(Limits):
    warning: NonNegativeFloat = 2
    """Per cent of unknown age. A smaller share is `info`."""
    error: NonNegativeFloat = 20


@check(
    id="unknown_age",
    code="UNK",
    title="Unknown ages",
    level=1,
    explanation="People of unknown age are spread over the known ages pro rata. The larger their "
    "share, the more the age profile rests on that assumption.",
    advice="Spreading them pro rata is wrong if they differ from the rest. Find their ages.",
    source="The share of unknown age, and its pro rata distribution",
    limits=UnknownAgeLimits,
)
def unknown_age(context: Context, limits: UnknownAgeLimits) -> Iterator[Evidence]:
    def of_table(name: str, table: AgeTable) -> Evidence:
        percent: Floats = np.nan_to_num(100 * divide(table.unknown, table.age_sum)).max(axis=1)
        severity = graded(percent >= limits.error, percent >= limits.warning, percent > 0)
        return Evidence(
            table=name,
            ages=(0, TOP_AGE),
            tested=table.any_ages & context.intact(name),
            severity=severity,
            observed=percent,
            limit=limit_of(severity, limits.warning, limits.error),
            unit="per cent",
            says=lambda row: (
                f"{subject(name)}: up to {percent[row]:.3g}% are of unknown age, spread pro rata."
            ),
        )

    return (of_table(*named) for named in context.tables(COUNTS_BY_AGE))


class OpenAgeLimits(Limits):
    warning: NonNegativeInt = 80
    """An open age below this, in stocks, deaths or life tables."""
    flows_warning: NonNegativeInt = 65
    error: NonNegativeInt = 55


@check(
    id="open_age",
    code="OPN",
    title="Low or shifting open age",
    level=1,
    explanation="Life tables take mortality as constant in the open age group, which overstates "
    "life expectancy when that group starts early. A shift from one year to the next is `info`.",
    advice="Get the older ages in more detail.",
    source="The closing of a life table with L = l / m",
    limits=OpenAgeLimits,
)
def open_age(context: Context, limits: OpenAgeLimits) -> Iterator[Evidence]:
    def of_table(name: str, table: AgeTable) -> Evidence:
        by_age = table.any_ages
        age = np.where(
            by_age, np.where(table.has_ages, table.open_age, TOP_AGE).min(axis=1), np.nan
        )
        before = context.panel.shift(age, -1)
        low = limits.flows_warning if name in FLOWS else limits.warning
        # Above the age at which life tables are closed, a shift changes nothing.
        shifts = (age != before) & (np.minimum(age, before) < context.data.conventions.open_age)
        severity = graded(age < limits.error, age < low, shifts)
        return Evidence(
            table=name,
            ages=(np.nan_to_num(age).astype(np.int64), TOP_AGE),
            tested=by_age,
            severity=severity,
            observed=age,
            limit=limit_of(severity, low, limits.error),
            unit="years",
            says=lambda row: (
                f"{subject(name)}: the open age group is {age[row]:.0f}+"
                + (f", after {before[row]:.0f}+ the year before." if shifts[row] else ".")
            ),
        )

    return (of_table(*named) for named in context.tables((*STOCKS, "deaths", *FLOWS, *SCHEDULES)))


@check(
    id="grouped_ages",
    code="GRP",
    title="Ages given in groups",
    level=1,
    explanation="Age groups are split smoothly into single ages, keeping their sums. Measures of "
    "a whole schedule barely suffer; those of one cohort do.",
    advice="Get single ages if a cohort's own size matters.",
    source="Iterated smoothing that keeps the sum of each group",
)
def grouped_ages(context: Context, limits: Limits) -> Iterator[Evidence]:
    def of_table(name: str, table: AgeTable) -> Evidence:
        # Producers usually group the ages at which little happens. That is not worth a finding.
        first, last = GRIDS[name].required
        split = table.split[:, :, first : min(last, context.data.conventions.open_age - 1) + 1]
        split = np.where(table.has_ages[:, [FEMALE]], split[:, :2].any(axis=1), split.any(axis=1))
        span = age_span(split, first)
        return Evidence(
            table=name,
            ages=span,
            tested=table.any_ages,
            severity=graded(warning=split.any(axis=1)),
            says=lambda row: f"{subject(name)}: groups {at_ages(span, row)} were split smoothly.",
        )

    return (of_table(*named) for named in context.tables((*BY_AGE, *SCHEDULES)))


@check(
    id="age_definitions",
    code="DEF",
    title="Mixed age definitions",
    level=1,
    explanation="Ages reached during the year are converted to completed ages (`info`). It is a "
    "warning when immigration and emigration are not on the same definition.",
    advice="Net migration by single age is blurred. Report both flows by completed age.",
    source="Eurostat's age definitions COMPLET and REACH",
)
def age_definitions(context: Context, limits: Limits) -> Iterator[Evidence]:
    data = context.data
    treatment = "left as they are" if data.conventions.as_published else "converted"

    def of_table(name: str, table: AgeTable) -> Evidence:
        return Evidence(
            table=name,
            tested=table.any_ages,
            severity=graded(info=table.age_reached),
            says=lambda row: f"{subject(name)}: ages are those reached in the year, {treatment}.",
        )

    yield from (of_table(*named) for named in context.tables(("fertility", *FLOWS)))
    arrivals, departures = (data.table(name) for name in FLOWS)
    yield Evidence(
        table="emigration",
        ages=(0, TOP_AGE),
        tested=arrivals.any_ages & departures.any_ages,
        severity=graded(warning=arrivals.age_reached != departures.age_reached),
        says=lambda row: "One flow is by completed age and the other by age reached.",
    )


@check(
    id="assumed_female_share",
    code="SHR",
    title="Births not given by sex",
    level=1,
    explanation="Where births are not given by sex, the share of girls is the setting "
    "`female_share`. The true share seldom differs from it by more than 1%.",
    advice="",
    source="The usual 105 boys to 100 girls",
)
def assumed_female_share(context: Context, limits: Limits) -> Iterator[Evidence]:
    data = context.data
    yield Evidence(
        table="births",
        tested=births(data).available | fertility(data).available,
        severity=graded(info=~reported_female_share(data).available),
        observed=data.conventions.female_share,
        unit="ratio",
        says=lambda row: (
            f"The share of girls is assumed to be {data.conventions.female_share:.4f}."
        ),
    )
