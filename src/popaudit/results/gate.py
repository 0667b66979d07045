"""The gate: joins what a quantity reads with what findings cover, and sets each value's status."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popaudit.audit.covers import Covers, Touches, together
from popaudit.audit.evidence import ERROR, WARNING, graded
from popaudit.audit.runner import Audit
from popaudit.demography.answer import Answer, Bools, Ints
from popaudit.model.panel import NO_ROW
from popaudit.model.quantity import Input
from popaudit.model.slices import POPULATION_CHANGE
from popaudit.settings.document import Mode

from .trials import STOCK_TABLES

STATUSES = ("ok", "caveat", "withheld", "undefined")
OK, CAVEAT, WITHHELD, UNDEFINED = range(4)

_NEVER = ERROR + 1
_BLOCKS_FROM: dict[Mode, int] = {"strict": WARNING, "standard": ERROR, "off": _NEVER}


class Gate:
    """Decides what is published."""

    def __init__(self, audit: Audit, mode: Mode) -> None:
        findings, covers = audit.findings, audit.covers
        self._account = audit.account
        self._covers = Covers(audit.account.panel, covers[covers["severity"] >= WARNING])
        self._ids = pa.array(findings["id"].tolist(), pa.string())
        self._title, titles = pd.factorize(findings["title"])
        self._titles = pa.array(titles.tolist(), pa.string())
        self._of_method = (findings["kind"] == "method").to_numpy()
        lenient = findings["waived"] | (self._of_method & (mode != "strict"))
        self._blocks_from = np.where(lenient, _NEVER, _BLOCKS_FROM[mode])
        self._touches: dict[Input[Any], Touches] = {}

    def touching(self, inputs: Sequence[Input[Any]], rows: Ints) -> Touches:
        """What touches these inputs. Its ``row`` is here a position among the given rows."""
        touches = together(map(self._touching, inputs))
        at = self._account.panel.places(rows).astype(touches.row.dtype).take(touches.row)
        return touches._replace(row=at).only(at != NO_ROW)

    def hinges_on(self, touches: Touches, count: int) -> Ints:
        """For each value: the severity of the findings that set its status, if all of them are
        bounded, and so worth weighing. Otherwise PASSED."""
        row, finding, severity, bounded = touches
        blocks, grave = severity >= self._blocks_from[finding], severity == ERROR
        by_errors = _among(row[blocks & grave], count) & ~_among(row[blocks & ~bounded], count)
        return graded(by_errors, _among(row, count) & ~_among(row[grave | ~bounded], count))

    def judge(
        self, touches: Touches, result: Answer, harmless: Ints | None = None
    ) -> dict[str, Any]:
        """The value, status, reason and findings to publish for a result.

        ``harmless`` has, for each value, the severity of the findings that cannot move it. Those
        count one grade lower: an error as a warning, and a warning as nothing.
        """
        row, finding, severity, _ = touches
        if harmless is not None:
            severity = severity - (severity == harmless[row])
        row, finding, severity = _gravest(row, finding, severity)
        count, no_answer = len(result.value), np.isnan(result.value)
        blocks, of_method = severity >= self._blocks_from[finding], self._of_method[finding]
        blocked = _among(row[blocks], count)
        # That a formula has no answer is itself a result, and flawed inputs withhold it too.
        withheld = blocked & ~(no_answer & _among(row[of_method & (severity == ERROR)], count))
        undefined = no_answer & ~withheld

        named = blocks | ~blocked[row]  # The reason names those that block, if any does.
        at, title, _ = _gravest(row[named], self._title[finding[named]], WARNING)
        reason = _listed(at, self._titles.take(title), count, "; ")
        if undefined.any():
            why = pa.array(result.reason[undefined], pa.string())
            reason = pc.replace_with_mask(reason, pa.array(undefined), why)
        statuses = {WITHHELD: withheld, UNDEFINED: undefined, CAVEAT: _among(row, count)}
        return {
            "value": np.where(withheld, np.nan, result.value),
            "status": np.select(list(statuses.values()), list(statuses), OK),
            "reason": reason,
            "findings": _listed(row, self._ids.take(finding), count, " "),
            "doubted": _among(row[~of_method], count),
        }

    def _touching(self, source: Input[Any]) -> Touches:
        if source not in self._touches:
            reads = source(self._account).reads
            # The difference of two stocks magnifies any doubt on them, however small.
            magnified = (
                STOCK_TABLES if any(part.table == POPULATION_CHANGE for part in reads) else ()
            )
            plain = self._covers.touching(part for part in reads if part.table not in magnified)
            of_stocks = self._covers.touching(part for part in reads if part.table in magnified)
            self._touches[source] = together([plain, of_stocks._replace(bounded=of_stocks.row < 0)])
        return self._touches[source]


def _among(rows: Ints, count: int) -> Bools:
    among = np.zeros(count, dtype=bool)
    among[rows] = True
    return among


def _gravest(row: Ints, item: Ints, severity: Ints | int) -> tuple[Ints, Ints, Ints]:
    """Each pair of row and item that is a warning or worse, once and in order, at its gravest."""
    # np.unique hashes, which is many times slower here than one sort of all three as a number.
    # Its lowest two bits are the severity, the next thirty the item, and the rest the row.
    packed = np.sort(row.astype(np.int64) << 32 | item << 2 | severity)
    packed = packed[(np.diff(packed >> 2, append=-1) != 0) & (packed & 3 >= WARNING)]
    return packed >> 32, (packed & 0xFFFFFFFF) >> 2, packed & 3


def _listed(row: Ints, labels: pa.Array, count: int, separator: str) -> pa.Array:
    """For each row, its labels as one string."""
    offsets = np.searchsorted(row, np.arange(count + 1)).astype(np.int32)
    return pc.binary_join(pa.ListArray.from_arrays(offsets, labels), separator)
