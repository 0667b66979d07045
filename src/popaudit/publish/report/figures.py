"""The catalogue of charts, read from figures.toml."""

import tomllib
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import Any

_CATALOGUE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))

SERIES: dict[str, dict[str, Any]] = _CATALOGUE["series"]
COMPARISONS: list[dict[str, Any]] = _CATALOGUE["comparison"]


def population_figures(keys: Collection[str]) -> list[dict[str, Any]]:
    """The charts that have something to show of these series, each with the ones that it draws."""
    members = defaultdict(list)
    for key in keys:
        members[key.partition("/")[0]].append(key)
    figures = []
    for figure in _CATALOGUE["population"]:
        drawn = [key for name in figure["series"] for key in members[name]]
        if set(drawn) - set(figure.get("background", [])):
            figures.append(figure | {"series": drawn})
    return figures
