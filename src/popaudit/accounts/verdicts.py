"""Whether fertility is above replacement, and the undercount of emigrants that would turn that."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from popaudit.demography.answer import Bools, Floats
from popaudit.demography.stationary import VERDICTS, long_run_verdict
from popaudit.indicators import Basis, net_migration, zero_growth
from popaudit.model.inputs import balance
from popaudit.model.inputs.stocks import reference_population, starred_population
from popaudit.model.quantity import Calculation, Derived, derived

_WIDEST_FACTOR = 1000.0
_BISECTIONS = 13  # They find the factor to within a thousandth of itself.


def _replaces(terms: Any, population: Floats) -> Floats:
    verdict = long_run_verdict(terms, population).value
    return np.where(np.isnan(verdict), np.nan, verdict >= VERDICTS.index("increase"))


def _verdicts() -> Iterator[tuple[tuple[str, Basis], Derived[Floats]]]:
    for basis, flows in net_migration.parr_or_estimated.bases.items():
        verdict = derived(_replaces, flows.stationary, reference_population)
        for name in ("mar_tfr", "tsp_ratio", "replacement_migration", "migration_to_replacement"):
            yield (name, basis), verdict
    for basis, starred in zero_growth.STARRED.items():
        verdict = derived(_replaces, starred.stationary, starred_population)
        for name in ("mar_tfr_star", "tsp_star_ratio"):
            yield (name, basis), verdict
    yield ("ipr_tfr", "reported"), derived(lambda growth: np.heaviside(growth, 0), balance.growth)


ABOVE_REPLACEMENT = dict(_verdicts())
"""By indicator and basis, for those that give a verdict: 1 if fertility is above, 0 if below."""


def break_even(calculation: Calculation, verdict: Derived[Floats], wanted: Bools) -> Floats:
    """True over reported emigration, at which the verdict turns. NaN if it never does."""
    factor, widest = np.full(len(calculation.rows), np.nan), np.log(_WIDEST_FACTOR)
    above = _under_factor(calculation, verdict, wanted)
    turns = wanted.copy()
    turns[wanted] = (above(-widest) == 1) & (above(widest) != 1)
    if turns.any():
        above = _under_factor(calculation, verdict, turns)
        middle, step = np.zeros(turns.sum()), widest / 2
        for _ in range(_BISECTIONS):
            middle, step = middle + np.where(above(middle) == 1, step, -step), step / 2
        factor[turns] = np.exp(middle).round(3)
    return factor


def _under_factor(
    calculation: Calculation, verdict: Derived[Floats], rows: Bools
) -> Callable[[Floats], Floats]:
    """The verdict in some rows, as a function of the log of a factor on emigration."""
    flows = net_migration.emigration, net_migration.imputed_emigration
    (flow,) = (each for each in flows if each in verdict.inputs)
    own = Calculation(calculation.account, calculation.rows[rows])
    return lambda log: own.assuming({flow: own[flow] * np.exp(log).reshape(-1, 1, 1)})[verdict]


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
