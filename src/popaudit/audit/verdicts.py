"""Whether fertility is above replacement, and the undercount of emigrants that would turn that."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from popaudit.demography.answer import Floats
from popaudit.demography.stationary import VERDICTS, long_run_verdict
from popaudit.indicators import Basis, net_migration, zero_growth
from popaudit.model.inputs import accounts
from popaudit.model.inputs.stocks import reference_population, starred_population
from popaudit.model.quantity import Case, Derived, derived

_WIDEST_FACTOR = 1000.0
_BISECTIONS = 20  # They leave the factor uncertain in its sixth digit.


def _replaces(terms: Any, population: Floats) -> Floats:
    verdict = long_run_verdict(terms, population).value
    return np.where(np.isnan(verdict), np.nan, verdict >= VERDICTS.index("increase"))


def _verdicts() -> Iterator[tuple[tuple[str, Basis], Derived[Floats]]]:
    for basis, flows in net_migration.FLOWS.items():
        verdict = derived(_replaces, flows.stationary, reference_population)
        for name in ("mar_tfr", "tsp_ratio", "replacement_migration", "migration_to_replacement"):
            yield (name, basis), verdict
    starred = derived(_replaces, zero_growth.stationary, starred_population)
    yield ("mar_tfr_star", "reported"), starred
    yield ("tsp_star_ratio", "reported"), starred
    yield ("ipr_tfr", "reported"), derived(lambda growth: np.heaviside(growth, 0), accounts.growth)


ABOVE_REPLACEMENT = dict(_verdicts())
"""By indicator and basis, for those that give a verdict: 1 if fertility is above, 0 if below."""


def break_even(case: Case, verdict: Derived[Floats]) -> Floats:
    """True over reported emigration, at which the verdict turns. NaN if it never does."""
    emigrants = case[net_migration.emigration]

    def above(log_factor: Floats) -> Floats:
        scaled = emigrants * np.exp(log_factor)[:, None, None]
        return case.assuming({net_migration.emigration: scaled})[verdict]

    high = np.full(len(case.rows), np.log(_WIDEST_FACTOR))
    low = -high
    turns = (above(low) == 1) & (above(high) != 1)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        still = above(middle) == 1
        low, high = np.where(still, middle, low), np.where(still, high, middle)
    return np.where(turns, np.exp(low).round(4), np.nan)


def on_break_even(above: float, factor: float) -> str:
    if np.isnan(above):
        return ""
    if above and factor >= 1:
        return f"The verdict turns if {1 - 1 / factor:.0%} of emigrants go uncounted."
    if above:
        side = "above replacement however many leave"
    elif np.isnan(factor):
        side = "below replacement even if nobody leaves"
    else:
        side = f"below replacement unless emigration is {1 - factor:.0%} lower than reported"
    return f"No undercount turns the verdict: fertility is {side}."
