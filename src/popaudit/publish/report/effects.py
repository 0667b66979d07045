"""What the findings do to the indicators: which values they withhold, and which they could move."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from .scope import Scope, records

_LEVELS = ("mar_tfr", "mar_tfr_star", "ipr_tfr")
_YEAR = ["geo", "year"]


class Effects:
    """Each list holds rows with a geo. All are empty for an audit without indicators."""

    def __init__(self, scope: Scope) -> None:
        self.statuses: dict[str, int] = {}
        self.withheld_by_check: Counter[str] = Counter()
        self.moved: list[Any] = []
        self.key_figures: list[Any] = []
        self.verdicts: list[Any] = []
        if scope.has_indicators and len(values := scope.package.indicators):
            headline = _headline_values(values)
            self.statuses = dict(records(values["status"].value_counts(sort=False).reset_index()))
            self.withheld_by_check = _withheld_by_check(scope)
            self.moved = records(_moved(scope.package.sensitivity, headline))
            self.key_figures = records(_latest(headline, "indicator").sort_values("indicator"))
            self.verdicts = records(_latest_verdicts(scope.package.verdicts, values))


def _headline_values(values: pd.DataFrame) -> pd.DataFrame:
    """TFR and its replacement levels, each beside the TFR of its year."""
    values = values[values["indicator"].isin(["tfr", *_LEVELS])].drop(columns="findings")
    tfr = values.loc[values["indicator"] == "tfr", [*_YEAR, "value"]]
    return values.merge(tfr.rename(columns={"value": "tfr"}), on=_YEAR, how="left")


def _withheld_by_check(scope: Scope) -> Counter[str]:
    """A value counts once for each check that is enough to withhold it."""
    findings, values = scope.all_findings, scope.package.indicators
    states = ["error", "warning"] if scope.analysis.settings.gate == "strict" else ["error"]
    check_of = dict(records(findings.loc[findings["state"].isin(states), ["id", "check"]]))
    cited = Counter(values["findings"][values["status"] == "withheld"].tolist())
    counts: Counter[str] = Counter()
    for ids, count in cited.items():
        counts.update({check_of[each]: count for each in ids.split() if each in check_of})
    return counts


def _moved(sensitivity: pd.DataFrame, headline: pd.DataFrame) -> pd.DataFrame:
    """The sensitivity of the replacement levels, latest first."""
    moved = sensitivity[sensitivity["indicator"].isin(_LEVELS)]
    moved = moved.merge(headline, on=[*_YEAR, "indicator", "basis"])
    changes, tfr = moved["changes_verdict"], moved["tfr"]
    turns = changes.fillna(False).astype(bool)
    verdict = np.select(
        [
            turns & ((tfr > moved["as_reported"]) | (tfr < moved["adjusted"])),
            turns & ((tfr < moved["as_reported"]) | (tfr > moved["adjusted"])),
            turns,
            changes.notna(),
        ],
        ["Turns to below", "Turns to above", "Turns", "Holds"],
        "None",
    )
    moved = moved.assign(turns=turns, verdict=verdict)
    return moved.sort_values("year", ascending=False, kind="stable")


def _latest(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Whatever its status. Where a year has several bases, the reported one comes first."""
    ordered = table.sort_values(["year", "basis"], ascending=[False, True])
    return ordered.drop_duplicates(["geo", column])


def _latest_verdicts(verdicts: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """With ``value``, the size of the stationary population against today's."""
    key = [*_YEAR, "basis"]
    sizes = values.loc[values["indicator"] == "tsp_ratio", [*key, "value"]]
    return _latest(verdicts, "basis").merge(sizes, on=key, how="left")
