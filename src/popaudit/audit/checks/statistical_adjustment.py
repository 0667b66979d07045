"""Accounts that do not balance."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from popaudit.model.slices import ACCOUNTS

from ..context import Context
from ..evidence import Cover, Evidence, Limits, check, graded, limit_of
from ..residuals import adjustment_by_cohort, balance
from ..statistics import bands, run_lengths


class AdjustmentLimits(Limits):
    warning: PositiveFloat = 1
    """Per 1,000 inhabitants, of either sign."""
    error: PositiveFloat = 5
    persons: NonNegativeFloat = 30
    """An adjustment of up to so many persons passes, however small the population."""
    zero_years: PositiveInt = 3
    """So many years in a row with no adjustment at all are `info`."""


@check(
    id="statistical_adjustment",
    code="ADJ",
    title="Statistical adjustment",
    level=2,
    explanation="Population change should equal births - deaths + immigration - emigration. What "
    "is left is the adjustment. If it is exactly zero for years, the stocks were derived from the "
    "flows or the flows from the stocks, and neither can check the other.",
    advice="Migration is miscounted, or a census correction was booked in one year. Revise the "
    "flows, or spread the correction over the years in which it arose.",
    source="The balancing equation, as in the zero-growth paper",
    limits=AdjustmentLimits,
)
def statistical_adjustment(context: Context, limits: AdjustmentLimits) -> Iterator[Evidence]:
    reading = balance(context.data)
    _, net, adjustment = reading.value
    rate = reading.value.per_thousand
    tested = context.usable(reading) & ~np.isnan(rate)
    size = np.where(np.abs(adjustment) > limits.persons, np.abs(rate), 0)
    severity = graded(size >= limits.error, size >= limits.warning)
    by_cohort = adjustment_by_cohort(context.data)

    def says(row: int) -> str:
        text = (
            f"The balance leaves {adjustment[row]:+,.0f} persons unexplained ({rate[row]:+.1f} per "
            f"1,000), beside reported net migration of {net[row]:+,.0f}."
        )
        # Stocks by age may be of another vintage than the balance, and then tell another story.
        if abs(by_cohort[row].sum() - adjustment[row]) < 0.1 * abs(adjustment[row]):
            women, men = by_cohort[row].sum(axis=1)
            decades = bands(by_cohort[row].sum(axis=0), 10)
            age = 10 * int(np.abs(decades).argmax())
            text += (
                f" By cohort, {women:+,.0f} are women and {men:+,.0f} men; the largest part, "
                f"{decades[age // 10]:+,.0f}, is at ages {age}-{age + 9}."
            )
        return text

    yield Evidence(
        table="balance",
        tested=tested,
        severity=severity,
        observed=rate,
        limit=limit_of(severity, limits.warning, limits.error),
        unit="per 1,000",
        says=says,
        covers=[Cover(ACCOUNTS)],
    )
    years = run_lengths(context.panel, tested & (np.abs(adjustment) < 0.5))
    yield Evidence(
        table="balance",
        tested=tested,
        severity=graded(info=years >= limits.zero_years),
        observed=0,
        unit="per 1,000",
        says=lambda row: (
            f"The adjustment is exactly zero in {years[row]} years running, so flows and stocks "
            "are not independent."
        ),
    )
