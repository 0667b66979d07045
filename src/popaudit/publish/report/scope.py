"""What every page needs to know: the populations, the checks and the findings."""

import hashlib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from popaudit.demography.answer import Ints
from popaudit.model.panel import take
from popaudit.results.analysis import Analysis

from ..package import Package

_PLAIN_CODE = re.compile(r"(?!(CON|PRN|AUX|NUL|COM\d|LPT\d)$)[A-Z0-9_]{1,20}")
_PRODUCERS = {"eurostat": "Eurostat", "hmd": "HMD", "hfd": "HFD"}
_KINDS = ("country", "region", "group", "aggregate")
_RECENT_YEARS = 66


class Place(NamedTuple):
    geo: str
    name: str
    kind: str
    first_year: int
    last_year: int
    href: str


class Scope:
    def __init__(self, analysis: Analysis, package: Package) -> None:
        self.analysis, self.package = analysis, package
        self.panel = analysis.data.panel
        self.checks = {check.id: check for check in analysis.audit.checks}
        self.has_indicators = "indicators" in package.tables

    @cached_property
    def places(self) -> dict[str, Place]:
        """The selected populations, countries first and each kind by name."""
        table = self.package.tables["populations"]
        table = table.assign(href=[f"populations/{file_stem(geo)}.html" for geo in table["geo"]])
        places = list(map(Place._make, records(table[list(Place._fields)])))
        places.sort(key=lambda place: (_KINDS.index(place.kind), _ascii(place.name), place.geo))
        return {place.geo: place for place in places}

    @cached_property
    def years(self) -> range:
        selected = self.panel.year[self.analysis.selected]
        return range(selected.min(), selected.max() + 1)

    @property
    def recent_years(self) -> range:
        """What a grid or a chart shows at first, so that centuries do not crowd out the present."""
        return self.years[-_RECENT_YEARS:]

    @cached_property
    def producers(self) -> list[str]:
        named = {source.get("producer") for source in self.package.descriptor["sources"]}
        return [name for producer, name in _PRODUCERS.items() if producer in named]

    @cached_property
    def all_findings(self) -> pd.DataFrame:
        """With ``evidence``, the message less its check's advice, and a ``state`` to show."""
        findings = self.package.findings.astype({"check": "str", "severity": "str"})
        evidence = [
            message.removesuffix(self.checks[check].advice).strip()
            for check, message in records(findings[["check", "message"]])
        ]
        state = findings["severity"].where(findings["waiver"] == "", "waived")
        return findings.assign(evidence=evidence, state=state)

    @cached_property
    def findings(self) -> pd.DataFrame:
        """Without those of other years and populations, which a selected value may cite."""
        return self.all_findings[take(self.analysis.selected, self.rows_of(self.all_findings))]

    def rows_of(self, table: pd.DataFrame) -> Ints:
        """Where each row of a table with geo and year stands in the panel."""
        codes, geos = pd.factorize(table["geo"])
        return self.panel.rows(self.panel.positions(geos)[codes], table["year"].to_numpy(np.int64))


def records(table: pd.DataFrame) -> list[Any]:
    """The rows as named tuples. Unlike ``itertuples``, this is quick on text columns."""
    row: Any = NamedTuple("Row", [(name, Any) for name in table])  # type: ignore[misc]
    return list(map(row, *(table[name].tolist() for name in table)))


def grouped(rows: Iterable[Any], field: str) -> dict[str, list[Any]]:
    """The rows by one of their fields, in order. A value that none has gives an empty list."""
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, field)].append(row)
    return groups


def file_stem(geo: str) -> str:
    """A name that is safe and distinct on every file system, whatever text ``geo`` is."""
    if _PLAIN_CODE.fullmatch(geo):
        return geo
    words = re.findall("[a-z0-9]+", _ascii(geo)[:40])
    return "-".join([*words, hashlib.sha256(geo.encode()).hexdigest()[:10]])


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
