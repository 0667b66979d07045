"""Single cohorts that grow or shrink unlike the cohorts next to them."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import PositiveFloat

from popaudit.demography.answer import FEMALE, MALE, Bools, Floats, divide
from popaudit.model.age_table import AGES, age_span
from popaudit.model.inputs.stocks import closing_stock, stocks_by_age, stocks_open_age
from popaudit.model.slices import SEXES

from ..context import Context
from ..evidence import Cover, Evidence, Limits, check, graded, limit_of
from ..statistics import beyond_chance, worst
from ..words import subject

_FIRST, _STOP = 1, 80  # Older cohorts are thinned unevenly by death alone.


class SwingLimits(Limits):
    warning: PositiveFloat = 80
    """Per 1,000: a cohort's change in a year, less the median of the five cohorts around it."""
    error: PositiveFloat = 200
    sigmas: PositiveFloat = 3
    """Of a count as large as the cohort, which is far more than migration moves it."""


@check(
    id="cohort_swing",
    code="SWG",
    title="Cohorts swing",
    level=1,
    explanation="Migration and death change neighbouring cohorts alike, and a small cohort stays "
    "small as it ages. Here single cohorts gain or lose far more than those next to them.",
    advice="A cell is wrong, or ages were not carried forward by cohort. Rebuild the stock.",
    source="Cohort survival ratios, as in UN Manual II (1955)",
    limits=SwingLimits,
    spoils=True,
)
def cohort_swing(context: Context, limits: SwingLimits) -> Iterator[Evidence]:
    for sex in (FEMALE, MALE):
        yield from _of_sex(context, sex, limits)


def _of_sex(context: Context, sex: int, limits: SwingLimits) -> Iterator[Evidence]:
    data, panel = context.data, context.panel
    stocks = stocks_by_age(data, sex)
    grouped = (data.table("population").split | closing_stock(data).split)[:, sex, :_STOP]
    tested = context.usable(stocks) & ~grouped.any(axis=1)
    swing = np.zeros((len(panel), len(AGES)))
    swing[tested] = _swings(
        *(stock[tested] for stock in stocks.value), stocks_open_age(data)[tested, sex], limits
    )

    # A cohort that swings out one year and back the next has one wrong figure, between the two.
    arriving = np.roll(panel.shift(swing, -1), 1, axis=1)
    spike = (arriving * swing < 0) & (np.abs(arriving + swing) < 0.5 * np.abs(arriving - swing))
    in_spike = spike | np.roll(panel.shift(spike, 1), -1, axis=1)
    yield _evidence(sex, tested, np.where(spike, arriving, 0), limits, lasting=False)
    yield _evidence(sex, tested, np.where(in_spike, 0, swing), limits, lasting=True)


def _swings(opening: Floats, closing: Floats, open_age: np.ndarray, limits: SwingLimits) -> Floats:
    """By opening age: the change per 1,000 that stands out, or zero."""
    start, end = opening[:, _FIRST - 1 : _STOP + 3], closing[:, _FIRST : _STOP + 4]
    size = (start + end) / 2
    change = divide(end - start, size, by_zero=0)
    usual = np.sort(sliding_window_view(change, 5, axis=1), axis=-1)[..., 2]
    excess, size = change[:, 2:-2] - usual, size[:, 2:-2]
    ages = AGES[_FIRST + 1 : _STOP + 1]
    counts = (ages + 3 < open_age[:, None]) & beyond_chance(excess * size, size, limits.sigmas)
    swing = np.zeros(opening.shape)
    swing[:, ages] = np.where(counts & (1000 * np.abs(excess) >= limits.warning), 1000 * excess, 0)
    return swing


def _evidence(
    sex: int, tested: Bools, swing: Floats, limits: SwingLimits, lasting: bool
) -> Evidence:
    age, largest = worst(np.abs(swing), AGES.astype(float), swing)
    cohorts, (first, last) = (swing != 0).sum(axis=1), age_span(swing != 0)
    severity = graded(np.abs(largest) >= limits.error, cohorts > 0)
    covers = [Cover("population", SEXES[sex], (first, last))]
    if lasting:  # It cannot be told which of the two stocks is the wrong one.
        covers.append(Cover("population", SEXES[sex], (first + 1, last + 1), year=1))
    how = "changes during the year by" if lasting else "stands, on this 1 January alone, off by"

    def says(row: int) -> str:
        others = f"; {cohorts[row] - 1} more swing too" if cohorts[row] > 1 else ""
        return (
            f"{subject('population', sex)}: the cohort aged {age[row]:.0f} {how} "
            f"{largest[row]:+.0f} per 1,000 against the cohorts next to it{others}."
        )

    return Evidence(
        table="population",
        sex=SEXES[sex],
        ages=(first, last),
        tested=tested,
        severity=severity,
        observed=largest,
        limit=limit_of(severity, limits.warning, limits.error),
        unit="per 1,000",
        says=says,
        covers=covers,
    )
