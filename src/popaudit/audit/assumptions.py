"""What the data would be if the main findings were taken at face value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from popaudit.demography.answer import Bools, Floats, Ints, divide
from popaudit.indicators.indicator import Measure
from popaudit.model.inputs import accounts, migration
from popaudit.model.inputs.stocks import mean_population
from popaudit.model.panel import Panel
from popaudit.model.quantity import Data, Input, pooled
from popaudit.model.slices import MEAN_POPULATION, POPULATION_CHANGE

from .checks.emigration_undercount import CENSUS_INTERVAL, UndercountLimits
from .context import masked
from .mirror import mirror, seen_anywhere
from .residuals import balance
from .runner import Audit


@dataclass(frozen=True, eq=False)
class Assumption:
    check: str
    rows: Bools
    changes: Mapping[Input[Any], Floats]
    says: Callable[[int], str]
    only: tuple[str, ...] = ()
    """The indicators that it is meant for, if not all that read what it changes."""

    def moves(self, indicator: str, measure: Measure) -> bool:
        changed = {each for annual in self.changes for each in (annual, pooled(annual))}
        return not changed.isdisjoint(measure.inputs) and indicator in (self.only or [indicator])


def assumptions(audit: Audit) -> Iterator[Assumption]:
    yield _emigration_as_evidenced(audit)
    yield from _adjustment_as_migration(audit)
    yield _jump_spread(audit)


def _emigration_as_evidenced(audit: Audit) -> Assumption:
    data, limits = audit.context.data, cast(UndercountLimits, audit.limits["emigration_undercount"])
    reported = migration.total_emigration(data).value
    lost = np.where(balance(data).value.adjustment < 0, -balance(data).value.adjustment, np.nan)
    mirrored = divide(1, mirror(data, "emigration", limits.partners).ratio)
    factors = {
        "what the reference partners saw": masked(mirrored, mirrored > 1 / limits.mirror_warning),
        "what all partners saw": divide(seen_anywhere(data, "emigration"), reported),
        "the reference partners' records": mirrored,
        "the lowest credible rate": divide(
            limits.rate * mean_population(data).value / 1000, reported
        ),
        "the people missing from the balance": 1 + divide(lost, reported),
    }
    # The most direct evidence that points to more emigrants is the one that is followed.
    candidates = np.stack(list(factors.values()), axis=1)
    choice = (candidates > 1).argmax(axis=1)
    rows = audit.context.found["emigration_undercount"] & (candidates > 1).any(axis=1)
    factor = np.where(rows, candidates[np.arange(len(rows)), choice], 1)
    return Assumption(
        "emigration_undercount",
        rows,
        _scaled(data, "emigration", factor),
        lambda row: f"emigration x {factor[row]:.3g}, to match {list(factors)[choice[row]]}",
    )


def _adjustment_as_migration(audit: Audit) -> Iterator[Assumption]:
    data, rows = audit.context.data, audit.context.found["statistical_adjustment"]
    adjustment = np.where(rows, balance(data).value.adjustment, 0)
    arrivals = divide(np.maximum(adjustment, 0), migration.total_immigration(data).value, 0)
    departures = divide(np.maximum(-adjustment, 0), migration.total_emigration(data).value, 0)
    yield Assumption(
        "statistical_adjustment",
        rows,
        _scaled(data, "immigration", 1 + arrivals) | _scaled(data, "emigration", 1 + departures),
        lambda row: (
            f"the adjustment of {adjustment[row]:+,.0f} is "
            f"{'immigration' if adjustment[row] > 0 else 'emigration'}"
        ),
    )
    # ipr_tfr counts the adjustment as migration already, so its other case is to leave it out.
    yield Assumption(
        "statistical_adjustment",
        rows,
        {accounts.growth: accounts.growth(data).value - adjustment},
        lambda row: f"the adjustment of {adjustment[row]:+,.0f} is left out of the year's growth",
        only=("ipr_tfr",),
    )


def _scaled(data: Data, flow: str, factor: Floats) -> dict[Input[Any], Floats]:
    by_age, total = getattr(migration, flow), getattr(migration, f"total_{flow}")
    factor = np.nan_to_num(factor, nan=1)
    return {by_age: by_age(data).value * factor[:, None, None], total: total(data).value * factor}


def _jump_spread(audit: Audit) -> Assumption:
    data, panel = audit.context.data, audit.context.panel
    covers = audit.outcomes["discontinuity"].covers
    breaks, new_land = (
        panel.mask(covers["row"][covers["table"] == name])
        for name in (POPULATION_CHANGE, MEAN_POPULATION)
    )
    rows = np.flatnonzero(breaks)
    follows = np.diff(panel.geo_index[rows], prepend=-1) == 0
    years = np.ones(len(panel), dtype=np.int64)
    years[rows] = np.where(follows, np.diff(rows, prepend=0), CENSUS_INTERVAL)
    kept = np.where(new_land, 0, 1 / years)[rows]

    def spread(values: Floats, residual: Floats) -> Floats:
        jump = residual[rows] - _usual(panel, residual, rows, breaks)
        changed = values.copy()
        changed[rows] -= np.nan_to_num(jump) * (1 - kept).reshape(-1, *[1] * (jump.ndim - 1))
        return changed

    total, by_age = migration.total_residual(data).value, migration.residual_by_age(data).value
    in_balance = accounts.residual_of(accounts.accounts(data)).value
    return Assumption(
        "discontinuity",
        breaks,
        {
            accounts.growth: spread(accounts.growth(data).value, in_balance),
            migration.total_residual: spread(total, total),
            migration.residual_by_age: spread(by_age, by_age),
        },
        lambda row: (
            "the jump is a change of territory, and is left out"
            if new_land[row]
            else f"the jump arose evenly in the {years[row]} years up to {panel.year[row]}"
        ),
    )


def _usual(panel: Panel, values: Floats, rows: Ints, breaks: Bools) -> Floats:
    """The mean of the unbroken years around each row. Unlike a median, it adds up over ages."""
    around = panel.rows(panel.geo_index[rows, None], panel.year[rows, None] + np.arange(-4, 5))
    nearby = masked(values[around], (around >= 0) & ~breaks[around])
    return divide(np.nansum(nearby, axis=1), (~np.isnan(nearby)).sum(axis=1))
