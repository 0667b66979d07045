"""Net migration that takes away mothers."""

from collections.abc import Iterator

import numpy as np

from popaudit.demography.answer import FEMALE, Floats, divide
from popaudit.demography.balance import cumulative_migration
from popaudit.demography.life_tables import life_table
from popaudit.model.age_table import AGES, age_span
from popaudit.model.inputs import migration
from popaudit.model.inputs.births import fertility
from popaudit.model.inputs.mortality import mothers_mortality
from popaudit.model.quantity import Data, remembered
from popaudit.model.slices import NET_FEMALE_MIGRATION

from ..context import Context
from ..evidence import Cover, Evidence, Limits, check, graded
from ..statistics import worst
from ..words import at_ages

_FIRST, _STOP = 15, 50


@remembered
def cumulative_women(data: Data) -> Floats:
    """The net migrant women alive at each age below 50, if the year's flows went on."""
    net = (migration.immigration(data).value - migration.emigration(data).value)[:, FEMALE]
    rates, a0 = mothers_mortality(data).value
    # So few die before 50 that the sign can be judged even where mortality is not known.
    table = life_table(np.nan_to_num(rates[:, : _STOP + 1]), a0=np.nan_to_num(a0))
    return cumulative_migration(net[:, :_STOP], table.person_years[:, :_STOP])


@check(
    id="negative_cumulative_female_migration",
    code="NEG",
    title="Negative cumulative female migration",
    level=2,
    explanation="Net female migration is cumulated over age, allowing for survival. Where it is "
    "negative, constant migration would remove women who are not there. That can be a true fact "
    "about a country; the total of net migration can mislead either way.",
    advice="Use mar_tfr_star, which holds emigration rates constant and not their number.",
    source="The zero-growth paper",
    explains_undefined=True,
)
def negative_cumulative_female_migration(context: Context, limits: Limits) -> Iterator[Evidence]:
    data = context.data
    women = cumulative_women(data)[:, _FIRST:]
    rates = context.value(fertility(data))[:, _FIRST:_STOP]
    weighted = divide((women * rates).sum(axis=1), rates.sum(axis=1))
    negative = women < -0.5
    span = age_span(negative, _FIRST)
    age, lowest = worst(-women, AGES[_FIRST:_STOP].astype(float), women)

    def says(row: int) -> str:
        text = (
            f"Cumulative net female migration is negative {at_ages(span, row)}, down to "
            f"{lowest[row]:,.0f} at age {age[row]:.0f}."
        )
        if weighted[row] < 0:
            text += f" Weighted by fertility it is {weighted[row]:,.0f}, so mar_tfr has no meaning."
        return text

    flows = context.usable(migration.immigration(data), migration.emigration(data))
    yield Evidence(
        table="emigration",
        sex="F",
        ages=span,
        tested=flows & ~np.isnan(women).any(axis=1),
        severity=graded(error=negative.any(axis=1) & (weighted < 0), warning=negative.any(axis=1)),
        observed=np.where(weighted < 0, weighted, lowest),
        limit=0,
        unit="persons",
        says=says,
        covers=[Cover(NET_FEMALE_MIGRATION)],
    )
