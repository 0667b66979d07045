"""What the data would be if the main findings were taken at face value."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from popaudit.audit.residuals import yearly_balance
from popaudit.audit.runner import Audit
from popaudit.demography.ages import completed_ages
from popaudit.demography.answer import Bools, Floats, divide
from popaudit.demography.migration_profiles import persons
from popaudit.indicators.indicator import Measure
from popaudit.model.inputs import balance, imputed, migration
from popaudit.model.quantity import Account, Input, pooled
from popaudit.model.slices import COHORT_HISTORY, POPULATION_CHANGE

from .closing import closing_error, closing_error_by_cohort
from .reconciliation import Reconciliation

UNDERCOUNT = "emigration_undercount"
_EMIGRATION = (migration.emigration, migration.total_emigration, imputed.emigration)
_POPULATION_CHANGE = (balance.growth, migration.total_residual, migration.residual_by_age)


@dataclass(frozen=True, eq=False)
class Assumption:
    check: str
    rows: Bools
    account: Account
    """As it would then be."""
    doubted: Collection[Input[Any]]
    """The inputs that the finding is about."""
    wording: Callable[[int], str]
    only: tuple[str, ...] = ()
    """The indicators that it is meant for, if not all that read those inputs."""

    def moves(self, indicator: str, measure: Measure) -> bool:
        reads_doubted = not self._changed.isdisjoint(measure.inputs)
        return reads_doubted and indicator in (self.only or [indicator])

    @cached_property
    def _changed(self) -> set[Input[Any]]:
        return {each for annual in self.doubted for each in (annual, pooled(annual))}


def as_reconciled(audit: Audit, mended: Reconciliation) -> list[Assumption]:
    account, panel = audit.account, audit.account.panel
    balanced = panel.mask(mended.rows[mended.flows.rows])
    rebased = panel.mask(mended.rows[mended.anchors.census > 0])
    return [
        _emigration_reconciled(account, audit.screening.found[UNDERCOUNT] & balanced, mended),
        _jump_spread(account, _jumps(audit) & rebased, mended),
    ]


def otherwise(audit: Audit, reconciled: Mapping[str, Bools]) -> Iterator[Assumption]:
    """``reconciled`` has, by check, the rows that ``as_reconciled`` has dealt with."""
    account = audit.account
    # What is left to say of these is the undercount at which a verdict would turn.
    unchanged = "emigration is as reported, since nothing shows how many more left"
    undercounted = audit.screening.found[UNDERCOUNT] & ~reconciled[UNDERCOUNT]
    yield Assumption(UNDERCOUNT, undercounted, account, _EMIGRATION, lambda _: unchanged)
    yield from _adjustment_as_migration(audit)
    yield _jump_left_out(account, _jumps(audit) & ~reconciled["discontinuity"])


def _jumps(audit: Audit) -> Bools:
    panel, covers = audit.account.panel, audit.outcomes["discontinuity"].covers
    of_cohorts, of_change = (
        panel.mask(covers["row"][covers["table"] == each])
        for each in (COHORT_HISTORY, POPULATION_CHANGE)
    )
    return of_cohorts & of_change


def _emigration_reconciled(account: Account, rows: Bools, mended: Reconciliation) -> Assumption:
    more = np.zeros((len(rows), 2))
    for flow, total in enumerate((migration.total_immigration, migration.total_emigration)):
        more[mended.rows, flow] = total(mended.account).value - total(mended.published).value
    return Assumption(
        UNDERCOUNT,
        rows,
        mended.account,
        _EMIGRATION,
        lambda row: (
            f"the account is reconciled, with {more[row, 1]:+,.0f} emigrants and "
            f"{more[row, 0]:+,.0f} immigrants"
        ),
    )


def _jump_spread(account: Account, rows: Bools, mended: Reconciliation) -> Assumption:
    breaks, year = mended.stocks.breaks, account.panel.year
    years = dict(zip(mended.rows[breaks["row"]], breaks["years"], strict=True))
    return Assumption(
        "discontinuity",
        rows,
        mended.account,
        _POPULATION_CHANGE,
        lambda row: f"the account is reconciled over the {years[row]} years up to {year[row]}",
    )


def _jump_left_out(account: Account, rows: Bools) -> Assumption:
    """For a change of territory, and for a jump that may be a real wave."""
    by_cohort = closing_error_by_cohort(account, rows)
    in_balance = closing_error(account, balance.terms_of(account), rows).persons
    changes = {}
    jumps = in_balance, persons(by_cohort), completed_ages(by_cohort)
    for source, jump in zip(_POPULATION_CHANGE, jumps, strict=True):
        changes[source] = source(account).value.copy()
        changes[source][rows] -= np.nan_to_num(jump)
    wording = "the jump is no migration, and is left out"
    return _assuming("discontinuity", rows, account, changes, lambda _: wording)


def _adjustment_as_migration(audit: Audit) -> Iterator[Assumption]:
    account, rows = audit.account, audit.screening.found["statistical_adjustment"]
    adjustment = np.where(rows, yearly_balance(account).value.adjustment, 0)
    arrivals = divide(np.maximum(adjustment, 0), migration.total_immigration(account).value, 0)
    departures = divide(np.maximum(-adjustment, 0), migration.total_emigration(account).value, 0)
    yield _assuming(
        "statistical_adjustment",
        rows,
        account,
        _scaled(account, "immigration", 1 + arrivals)
        | _scaled(account, "emigration", 1 + departures),
        lambda row: (
            f"the adjustment of {adjustment[row]:+,.0f} is "
            f"{'immigration' if adjustment[row] > 0 else 'emigration'}"
        ),
    )
    # ipr_tfr counts the adjustment as migration already, so its other case is to leave it out.
    yield _assuming(
        "statistical_adjustment",
        rows,
        account,
        {balance.growth: balance.growth(account).value - adjustment},
        lambda row: f"the adjustment of {adjustment[row]:+,.0f} is left out of the year's growth",
        only=("ipr_tfr",),
    )


def _assuming(
    check: str,
    rows: Bools,
    account: Account,
    changes: Mapping[Input[Any], Floats],
    wording: Callable[[int], str],
    only: tuple[str, ...] = (),
) -> Assumption:
    return Assumption(check, rows, account.assuming(changes), changes.keys(), wording, only)


def _scaled(account: Account, flow: str, factor: Floats) -> dict[Input[Any], Floats]:
    by, total = np.nan_to_num(factor, nan=1), getattr(migration, f"total_{flow}")
    # One array serves both inputs, since they agree wherever the ages are reported.
    by_age = getattr(imputed, flow)(account).value * by[:, None, None]
    changes = {getattr(module, flow): by_age for module in (migration, imputed)}
    return changes | {total: total(account).value * by}
