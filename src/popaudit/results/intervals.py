"""95% intervals for values that rest on an estimate, whichever basis made the estimate.

A basis says what is uncertain as sources of error. Each source is a few accounts at the ends of
its 95% range. A value is worked out in all of them. Within a source the farthest one counts on
each side, and the sources, being independent, add up in squares. A source of one account errs as
far the other way.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

from popaudit.demography.answer import Floats
from popaudit.indicators import INDICATORS
from popaudit.indicators.indicator import Measure, evaluate
from popaudit.model.inputs.imputed import emigration, extremes, immigration
from popaudit.model.quantity import Account, Calculation, pooled
from popaudit.settings.document import Mode

SourcesOfError: TypeAlias = Sequence[Iterable[Account]]

WIDE = "An estimate, to be quoted with its interval"
TOO_WIDE = "It cannot be estimated to within its tolerance, as the strict gate requires"


def intervals(
    values: pd.DataFrame, account: Account, errors: SourcesOfError, measures: Mapping[str, Measure]
) -> pd.DataFrame:
    """``lower`` and ``upper`` for rows of the indicators' table, with those rows' index.

    A side is open, and so NaN, where the formula has no answer at that end of an error.
    ``measures`` has the measure of each indicator in ``values``.
    """
    values = values[values["value"].notna()]
    rows, place = np.unique(account.panel.rows_of(values), return_inverse=True)
    central, value = Calculation(account, rows), values["value"].to_numpy()
    places = values.groupby("indicator", observed=True).indices

    def worked_out(calculation: Calculation) -> Floats:
        results = np.empty(len(values))
        for name, at in places.items():
            results[at] = evaluate(calculation, measures[str(name)]).value[place[at]]
        return results

    middle, squares = worked_out(central), np.zeros((2, len(values)))
    for source in errors:
        # One end at a time, since each holds its own flows by age for all populations.
        if moves := [worked_out(central.under(end)) - middle for end in source]:
            squares += _farthest(np.array(moves)) ** 2
    bounds = value + np.sqrt(squares) * [[-1], [1]]
    for name, at in places.items():
        scale = INDICATORS[str(name)].scale
        bounds[:, at] = np.clip(bounds[:, at], scale.low, scale.high)
    return pd.DataFrame(bounds.T, index=values.index, columns=["lower", "upper"])


def with_intervals(values: pd.DataFrame, bounds: pd.DataFrame, gate: Mode) -> pd.DataFrame:
    """An estimate is ``ok`` only if all of its interval lies within its indicator's tolerance."""
    values, wide = values.join(bounds), pd.Series(False, values.index)
    for name, own in values.loc[bounds.index].groupby("indicator", observed=True):
        tolerates = partial(INDICATORS[str(name)].scale.tolerates, own["value"].to_numpy())
        narrow = tolerates(own["lower"].to_numpy()) & tolerates(own["upper"].to_numpy())
        wide[own.index] = ~narrow & (own["status"] == "ok")
    # The strict gate publishes no caveat, and only a finding can withhold.
    status, reason = ("undefined", TOO_WIDE) if gate == "strict" else ("caveat", WIDE)
    emptied = wide & (gate == "strict")
    return values.assign(
        **{name: values[name].mask(emptied) for name in ("value", "lower", "upper")},
        status=values["status"].mask(wide, status),
        reason=values["reason"].cat.add_categories(reason).mask(wide, reason),
    )


def imputation_intervals(indicators: pd.DataFrame, account: Account) -> pd.DataFrame:
    """For the values that rest on an imputed flow."""
    moved = {each for flow in (immigration, emigration) for each in (flow, pooled(flow))}
    measures = {
        name: measure
        for name, indicator in INDICATORS.items()
        if (measure := indicator.bases.get("estimated")) and moved.intersection(measure.inputs)
    }
    own = (indicators["basis"] == "estimated") & indicators["indicator"].isin(list(measures))
    bounds = intervals(
        indicators[own], account, [map(account.assuming, extremes(account))], measures
    )
    return bounds[~np.isclose(bounds["lower"], bounds["upper"], rtol=1e-9, atol=0)]


def _farthest(moves: Floats) -> Floats:
    """The largest moves down and up. An end without an answer opens the side that moved less."""
    moves = np.concatenate([moves, -moves]) if len(moves) == 1 else moves
    down, up = (np.fmax.reduce(sign * moves, initial=0) for sign in (-1, 1))
    unanswered = np.isnan(moves).any(axis=0)
    return np.where(unanswered & np.array([down <= up, up <= down]), np.nan, [down, up])
