"""Rows and columns of text, whether they come from a text file, a workbook or a DataFrame."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from popaudit.sources.column import Codes, Column
from popaudit.sources.limits import HEAD_ROWS

Row = list[str]


@dataclass(frozen=True)
class Body:
    """The rows below a header."""

    columns: list[Column]
    numbers: Codes
    """Each row's number, as an editor or a spreadsheet shows it."""
    misfits: dict[int, int]
    """By row number, how many cells a row has if that is not as many as the header has."""


class Sheet(Protocol):
    """A layout looks for its header in ``head``, and then asks for the body below it."""

    head: list[Row]
    name: str
    usual_decimal: str

    def body(self, start: int, width: int) -> Body: ...

    def place(self, number: int) -> str: ...


class CellSheet:
    """A worksheet, or one of several tables that are stacked on it."""

    usual_decimal = ""

    def __init__(self, name: str, rows: list[Row], first_number: int = 1) -> None:
        self.name = name
        self.head = rows[:HEAD_ROWS]
        self._rows = rows
        self._first_number = first_number

    def body(self, start: int, width: int) -> Body:
        rows = self._rows[start:]
        numbers = np.arange(len(rows)) + self._first_number + start
        columns = [Column.of([row[index] for row in rows]) for index in range(width)]
        return Body(columns, numbers, {})

    def place(self, number: int) -> str:
        return f"sheet {self.name}, row {number}"
