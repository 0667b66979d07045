"""The projected paths as one SVG document: three panels that share the years."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined

from popaudit.demography.answer import Floats

from .paths import TITLES

_WIDTH, _HEIGHT = 520, 190
"""Of each panel's plotting area."""
_PANELS = (
    ("Population under constant rates", "population", ("baseline", "scenario", "scenario_star")),
    (
        "Population at each replacement level",
        "population",
        ("mar_tfr", "mar_tfr_star", "replacement_migration"),
    ),
    (
        "Net migration a year",
        "migrants",
        ("scenario", "replacement_migration", "constant_size", "constant_peak"),
    ),
)
# Okabe and Ito's colours, with dashes, so that the lines differ for every reader and in print.
_STROKES = {
    "baseline": ("#555555", "6 4"),
    "scenario": ("#0072B2", "none"),
    "scenario_star": ("#D55E00", "10 3 2 3"),
    "mar_tfr": ("#0072B2", "none"),
    "mar_tfr_star": ("#D55E00", "10 3 2 3"),
    "replacement_migration": ("#009E73", "8 3"),
    "constant_size": ("#CC79A7", "10 3 2 3"),
    "constant_peak": ("#000000", "2 3"),
}


def draw(title: str, notes: Sequence[str], paths: pd.DataFrame, target: float) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = Path(__file__).with_name("chart.svg.jinja").read_text(encoding="utf-8")
    return environment.from_string(template).render(
        title=title,
        notes=[line for note in notes for line in textwrap.wrap(note, 125)],
        width=_WIDTH,
        height=_HEIGHT,
        panels=[
            _panel(heading, paths[paths["path"].isin(names)], column, target)
            for heading, column, names in _PANELS
        ],
    )


def _panel(heading: str, paths: pd.DataFrame, column: str, target: float) -> dict[str, Any]:
    guide = target if column == "population" else 0
    years, values = paths["year"].to_numpy(float), np.append(paths[column], guide)
    values = values[~np.isnan(values)]
    levels = _ticks(values) if len(values) else np.array([0.0, 1.0])

    def x(year: Floats) -> Floats:
        return np.interp(year, (years.min(), years.max()), (0, _WIDTH)).round(1)

    def y(value: Floats) -> Floats:
        return np.interp(value, (levels[0], levels[-1]), (_HEIGHT, 0)).round(1)

    lines = []
    for name, path in paths.groupby("path", sort=False):
        shown, last = path[path[column].notna()], path["status"].iloc[-1]
        points = zip(x(shown["year"].to_numpy()), y(shown[column].to_numpy()), strict=True)
        remark = "" if len(shown) == len(path) else " (ends early)" if len(shown) else f" ({last})"
        colour, dashes = _STROKES[str(name)]
        lines.append(
            {
                "label": TITLES[str(name)] + remark,
                "points": " ".join(f"{across},{down}" for across, down in points),
                "colour": colour,
                "dashes": dashes,
            }
        )
    labelled = _ticks(years)
    labelled = labelled[(labelled >= years.min()) & (labelled <= years.max())]
    return {
        "heading": heading,
        "years": zip(x(labelled), map("{:.0f}".format, labelled), strict=True),
        "levels": zip(y(levels), map("{:z,.11g}".format, levels), strict=True),
        "target": y(np.array(target)) if column == "population" and target > 0 else None,
        "lines": lines,
    }


def _ticks(values: Floats) -> Floats:
    """About five round whole numbers that enclose the values."""
    low, high = values.min(), max(values.max(), values.min() + 1)
    rough = max((high - low) / 5, 1)
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(rough))
    step = steps[steps >= rough][0]
    return np.asarray(np.arange(np.floor(low / step), np.ceil(high / step) + 1) * step)
