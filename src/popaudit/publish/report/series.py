"""Every line that a chart can draw, as one long table, and its compact form for a page.

The table has geo, key, x, y, status and reason, in runs of one geo and key. A key such as
``cohort/1980`` is a member of a family of lines, whose x is age. Otherwise x is the year.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from . import diagnostics
from .figures import SERIES
from .scope import Scope, records

_COLUMNS = ["geo", "key", "x", "y", "status", "reason"]
_FAMILY_SIZE = 6
_COHORT_STEP, _COHORT_AGES = 5, 15


def all_series(scope: Scope) -> pd.DataFrame:
    parts = [part.assign(status="ok", reason="") for part in (*_yearly(scope), _women(scope))]
    if scope.has_indicators:
        parts += [keyed(scope.package.indicators).rename(columns={"year": "x", "value": "y"})]
        parts += _cohorts(scope)
    table = pd.concat([part[_COLUMNS].astype({"status": "str"}) for part in parts])
    return table.assign(y=table["y"].round(3)).sort_values(["geo", "key", "x"], ignore_index=True)


def keyed(values: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table with indicator and basis that some chart draws, with their key."""
    wanted = [
        (each["indicator"], each.get("basis", "reported"), key)
        for key, each in SERIES.items()
        if "indicator" in each
    ]
    keys = pd.DataFrame(wanted, columns=["indicator", "basis", "key"])
    keys = keys.astype(values.dtypes[["indicator", "basis"]].to_dict())
    return values[values["indicator"].isin(keys["indicator"])].merge(keys)


def by_population(series: pd.DataFrame) -> dict[str, dict[str, dict[str, Any]]]:
    """By geo and key: x, y, and ``remarks``, the stretches of x that are not ok, and why."""
    lines: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    x, y = series["x"].tolist(), with_nulls(series["y"].to_numpy())
    starts = np.flatnonzero(_changes(series[["geo", "key"]]))
    names = records(series[["geo", "key"]].iloc[starts])
    for (geo, key), (start, stop) in zip(names, pairwise([*starts, len(x)]), strict=True):
        lines[geo][key] = {"x": x[start:stop], "y": y[start:stop], "remarks": []}

    marked = series[series["status"] != "ok"]
    stretch = _changes(marked[["geo", "key", "status", "reason"]]) | (marked["x"].diff() != 1)
    stretches = marked[stretch].assign(last=marked["x"][np.roll(stretch, -1)].to_numpy())
    for geo, key, *remark in records(stretches[["geo", "key", "x", "last", "status", "reason"]]):
        lines[geo][key]["remarks"].append(remark)
    return lines


def with_nulls(values: np.ndarray, kind: type = float) -> list[Any]:
    """Nested lists for JSON, which has no NaN."""
    missing = ~np.isfinite(values)
    objects = np.where(missing, 0, values).astype(kind).astype(object)
    objects[missing] = None
    return list(objects.tolist())


def _changes(table: pd.DataFrame) -> pd.Series:
    return (table != table.shift()).any(axis=1)


def _yearly(scope: Scope) -> Iterator[pd.DataFrame]:
    panel = scope.panel
    for key, values in diagnostics.yearly(scope).items():
        rows = np.flatnonzero(scope.analysis.selected & ~np.isnan(values))
        geo = panel.geos[panel.geo_index[rows]]
        yield pd.DataFrame({"geo": geo, "key": key, "x": panel.year[rows], "y": values[rows]})


def _women(scope: Scope) -> pd.DataFrame:
    """A few years for each population, evenly spaced and ending with the latest."""
    panel, (rows, women) = scope.panel, diagnostics.net_migrant_women(scope)
    years = pd.Series(rows).groupby(panel.geo_index[rows])
    step = np.ceil(years.transform("size") / _FAMILY_SIZE)
    shown = (years.cumcount(ascending=False) % step == 0).to_numpy()
    rows, ages = rows[shown], women.shape[1]
    return pd.DataFrame(
        {
            "geo": panel.geos[panel.geo_index[rows]].repeat(ages),
            "key": ("women/" + pd.Index(panel.year[rows]).astype("str")).repeat(ages),
            "x": np.tile(np.arange(ages), len(rows)),
            "y": women[shown].round().ravel(),
        }
    )


def _cohorts(scope: Scope) -> Iterator[pd.DataFrame]:
    """The ORR at fixed ages by year of birth, and by age for a few cohorts."""
    table, sex = scope.package.cohort_replacement, scope.analysis.settings.cohorts.sexes[0]
    orr = table[(table["indicator"] == "orr") & (table["sex"] == sex)].rename(columns={"value": "y"})
    for key, each in SERIES.items():
        if "orr_at_age" in each:
            yield orr[orr["age"] == each["orr_at_age"]].assign(key=key, x=pd.col("cohort"))

    # The latest cohorts that have been followed for long enough, five years apart if there are many.
    cohorts = orr.groupby(["geo", "cohort"]).size().reset_index(name="ages")
    longest = cohorts.groupby("geo")["ages"].transform("max")
    cohorts = cohorts[cohorts["ages"] >= longest.clip(2, _COHORT_AGES)]
    few = cohorts.groupby("geo")["ages"].transform("size") <= 2 * _COHORT_STEP
    cohorts = cohorts[few | (cohorts["cohort"] % _COHORT_STEP == 0)].groupby("geo").tail(_FAMILY_SIZE)
    cohorts["key"] = "cohort/" + cohorts["cohort"].astype("str")
    yield orr.merge(cohorts, on=["geo", "cohort"]).assign(x=pd.col("age"))
