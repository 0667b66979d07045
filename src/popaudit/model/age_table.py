"""A table as arrays by row, sex (F, M, T) and single age, still as its producer reported it."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from popaudit.demography.answer import FEMALE, MALE, Bools, Floats, Ints, divide

from .panel import NO_ROW, take
from .slices import BOTH, TOP_AGE, TOTAL_ONLY, Slice

AGES = np.arange(TOP_AGE + 1)
_SLIGHT = 0.01
_WITHOUT_AGES = {"by_age": np.nan, "split": False}


@dataclass(frozen=True, eq=False)
class AgeTable:
    by_age: Floats
    """NaN is a hole. An open age group stands at its first age, with zeros above."""
    split: Bools
    """The cells that were split out of an age group."""
    has_ages: Bools
    """By row and sex, like the fields down to ``flags``."""
    total: Floats
    unknown: Floats
    open_age: Ints
    implied_zeros: Ints
    """How many absent ages are taken as zero because the others already reach the total."""
    set_aside: Bools
    """Whether a cell was given but is invalid. What needs it is then withheld, and not absent."""
    flags: Ints
    """One bit for each letter; see ``flagged``."""
    from_hmd: Bools
    """By row, like ``age_reached``."""
    age_reached: Bools

    def __post_init__(self) -> None:
        # A table of totals alone needs no memory for its ages.
        if not self.has_ages.any():
            for name, nothing in _WITHOUT_AGES.items():
                object.__setattr__(self, name, np.broadcast_to(nothing, self.by_age.shape))

    @classmethod
    def empty(cls, rows: int) -> Self:
        """A table without data. Its arrays are read-only views, and take no memory."""

        def constant(value: Any, *shape: int) -> NDArray[Any]:
            return np.broadcast_to(value, (rows, *shape))

        return cls(
            by_age=constant(np.nan, 3, len(AGES)),
            split=constant(False, 3, len(AGES)),
            has_ages=constant(False, 3),
            total=constant(np.nan, 3),
            unknown=constant(0.0, 3),
            open_age=constant(TOP_AGE, 3),
            implied_zeros=constant(0, 3),
            set_aside=constant(False, 3),
            flags=constant(0, 3),
            from_hmd=constant(False),
            age_reached=constant(False),
        )

    def where(self, rows: Bools, other: Self) -> Self:
        """This table in the selected rows, and the other one elsewhere."""
        if not rows.any():
            return other
        chosen = {name: getattr(other, name).copy() for name in _in_use(self, other)}
        for name, values in chosen.items():
            values[rows] = getattr(self, name)[rows]
        return replace(self, **chosen)

    def at(self, rows: Ints) -> Self:
        """The table's rows in another order; NO_ROW gives an empty one."""
        taken = {name: take(getattr(self, name), rows) for name in _in_use(self)}
        taken["open_age"][rows == NO_ROW] = TOP_AGE
        return replace(self.empty(len(rows)), **taken)

    @cached_property
    def present(self) -> Bools:
        """By row and sex: whether there is any figure."""
        return self.has_ages | ~np.isnan(self.total) | self.set_aside

    @cached_property
    def any_figure(self) -> Bools:
        """By row: whether there is a figure for any sex."""
        return np.asarray(self.present.any(axis=1))

    @cached_property
    def any_ages(self) -> Bools:
        """By row: whether any sex is given by age."""
        return np.asarray(self.has_ages.any(axis=1))

    @cached_property
    def age_sum(self) -> Floats:
        """By row and sex: all ages, the unknown ones included."""
        return self.unknown + (self.by_age.sum(axis=-1) if self.any_ages.any() else np.nan)

    @cached_property
    def count(self) -> Floats:
        """By row and sex: the reported total, or else the sum of its parts."""
        count = np.where(np.isnan(self.total), self.age_sum, self.total)
        sexes = count[:, FEMALE] + count[:, MALE]
        count[:, BOTH] = np.where(np.isnan(count[:, BOTH]), sexes, count[:, BOTH])
        return count

    @cached_property
    def has_count(self) -> Bools:
        """By row: whether the table speaks of both sexes together, even if with holes."""
        return self.present[:, BOTH] | (self.present[:, FEMALE] & self.present[:, MALE])

    @cached_property
    def hole_share(self) -> Floats:
        """By row and sex: the most that its holes can hold, as a share of the rest, if slight."""
        share = np.full(self.total.shape, np.nan)
        holed = self.has_ages & np.isnan(self.age_sum)
        counts = self.by_age[holed]
        holes, rest = np.isnan(counts), np.nansum(counts, axis=1)
        ages = pd.DataFrame(counts)
        beside = np.fmax(ages.ffill(axis=1).to_numpy(), ages.bfill(axis=1).to_numpy())
        # Without a total, each is no more than the ages beside it; but infants are like no others.
        most = np.where(holes[:, 0], np.nan, beside.sum(axis=1, where=holes))
        left = self.total[holed] - self.unknown[holed] - rest
        share[holed] = divide(np.where(left > 0, left, most), rest)
        return np.where((share >= 0) & (share <= _SLIGHT), share, np.nan)

    def known_ages(self, sex: int) -> Floats:
        """Counts by age, with unknown ages spread pro rata and the sexes summed if both exist."""
        if not self.any_ages.any():
            return self.by_age[:, sex]
        if sex not in self._known:
            counts = self._spread(np.arange(len(self.by_age)), sex)
            if sex == BOTH:
                summed = np.flatnonzero(self._sexes_by_age)
                counts[summed] = self._spread(summed, FEMALE) + self._spread(summed, MALE)
            self._known[sex] = counts
        return self._known[sex]

    def known_by_sex(self, rows: Ints | Bools | slice = slice(None)) -> Floats:
        """``known_ages`` of women and of men, along the axis before age."""
        return np.stack([self.known_ages(sex)[rows] for sex in (FEMALE, MALE)], axis=-2)

    @cached_property
    def _known(self) -> dict[int, Floats]:
        return {}

    def _spread(self, rows: Ints, sex: int) -> Floats:
        counts: Floats = self.by_age[rows, sex]
        unknown = self.unknown[rows, sex]
        # A slight hole counts as nil. Its finding withholds whatever that could move.
        slight, some = ~np.isnan(self.hole_share[rows, sex]), unknown > 0
        counts[slight] = np.nan_to_num(counts[slight])
        spread = divide(unknown[some], np.nansum(counts[some], axis=-1), by_zero=0)
        counts[some] *= 1 + spread[:, None]
        return counts

    @cached_property
    def gives_ages(self) -> Bools:
        """``has_ages`` for ``known_ages``."""
        gives = self.has_ages.copy()
        gives[:, BOTH] |= self._sexes_by_age
        return gives

    @cached_property
    def open_ages(self) -> Ints:
        """``open_age`` for ``known_ages``."""
        ages, summed = self.open_age.copy(), self._sexes_by_age
        ages[summed, BOTH] = ages[summed, :BOTH].min(axis=1)
        return ages

    @property
    def _sexes_by_age(self) -> Bools:
        return self.has_ages[:, FEMALE] & self.has_ages[:, MALE]

    @cached_property
    def rounding(self) -> Floats:
        """By row: the hundred, thousand or more that each sex's total is rounded to, or 0."""
        units = 10.0 ** np.arange(2, 6)
        sexes = self.total[:, :BOTH, None]
        return np.asarray(
            (((sexes % units == 0) & (sexes >= units)).all(axis=1) * units).max(axis=1)
        )

    def count_reads(self, name: str) -> list[Slice]:
        """What ``count`` reads for both sexes together."""
        reported = ~np.isnan(self.total[:, BOTH])
        return [Slice(name, "T", TOTAL_ONLY, where=reported), Slice(name, where=~reported)]

    def flagged(self, letters: str) -> Bools:
        """By row and sex: whether any cell carries one of these flags."""
        return (self.flags & flag_bits(letters)).astype(bool)


def _in_use(*tables: AgeTable) -> list[str]:
    """The fields that are worth copying."""
    by_age = any(table.any_ages.any() for table in tables)
    return [each.name for each in fields(AgeTable) if by_age or each.name not in _WITHOUT_AGES]


def flag_bits(letters: str) -> int:
    return sum(1 << (ord(letter) - ord("a")) for letter in set(letters))


def age_span(cells: Bools, first_age: int = 0) -> tuple[Ints, Ints]:
    """The first and last age at which each row is true."""
    last = cells.shape[-1] - 1 - cells[..., ::-1].argmax(axis=-1)
    return first_age + cells.argmax(axis=-1), first_age + last
