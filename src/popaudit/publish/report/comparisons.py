"""The charts across populations: for each, the years in which there is something to compare."""

from typing import Any

import numpy as np
import pandas as pd

from .figures import COMPARISONS, SERIES
from .scope import Scope
from .series import by_population

_MOST_YEARS = 25
_WELL_COVERED = 0.9


def comparisons(scope: Scope, series: pd.DataFrame) -> dict[str, Any]:
    series = series[series["key"].isin(SERIES)]
    parts = {str(key): part for key, part in series.groupby("key")}
    figures, wanted = [], set()
    for figure in COMPARISONS:
        choices = [
            choice
            for keys in figure["choices"]
            if set(keys) <= set(parts) and (choice := _choice(scope, keys, parts))
        ]
        if choices:
            figures.append(figure | {"choices": choices})
        for choice in choices:
            for key in choice["series"]:
                wanted.update(parts[key].index[parts[key]["x"].isin(choice["years"])].tolist())
    lines = by_population(series.loc[sorted(wanted)])
    places = [
        {"geo": geo, "name": place.name, "href": place.href, "series": lines[geo]}
        for geo, place in scope.places.items()
        if geo in lines
    ]
    return {"figures": figures, "data": {"places": places, "styles": SERIES}}


def _choice(scope: Scope, keys: list[str], parts: dict[str, pd.DataFrame]) -> dict[str, Any] | None:
    """The latest years with two populations or more. The last well-covered one is shown first."""
    known = [parts[key].dropna(subset="y").rename(columns={"x": "year"}) for key in keys]
    rows = np.intersect1d(scope.rows_of(known[0]), scope.rows_of(known[-1]))
    years, counts = np.unique(scope.panel.year[rows], return_counts=True)
    years, counts = years[counts > 1][-_MOST_YEARS:], counts[counts > 1][-_MOST_YEARS:]
    if not len(years):
        return None
    shown = years[counts >= _WELL_COVERED * counts.max()][-1]
    return {"series": keys, "years": years.tolist(), "year": int(shown)}
