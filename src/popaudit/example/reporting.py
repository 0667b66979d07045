"""From what happened to what a statistical office would say happened.

Stocks, births and deaths are reported as they are. Only migration is measured with error.
"""

from dataclasses import replace

import numpy as np

from popaudit.demography.answer import Floats, Ints, divide
from popaudit.example.history import History, scale_counts

ADJUSTMENT_NOISE = 0.05 / 1000
"""The standard deviation of a clean year's statistical adjustment, per head."""
PARTNER_NOISE = 0.03
"""The relative standard deviation of a flow by partner, on each side."""
SHARE_TO_PARTNERS = 0.4
"""At most this share of a flow stays among the simulated populations."""


def report(truth: History, emigration_reported: Floats, rng: np.random.Generator) -> History:
    """Miss a few arrivals or a few departures each year, and any planted share of departures."""
    adjustment = rng.normal(0, ADJUSTMENT_NOISE * totals(truth.population[:, :-1]))

    def seen(flow: Ints, missed: Floats, share: Floats | float = 1) -> Ints:
        kept = 1 - np.clip(divide(missed, totals(flow), by_zero=0), 0, 1)
        return scale_counts(flow, (kept * share)[..., None, None])

    return replace(
        truth,
        immigration=seen(truth.immigration, adjustment),
        emigration=seen(truth.emigration, -adjustment, emigration_reported),
    )


def report_by_partner(
    truth: History, reported: History, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Immigration and emigration by reporting population, partner and year.

    Migrants choose a destination in proportion to its immigration. Each side then sees the same
    share of that flow as of its total, give or take ``PARTNER_NOISE``.
    """
    arrivals, departures = totals(truth.immigration), totals(truth.emigration)
    pull = divide(arrivals, np.maximum(arrivals.sum(axis=0), departures.sum(axis=0)), by_zero=0)
    abroad = ~np.eye(len(arrivals), dtype=bool)[..., None]
    moves = rng.poisson(SHARE_TO_PARTNERS * departures[:, None] * pull * abroad)

    def seen(flows: Ints, coverage: Floats) -> Ints:
        noise = rng.lognormal(0, PARTNER_NOISE, flows.shape)
        counts: Ints = np.rint(flows * coverage[:, None] * noise).astype(np.int64)
        return counts

    return (
        seen(moves.swapaxes(0, 1), divide(totals(reported.immigration), arrivals, by_zero=0)),
        seen(moves, divide(totals(reported.emigration), departures, by_zero=0)),
    )


def totals(counts: Ints) -> Ints:
    """The sum over sex and age."""
    total: Ints = counts.sum(axis=(-2, -1))
    return total
