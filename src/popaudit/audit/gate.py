"""The gate: joins what a quantity reads with what findings cover, and sets each value's status."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popaudit.demography.answer import Answer, Bools, Ints
from popaudit.model.panel import Panel
from popaudit.model.quantity import Data, Input
from popaudit.model.slices import SEXES, Slice

from .evidence import ERROR, PASSED, WARNING

Mode = Literal["strict", "standard", "off"]
STATUSES = ("ok", "caveat", "withheld", "undefined")
OK, CAVEAT, WITHHELD, UNDEFINED = range(4)

COVER_COLUMNS = ("finding", "table", "row", "sexes", "first_age", "last_age", "severity")
_NEVER = ERROR + 1
_BLOCKS_FROM: dict[Mode, int] = {"strict": WARNING, "standard": ERROR, "off": _NEVER}


class Touches(NamedTuple):
    """Pairs of a reading row and a finding that covers something it reads."""

    row: Ints
    finding: Ints
    severity: Ints


class Covers:
    """What findings cover, arranged for the join."""

    def __init__(self, panel: Panel, covers: pd.DataFrame) -> None:
        self._panel = panel
        self._by_table = {
            table: {name: group[name].to_numpy() for name in COVER_COLUMNS if name != "table"}
            for table, group in covers.groupby("table")
        }

    def touching(self, reads: Iterable[Slice]) -> Touches:
        return _together(self._touching(part) for part in reads if part.table in self._by_table)

    def _touching(self, part: Slice) -> Touches:
        covers = self._by_table[part.table]
        overlap = np.flatnonzero(
            (covers["sexes"] & sex_bits(part.sexes) != 0)
            & (covers["first_age"] <= part.ages[1])
            & (covers["last_age"] >= part.ages[0])
        )
        start, stop = self._panel.row_range(
            covers["row"][overlap], (-part.years[1], -part.years[0])
        )
        lengths = stop - start
        cover = np.repeat(overlap, lengths)
        row = np.arange(len(cover)) + np.repeat(start - (np.cumsum(lengths) - lengths), lengths)
        if part.where is not None:
            cover, row = cover[part.where[row]], row[part.where[row]]
        return Touches(row, covers["finding"][cover], covers["severity"][cover])


@dataclass(frozen=True)
class Doubts:
    """For each row of the panel: the findings that touch a set of inputs."""

    blocked: Bools
    explained: Bools
    """Whether one of them is the reason why the formula has no answer."""
    ids: pa.Array
    titles: pa.Array
    """The checks behind the findings that block, or behind all of them if none does."""


class Gate:
    """Decides what is published.

    ``findings`` has a row for each finding, with id, title, waived and explains_undefined;
    ``covers`` has ``COVER_COLUMNS`` and refers to those rows by position.
    """

    def __init__(
        self, data: Data, findings: pd.DataFrame, covers: pd.DataFrame, mode: Mode
    ) -> None:
        self._data = data
        self._covers = Covers(data.panel, covers[covers["severity"] >= WARNING])
        self._ids = pa.array(findings["id"].tolist(), pa.string())
        self._title, titles = pd.factorize(findings["title"])
        self._titles = pa.array(titles.tolist(), pa.string())
        self._explains = findings["explains_undefined"].to_numpy(dtype=bool)
        self._blocks_from = np.where(findings["waived"], _NEVER, _BLOCKS_FROM[mode])
        self._touches: dict[Input[Any], Touches] = {}
        self._doubts: dict[frozenset[Input[Any]], Doubts] = {}

    def judge(self, inputs: Sequence[Input[Any]], rows: Ints, result: Answer) -> dict[str, Any]:
        """The value, status, reason and findings to publish for a result in these rows."""
        doubts = self._doubts_on(inputs)
        ids, no_answer = doubts.ids.take(rows), np.isnan(result.value)
        # That a formula has no answer is itself a result, which flawed inputs cannot carry.
        withheld = doubts.blocked[rows] & ~(no_answer & doubts.explained[rows])
        undefined = no_answer & ~withheld
        touched = pc.not_equal(ids, "").to_numpy(zero_copy_only=False)
        reason = doubts.titles.take(rows)
        if undefined.any():
            why = pa.array(result.reason[undefined], pa.string())
            reason = pc.replace_with_mask(reason, pa.array(undefined), why)
        return {
            "value": np.where(withheld, np.nan, result.value),
            "status": np.select([withheld, undefined, touched], [WITHHELD, UNDEFINED, CAVEAT], OK),
            "reason": reason,
            "findings": ids,
        }

    def _doubts_on(self, inputs: Sequence[Input[Any]]) -> Doubts:
        key, panel = frozenset(inputs), self._data.panel
        if key not in self._doubts:
            row, finding, severity = _together(self._touching(each) for each in inputs)
            blocks = severity >= self._blocks_from[finding]
            blocked = panel.mask(row[blocks])
            explains = self._explains[finding] & (severity == ERROR)
            named = blocks | ~blocked[row]
            self._doubts[key] = Doubts(
                blocked,
                panel.mask(row[explains]),
                _listed(row, finding, self._ids, len(panel), " "),
                _listed(row[named], self._title[finding[named]], self._titles, len(panel), "; "),
            )
        return self._doubts[key]

    def _touching(self, source: Input[Any]) -> Touches:
        if source not in self._touches:
            self._touches[source] = self._covers.touching(source(self._data).reads)
        return self._touches[source]


def sex_bits(sexes: str) -> int:
    return sum(1 << SEXES.index(sex) for sex in sexes)


def _together(parts: Iterable[Touches]) -> Touches:
    nothing = np.full(0, PASSED)
    columns = zip(Touches(nothing, nothing, nothing), *parts, strict=True)
    return Touches(*(np.concatenate(column) for column in columns))


def _listed(row: Ints, item: Ints, labels: pa.Array, rows: int, separator: str) -> pa.Array:
    """For each row, the labels of its distinct items, in order, as one string."""
    pairs = np.sort(row * len(labels) + item)  # np.unique hashes, which is many times slower here.
    row, item = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(len(labels), 1))
    offsets = np.searchsorted(row, np.arange(rows + 1)).astype(np.int32)
    return pc.binary_join(pa.ListArray.from_arrays(offsets, labels.take(item)), separator)
