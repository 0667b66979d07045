"""What must hold between a package's tables. It catches an edit even if the hash was made anew."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ..package import VALUE_TABLES, Package

_Breaches = Iterator[tuple[str, pd.DataFrame]]
"""Pairs of a table's name and those of its rows that break a rule."""

_POP = "reference_population"
_IDENTITIES = {
    "replacement_tfr": "tfr / nrr",
    "net_migration_rate": f"1000 * net_migration / {_POP}",
    "tsp": "tsp_first_generation + tsp_second_generation + tsp_later_generations",
    "tsp_ratio": f"tsp / {_POP}",
    "mar_tfr": f"tfr / (nrr + tsp_second_generation / ({_POP} - tsp_first_generation))",
    "replacement_migration_rate": f"1000 * replacement_migration / {_POP}",
    "migration_to_superfluous": f"tsp_first_generation / {_POP}",
    "brr": "etfr * cohort_survival",
}
# With as_published, the starred measures have a reference population that is not in the package.
_STARRED_IDENTITIES = {
    "tsp_star_ratio": f"tsp_star / {_POP}",
    "mar_tfr_star": "tfr / (nrr_after_emigration + "
    f"tsp_star_second_generation / ({_POP} - tsp_star_first_generation))",
}
_TOLERANCE = 1e-5  # Values have nine digits, and a difference of two of them has fewer.


def cited_ids(package: Package) -> set[str]:
    lists = [table["findings"].unique() for _, table in _value_tables(package)]
    return {each for distinct in lists for ids in distinct for each in ids.split()}


def _value_tables(package: Package) -> Iterator[tuple[str, pd.DataFrame]]:
    return ((name, package.tables[name]) for name in VALUE_TABLES if name in package.tables)


def _gate_was_applied(package: Package) -> _Breaches:
    """A cited error need not withhold, as it may touch a value only in part. The reverse holds."""
    gate, findings = package.descriptor["popaudit"]["settings"]["gate"], package.findings
    severities = {"strict": ["error", "warning"], "standard": ["error"], "off": []}[gate]
    blocking = set(
        findings["id"][findings["severity"].isin(severities) & (findings["waiver"] == "")]
    )
    for name, table in _value_tables(package):
        withheld = table[table["status"] == "withheld"]
        idle = [ids for ids in withheld["findings"].unique() if blocking.isdisjoint(ids.split())]
        yield name, withheld[withheld["findings"].isin(idle)]


def _coverage_counts_findings(package: Package) -> _Breaches:
    findings, key = package.findings, ["check", "geo"]
    if years := package.descriptor["popaudit"]["selection"]["years"]:
        findings = findings[findings["year"].between(*years)]  # Others are there as they are cited.
    is_note = findings["severity"] == "info"
    counts = findings.assign(notes=is_note, graver=~is_note).groupby(key)[["notes", "graver"]].sum()
    table = package.coverage.join(counts, on=key).fillna({"notes": 0, "graver": 0})
    agrees = (table["failed"] == table["graver"]) & (table["noted"] == table["notes"])
    yield "coverage", table[~agrees | (table["failed"] + table["noted"] > table["tested"])]


def _populations_are_listed(package: Package) -> _Breaches:
    listed = package.tables["populations"]["geo"]
    for name, table in [*_value_tables(package), ("coverage", package.coverage)]:
        yield name, table[~table["geo"].isin(listed)]


def _files_are_sources(package: Package) -> _Breaches:
    titles = [source["title"] for source in package.descriptor["sources"]]
    provenance = package.tables["provenance"]
    yield "provenance", provenance[~provenance["file"].isin(titles)]


def _sensitivity_starts_from_values(package: Package) -> _Breaches:
    if "sensitivity" in package.tables:
        key = ["geo", "year", "indicator", "basis"]
        table = package.sensitivity.merge(package.indicators, on=key, how="left")
        differs = table["value"].notna() & ~_agree(table["value"], table["as_reported"])
        yield "sensitivity", table[table["status"].isna() | differs]


def _formulas_hold(package: Package) -> _Breaches:
    if "indicators" not in package.tables:
        return
    as_published = package.descriptor["popaudit"]["settings"]["as_published"]
    identities = _IDENTITIES if as_published else _IDENTITIES | _STARRED_IDENTITIES
    values = package.indicators.drop_duplicates(["geo", "year", "indicator", "basis"])
    wide = values.pivot(index=["geo", "year", "basis"], columns="indicator", values="value")
    catalogue = package.descriptor["popaudit"]["indicators"]
    wide = wide.reindex(columns=[entry["name"] for entry in catalogue])
    # An indicator with one basis, such as tfr, serves the formulas of every basis.
    shared = [entry["name"] for entry in catalogue if len(entry["variants"]) == 1]
    wide[shared] = wide[shared].groupby(["geo", "year"]).transform("first")
    terms = wide.mask(wide == 0)  # A published zero may be a very small number.
    for name, formula in identities.items():
        if not set(re.findall(r"[a-z]\w*", f"{name} {formula}")) <= set(wide):
            continue  # The package is older than one of these indicators.
        implied = pd.Series(terms.eval(formula))
        broken = wide[name].notna() & np.isfinite(implied) & ~_agree(wide[name], implied)
        rows = wide.index[broken].to_frame(index=False)
        yield "indicators", rows.assign(indicator=f"{name} = {formula}")


def _agree(first: pd.Series, second: pd.Series) -> np.ndarray:
    return np.isclose(first, second, rtol=_TOLERANCE, atol=_TOLERANCE)


INVARIANTS: dict[str, Callable[[Package], _Breaches]] = {
    "a withheld value cites a finding that withholds under the gate": _gate_was_applied,
    "coverage counts the findings": _coverage_counts_findings,
    "every population is listed": _populations_are_listed,
    "every input file is among the sources": _files_are_sources,
    "sensitivity starts from the published values": _sensitivity_starts_from_values,
    "indicators agree with those in their formulas": _formulas_hold,
}
