"""What ``diff`` returns, and changes in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .changes import COMPARED
from .words import counted, figure, listed

_NOUNS = {
    "indicators": "indicator value",
    "cohort_replacement": "cohort value",
    "verdicts": "verdict",
    "findings": "finding",
}
_EXAMPLES = 5


@dataclass(frozen=True, eq=False, repr=False)
class Difference:
    """What changed from one package, or one vintage of inputs, to another. ``print`` it."""

    changes: pd.DataFrame
    """Every row that was added, removed or changed, with the fields of a revisions table.

    For inputs, the status is the source's flags, and old_file and new_file follow.
    """
    summary: list[str]
    """The same in plain sentences."""

    def __repr__(self) -> str:
        parts = ["\n".join(self.summary)]
        for table, rows in self.changes.groupby("table", sort=False):
            parts += ["\n  ".join(lines) for lines in _examples(str(table), rows) if lines[1:]]
        return "\n\n".join(parts)


def sentences(changes: pd.DataFrame) -> Iterator[str]:
    """A sentence for each table that has changes."""
    for table, rows in changes.groupby("table", sort=False):
        changed = rows[rows["change"] == "changed"]
        revised, restated = _revised(changed), changed["old_status"] != changed["new_status"]
        counts = {
            "added": (rows["change"] == "added").sum(),
            "removed": (rows["change"] == "removed").sum(),
            "revised": revised.sum(),
            f"with {_restatement(str(table))}": restated.sum(),
            "changed in other fields": (~revised & ~restated).sum(),
        }
        noun = _NOUNS.get(str(table), f"{table} cell".replace("_", " "))
        clauses = [f"{count:,} {what}" for what, count in counts.items() if count]
        geos = rows["geo"].unique().tolist()
        where = listed(geos) if len(geos) <= _EXAMPLES else counted(len(geos), "population")
        yield f"{noun.capitalize()}s: {listed(clauses)}, for {where}."


def _restatement(table: str) -> str:
    special = {"findings": "another severity or waiver", "verdicts": "another verdict or status"}
    return special.get(table, "another status" if table in COMPARED else "other flags")


def _revised(changed: pd.DataFrame) -> pd.Series:
    """A value that the gate now withholds or releases has a new status, and is not revised."""
    same_status = changed["old_status"] == changed["new_status"]
    has_both = changed[["old_value", "new_value"]].notna().all(axis=1)
    differs = changed["fields"].str.contains(r"\b(?:value|observed)\b")
    return differs & (has_both | same_status | ~changed["table"].isin(COMPARED))


def _examples(table: str, rows: pd.DataFrame) -> Iterator[list[str]]:
    """Headed lists of the changes that matter most."""
    changed = rows[rows["change"] == "changed"]
    if table != "findings":
        revised = changed[_revised(changed)]
        size = (revised["new_value"] - revised["old_value"]).abs()
        if table in COMPARED:  # Indicators differ in their units.
            size /= revised[["old_value", "new_value"]].abs().max(axis=1)
        largest = revised.loc[size.sort_values(ascending=False, kind="stable").index]
        yield _list(f"Largest revisions in {table}", largest, "value")
    if table in COMPARED:
        moved = rows if table == "findings" else changed
        moved = moved[moved["old_status"] != moved["new_status"]]
        grave = (moved["old_status"] + moved["new_status"]).str.contains("error|withheld")
        gravest = moved.loc[grave.sort_values(ascending=False, kind="stable").index]
        yield _list(f"Changes of status in {table}", gravest, "status")


def _list(heading: str, rows: pd.DataFrame, field: str) -> list[str]:
    lines = [_line(row, field) for row in rows.head(_EXAMPLES).to_dict("records")]
    more = [f"and {len(rows) - _EXAMPLES:,} more"] * (len(rows) > _EXAMPLES)
    return [f"{heading}:", *lines, *more]


def _line(row: dict[Any, Any], field: str) -> str:
    labels = [row["item"], row["sex"] and f"sex {row['sex']}", row["age"] and f"age {row['age']}"]
    what = ", ".join(filter(None, [*labels, row["basis"]]))
    old, new = (
        figure(each) if field == "value" else each or "none"
        for each in (row[f"old_{field}"], row[f"new_{field}"])
    )
    files = " to ".join(dict.fromkeys(filter(None, map(row.get, ("old_file", "new_file")))))
    return f"{row['geo']} {row['year']}, {what}: from {old} to {new}" + (files and f" ({files})")
