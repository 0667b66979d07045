"""How far the main findings could move the indicators. These are assumptions, never corrections."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from popaudit.demography.answer import Bools, Floats
from popaudit.demography.stationary import VERDICTS, long_run_verdict
from popaudit.indicators import INDICATORS, Basis, net_migration, zero_growth
from popaudit.indicators.indicator import evaluate
from popaudit.model.inputs import accounts
from popaudit.model.inputs.stocks import reference_population, starred_population
from popaudit.model.quantity import Case, Derived, available, derived

from .assumptions import Assumption, assumptions
from .runner import Audit

_WIDEST_FACTOR = 1000.0


def _replaces(terms: Any, population: Floats) -> Floats:
    verdict = long_run_verdict(terms, population).value
    return np.where(np.isnan(verdict), np.nan, verdict >= VERDICTS.index("increase"))


def _verdicts() -> Iterator[tuple[tuple[str, Basis], Derived[Floats]]]:
    """For the measures that give one: 1 if fertility is above replacement, 0 if it is below."""
    for basis, flows in net_migration.FLOWS.items():
        verdict = derived(_replaces, flows.stationary, reference_population)
        for name in ("mar_tfr", "tsp_ratio", "replacement_migration", "migration_to_replacement"):
            yield (name, basis), verdict
    starred = derived(_replaces, zero_growth.stationary, starred_population)
    yield ("mar_tfr_star", "reported"), starred
    yield ("tsp_star_ratio", "reported"), starred
    yield (
        ("ipr_tfr", "reported"),
        derived(np.heaviside, accounts.growth, derived(np.zeros_like, accounts.growth)),
    )


_VERDICT_OF = dict(_verdicts())


def sensitivity(audit: Audit, selected: Bools) -> pd.DataFrame:
    """A row for each value that an assumption moves: row in the panel, and the table's fields."""
    parts = [part for each in assumptions(audit) for part in _under(audit, each, selected)]
    return (
        pd.concat(parts, ignore_index=True)
        if parts
        else pd.DataFrame({"row": np.zeros(0, np.int64)})
    )


def _under(audit: Audit, assumption: Assumption, selected: Bools) -> Iterator[pd.DataFrame]:
    data, reach = audit.context.data, audit.context.data.conventions.window // 2
    rows = np.flatnonzero(
        selected & data.panel.around(assumption.rows, range(-reach, reach + 1)).any(axis=1)
    )
    if not len(rows):
        return
    reported, adjusted = Case(data, rows), Case(data.assuming(assumption.changes), rows)
    pooled_only = f"the years in the window that fail {assumption.check} are adjusted"
    text = np.array(
        [assumption.says(row) if assumption.rows[row] else pooled_only for row in rows.tolist()]
    )
    for indicator in INDICATORS.values():
        for basis, measure in indicator.bases.items():
            if not assumption.moves(indicator.name, measure):
                continue
            before, after = evaluate(reported, measure), evaluate(adjusted, measure)
            moved = ~np.isclose(before.value, after.value, rtol=1e-9, equal_nan=True)
            table = pd.DataFrame(
                {
                    "row": rows,
                    "indicator": indicator.name,
                    "basis": basis,
                    "check": assumption.check,
                    "assumption": text,
                    "as_reported": before.value,
                    "adjusted": after.value,
                    "note": _undefined(before.reason, after.reason),
                }
            )
            if verdict := _VERDICT_OF.get((indicator.name, basis)):
                flips = pd.Series(reported[verdict] + adjusted[verdict])
                table["changes_verdict"] = (flips == 1).astype("boolean").mask(flips.isna())
                if assumption.check == "emigration_undercount":
                    table["break_even"] = factor = _break_even(reported, verdict)
                    table["note"] += _on_break_even(reported[verdict], factor)
            table["note"] = table["note"].str.strip()
            yield table[moved & available(data, measure)[rows]]


def _break_even(case: Case, verdict: Derived[Floats]) -> Floats:
    """True over reported emigration, at which the verdict turns. NaN if it never does."""
    emigrants = case[net_migration.emigration]

    def above(log_factor: Floats) -> Floats:
        scaled = emigrants * np.exp(log_factor)[:, None, None]
        return case.assuming({net_migration.emigration: scaled})[verdict]

    high = np.full(len(case.rows), np.log(_WIDEST_FACTOR))
    low = -high
    turns = (above(low) == 1) & (above(high) != 1)
    for _ in range(22):
        middle = (low + high) / 2
        still = above(middle) == 1
        low, high = np.where(still, middle, low), np.where(still, high, middle)
    return np.where(turns, np.exp(low).round(4), np.nan)


def _on_break_even(above: Floats, factor: Floats) -> list[str]:
    def sentence(above: float, factor: float) -> str:
        if above == 1 and factor >= 1:
            return f"The verdict turns if {1 - 1 / factor:.0%} of emigrants go uncounted."
        if np.isnan(above):
            return ""
        if above:
            side = "above replacement however many leave"
        elif np.isnan(factor):
            side = "below replacement even if nobody leaves"
        else:
            side = f"below replacement unless emigration is {1 - factor:.0%} lower than reported"
        return f"No undercount turns the verdict: fertility is {side}."

    return [sentence(*pair) for pair in zip(above, factor, strict=True)]


def _undefined(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Why either value is empty."""
    return np.where(
        after != "",
        "Adjusted: " + after + ". ",
        np.where(before != "", "As reported: " + before + ". ", ""),
    )
