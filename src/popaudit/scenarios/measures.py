"""The indicators of a baseline and of its scenario, each with the gate's verdict on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from popaudit.audit.gate import STATUSES
from popaudit.demography.answer import Answer
from popaudit.demography.stationary import VERDICTS
from popaudit.indicators import INDICATORS, VERDICT
from popaudit.indicators.indicator import Measure, evaluate
from popaudit.model.quantity import Case, Input, Quantity

from .baseline import Baseline
from .changes import Changes, changed

_SHOWN = (
    "tfr",
    "mean_age_at_birth",
    "e0_female",
    "e0_male",
    "net_migration",
    "reference_population",
    "nrr",
    "tsp",
    "tsp_ratio",
    "mar_tfr",
    "replacement_migration",
    "migration_to_replacement",
    "superfluous_migration",
)
_STARRED = ("nrr_after_emigration", "tsp_star", "tsp_star_ratio", "mar_tfr_star")


@dataclass(frozen=True)
class Variant:
    """The baseline's inputs, as they are or as a scenario changes them."""

    name: str
    baseline: Baseline
    case: Case
    has_both_flows: bool
    """Whether immigration and emigration are known apart, as the starred measures need."""
    superseded: tuple[Input[Any], ...] = ()
    """Premises about figures that have been replaced; findings on them no longer apply."""

    def judged(self, quantity: Quantity[Any], result: Answer) -> pd.DataFrame:
        """The value, status, reason and findings of each number that a quantity gave."""
        inputs = [each for each in quantity.inputs if each not in self.superseded]
        rows = np.full(len(result.value), self.baseline.row)
        judged = self.baseline.analysis.gate.judge(inputs, rows, result)
        return pd.DataFrame(
            {
                "value": judged["value"],
                "status": np.take(STATUSES, judged["status"]),
                "reason": judged["reason"].to_pylist(),
                "findings": judged["findings"].to_pylist(),
            }
        )

    def measure(self, indicator: str) -> Measure:
        bases = INDICATORS[indicator].bases
        return bases.get(self.baseline.basis) or bases["reported"]


def variants(baseline: Baseline, changes: Changes) -> tuple[Variant, Variant]:
    case, flows = baseline.case(), baseline.flows
    # A new net total does not say how many would come and how many would leave.
    both_flows = baseline.basis == "reported" and changes.net_migration is None
    superseded = flows.mothers if changes.moves_migration else ()
    return (
        Variant("baseline", baseline, case, both_flows),
        Variant("scenario", baseline, changed(case, flows, changes), both_flows, superseded),
    )


def indicator_rows(variant: Variant) -> Iterator[pd.DataFrame]:
    for name in (*_SHOWN, *(_STARRED if variant.has_both_flows else ())):
        measure = variant.measure(name)
        judged = variant.judged(measure, evaluate(variant.case, measure))
        yield judged.assign(case=variant.name, indicator=name)


def verdict(variant: Variant) -> str:
    """Parr's long-run verdict, or the status that stands in its place."""
    measure = VERDICT.bases[variant.baseline.basis]
    judged = variant.judged(measure, evaluate(variant.case, measure)).iloc[0]
    return str(judged["status"]) if np.isnan(judged["value"]) else VERDICTS[int(judged["value"])]
