"""What a check is given: the account, and which parts of it earlier checks found unusable."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from popaudit.demography.answer import Bools, Floats
from popaudit.model.age_table import AgeTable
from popaudit.model.quantity import Account, Reading
from popaudit.model.reported import grid_of
from popaudit.model.slices import ALL_AGES, BOTH, MEAN_POPULATION, REBASING, SEXES, Slice

from .covers import NO_COVERS, Covers, CoverTable


class Screening:
    def __init__(self, account: Account) -> None:
        self.account = account
        self.panel, self.table = account.panel, account.table
        self.found: dict[str, Bools] = {}
        """By check id: the rows in which an earlier check has a warning or an error."""
        self.rebased, self.new_territory = np.zeros((2, len(self.panel)), dtype=bool)
        """The years in which an earlier check found a census correction, and a new border."""
        self.memo: dict[object, Any] = {}
        self._spoiled = NO_COVERS
        self._covers = Covers(self.panel, NO_COVERS)

    def record(self, check: str, failed: Bools, covers: CoverTable) -> None:
        self.found[check] = failed
        self.rebased[covers["row"][covers["table"] == REBASING]] = True
        self.new_territory[covers["row"][covers["table"] == MEAN_POPULATION]] = True

    def spoil(self, covers: CoverTable) -> None:
        if len(covers):
            self._spoiled = np.concatenate([self._spoiled, covers])
            self._covers, self.memo = Covers(self.panel, self._spoiled), {}

    def unspoiled(self, reads: Iterable[Slice]) -> Bools:
        spoiled = self._covers.touching(reads).row
        return ~self.panel.mask(spoiled)

    def usable(self, *readings: Reading[Any]) -> Bools:
        """The rows in which all the readings are available, and nothing they read is spoiled."""
        usable = self.unspoiled(part for reading in readings for part in reading.reads)
        for reading in readings:
            usable &= reading.available
        return usable

    def intact(self, table: str, sexes: str = SEXES, ages: tuple[int, int] = ALL_AGES) -> Bools:
        return self.unspoiled([Slice(table, sexes, ages)])

    def value(self, reading: Reading[Floats]) -> Floats:
        """A reading's values, with NaN where it is not usable."""
        return masked(reading.value, self.usable(reading))

    def count(self, name: str) -> Floats:
        """A table's count of both sexes, with NaN where it is not usable."""
        table = self.table(name)
        return masked(table.count[:, BOTH], self.unspoiled(table.count_reads(name)))

    @property
    def signed(self) -> list[str]:
        """The arrays of gains and losses: the net flows, and the office's own adjustment."""
        return [name for name in self.account.reported.tables if grid_of(name).signed]

    def tables(self, names: Iterable[str]) -> Iterator[tuple[str, AgeTable]]:
        """Those of the named tables that hold anything."""
        for name in names:
            if self.table(name).present.any():
                yield name, self.table(name)


def masked(values: Floats, keep: Bools) -> Floats:
    """NaN in the rows that are not kept."""
    return np.where(keep.reshape(keep.shape + (1,) * (values.ndim - keep.ndim)), values, np.nan)
