"""What each input of the indicators read, in stretches of years, for ``explain``."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from popaudit.indicators import INDICATORS
from popaudit.model.quantity import Input
from popaudit.model.reported import GRIDS, input_table
from popaudit.model.slices import age_label

from .analysis import Analysis
from .values import cohort_measures


def reads_table(analysis: Analysis) -> pd.DataFrame:
    """An input that has no row for a population and year is missing there."""
    measures = [measure for entry in INDICATORS.values() for measure in entry.bases.values()]
    measures += [measure for *_, measure in cohort_measures(analysis)]
    inputs = dict.fromkeys(each for measure in measures for each in measure.inputs)
    panel = analysis.data.panel
    wanted = analysis.selected & panel.is_kind("country", "region", "group")
    labels, firsts, lasts = [], [], []
    for source in inputs:
        for label, rows in _slices(analysis, source):
            first, last = panel.stretches(rows & wanted)
            labels.append((source.name, *label))
            firsts.append(first)
            lasts.append(last)
    first, last = np.concatenate(firsts), np.concatenate(lasts)
    columns = ["input", "table", "sex", "age", "from_offset", "to_offset"]
    table = pd.DataFrame(labels, columns=columns).astype(dict.fromkeys(columns[:4], "category"))
    table = table.loc[table.index.repeat([len(each) for each in firsts])].reset_index(drop=True)
    table = table.assign(**analysis.located(first), last_year=panel.year[last])
    return table.rename(columns={"year": "first_year"}).sort_values("geo", kind="stable")


def _slices(analysis: Analysis, source: Input[Any]) -> Iterator[tuple[tuple[Any, ...], np.ndarray]]:
    reading = source(analysis.data)
    merged: dict[tuple[Any, ...], np.ndarray] = {}
    for part in reading.reads:
        if part.table in GRIDS:  # The other names stand for premises, not for cells of a file.
            label = (input_table(part.table), part.sexes, age_label(*part.ages), *part.years)
            rows = reading.available if part.where is None else reading.available & part.where
            merged[label] = merged.get(label, rows) | rows
    yield from merged.items()
    # What is assumed or borrowed reads nothing of its own, yet is not missing.
    yield (
        ("", "", "", 0, 0),
        reading.available & ~np.logical_or.reduce([*merged.values(), ~reading.available]),
    )
