"""Emigrants who leave without being counted."""

from collections.abc import Iterator

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from popaudit.demography.answer import Floats, divide
from popaudit.model.inputs.stocks import mean_population

from ..context import Context, masked
from ..evidence import Evidence, check, graded
from ..jumps import MIGRANT_AGES, SETTLED_AGES, cohort_jump, total_jump
from ..residuals import balance
from ..statistics import beyond_chance, run_lengths
from .mirror_flows import MirrorLimits, mirror_evidence

CENSUS_INTERVAL = 10


class UndercountLimits(MirrorLimits):
    rate: NonNegativeFloat = 1
    """Emigrants per 1,000 inhabitants, below which the count is not credible."""
    shortfall: PositiveFloat = 0.25
    """A negative adjustment counts as lost emigrants from this share of the reported ones."""
    years: PositiveInt = 3
    """So many such years in a row are evidence."""
    drop: PositiveFloat = 0.75
    """One such year is, if emigration is below this share of the years around it."""
    census_loss: PositiveFloat = 10
    """Per 1,000: a loss that casts doubt on the ten years up to it, if heaviest at ages 20-39."""


@check(
    id="emigration_undercount",
    code="UND",
    title="Emigration undercount",
    level=3,
    explanation="People who leave have little reason to deregister. The evidence: partners record "
    "more arrivals than the country records departures; the rate is not credible; the population "
    "keeps falling short of its accounts; or a census finds young adults gone.",
    advice="Emigrants probably leave without deregistering. Estimate them from the partners' "
    "records or from signs of life in other registers.",
    source="Mirror statistics, after Dańko and others, uncorrected for duration of stay",
    limits=UndercountLimits,
)
def emigration_undercount(context: Context, limits: UndercountLimits) -> Iterator[Evidence]:
    emigrants = context.count("emigration")
    yield from mirror_evidence(context, "emigration", limits)
    yield _low_rate(context, emigrants, limits)
    yield _negative_adjustment(context, emigrants, limits)
    yield _census_loss(context, emigrants, limits)


def _low_rate(context: Context, emigrants: Floats, limits: UndercountLimits) -> Evidence:
    population = context.value(mean_population(context.data))
    rate, least = 1000 * divide(emigrants, population), limits.rate * population / 1000
    return Evidence(
        table="emigration",
        tested=~np.isnan(rate),
        severity=graded(warning=(rate < limits.rate) & beyond_chance(emigrants - least, least, 1)),
        observed=rate,
        limit=limits.rate,
        unit="per 1,000",
        says=lambda row: (
            f"Emigration rate: only {rate[row]:.2f} per 1,000 (limit {limits.rate:g})."
        ),
    )


def _negative_adjustment(context: Context, emigrants: Floats, limits: UndercountLimits) -> Evidence:
    panel, accounts = context.panel, balance(context.data)
    lost = masked(-accounts.value.adjustment, context.usable(accounts))
    share = divide(lost, emigrants)
    short = (lost >= limits.shortfall * emigrants) & beyond_chance(lost, emigrants, limits.sigmas)
    years = run_lengths(panel, short)
    # The years around tell what emigration was; their own shortfall is added back to them.
    usual = panel.neighbours_median(emigrants + np.where(short, lost, 0), reach=2)
    fell = (emigrants < limits.drop * usual) & (
        np.abs(emigrants + lost - usual) < usual - emigrants
    )

    def says(row: int) -> str:
        when = (
            f"one of {years[row]} such years running"
            if years[row] >= limits.years
            else f"while emigration fell from a usual {usual[row]:,.0f}"
        )
        return (
            f"Negative adjustment: {lost[row]:,.0f} people are missing beside "
            f"{emigrants[row]:,.0f} reported emigrants, {when}."
        )

    return Evidence(
        table="emigration",
        tested=~np.isnan(lost),
        severity=graded(warning=short & ((years >= limits.years) | fell)),
        observed=share,
        limit=limits.shortfall,
        unit="ratio",
        says=says,
    )


def _census_loss(context: Context, emigrants: Floats, limits: UndercountLimits) -> Evidence:
    panel = context.panel
    young, settled = (
        cohort_jump(context, ages).unexplained for ages in (MIGRANT_AGES, SETTLED_AGES)
    )
    heaviest_young = (young <= -2 * limits.census_loss) & (young < 1.5 * settled)
    census = context.found["discontinuity"] & heaviest_young
    census &= np.fmin(total_jump(context).unexplained, (young + settled) / 2) <= -limits.census_loss
    ahead = panel.around(census, range(CENSUS_INTERVAL))
    wait = ahead.argmax(axis=1)
    at = np.arange(len(panel)) + wait
    return Evidence(
        table="emigration",
        tested=~np.isnan(emigrants) & ahead.any(axis=1),
        severity=graded(warning=ahead.any(axis=1)),
        observed=young[at],
        limit=-2 * limits.census_loss,
        unit="per 1,000",
        says=lambda row: (
            f"Census loss: the break of {panel.year[at[row]]} removes {-young[at[row]]:.0f} per "
            f"1,000 at ages 20-39, against {-settled[at[row]]:.0f} at ages 45-69."
        ),
    )
