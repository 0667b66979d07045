"""How far the main findings could move the indicators. These are assumptions, never corrections."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from popaudit.audit.runner import Audit
from popaudit.demography.answer import Bools, Floats
from popaudit.indicators import INDICATORS, Basis
from popaudit.indicators.indicator import evaluate
from popaudit.model.inputs import migration
from popaudit.model.quantity import Account, Calculation, Derived, available

from .assumptions import UNDERCOUNT, Assumption, as_reconciled, otherwise
from .reconciliation import Reconciliation
from .verdicts import ABOVE_REPLACEMENT, break_even, on_break_even

Columns = dict[str, NDArray[Any]]


class Sensitivity:
    """Is shown each reconciliation in turn, and keeps only what it says of the indicators."""

    def __init__(self, audit: Audit, selected: Bools) -> None:
        self._audit = audit
        self._selected = selected & audit.account.panel.is_kind("country", "region")
        self._parts: list[Columns] = []
        self._reconciled: dict[str, Bools] = defaultdict(lambda: np.zeros(len(selected), bool))

    def add(self, mended: Reconciliation) -> None:
        for each in as_reconciled(self._audit, mended):
            self._parts += _under(self._audit.account, each, self._selected)
            self._reconciled[each.check] |= each.rows

    def table(self) -> pd.DataFrame:
        """A row for each value that an assumption moves: row in the panel, and the fields."""
        parts = self._parts.copy()
        for each in otherwise(self._audit, self._reconciled):
            parts += _under(self._audit.account, each, self._selected)
        if not parts:
            return pd.DataFrame({"row": np.zeros(0, np.int64)})
        columns = {name: np.concatenate([each[name] for each in parts]) for name in parts[0]}
        # A window may hold years that were reconciled beside years that were not.
        table = pd.DataFrame(columns).drop_duplicates(["row", "indicator", "basis", "check"])
        return table.sort_values("row", kind="stable")


def _under(account: Account, assumption: Assumption, selected: Bools) -> Iterator[Columns]:
    reach = account.conventions.window // 2
    in_window = account.panel.any_of(assumption.rows, -reach, reach)
    rows = np.flatnonzero(selected & in_window)
    if not len(rows):
        return
    reported = Calculation(account, rows)
    adjusted = _same_years(reported, assumption.account)
    pooled_only = f"the years in the window that fail {assumption.check} are adjusted"
    text = [
        assumption.wording(row) if assumption.rows[row] else pooled_only for row in rows.tolist()
    ]

    @cache  # Several indicators share a verdict.
    def on_verdict(verdict: Derived[Floats] | None, basis: Basis) -> tuple[Any, Any, list[str]]:
        """Whether it changes, the break-even factor, and a sentence on that."""
        if verdict is None:
            return np.nan, np.nan, [""] * len(rows)
        changes = np.abs(reported[verdict] - adjusted[verdict])
        if assumption.check != UNDERCOUNT:
            return changes, np.nan, [""] * len(rows)
        wanted = available(account, verdict)[rows]
        if basis == "estimated":
            wanted &= ~available(account, migration.immigration, migration.emigration)[rows]
        factor = break_even(reported, verdict, wanted)
        return changes, factor, list(map(on_break_even, reported[verdict], factor))

    for indicator in INDICATORS.values():
        for basis, measure in indicator.bases.items():
            if not assumption.moves(indicator.name, measure):
                continue
            published = indicator.known(account, basis)[rows]
            if basis == "estimated":  # An imputed profile is worth moving only for a verdict.
                published &= (indicator.name, basis) in ABOVE_REPLACEMENT
            if not published.any():
                continue
            before, after = evaluate(reported, measure), evaluate(adjusted, measure)
            changes, factor, notes = on_verdict(
                ABOVE_REPLACEMENT.get((indicator.name, basis)), basis
            )
            labels = {
                "indicator": indicator.name,
                "basis": basis,
                "check": assumption.check,
                "assumption": text,
                "note": list(map(_note, before.reason, after.reason, notes)),
            }
            columns = {name: np.array(label, dtype=object) for name, label in labels.items()} | {
                "row": rows,
                "as_reported": before.value,
                "adjusted": after.value,
                "changes_verdict": changes,
                "break_even": factor,
            }
            moved = ~np.isclose(before.value, after.value, rtol=1e-9, equal_nan=True)
            if assumption.check == UNDERCOUNT:
                moved |= np.array(notes, dtype=bool)
            moved &= published
            yield {name: np.broadcast_to(each, len(rows))[moved] for name, each in columns.items()}


def _same_years(reported: Calculation, other: Account) -> Calculation:
    """A reconciled account has a panel of its own."""
    panel, rows = reported.account.panel, reported.rows
    if other.panel is panel:
        return reported.under(other)
    geo_index = other.panel.positions(panel.geos)[panel.geo_index[rows]]
    return Calculation(other, other.panel.rows(geo_index, panel.year[rows]))


def _note(undefined_before: str, undefined_after: str, on_verdict: str) -> str:
    if undefined_after:
        return f"Adjusted: {undefined_after}. {on_verdict}".strip()
    if undefined_before:
        return f"As reported: {undefined_before}. {on_verdict}".strip()
    return on_verdict
