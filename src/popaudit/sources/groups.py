"""Labels that are written once for a group of rows, as in a table that is made to be read."""

import numpy as np

from popaudit.sources.column import Column, Mask
from popaudit.sources.headings import is_other
from popaudit.sources.problems import Note
from popaudit.sources.sheets import Body
from popaudit.sources.vocabulary import meaning, sex_code, without_footnote, year_label

_SUBHEADINGS = {"sex": sex_code, "year": year_label}


def fill_merged_cells(labels: dict[str, Column], note: Note) -> dict[str, Column]:
    """Repeat each label in the empty cells below it, where they look like merged cells."""
    filled = dict(labels)
    starts_a_group = np.zeros(1, bool)
    for name in filter(_can_group_rows, labels):  # from left to right
        empty = labels[name].equals("")[:, 0]
        # A merged cell stays within its group: the empty age beside a sex "Total" is not one.
        if _looks_merged(labels[name], empty) and not (empty & starts_a_group).any():
            filled[name] = labels[name].take(_last_marked(~empty)).compact()
            note(f"took each empty {name} to be the one above it")
        codes = filled[name].codes[:, 0]
        starts_a_group = starts_a_group | np.append(True, codes[1:] != codes[:-1])
    return filled


def _can_group_rows(name: str) -> bool:
    if is_other(name):
        return meaning("heading", name) == "breakdown"
    return name in ("geo", "year", "sex", "age", "measure", "partner")


def _looks_merged(labels: Column, empty: Mask) -> bool:
    """Merged cells leave most labels empty and never repeat one. A lost label does neither."""
    codes = labels.codes[:, 0]
    repeats = (codes[1:] == codes[:-1]) & ~empty[1:]
    return not empty[0] and 2 * int(empty.sum()) >= len(empty) and not repeats.any()


def read_subheadings(body: Body, is_data: Mask, given: set[str]) -> tuple[dict[str, Column], Mask]:
    """The labels from rows that hold only "Males" or "2020", and the rows that are left as data.

    The table must start with such a row, or those above the first would have no label.
    """
    first = [column.cell(int(is_data.argmax())) for column in body.columns] if is_data.any() else []
    if sum(map(bool, first)) != 1:
        return {}, is_data
    position = next(at for at, cell in enumerate(first) if cell)
    cells = body.columns[position].compact().map(without_footnote)
    is_alone = body.cells_filled() == 1
    for name, parse in _SUBHEADINGS.items():
        if name not in given and parse(without_footnote(first[position])):
            is_subheading = is_data & is_alone & cells.where(parse)
            rest = is_data & ~is_subheading
            return {name: cells.take(_last_marked(is_subheading)[rest, np.newaxis]).compact()}, rest
    return {}, is_data


def _last_marked(marked: Mask) -> np.ndarray:
    """For each row, the position of the nearest marked row at or above it."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))
