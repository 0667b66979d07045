"""More deaths or emigrants than there were people."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat

from popaudit.demography.ages import close_at
from popaudit.demography.answer import FEMALE, MALE
from popaudit.model.age_table import AGES, AgeTable, age_span
from popaudit.model.slices import SEXES, TOP_AGE

from ..context import Context
from ..evidence import Cover, Evidence, Limits, check, graded
from ..statistics import worst
from ..words import figure, subject


class AtRiskLimits(Limits):
    slack: NonNegativeFloat = 2
    """Persons by which events may exceed those at risk, for arrivals that are not reported."""


@check(
    id="above_at_risk",
    code="RSK",
    title="More events than people",
    level=2,
    explanation="Those who die or leave at age x were aged x or x - 1 on 1 January, or arrived "
    "during the year. There cannot be more of them.",
    advice="The events or the population are wrong at these ages, or their ages are shifted.",
    source="The Lexis diagram",
    limits=AtRiskLimits,
    spoils=True,
)
def above_at_risk(context: Context, limits: AtRiskLimits) -> Iterator[Evidence]:
    for name, table in context.tables(("deaths", "emigration")):
        for sex in (FEMALE, MALE):
            yield _of_sex(context, name, table, sex, limits)


def _of_sex(
    context: Context, name: str, table: AgeTable, sex: int, limits: AtRiskLimits
) -> Evidence:
    data, letter = context.data, SEXES[sex]
    stock, arrivals = data.table("population"), data.table("immigration").by_age[:, sex]
    last = np.minimum(np.minimum(stock.open_age, table.open_age)[:, sex], data.conventions.open_age)
    events, people = close_at(table.by_age[:, sex], last), close_at(stock.by_age[:, sex], last)
    # The year's births are left out, so age 0 is compared with twice the infants.
    younger = np.concatenate([people[:, :1], people[:, :-1]], axis=1)
    at_risk = people + younger + np.nan_to_num(arrivals)
    above = events > at_risk + limits.slack
    age, count, risk = worst(events - at_risk, AGES.astype(float), events, at_risk)
    first, highest = age_span(above)
    ages = (first, np.where(highest >= last, TOP_AGE, highest))
    given = table.has_ages[:, sex] & stock.has_ages[:, sex]
    return Evidence(
        table=name,
        sex=letter,
        ages=ages,
        tested=given & context.intact(name, letter) & context.intact("population", letter),
        severity=graded(error=above.any(axis=1)),
        observed=count,
        limit=risk,
        unit="persons",
        says=lambda row: (
            f"{subject(name, sex)}: {figure(count[row])} at age {age[row]:.0f}, of at most "
            f"{figure(risk[row])} people at risk."
        ),
        covers=[Cover(name, letter, ages), Cover("population", letter, ages)],
    )
