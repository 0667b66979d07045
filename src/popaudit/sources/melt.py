"""From a sheet to a raw table, once a layout has said what each column is.

Empty rows, repeated headers and notes below the table are set aside here, for every layout.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from popaudit.sources.column import Column, Mask
from popaudit.sources.limits import HEAD_ROWS
from popaudit.sources.problems import Note, Unreadable, quoted
from popaudit.sources.raw import Description, RawTable
from popaudit.sources.sheet import Body, Row, Sheet

_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d\S*(?:\s\d\S*)*(?:\s\S{1,4})?|:")
_STARTS_A_NOTE = re.compile(
    r"[#*©]|\(?\d\)|(?:sources?|(?:foot)?notes?|last updated?|quelle|fuente|fonte)\b", re.I
)


@dataclass
class Plan:
    """What the columns of a sheet are, by their position."""

    header: int
    """The row of ``Sheet.head`` below which the body starts."""
    labels: dict[str, int]
    values: list[int]
    across: dict[str, list[str]] = field(default_factory=dict)
    """The labels in the header: for each dimension, one for each column of values."""
    flags: list[list[int]] = field(default_factory=list)
    """Each entry has one column for each column of values, or a single one for all."""


def melt(sheet: Sheet, plan: Plan, about: Description, note: Note) -> RawTable:
    header = sheet.head[plan.header]
    body = sheet.body(plan.header + 1, len(header))
    is_data = ~_is_filler(body, header)
    _drop_notes(body, plan, is_data, note)
    if not is_data.any():
        raise Unreadable("the table has a header but no rows")
    _check_widths(sheet, body, plan, is_data)

    rows = slice(None) if is_data.all() else is_data
    numbers = body.numbers[rows]

    def block(positions: list[int]) -> Column:
        return Column.join([body.columns[at].take(rows) for at in positions], np.column_stack)

    name_row = sheet.place
    headings = [header[position] for position in plan.values]

    def place(row: int, column: int) -> str:
        named = len(headings) > 1 and headings[column]
        return name_row(numbers[row]) + (f", column {quoted(headings[column])}" if named else "")

    labels = {name: block([at]).compact() for name, at in plan.labels.items()}
    labels |= {name: Column.of(texts).take(np.newaxis) for name, texts in plan.across.items()}
    flags = [block(positions).compact() for positions in plan.flags]
    return RawTable(about, labels, block(plan.values), place, flags, sheet.usual_decimal)


def _is_filler(body: Body, header: Row) -> Mask:
    """Empty rows, and the header again where files were joined end to end."""
    filler = np.zeros(len(body.numbers), bool)
    for cells in ([""] * len(header), header):
        rows = np.flatnonzero(body.columns[0].equals(cells[0]))
        for column, cell in zip(body.columns[1:], cells[1:], strict=True):
            if len(rows):
                rows = rows[column.take(rows).equals(cell)]
        filler[rows] = True
    overlong = [number for number, width in body.misfits.items() if width > len(header)]
    return filler & ~np.isin(body.numbers, overlong)


def _drop_notes(body: Body, plan: Plan, is_data: Mask, note: Note) -> None:
    """Clear ``is_data`` for comment lines, and for the rows after the last that looks like data."""
    first_column = body.columns[0]
    before = is_data.sum()
    for row in np.searchsorted(body.numbers, list(body.misfits)):
        is_data[row] &= not first_column.cell(row).startswith("#")
    last_rows = np.flatnonzero(is_data)[-HEAD_ROWS:]
    for position in reversed(range(len(last_rows))):
        cells = [column.cell(last_rows[position]) for column in body.columns]
        above = first_column.cell(last_rows[position - 1]) if position else ""
        if _looks_like_data(cells, above, plan):
            break
        is_data[last_rows[position]] = False
    if dropped := before - is_data.sum():
        note(f"{dropped} line{'s' * int(dropped > 1)} of notes not read")


def _looks_like_data(cells: Row, first_cell_above: str, plan: Plan) -> bool:
    if _STARTS_A_NOTE.match(cells[0]):
        return False
    values = [cells[position] for position in plan.values]
    if any(map(_STARTS_AS_NUMBER.fullmatch, values)):
        return True
    # A damaged last row must be reported, not taken for a note: it has its labels, or a value
    # in every column, or it starts as the row above does.
    if "year" in plan.labels and re.fullmatch(r"\d{4}", cells[plan.labels["year"]]):
        return True
    if cells[0].isdecimal() or (len(cells) > 2 and all(cells) and " " not in values[0]):
        return True
    return len(cells[0]) > 1 and first_cell_above.startswith(cells[0][:4])


def _check_widths(sheet: Sheet, body: Body, plan: Plan, is_data: Mask) -> None:
    """Some programs leave out empty cells at the end of every row. Any other misfit is damage."""
    width = len(body.columns)
    needed = max([*plan.values, *plan.labels.values()]) + 1
    rows = np.searchsorted(body.numbers, list(body.misfits))
    misfits = {
        number: cells
        for (number, cells), row in zip(body.misfits.items(), rows, strict=True)
        if is_data[row] and cells != width
    }
    last = body.numbers[is_data][-1]
    for number, cells in misfits.items():
        cut_off = number == last and len(misfits) == 1 and is_data.sum() > 1
        if cut_off or not needed <= cells <= width:
            cause = f"the row has {cells} cell{'s' * (cells > 1)} and the header has {width}"
            hint = "; the file may be cut off" if number == last and cells < width else ""
            raise Unreadable(cause + hint, sheet.place(number))
