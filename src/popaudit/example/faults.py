"""Problems to plant in a population's conditions. Ranges of years and ages include both ends."""

from dataclasses import replace

import numpy as np

from popaudit.demography import FEMALE
from popaudit.demography.answer import Bools, Ints
from popaudit.example.conditions import Conditions
from popaudit.example.schedules import AGES, OPEN_AGE

Span = tuple[int, int]


def undercount_emigration(conditions: Conditions, years: Span, reported: float) -> Conditions:
    """Report only a share of the departures. The stocks stay true."""
    share = np.where(_within(conditions.years, years), reported, 1)
    return replace(conditions, emigration_reported=conditions.emigration_reported * share)


def shift_stock(
    conditions: Conditions, years: Span, change: float, ages: Span = (0, OPEN_AGE)
) -> Conditions:
    """Change the year's closing population by a share, with no event recorded.

    At all ages this is a census rebasing; at young adult ages, unreported migration. The people
    who are added live on like the rest, so later years balance again.
    """
    cells = np.outer(_within(conditions.years, years), _within(AGES, ages))
    return replace(conditions, unrecorded_change=conditions.unrecorded_change + change * cells)


def drive_women_away(conditions: Conditions, years: Span, ages: Span, factor: float) -> Conditions:
    """Multiply women's departures and divide their arrivals. All of it is truly reported."""
    push = np.ones_like(conditions.emigration)
    push[:, FEMALE][np.outer(_within(conditions.years, years), _within(AGES, ages))] = factor
    return replace(
        conditions,
        immigration=conditions.immigration / push,
        emigration=conditions.emigration * push,
    )


def _within(values: Ints, span: Span) -> Bools:
    return (values >= span[0]) & (values <= span[1])
