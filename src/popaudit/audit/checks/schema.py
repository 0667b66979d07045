"""Cells that break their table's schema."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popaudit.model.age_grid import ages_covered
from popaudit.model.slices import SEXES, TOP_AGE, TOTAL

from ..context import Context
from ..evidence import WITH_AGGREGATES, Evidence, Limits, check, graded
from ..words import subject


@check(
    id="schema",
    code="SCH",
    title="Invalid cells",
    level=0,
    explanation="Every cell must have known codes, a count that is not negative, and a key of its "
    "own. A cell that does not is set aside, and what would have read it is withheld.",
    advice="Correct the cell in the file.",
    source="The Table Schemas in schemas/inputs, applied with pandera",
    kinds=WITH_AGGREGATES,
    spoils=True,
)
def schema(context: Context, limits: Limits) -> Iterator[Evidence]:
    rows, reported = len(context.panel), context.data.reported
    tested = np.logical_or.reduce([table.any_figure for table in reported.tables.values()])
    for totals in reported.by_partner.values():
        tested[totals["row"]] = True
    yield Evidence(table="", tested=tested, severity=np.zeros(rows, np.int64), says=str)

    sex = reported.invalid["sex"].where(reported.invalid["sex"].isin(list(SEXES)), "")
    for (table, known_sex), cells in reported.invalid.groupby(["table", sex]):
        yield _invalid(str(table), str(known_sex), cells, rows)


def _invalid(table: str, sex: str, cells: pd.DataFrame, rows: int) -> Evidence:
    row = cells["row"].to_numpy()
    count = np.bincount(row, minlength=rows)
    spans = np.array(
        cells["age"].map({age: ages_covered(age) for age in cells["age"].unique()}).tolist()
    )
    first, last = np.full(rows, TOP_AGE), np.full(rows, TOTAL)
    np.minimum.at(first, row, spans[:, 0])
    np.maximum.at(last, row, spans[:, 1])
    example = cells.drop_duplicates("row").set_index("row").to_dict("index")

    def says(row: int) -> str:
        cell = example[row]
        what = (
            f"its {cell['field']} {cell['problem']}" if cell["field"] else f"it {cell['problem']}"
        )
        others = f" The same holds for {count[row] - 1:,} more." if count[row] > 1 else ""
        return (
            f"{subject(table)}: the cell for sex {cell['sex']}, age {cell['age']} in "
            f"{cell['file']} ({cell['value']:,.10g}) is invalid, because {what}.{others}"
        )

    return Evidence(
        table=table,
        sex=sex,
        ages=(first, last),
        tested=count > 0,
        severity=graded(error=count > 0),
        observed=count,
        limit=0,
        unit="cells",
        says=says,
    )
