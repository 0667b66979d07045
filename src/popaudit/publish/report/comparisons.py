"""The charts across populations: for each, the years in which there is something to compare."""

from bisect import bisect_left
from collections import Counter
from typing import Any

from .figures import COMPARISONS, SERIES
from .scope import Scope
from .series import Line, Lines

_MOST_YEARS = 25
_WELL_COVERED = 0.9


def comparisons(scope: Scope, lines: Lines) -> dict[str, Any]:
    figures = []
    needed_from: dict[str, int] = {}
    for figure in COMPARISONS:
        choices = [choice for keys in figure["choices"] if (choice := _choice(keys, lines))]
        if choices:
            figures.append(figure | {"choices": choices})
        for choice in choices:
            first = choice["years"][0]
            needed_from |= {
                key: min(first, needed_from.get(key, first)) for key in choice["series"]
            }
    places = [
        {
            "geo": geo,
            "name": place.name,
            "series": {
                key: _since(lines[geo][key], first)
                for key, first in needed_from.items()
                if key in lines[geo]
            },
        }
        for geo, place in scope.places.items()
    ]
    labels = {key: SERIES[key]["label"] for key in needed_from}
    return {"figures": figures, "data": {"places": places, "labels": labels}}


def _choice(keys: list[str], lines: Lines) -> dict[str, Any] | None:
    """The latest years with two populations or more. The last well-covered one is shown first."""
    populations: Counter[int] = Counter()
    for own in lines.values():
        if all(key in own for key in keys):
            populations.update(set.intersection(*(_published(own[key]) for key in keys)))
    years = sorted(year for year, count in populations.items() if count > 1)[-_MOST_YEARS:]
    if not years:
        return None
    enough = _WELL_COVERED * max(populations[year] for year in years)
    shown = max(year for year in years if populations[year] >= enough)
    return {"series": keys, "years": years, "year": shown}


def _published(line: Line) -> set[int]:
    return {x for x, y in zip(line["x"], line["y"], strict=True) if y is not None}


def _since(line: Line, first: int) -> Line:
    start = bisect_left(line["x"], first)
    remarks = [remark for remark in line["remarks"] if remark[1] >= first]
    return {"x": line["x"][start:], "y": line["y"][start:], "remarks": remarks}
