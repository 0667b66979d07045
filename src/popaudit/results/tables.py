"""The tables of a package, each in the shape of its schema and checked against it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popaudit.audit.evidence import SEVERITIES, Check
from popaudit.audit.sensitivity import sensitivity
from popaudit.indicators import COHORT_INDICATORS, INDICATORS
from popaudit.model.contracts import violations
from popaudit.schemas import TableSchema, field_names, table_schema
from popaudit.sources.places import place_name

from .analysis import Analysis
from .lineage import parents_table, reads_table
from .values import cohort_table, indicator_tables

_DIGITS = 9  # Far more than the data carry, and few enough to be the same on every machine.
_NIL = 1e-6
_SIMULATED = {
    "name": "simulated",
    "type": "boolean",
    "title": "Simulated",
    "description": "Always true: the package was made from simulated data.",
}


def result_tables(analysis: Analysis, *, with_indicators: bool) -> dict[str, pd.DataFrame]:
    tables = {}
    if with_indicators:
        tables["indicators"], verdicts = indicator_tables(analysis)
        tables["cohort_replacement"] = cohort_table(analysis)
        tables["verdicts"] = verdicts
    tables["findings"] = _findings(analysis, list(tables.values()))
    tables["coverage"] = analysis.audit.coverage(analysis.selected)
    if with_indicators:
        moved = sensitivity(analysis.audit, analysis.selected).sort_values("row", kind="stable")
        tables["sensitivity"] = moved.assign(**analysis.located(moved["row"].to_numpy()))
        tables["reads"] = reads_table(analysis)
        tables["parents"] = parents_table(analysis)
    tables["populations"] = _populations(analysis)
    tables["provenance"] = analysis.data.reported.provenance.sort_values(
        ["geo", "table", "first_year", "file"]
    )
    return {
        name: _conforming(table, output_schema(name, analysis.audit.checks, analysis.simulated))
        for name, table in tables.items()
    }


def output_schema(name: str, checks: Sequence[Check], simulated: bool = False) -> TableSchema:
    """A table's schema, with the code lists that the catalogues give."""
    schema = table_schema("outputs", name)
    indicators = COHORT_INDICATORS if name == "cohort_replacement" else INDICATORS
    codes = {"check": [check.id for check in checks], "indicator": list(indicators)}
    for field in schema["fields"]:
        if field["name"] in codes:
            field["constraints"]["enum"] = codes[field["name"]]
    if simulated:
        schema["fields"].append(dict(_SIMULATED))
    return schema


def _findings(analysis: Analysis, values: list[pd.DataFrame]) -> pd.DataFrame:
    """Those of the selection, and those of other years or members that its values cite."""
    findings = analysis.audit.findings
    wanted = analysis.selected[findings["row"]]
    if not wanted.all():
        cited = {
            each for table in values for ids in table["findings"].unique() for each in ids.split()
        }
        wanted |= findings["id"].isin(cited).to_numpy()
    findings = findings[wanted].sort_values("row", kind="stable")
    return findings.assign(severity=np.take(SEVERITIES, findings["severity"]))


def _populations(analysis: Analysis) -> pd.DataFrame:
    panel = analysis.data.panel
    spans = panel.runs(analysis.selected)
    kinds = np.array(panel.kinds)[panel.positions(spans["geo"])]
    return spans.assign(name=spans["geo"].map(place_name), kind=kinds)


def _conforming(table: pd.DataFrame, schema: TableSchema) -> pd.DataFrame:
    table = table.assign(simulated=True).reindex(columns=field_names(schema)).reset_index(drop=True)
    for field in schema["fields"]:
        column = table[field["name"]]
        if field["type"] == "number":
            table[field["name"]] = _rounded(column.to_numpy(dtype=np.float64))
        elif field["type"] == "string":
            if column.dtype != "category":
                table[field["name"]] = column.astype("str").fillna("")
        else:
            table[field["name"]] = column.astype(
                "int64" if field["type"] == "integer" else "boolean"
            )
    if len(broken := violations(table, schema)):
        position, name, problem = broken.iloc[0]
        raise AssertionError(
            f"{schema['name']}: {name} {problem}: {table.iloc[position].to_dict()}"
        )
    return table


def _rounded(values: np.ndarray) -> np.ndarray:
    """To significant digits, but never to less than whole persons. A rounding error becomes 0."""
    size = np.abs(values)
    scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(np.log10(np.fmax(size, _NIL))), 0)
    return np.where(size < _NIL, 0, np.round(values * scale) / scale)
