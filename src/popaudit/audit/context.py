"""What a check is given: the data, and which parts of it earlier checks found unusable."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from popaudit.demography.answer import Bools, Floats
from popaudit.model.age_table import AgeTable
from popaudit.model.quantity import Data, Reading
from popaudit.model.slices import ALL_AGES, BOTH, SEXES, Slice

from .gate import Covers


class Context:
    def __init__(self, data: Data, no_covers: pd.DataFrame) -> None:
        self.data = data
        self.panel = data.panel
        self.found: dict[str, Bools] = {}
        """By check id: the rows in which an earlier check has a warning or an error."""
        self._spoiled = no_covers
        self._covers = Covers(self.panel, no_covers)

    def spoil(self, covers: pd.DataFrame) -> None:
        if len(covers):
            self._spoiled = pd.concat([self._spoiled, covers])
            self._covers = Covers(self.panel, self._spoiled)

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
        table = self.data.table(name)
        return masked(table.count[:, BOTH], self.unspoiled(table.count_reads(name)))

    def tables(self, names: Iterable[str]) -> Iterator[tuple[str, AgeTable]]:
        """Those of the named tables that hold anything."""
        for name in names:
            if self.data.table(name).present.any():
                yield name, self.data.table(name)


def masked(values: Floats, keep: Bools) -> Floats:
    """NaN in the rows that are not kept."""
    return np.where(keep.reshape(keep.shape + (1,) * (values.ndim - keep.ndim)), values, np.nan)
