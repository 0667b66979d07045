"""The one step from any raw table to the tables of schemas/inputs."""

from collections import defaultdict
from dataclasses import replace
from functools import partial, reduce

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import union_categoricals

from popaudit.schemas import field_names, table_schema
from popaudit.sources.column import Column, Mask
from popaudit.sources.harmonise.ages import resolve_open_ages
from popaudit.sources.harmonise.captions import check_captions, fill_from_captions
from popaudit.sources.harmonise.dimensions import standard_labels, translate
from popaudit.sources.harmonise.identify import identify
from popaudit.sources.harmonise.numbers import Holds, flag_letters, parse_numbers
from popaudit.sources.harmonise.request import Request
from popaudit.sources.harmonise.selection import apply_mapping, select
from popaudit.sources.limits import HEAD_CHARACTERS
from popaudit.sources.problems import Unreadable
from popaudit.sources.raw import RawTable

__all__ = ["Request", "harmonise", "stack"]

Tables = dict[str, pd.DataFrame]

_HOLDS: dict[str, Holds] = {
    "fertility": "rates",
    "death_rates": "rates",
    "life_expectancy": "rates",
    "life_table": "both",
    "cohort_life_table": "both",
}


def harmonise(raw: RawTable, request: Request) -> Tables:
    """The observations of each table that a raw table holds."""
    raw.about.captions = [caption[:HEAD_CHARACTERS] for caption in raw.about.captions]
    if "region" in raw.labels:
        if "geo" in raw.labels:
            raw.labels["[geo]"] = raw.labels["geo"]
        raw.labels["geo"], raw.about.regional = raw.labels.pop("region"), True
    if marks := raw.labels.pop("[simulated]", None):
        raw.about.simulated |= "true" in map(str.lower, marks.texts)
    wanted = apply_mapping(raw, request)
    tables = identify(raw, request).compact()
    fields = {name: field_names(table_schema("inputs", name)) for name in tables.texts if name}
    absent = [name for name in ("geo", "sex", "age") if name not in raw.labels]
    check_captions(raw, list(fields), request)
    fill_from_captions(raw, list(fields), request)

    # The tables of one file have different fields, so each keeps labels of its own.
    parts = {table: replace(raw, labels=dict(raw.labels)) for table in fields}
    chosen = {
        table: select(parts[table], table, wanted & tables.equals(table), set(names), request)
        for table, names in fields.items()
    }
    wanted = reduce(np.logical_or, chosen.values())

    kinds = {_HOLDS.get(table, "counts") for table in fields}
    holds = kinds.pop() if len(kinds) == 1 else "both"
    if raw.about.producer == "eurostat" and "balance" in fields:
        raw.about.decimal = raw.usual_decimal  # it has rates among its counts
    elif raw.about.producer == "eurostat" and holds == "counts":
        raw.usual_decimal = ""  # its counts are whole, whatever the delimiter
    numbers = parse_numbers(raw, wanted, holds, request.mapping.decimal, request.note)
    values = _scaled(numbers.values, request.mapping.scale)
    flags = numbers.flags.compact().take(raw.values.codes)
    for column in raw.flags:
        letters = partial(flag_letters, any_letter=raw.about.coded)
        flags = _joined(flags, translate(raw, "flags", column, wanted, letters))
    filled = ~np.isnan(values)[raw.values.codes] | ~flags.equals("")

    frames = {}
    for table, names in fields.items():
        labels, cells = standard_labels(parts[table], table, names, chosen[table], request)
        if (cells := cells & filled).any():
            columns = {name: _flatten(column, cells) for name, column in labels.items()}
            years = columns["year"]
            frames[table] = pd.DataFrame(
                columns
                | {
                    "year": years.categories.to_numpy().astype(np.int16)[years.codes],
                    "value": values[raw.values.codes[cells]],
                    "flags": _flatten(flags, cells),
                },
                columns=names,
                copy=False,
            )
            if absent and not raw.about.table and not raw.about.coded:
                _check_told_apart(frames[table], absent)
    return frames


def _check_told_apart(frame: pd.DataFrame, absent: list[str]) -> None:
    """A few repeated keys are for the audit. Many mean that the table has lost a column."""
    keys = frame.drop(columns=["value", "flags"])
    conflicts = keys.duplicated().sum() - frame.duplicated().sum()
    if conflicts > 2 and 3 * conflicts >= len(frame):
        lacking = " or ".join(absent)
        raise Unreadable(f"many rows have the same labels, and no column gives their {lacking}")


def stack(parts: list[Tables]) -> Tables:
    """Join the sheets of one file. Only then are all the ages of a series known."""
    pieces = defaultdict(list)
    for part in parts:
        for table, frame in part.items():
            pieces[table].append(frame)
    return {table: resolve_open_ages(_concat(frames)) for table, frames in pieces.items()}


def _concat(frames: list[pd.DataFrame]) -> pd.DataFrame:
    if len(frames) == 1:
        return frames[0]
    joined = pd.DataFrame(
        {
            name: np.concatenate([frame[name] for frame in frames])
            if name in ("year", "value")
            else union_categoricals([frame[name] for frame in frames], sort_categories=True)
            for name in frames[0].columns
        }
    )
    keys = joined.drop(columns=["value", "flags"])
    sheets = np.repeat(np.arange(len(frames)), [len(frame) for frame in frames])
    if keys.duplicated().sum() > keys.assign(sheet=sheets).duplicated().sum():
        raise Unreadable(
            "several sheets give the same cells, and it is not clear what sets them apart",
            mapping='sheets = "geo"  # what their names are\n# or, to read one: sheet = "NAME"',
        )
    return joined


def _scaled(values: np.ndarray, scale: float | None) -> np.ndarray:
    if scale is None:
        return values
    # Through 15 digits, so that 1.001 thousand is 1001 and not 1000.9999999999999.
    scaled = np.array([float(f"{value * scale:.15g}") for value in values.tolist()])
    if np.isinf(scaled).any():
        raise Unreadable(f"a value times the scale of {scale:g} is too large to be a number")
    return scaled


def _joined(first: Column, second: Column) -> Column:
    """The letters of both, each once."""
    pairs = first.codes.astype(np.int64) * len(second.labels) + second.codes
    codes, used = pd.factorize(pairs.ravel())
    left, right = first.texts, second.texts
    texts = [left[a] + right[b] for a, b in zip(*np.divmod(used, len(right)), strict=True)]
    letters = pa.array(["".join(dict.fromkeys(text)) for text in texts], pa.string())
    return Column(codes.reshape(pairs.shape), letters).compact()


def _flatten(column: Column, cells: Mask) -> pd.Categorical:
    """The labels of some cells in reading order, with sorted categories that are all in use."""
    used = np.zeros(len(column.labels), bool)
    used[column.codes[column.touched_by(cells)]] = True
    texts = np.array(column.texts, object)
    categories = pd.Index(sorted(set(texts[used])), dtype="str")
    recode = categories.get_indexer(pd.Index(texts)).astype(column.codes.dtype)
    codes = np.broadcast_to(recode[column.codes], cells.shape)[cells]
    return pd.Categorical.from_codes(codes, categories, validate=False)
