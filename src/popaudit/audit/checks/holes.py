"""Ages, sexes and years that are missing from a series."""

from collections.abc import Iterator

import numpy as np

from popaudit.demography.answer import FEMALE, MALE, Bools
from popaudit.model.age_table import AgeTable, age_span
from popaudit.model.panel import Panel
from popaudit.model.slices import BOTH, SEXES, TOP_AGE

from ..context import Context
from ..evidence import WITH_AGGREGATES, Evidence, Limits, check, graded
from ..words import at_ages, subject
from .tables import BALANCE, BY_AGE, SCHEDULES


@check(
    id="holes",
    code="HOL",
    title="Missing ages or years",
    level=1,
    explanation="An age that is missing from a series is an error, unless the other ages already "
    "reach the total. A year or a sex that is missing inside a series is a warning.",
    advice="Look for lost rows, or get the missing figures from their producer.",
    source="Completeness checks of the ESS validation framework",
    kinds=WITH_AGGREGATES,
    spoils=True,
)
def holes(context: Context, limits: Limits) -> Iterator[Evidence]:
    for name, table in context.tables((*BY_AGE, *SCHEDULES, *BALANCE)):
        if name != "population.before":
            yield _missing_years(context, name, table)
        if table.has_ages.any():
            yield from (_missing_ages(context, name, table, sex) for sex in range(len(SEXES)))
            yield _missing_sex(context, name, table)


def _missing_ages(context: Context, name: str, table: AgeTable, sex: int) -> Evidence:
    # Rates at the oldest ages are rightly missing where nobody is left.
    last = context.data.conventions.open_age if name == "death_rates" else TOP_AGE
    missing = np.isnan(table.by_age[:, sex, : last + 1])
    count, span, zeros = missing.sum(axis=1), age_span(missing), table.implied_zeros[:, sex]
    never_read = (sex == BOTH) & table.has_ages[:, FEMALE] & table.has_ages[:, MALE]

    def says(row: int) -> str:
        if count[row]:
            what = f"{count[row]} figures are" if count[row] > 1 else "the figure is"
            return f"{subject(name, sex)}: {what} missing {at_ages(span, row)}."
        return f"{subject(name, sex)}: {zeros[row]} absent ages are zero, as the total shows."

    return Evidence(
        table=name,
        sex=SEXES[sex],
        ages=(np.where(count, span[0], 0), np.where(count, span[1], TOP_AGE)),
        tested=table.has_ages[:, sex] & context.intact(name, SEXES[sex]),
        severity=graded(error=(count > 0) & ~never_read, info=count + zeros > 0),
        observed=count,
        limit=0,
        unit="ages",
        says=says,
    )


def _missing_sex(context: Context, name: str, table: AgeTable) -> Evidence:
    women, men, both = table.has_ages.T
    lost = (women != men) & _inside(context.panel, women & men)
    no_sum = women & men & ~both & _inside(context.panel, both)

    def says(row: int) -> str:
        if lost[row]:
            return (
                f"{subject(name, MALE if women[row] else FEMALE)}: no ages, unlike the other sex."
            )
        return f"{subject(name)}: ages are given by sex but not for both together, so are summed."

    return Evidence(
        table=name,
        tested=(women | men) & context.intact(name),
        severity=graded(warning=lost, info=no_sum),
        says=says,
        covers=(),
    )


def _missing_years(context: Context, name: str, table: AgeTable) -> Evidence:
    present, by_age = table.any_figure, table.any_ages
    inside = _inside(context.panel, present)

    def says(row: int) -> str:
        what = "only the total is given" if present[row] else "the year is missing"
        return f"{subject(name)}: {what}, unlike earlier and later ones."

    return Evidence(
        table=name,
        tested=inside & context.intact(name),
        severity=graded(warning=~present, info=~by_age & _inside(context.panel, by_age)),
        says=says,
        covers=(),
    )


def _inside(panel: Panel, known: Bools) -> Bools:
    """The years from a population's first known one to its last."""
    first, last = np.full(len(panel.geos), len(panel)), np.full(len(panel.geos), -1)
    rows = np.flatnonzero(known)
    np.minimum.at(first, panel.geo_index[rows], rows)
    np.maximum.at(last, panel.geo_index[rows], rows)
    row = np.arange(len(panel))
    return (row >= first[panel.geo_index]) & (row <= last[panel.geo_index])
