"""What findings cover, and its join with what a quantity reads."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from popaudit.demography.answer import Bools, Ints
from popaudit.model.panel import NO_ROW, Panel
from popaudit.model.slices import SEXES, Slice

CoverTable: TypeAlias = NDArray[np.void]
"""A record for each row of a table that a finding covers. ``sexes`` is a set of bits."""
_WHOLE_NUMBERS = ("finding", "row", "sexes", "first_age", "last_age", "severity")
_FIELDS = [*((name, np.int64) for name in _WHOLE_NUMBERS), ("table", object), ("off_by", float)]
NO_COVERS: CoverTable = np.zeros(0, _FIELDS)


def cover_table(row: Ints, **fields: ArrayLike) -> CoverTable:
    """The covers of those rows that exist. A field may have one value for all."""
    covers = np.empty(len(row), NO_COVERS.dtype)
    for name, values in (fields | {"row": row}).items():
        covers[name] = values
    return covers.compress(row != NO_ROW)


def relocated(covers: CoverTable, new_rows: Ints) -> CoverTable:
    """The same covers in other rows. ``new_rows`` has one for each old row, or NO_ROW."""
    covers = covers.compress(new_rows[covers["row"]] != NO_ROW)
    covers["row"] = new_rows[covers["row"]]
    return covers


def by_table(covers: CoverTable) -> dict[str, CoverTable]:
    codes, tables = pd.factorize(covers["table"])
    return {table: covers.compress(codes == code) for code, table in enumerate(tables)}


class Touches(NamedTuple):
    """Pairs of a reading row and a finding that covers something it reads."""

    row: Ints
    finding: Ints
    severity: Ints
    bounded: Bools
    """Whether it is known how wrong the covered part can be."""

    def only(self, chosen: Bools) -> "Touches":
        at = np.flatnonzero(chosen)
        return Touches._make(column[at] for column in self)

    def for_each(self, count: int) -> "Touches":
        """What touches one row, as if it touched each of so many."""
        repeated = Touches._make(np.tile(column, count) for column in self)
        return repeated._replace(row=np.repeat(np.arange(count), len(self.row)))


# A long series has millions of these pairs, so their types are narrow.
_NO_TOUCHES = Touches._make(np.zeros(0, each) for each in (np.int32, np.int32, np.int8, bool))


class Covers:
    """What findings cover, arranged for the join."""

    def __init__(self, panel: Panel, covers: CoverTable) -> None:
        self._panel, self._by_table = panel, by_table(covers)

    def touching(self, reads: Iterable[Slice]) -> Touches:
        return together(self._touching(part) for part in reads if part.table in self._by_table)

    def _touching(self, part: Slice) -> Touches:
        covers = self._by_table[part.table]
        overlap = np.flatnonzero(
            (covers["sexes"] & sex_bits(part.sexes) != 0)
            & (covers["first_age"] <= part.ages[1])
            & (covers["last_age"] >= part.ages[0])
        )
        readers = self._panel.row_range((-part.years[1], -part.years[0]))
        start, stop = (each[covers["row"][overlap]] for each in readers)
        lengths = stop - start
        cover = np.repeat(overlap, lengths)
        row = np.arange(len(cover)) + np.repeat(start - (np.cumsum(lengths) - lengths), lengths)
        if part.where is not None:
            cover, row = cover[part.where[row]], row[part.where[row]]
        bounded = ~np.isnan(covers["off_by"][cover])
        return Touches(row, covers["finding"][cover], covers["severity"][cover], bounded)


def sex_bits(sexes: str) -> int:
    return sum(1 << SEXES.index(sex) for sex in sexes)


def together(parts: Iterable[Touches]) -> Touches:
    columns = zip(_NO_TOUCHES, *parts, strict=True)
    return Touches._make(np.concatenate(each, dtype=each[0].dtype) for each in columns)
