"""Lines of delimited text to columns, through Arrow. A long file is parsed in pieces."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from popaudit.parallel import on_threads
from popaudit.sources.column import Column
from popaudit.sources.limits import MAX_RAGGED_ROWS
from popaudit.sources.problems import Unreadable

TOO_LONG = "a line is far too long, or a quotation mark is not closed"

_BLOCK_BYTES = 8 * 2**20
_PIECE_BYTES = 32 * 2**20
"""Arrow takes four bytes for every cell, more than the text does. Our codes take one or two."""


class Parsed(NamedTuple):
    columns: list[Column]
    """Of the rows that have the expected number of cells."""
    misfits: dict[int, str]
    """The text of the other rows, by their position."""


def parse_lines(content: bytes, start: int, delimiter: str, width: int) -> Parsed:
    """The rows from the byte ``start`` on, which should have ``width`` cells."""
    if start >= len(content):
        return Parsed([Column.of([])] * width, {})
    has_quotes = b'"' in content
    parse = partial(_parse, delimiter=delimiter, width=width, has_quotes=has_quotes, ragged=[])
    # Between quotation marks, the end of a line is not the end of a row.
    pieces = [pa.py_buffer(content)[start:]] if has_quotes else _pieces(content, start)
    return parse(pieces[0]) if len(pieces) == 1 else _joined(on_threads(parse, pieces))


def _pieces(content: bytes, start: int) -> list[pa.Buffer]:
    pieces = []
    while start < len(content):
        stop = content.find(b"\n", start + _PIECE_BYTES) + 1 or len(content)
        pieces.append(pa.py_buffer(content)[start:stop])
        start = stop
    return pieces


def _parse(
    lines: pa.Buffer, delimiter: str, width: int, has_quotes: bool, ragged: list[int]
) -> Parsed:
    """``ragged`` gathers the misfits of all pieces, so that their limit holds for the file."""
    misfits: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        misfits[row.number - 1] = row.text
        ragged.append(row.number)
        return "skip" if len(ragged) <= MAX_RAGGED_ROWS else "error"

    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(lines),
            # With threads, Arrow does not know the number of a row that it sets aside.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=has_quotes,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string())),
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        too_ragged = f"over {MAX_RAGGED_ROWS:,} rows do not have the header's {width} cells"
        raise Unreadable(too_ragged if len(ragged) > MAX_RAGGED_ROWS else TOO_LONG) from None
    # Each block has labels of its own. Combined, they are few enough for narrow codes.
    columns = (pa.chunked_array([cells.combine_chunks()]) for cells in table.columns)
    return Parsed(list(map(Column.from_arrow, columns)), misfits)


def _joined(pieces: list[Parsed]) -> Parsed:
    """The pieces are used up, column by column."""
    misfits: dict[int, str] = {}
    above = 0
    for piece in pieces:
        misfits |= {above + position: text for position, text in piece.misfits.items()}
        above += len(piece.columns[0].codes) + len(piece.misfits)
    columns = []
    while pieces[0].columns:
        columns.append(Column.join([piece.columns.pop(0) for piece in pieces], np.concatenate))
    return Parsed(columns, misfits)
