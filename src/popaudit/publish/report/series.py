"""Everything that a chart can draw, by population and key, in a form ready for JSON.

A line has ``x`` and ``y``, and ``remarks``: the stretches of x that are not ok, each as first,
last, status and reason. A key such as ``cohort/1980`` is one of a family of lines, whose x is age.
Otherwise x is the year.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from popaudit.demography.answer import Bools, Floats

from . import diagnostics
from .figures import SERIES
from .scope import Scope, grouped, records

Line: TypeAlias = dict[str, Any]
Lines: TypeAlias = dict[str, dict[str, Line]]

_FAMILY_SIZE = 6
_COHORT_STEP, _COHORT_SPAN = 5, 15


def all_lines(scope: Scope) -> Lines:
    lines: Lines = defaultdict(dict)
    for table in (_yearly(scope), _women(scope)):
        _add_lines(lines, table)
    if scope.has_indicators:
        values = _keyed(scope.package.indicators).rename(columns={"year": "x", "value": "y"})
        for table in (values, *_cohorts(scope)):
            _add_remarks(lines, _add_lines(lines, table))
        _add_sensitivity(lines, scope.package.sensitivity)
    _add_lexis(lines, scope)
    return lines


def _add_lines(lines: Lines, table: pd.DataFrame) -> pd.DataFrame:
    """From a table with geo, key, x and y, which is returned in the order of its lines."""
    table = table.sort_values(["geo", "key", "x"])
    x, y = table["x"].tolist(), _with_nulls(table["y"].to_numpy().round(3))
    starts = np.flatnonzero(_changes(table[["geo", "key"]]))
    names = records(table[["geo", "key"]].iloc[starts])
    for (geo, key), (start, stop) in zip(names, pairwise([*starts, len(x)]), strict=True):
        lines[geo][key] = {"x": x[start:stop], "y": y[start:stop], "remarks": []}
    return table


def _add_remarks(lines: Lines, table: pd.DataFrame) -> None:
    marked = table.loc[table["status"] != "ok", ["geo", "key", "x", "status", "reason"]]
    starts = _changes(marked.assign(x=marked["x"] - np.arange(len(marked))))
    lasts = marked["x"][np.roll(starts, -1)].tolist()
    for row, last in zip(records(marked[starts]), lasts, strict=True):
        lines[row.geo][row.key]["remarks"].append([row.x, last, row.status, row.reason])


def _add_sensitivity(lines: Lines, sensitivity: pd.DataFrame) -> None:
    moved = _keyed(sensitivity).dropna(subset="adjusted").round(3)
    for row in records(moved[["geo", "key", "year", "adjusted"]]):
        lines[row.geo][row.key].setdefault("adjusted", []).append([row.year, row.adjusted])


def _add_lexis(lines: Lines, scope: Scope) -> None:
    """The surface has a list of ages for each year, and the breaks in the population's series."""
    jumps = scope.findings.query(
        "check == 'discontinuity' and severity != 'info' and table in ['population', 'balance']"
    )
    breaks = grouped(records(jumps[["geo", "year", "severity"]]), "geo")
    panel, (rows, rates) = scope.panel, diagnostics.cohort_residual_rates(scope)
    for geo, own in pd.Series(rows).groupby(panel.geo[rows]).indices.items():
        lines[str(geo)]["lexis"] = {
            "x": panel.year[rows[own]].tolist(),
            "y": _with_nulls(rates[own].clip(-1e6, 1e6).round(), int),
            "breaks": [[row.year, row.severity] for row in breaks[str(geo)]],
        }


def _keyed(values: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table with indicator and basis that some chart draws, with their key."""
    wanted = [
        (each["indicator"], each.get("basis", "reported"), key)
        for key, each in SERIES.items()
        if "indicator" in each
    ]
    keys = pd.DataFrame(wanted, columns=["indicator", "basis", "key"])
    keys = keys.astype(values.dtypes[["indicator", "basis"]].to_dict())
    return values[values["indicator"].isin(keys["indicator"])].merge(keys)


def _with_nulls(values: Floats, kind: type = float) -> list[Any]:
    """Nested lists for JSON, which has no NaN."""
    missing = ~np.isfinite(values)
    objects = np.where(missing, 0, values).astype(kind).astype(object)
    objects[missing] = None
    return list(objects.tolist())


def _changes(table: pd.DataFrame) -> Bools:
    """The rows that differ from the one before."""
    return (table != table.shift()).any(axis=1).to_numpy()


def _yearly(scope: Scope) -> pd.DataFrame:
    panel, series = scope.panel, pd.DataFrame(diagnostics.yearly(scope))
    rows, columns = np.nonzero(series.notna().to_numpy() & scope.analysis.selected[:, None])
    return pd.DataFrame(
        {
            "geo": panel.geos[panel.geo_index[rows]],
            "key": series.columns[columns],
            "x": panel.year[rows],
            "y": series.to_numpy()[rows, columns],
        }
    )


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
    orr = table[(table["indicator"] == "orr") & (table["sex"] == sex)].rename(
        columns={"value": "y"}
    )
    for key, each in SERIES.items():
        if "orr_at_age" in each:
            yield orr[orr["age"] == each["orr_at_age"]].assign(key=key, x=pd.col("cohort"))

    # The latest cohorts that were followed for long enough, five years apart if there are many.
    ages = orr.groupby(["geo", "cohort"])["age"]
    cohorts = (ages.max() - ages.min()).reset_index(name="span")
    longest = cohorts.groupby("geo")["span"].transform("max")
    cohorts = cohorts[cohorts["span"] >= longest.clip(1, _COHORT_SPAN)]
    few = cohorts.groupby("geo")["span"].transform("size") <= 2 * _COHORT_STEP
    cohorts = (
        cohorts[few | (cohorts["cohort"] % _COHORT_STEP == 0)].groupby("geo").tail(_FAMILY_SIZE)
    )
    cohorts["key"] = "cohort/" + cohorts["cohort"].astype("str")
    yield orr.merge(cohorts, on=["geo", "cohort"]).assign(x=pd.col("age"))
