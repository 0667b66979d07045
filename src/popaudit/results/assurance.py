"""How far a value was tested: by an independent source, by the account alone, or not fully."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from popaudit.audit.evidence import WARNING
from popaudit.audit.runner import Audit
from popaudit.audit.tables import FLOWS
from popaudit.demography.answer import Bools, Ints
from popaudit.model.quantity import Input, remembered
from popaudit.model.reported import GRIDS
from popaudit.model.slices import POPULATION_CHANGE

ASSURANCES = CORROBORATED, CONSISTENT, UNTESTED = "corroborated", "consistent", "untested"

_MIGRATION = (*FLOWS, POPULATION_CHANGE)
# What is known of a table in a year is a set of bits, and a value has the union of its reads.
# After these three come two for each check that has a say: it could not run; it corroborates.
_READS_MIGRATION, _MIGRATION_ALONE, _OTHER_ALONE = 1, 2, 4
_FIRST_CHECK = 3


class Assurance:
    """Migration is the weak link: a value that reads it is corroborated if its migration is.
    Any other value is corroborated if all its tables are."""

    def __init__(self, audit: Audit) -> None:
        self._audit, self._panel = audit, audit.account.panel
        self._outcomes = [
            each for each in audit.outcomes.values() if each.untested or each.corroborated
        ]
        self.memo: dict[object, Any] = {}

    def known_of(self, inputs: Sequence[Input[Any]], rows: Ints) -> Ints:
        """For each row: what is known of all that these inputs read, as bits."""
        return reduce(np.bitwise_or, (self._of_input(each)[rows] for each in inputs))

    def of(self, bits: Ints, doubted: Bools) -> dict[str, Any]:
        """The assurance, and the codes of the checks behind it. Nothing agrees with a fault."""
        kind, kinds = pd.factorize(bits | doubted * (_MIGRATION_ALONE | _OTHER_ALONE))
        verdicts = [self._verdict(each) for each in kinds.tolist()]
        return {
            "assurance": pd.Categorical([level for level, _ in verdicts], ASSURANCES)[kind],
            "assurance_checks": pd.Categorical([codes for _, codes in verdicts])[kind],
        }

    def _verdict(self, bits: int) -> tuple[str, str]:
        untested, agreeing = (
            " ".join(
                each.check.code for at, each in enumerate(self._outcomes) if bits & _bit(at, agrees)
            )
            for agrees in (False, True)
        )
        if untested:
            return UNTESTED, untested
        alone = bits & (_MIGRATION_ALONE if bits & _READS_MIGRATION else _OTHER_ALONE)
        return (CONSISTENT, "") if alone or not agreeing else (CORROBORATED, agreeing)

    @remembered
    def _of_input(self, source: Input[Any]) -> Ints:
        bits = np.zeros(len(self._panel), dtype=np.int64)
        for part in source(self._audit.account).reads:
            if self._of_table(part.table).any():
                known = self._union_of_years(part.table, part.years)
                bits |= known if part.where is None else known * part.where
        return bits

    def _union_of_years(self, table: str, years: tuple[int, int]) -> Ints:
        if years[0] == years[1]:
            return self._panel.shift(self._of_table(table), years[0])
        # Two runs, each as long as a power of two, cover any range between them.
        start, stop = self._panel.row_range(years)
        runs, power = self._of_runs(table), np.frexp(np.maximum(stop - start, 1))[1] - 1
        return np.asarray((runs[power, start] | runs[power, stop - (1 << power)]) * (stop > start))

    @remembered
    def _of_runs(self, table: str) -> Ints:
        """The unions of the 1, 2, 4, ... rows from each row on."""
        runs = [np.append(self._of_table(table), 0)]
        for power in range(int(np.ptp(self._panel.year) + 1).bit_length()):
            runs.append(runs[-1] | np.roll(runs[-1], -(1 << power)))
        return np.stack(runs)

    @remembered
    def _of_table(self, table: str) -> Ints:
        bits, agreed = np.zeros((2, len(self._panel)), dtype=np.int64)
        for at, each in enumerate(self._outcomes):
            bits |= _bit(at, False) * each.untested.get(table, 0)
            agreed |= _bit(at, True) * each.corroborated.get(table, 0)
        if table == POPULATION_CHANGE:  # In a year that balances, it is as good as its two flows.
            arrivals, departures = (self._of_table(flow) for flow in FLOWS)
            balances = self._audit.outcomes["statistical_adjustment"].severity < WARNING
            both = arrivals | departures
            agreed |= both * (balances & (both & _MIGRATION_ALONE == 0))
        if table in _MIGRATION:
            return np.asarray(bits | agreed | _READS_MIGRATION | _MIGRATION_ALONE * (agreed == 0))
        if table in GRIDS:  # A table that was not given is not read, whatever a formula would take.
            given = self._audit.account.table(table).any_figure
            return np.asarray(given * (bits | agreed | _OTHER_ALONE * (agreed == 0)))
        return np.asarray(bits)


def _bit(position: int, agrees: bool) -> int:
    return 1 << (_FIRST_CHECK + 2 * position + agrees)
