"""The first axis of every array: one row for each population and year.

Each population has a run of consecutive years, so a lag is a shift along the axis. Unlike a full
population-by-year grid, this stays small when three years of 2,000 regions meet 270 of Sweden.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from popaudit.demography.answer import Bools, Floats, Ints, floats
from popaudit.sources.places import place_names, regional_initials

from .geography import Kind, kind_of

NO_ROW = -1
BLOCK_ROWS = 3072


class Panel:
    def __init__(
        self, spans: Mapping[str, tuple[int, int]], groups: Mapping[str, tuple[str, ...]]
    ) -> None:
        """``spans`` has each population's first and last year. A group needs all its members."""
        self.groups = {name: geos for name, geos in groups.items() if set(geos) <= set(spans)}
        spans = dict(spans)
        for name, geos in self.groups.items():
            firsts, lasts = zip(*(spans[geo] for geo in (*geos, name) if geo in spans), strict=True)
            spans[name] = min(firsts), max(lasts)

        self.geos = pd.Index(sorted(spans), dtype="str")
        self._position = {geo: position for position, geo in enumerate(sorted(spans))}
        self.names, regions = place_names(spans), regional_initials(spans) - set(self.groups)
        self.kinds: list[Kind] = [
            "region" if geo in regions else kind_of(geo, self.groups) for geo in self.geos
        ]
        self._first, self._last = np.array([spans[geo] for geo in self.geos], dtype=np.int64).T
        lengths = self._last - self._first + 1
        self._stop = np.cumsum(lengths)
        self._start = self._stop - lengths
        self.geo_index: Ints = np.repeat(np.arange(len(self.geos)), lengths)
        self.year: Ints = np.arange(lengths.sum()) + (self._first - self._start)[self.geo_index]
        self._offset_rows: dict[int, Ints] = {}

    def in_blocks(self, wanted: Bools) -> Iterator[Bools]:
        """The wanted rows, some populations at a time, so that their arrays stay small."""
        so_far = np.cumsum(self.count(self.within(wanted)))
        block = ((so_far - 1) // BLOCK_ROWS)[self.geo_index]
        return (wanted & (block == each) for each in np.unique(block[wanted]))

    def narrowed(self, wanted: Bools) -> tuple["Panel", Ints]:
        """Each population from its first wanted year to its last, and those rows of this panel.

        A group brings all the years of its members.
        """
        asked = self.geos[self.count(wanted) > 0]
        groups = {name: geos for name, geos in self.groups.items() if name in asked}
        whole = self.positions(geo for name, geos in groups.items() for geo in (name, *geos))
        rows = np.flatnonzero(self.within(wanted) | np.isin(self.geo_index, whole))
        runs = self.runs(self.mask(rows)).itertuples(index=False)
        part = Panel({geo: (first, last) for geo, first, last in runs}, groups)
        # A code is known by its company, which is gone: FR would turn from a canton into France.
        part.names = {geo: self.names[geo] for geo in part.geos}
        part.kinds = [self.kinds[position] for position in self.positions(part.geos)]
        return part, rows

    def __len__(self) -> int:
        return len(self.year)

    @cached_property
    def geo(self) -> NDArray[np.object_]:
        return self.geos.to_numpy(dtype=object)[self.geo_index]

    def is_kind(self, *kinds: Kind) -> Bools:
        return np.array([kind in kinds for kind in self.kinds])[self.geo_index]

    def mask(self, rows: ArrayLike) -> Bools:
        """True in the given rows."""
        mask = np.zeros(len(self), dtype=bool)
        mask[np.asarray(rows, dtype=np.int64)] = True
        return mask

    def count(self, selected: Bools) -> Ints:
        return np.bincount(self.geo_index[selected], minlength=len(self.geos))

    def positions(self, geos: Iterable[str]) -> Ints:
        """Where each code stands in ``geos``, or NO_ROW."""
        return np.array([self._position.get(geo, NO_ROW) for geo in geos], dtype=np.int64)

    def rows(self, geo_index: ArrayLike, year: ArrayLike) -> Ints:
        """The row of each population and year, or NO_ROW."""
        geo_index, year = np.asarray(geo_index), np.asarray(year)
        first = self._first[geo_index]
        inside = (geo_index != NO_ROW) & (year >= first) & (year <= self._last[geo_index])
        return np.where(inside, self._start[geo_index] + year - first, NO_ROW)

    def rows_of(self, table: pd.DataFrame) -> Ints:
        """The same for each row of a table with geo and year."""
        codes, geos = table["geo"].factorize()
        return self.rows(self.positions(geos)[codes], table["year"].to_numpy(np.int64))

    def places(self, rows: Ints) -> Ints:
        """For each row: where it stands among the given ones, or NO_ROW."""
        places = np.full(len(self), NO_ROW)
        places[rows] = np.arange(len(rows))
        return places

    def locate(self, geo: pd.Series, year: pd.Series) -> Ints:
        """The rows of cells that are all known to lie in the panel. ``geo`` is categorical."""
        year_zero = (self._start - self._first)[self.positions(geo.cat.categories.tolist())]
        rows: Ints = year_zero[geo.cat.codes.to_numpy()]
        rows += year.to_numpy()
        return rows

    def row_range(self, years: tuple[int, int]) -> tuple[Ints, Ints]:
        """For each row: the half-open range of rows that lie between two year offsets from it."""
        return self._row_within_series(years[0]), self._row_within_series(years[1] + 1)

    def _row_within_series(self, years: int) -> Ints:
        if years not in self._offset_rows:
            start, stop = self._start[self.geo_index], self._stop[self.geo_index]
            self._offset_rows[years] = np.clip(np.arange(len(self)) + years, start, stop)
        return self._offset_rows[years]

    def shift(self, values: NDArray[Any], years: int) -> NDArray[Any]:
        """The values ``years`` later (earlier if negative); NaN or False beyond the series."""
        # A population's years stand in successive rows, so one block can be copied.
        shifted, kept = np.empty(values.shape, values.dtype), max(len(values) - abs(years), 0)
        source, target = max(years, 0), max(-years, 0)
        shifted[target : target + kept] = values[source : source + kept]
        start, stop = self.row_range((years, years))
        shifted[start == stop] = _nothing(values)
        return shifted

    def around(self, values: NDArray[Any], offsets: Iterable[int]) -> NDArray[Any]:
        """The values at several year offsets, along a new last axis."""
        return np.stack([self.shift(values, offset) for offset in offsets], axis=-1)

    def mean_of(self, values: Floats, first: int, last: int) -> Floats:
        """The mean of the years between two offsets; NaN unless all of them are there."""
        padded = np.pad(values, (max(-first, 0), max(last, 0)))[max(first, 0) :]
        windows = sliding_window_view(padded, last + 1 - first)[: len(self)]
        whole = self.all_of(np.ones(len(self), dtype=bool), first, last)
        return np.where(whole, windows.mean(axis=-1), np.nan)

    def any_of(self, selected: Bools, first: int, last: int) -> Bools:
        """Whether any year between two offsets is selected."""
        return np.asarray(self._count_between(selected, first, last) > 0)

    def all_of(self, selected: Bools, first: int, last: int) -> Bools:
        """Whether every year between two offsets is there, and selected."""
        return np.asarray(self._count_between(selected, first, last) > last - first)

    def _count_between(self, selected: Bools, first: int, last: int) -> Ints:
        start, stop = self.row_range((first, last))
        so_far = np.concatenate([[0], np.cumsum(selected)])
        return np.asarray(so_far[stop] - so_far[start])

    def neighbours_median(self, values: Floats, reach: int, at_least: int = 2) -> Floats:
        """The median of the years within ``reach``, without the year itself."""
        offsets = [offset for offset in range(-reach, reach + 1) if offset]
        return median(self.around(values, offsets), at_least)

    def nearest(self, values: Floats) -> Floats:
        """Each gap in a series takes the next known value, or else the last one."""
        return self.preceding(self.following(values))

    def preceding(self, values: Floats) -> Floats:
        """Each gap in a series takes the last known value."""
        return floats(pd.Series(values).groupby(self.geo_index).ffill())

    def following(self, values: Floats) -> Floats:
        """Each gap in a series takes the next known value."""
        return floats(pd.Series(values).groupby(self.geo_index).bfill())

    def ever(self, selected: Bools) -> Bools:
        """All the years of the populations that have any selected one."""
        return np.asarray(self.count(selected) > 0)[self.geo_index]

    def within(self, selected: Bools) -> Bools:
        """The years from a population's first selected one to its last."""
        return self.any_of(selected, -len(self), 0) & self.any_of(selected, 0, len(self))

    @cached_property
    def member_rows(self) -> list[tuple[Ints, Ints]]:
        """For each group: its rows, and its members' rows by year and member."""
        pairs = []
        for name, geos in self.groups.items():
            own = np.flatnonzero(self.geo_index == self._position[name])
            pairs.append((own, self.rows(self.positions(geos), self.year[own, None])))
        return pairs

    def stretches(self, selected: Bools) -> tuple[Ints, Ints]:
        """The first and the last row of each stretch of consecutive selected years."""
        before, after = self.shift(selected, -1), self.shift(selected, 1)
        return np.flatnonzero(selected & ~before), np.flatnonzero(selected & ~after)

    def runs(self, selected: Bools) -> pd.DataFrame:
        """The same stretches as a table: geo, first_year, last_year."""
        firsts, lasts = self.stretches(selected)
        years = {"first_year": self.year[firsts], "last_year": self.year[lasts]}
        return pd.DataFrame({"geo": self.geo[firsts], **years})


def take(values: NDArray[Any], rows: Ints) -> NDArray[Any]:
    """``values[rows]``, with NaN (False or 0 for other types) at NO_ROW."""
    taken: NDArray[Any] = values[rows]
    taken[rows == NO_ROW] = _nothing(values)
    return taken


def filled(rows: Bools, values: NDArray[Any], otherwise: float = np.nan) -> NDArray[Any]:
    """What was worked out for some rows alone, in its place among all."""
    whole = np.full((len(rows), *values.shape[1:]), otherwise)
    whole[rows] = values
    return whole


def _nothing(values: NDArray[Any]) -> float:
    return np.nan if values.dtype.kind == "f" else 0


def median(values: Floats, at_least: int = 1) -> Floats:
    """The median of the last axis, ignoring NaN; NaN where fewer than ``at_least`` are known."""
    # Sorting short axes is several times faster than np.nanmedian, and does not warn.
    ordered = np.sort(values, axis=-1)
    known = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    low = np.take_along_axis(ordered, np.maximum(known - 1, 0) // 2, axis=-1)
    high = np.take_along_axis(ordered, known // 2 * (known > 1), axis=-1)
    return np.where(known >= at_least, (low + high) / 2, np.nan)[..., 0]
