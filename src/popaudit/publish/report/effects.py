"""What the findings do to the indicators: which values they withhold, and which they could move."""

from collections import Counter

import pandas as pd

from .scope import Scope, records

REPLACEMENT_LEVELS = ("mar_tfr", "mar_tfr_star", "ipr_tfr")
VALUE_KEY = ["geo", "year", "indicator", "basis"]


def withheld_by_check(scope: Scope) -> Counter[str]:
    """How many values each check withholds. A value may count for several."""
    counts: Counter[str] = Counter()
    if not scope.has_indicators:
        return counts
    strict = scope.analysis.settings.gate == "strict"
    findings, values = scope.all_findings, scope.package.indicators
    blocking = findings[findings["state"].isin(["error", "warning"] if strict else ["error"])]
    check_of = dict(records(blocking[["id", "check"]]))
    for cited, count in Counter(values["findings"][values["status"] == "withheld"].tolist()).items():
        counts.update({check_of[each]: count for each in cited.split() if each in check_of})
    return counts


def moved_values(scope: Scope) -> pd.DataFrame:
    """The sensitivity of the replacement levels, latest first, with each value's status and TFR."""
    if not scope.has_indicators:
        return pd.DataFrame({"geo": [], "turns": []}).astype({"turns": bool})
    moved, values = scope.package.sensitivity, scope.package.indicators
    moved = moved[moved["indicator"].isin(REPLACEMENT_LEVELS)]
    levels = values.loc[values["indicator"].isin(REPLACEMENT_LEVELS), [*VALUE_KEY, "status"]]
    tfr = values.loc[values["indicator"] == "tfr", ["geo", "year", "value"]]
    turns = moved["changes_verdict"]  # Empty where there is no verdict to turn.
    return (
        moved.assign(turns=turns.fillna(False).astype(bool), holds=~turns.fillna(True).astype(bool))
        .merge(levels, on=VALUE_KEY)
        .merge(tfr.rename(columns={"value": "tfr"}), on=["geo", "year"], how="left")
        .sort_values("year", ascending=False, kind="stable")
    )
