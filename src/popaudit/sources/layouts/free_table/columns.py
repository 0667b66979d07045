"""What the header says of each column: its role, and the labels that stand above it."""

from dataclasses import dataclass, field

from popaudit.sources.headings import DIMENSIONS, corner, dimension_of, role_of
from popaudit.sources.layouts.free_table.across import (
    REST,
    ROLE,
    TOTAL,
    Reading,
    leading_dimension,
    read_heading,
)
from popaudit.sources.layouts.free_table.header import Header
from popaudit.sources.options import FileMapping
from popaudit.sources.places import known_code
from popaudit.sources.problems import Unreadable, listed, quoted
from popaudit.sources.vocabulary import sex_code

# What read_heading can tell from a label alone. A place or a partner needs the header's word.
_SELF_EVIDENT = ("year", "sex", "age", "table", "measure", REST)


@dataclass(eq=False)
class TableColumn:
    position: int
    heading: str
    """The lowest cell of the header that is filled, or "column 3"."""
    role: str | None
    is_named: bool
    reading: Reading = field(default_factory=dict)

    @property
    def is_stub(self) -> bool:
        """Whether its heading says that it holds labels."""
        return self.role not in (None, "value", "flags")

    @property
    def holds_places(self) -> bool:
        return self.role in ("geo", "region")


def columns_of(header: Header, mapping: FileMapping) -> list[TableColumn]:
    columns = []
    for position in range(len(header.rows[0])):
        heading = header.heading(position)
        name = heading or f"column {position + 1}"
        columns.append(TableColumn(position, name, role_of(name, mapping), bool(heading)))
    for role, heading in mapping.columns.items():
        if all(column.role != role for column in columns):
            found = listed((column.heading for column in columns), 12)
            raise Unreadable(f"the mapping names a column {quoted(heading)}, but it has {found}")
    return columns


def read_across(header: Header, columns: list[TableColumn], mapping: FileMapping) -> bool:
    """Fill in each column's reading. True if it is stated what runs across, and not inferred."""
    free = [column for column in columns if not column.is_stub]
    filled = [at for at, row in enumerate(header.rows) if any(row[c.position] for c in free)]
    lowest = max(filled, default=0)
    is_stated = False
    for at, row in enumerate(header.rows):
        stated = (at == lowest and mapping.across) or _named_in_stub(row, columns, mapping)
        cells = [row[c.position] for c in free] if at >= lowest else _spans(row, free, mapping)
        readings = [read_heading(cell, mapping) for cell in cells]
        leading = stated or leading_dimension(readings)
        if not leading:
            leading = "geo" if _are_places(cells, columns) else REST
        for column, cell, reading in zip(free, cells, readings, strict=True):
            if cell and column.role != "flags":
                column.reading |= _in_context(cell, reading, leading, is_stated=bool(stated))
        is_stated |= bool(stated) or leading == "geo"
    return is_stated


def _named_in_stub(row: list[str], columns: list[TableColumn], mapping: FileMapping) -> str | None:
    """The dimension that a row of the header gives itself: "GEO/TIME", or "TIME" above "GEO"."""
    for column in (column for column in columns if column.is_stub):
        cell = row[column.position]
        if name := corner(cell)[1] or (cell if cell != column.heading else ""):
            return dimension_of(name, mapping)
    return None


def _spans(row: list[str], columns: list[TableColumn], mapping: FileMapping) -> list[str]:
    """The cells of an upper row, where a merged cell has its text in its first column only."""
    cells, carried = [], ""
    for column in columns:
        carried = row[column.position] or (carried if column.is_named else "")
        # "Age group" above the ages labels nothing.
        cells.append("" if role_of(carried, mapping) in DIMENSIONS else carried)
    return cells


def _are_places(cells: list[str], columns: list[TableColumn]) -> bool:
    places = sum(bool(known_code(cell)) for cell in cells)
    is_most = places > 1 and 2 * places > sum(map(bool, cells))
    return is_most and not any(column.holds_places for column in columns)


def _in_context(cell: str, reading: Reading, leading: str, *, is_stated: bool) -> Reading:
    """A heading's reading, given the dimension that leads in its row: "Total" among sexes."""
    if ROLE not in reading and leading not in _SELF_EVIDENT:
        return {leading: cell}
    if reading.keys() == {TOTAL} or (leading == "sex" and sex_code(cell)):
        return {"sex" if leading == "table" else leading: cell}
    if is_stated and not reading.keys() & {leading, ROLE}:
        return {leading: cell}
    return reading
