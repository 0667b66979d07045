"""The one way in which text becomes cells: any delimiter and line end."""

import csv
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from popaudit.sources.column import Column
from popaudit.sources.limits import HEAD_CHARACTERS, HEAD_ROWS, MAX_RAGGED_ROWS, check_columns
from popaudit.sources.problems import Unreadable
from popaudit.sources.sheets import Body, Row

# In order of preference: a file with tabs or semicolons often has commas inside its cells.
_DELIMITERS = "\t;|, "
_NUMBER = re.compile(r"[-+]?\d[\d.,' ]*[a-z]{0,4}|:.{0,5}")
_HEAD_BYTES = 2**20


class TextSheet:
    """Delimited or space-padded text. Python reads the first rows, and Arrow all the others."""

    name = ""
    medium = "text"

    def __init__(self, content: bytes) -> None:
        if not content.isascii():
            content = content.replace("\u00a0".encode(), b" ")
        lines = _first_lines(content)
        self.delimiter = _delimiter(lines)
        if self.delimiter == " ":
            content = b"\n".join(b" ".join(line.split()) for line in content.splitlines())
            lines = _first_lines(content)
        self.usual_decimal = {",": ".", ";": ","}.get(self.delimiter, "")
        self._content = content
        self.head: list[Row] = []
        self._starts = [0]  # the line on which each row starts, since a cell can span lines
        self._offsets = np.cumsum([0, *map(len, lines)])
        rows = csv.reader(_decoded(lines), delimiter=self.delimiter, skipinitialspace=True)
        try:
            for row in islice(rows, HEAD_ROWS):
                self.head.append([cell.strip()[:HEAD_CHARACTERS] for cell in row])
                self._starts.append(rows.line_num)
        except csv.Error:
            pass  # a cell of over 128 KiB: no header lies beyond it, and body() reports it

    def place(self, number: int) -> str:
        return f"line {number}"

    def body(self, start: int, width: int) -> Body:
        check_columns(width)
        # Short and empty lines are padded to the header's width, which could fill any memory.
        lines = max(self._content.count(b"\n"), self._content.count(b"\r"))
        if lines * width > max(MAX_RAGGED_ROWS, 3 * len(self._content)):
            raise Unreadable(f"most of its {lines:,} lines are far shorter than its header")
        above = self._starts[start]
        offset = int(self._offsets[above])
        columns, misfits = self._parse(offset, width)
        fitting = len(columns[0].codes)
        numbers = np.arange(above + 1, above + 1 + fitting + len(misfits), dtype=np.int32)
        if misfits:
            columns = _put_back(columns, misfits)
        self._check_quotes(columns, numbers)
        widths = {above + 1 + index: len(row) for index, row in misfits.items()}
        return Body(columns, numbers, widths)

    def _parse(self, offset: int, width: int) -> tuple[list[Column], dict[int, Row]]:
        """The rows that have ``width`` cells, as columns, and the other rows by their position."""
        misfits: dict[int, str] = {}

        def set_aside(row: pyarrow.csv.InvalidRow) -> str:
            misfits[row.number - 1] = row.text
            return "skip" if len(misfits) <= MAX_RAGGED_ROWS else "error"

        if offset >= len(self._content):
            return [Column.of([])] * width, {}
        names = [str(index) for index in range(width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(self._content).slice(offset)),
                # With threads, Arrow does not know the number of a row that it sets aside.
                pyarrow.csv.ReadOptions(
                    column_names=names, use_threads=False, block_size=_HEAD_BYTES
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=self.delimiter,
                    newlines_in_values=b'"' in self._content,
                    ignore_empty_lines=False,
                    invalid_row_handler=set_aside,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string())),
                    check_utf8=False,
                ),
            )
            rows = {index: _cells(text, self.delimiter) for index, text in misfits.items()}
        except (pa.ArrowInvalid, csv.Error):
            cause = "a line is far too long, or a quotation mark is not closed"
            if len(misfits) > MAX_RAGGED_ROWS:
                cause = f"over {MAX_RAGGED_ROWS:,} rows do not have the header's {width} cells"
            raise Unreadable(cause) from None
        # A delimiter after the last cell is harmless. But where only some rows have a cell too
        # many, an unquoted "1,234" may have pushed their cells to the right.
        is_habit = len(rows) > table.num_rows
        for row in rows.values():
            while len(row) > width and not row[-1] and (is_habit or not row[width - 1].isdecimal()):
                row.pop()
        return [_unquoted(Column.from_arrow(cells)) for cells in table.columns], rows

    def _check_quotes(self, columns: list[Column], numbers: np.ndarray) -> None:
        """An unclosed quotation mark takes the rows below it into one cell, where they vanish."""
        if b'"' not in self._content:
            return
        whole_row = rf"[\r\n](?:[^\r\n]*[{self.delimiter}]){{{min(len(columns) - 1, 3)}}}"
        for column in columns:
            hit = pc.match_substring_regex(column.labels, whole_row).to_numpy(zero_copy_only=False)
            if hit.any():
                place = self.place(numbers[hit[column.codes].argmax()])
                raise Unreadable("a quotation mark is not closed", place)


def _first_lines(content: bytes) -> list[bytes]:
    return content[:_HEAD_BYTES].splitlines(keepends=True)[: 2 * HEAD_ROWS]


def _decoded(lines: Iterable[bytes]) -> list[str]:
    return [line.decode(errors="ignore") for line in lines]  # the last may stop mid-character


def _cells(line: str, delimiter: str) -> Row:
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _delimiter(lines: list[bytes]) -> str:
    """The first delimiter that sets numbers apart in a fair share of the lines."""
    texts = [text[:HEAD_CHARACTERS].strip("\r\n") for text in _decoded(lines)]
    scores = {mark: sum(_sets_a_number_apart(mark, text) for text in texts) for mark in _DELIMITERS}
    if not any(scores.values()):
        return next((mark for mark in _DELIMITERS if any(mark in text for text in texts)), ",")
    return next(mark for mark in _DELIMITERS if scores[mark] * 3 > max(scores.values()))


def _sets_a_number_apart(delimiter: str, line: str) -> bool:
    if delimiter not in line:
        return False
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return len(cells) > 1 and any(_NUMBER.fullmatch(cell.strip()) for cell in cells)


def _unquoted(column: Column) -> Column:
    """Arrow keeps the quotation marks of a cell that has a space before them."""
    if not pc.any(pc.starts_with(column.labels, '"')).as_py():
        return column
    return Column(column.codes, pc.replace_substring_regex(column.labels, r'^"(.*)"$', r"\1"))


def _put_back(columns: list[Column], misfits: dict[int, Row]) -> list[Column]:
    """The columns with the rows that were set aside in their places again, cut or padded."""
    is_misfit = np.zeros(len(columns[0].codes) + len(misfits), bool)
    is_misfit[list(misfits)] = True
    order = np.empty(len(is_misfit), np.intp)
    order[np.argsort(is_misfit, kind="stable")] = np.arange(len(order))
    whole = []
    for index, column in enumerate(columns):
        cells = Column.of([row[index] if index < len(row) else "" for row in misfits.values()])
        whole.append(Column.join([column, cells], np.concatenate).take(order))
    return whole
