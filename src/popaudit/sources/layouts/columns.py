"""What each column of a free-form table is: labels, values or flags."""

import re
from dataclasses import dataclass

from popaudit.sources.layouts.across import (
    REST,
    ROLE,
    TOTAL,
    Reading,
    leading_dimension,
    read_heading,
)
from popaudit.sources.layouts.header import Header, is_number
from popaudit.sources.layouts.headings import corner, dimension_of, other_dimension, role_of
from popaudit.sources.melt import NO_COLUMN, Plan
from popaudit.sources.options import FileMapping
from popaudit.sources.places import known_code
from popaudit.sources.problems import NotData, Note, Unreadable, listed, quoted
from popaudit.sources.vocabulary import (
    FLAG_LETTERS,
    age_label,
    life_table_function,
    meaning,
    sex_code,
    words,
    year_label,
)

TWIN = "="
"""Joins a dimension to the position of a second column that gives it: a name beside a code."""


@dataclass(eq=False)
class _Column:
    position: int
    heading: str
    """The lowest cell of the header that is filled, or "column 3"."""
    role: str | None
    reading: Reading
    is_named: bool


def plan_columns(header: Header, mapping: FileMapping, note: Note) -> tuple[Plan, list[str]]:
    """The plan, and the headings of the values, which may say what the table holds."""
    columns = [_column(header, position, mapping) for position in range(len(header.rows[0]))]
    _check_mapping(columns, mapping)
    free = [column for column in columns if column.role in (None, "value", "flags")]
    declared = _read_across(header, columns, free, mapping)
    values = _value_columns(header, columns, declared, "value" in mapping.columns, note)
    flags = [column for column in free if _holds_flags(header, column, values)]

    plan = Plan(header.last, {}, [column.position for column in values])
    plan.across = _across(values)
    plan.flags = _pair_flags(values, flags)
    taken = {column.position for column in values + flags}
    for column in (column for column in columns if column.position not in taken):
        if column.role is None and not column.is_named and _counts_rows(header, column, columns):
            continue
        name = _dimension(header, column, columns, plan, mapping)
        if name in plan.across:
            raise Unreadable(f"both the column {quoted(column.heading)} and the header give {name}")
        plan.labels[f"{name}{TWIN}{column.position}" if name in plan.labels else name] = (
            column.position
        )
    understood = [column for column in values if REST not in column.reading] or values
    if any(REST in column.reading and "year" in column.reading for column in values):
        understood = values
    texts = (row[column.position] for row in reversed(header.rows) for column in understood)
    return plan, [text for text in dict.fromkeys(texts) if re.search(r"[^\W\d]{3}|%", text)]


def _column(header: Header, position: int, mapping: FileMapping) -> _Column:
    filled = [row[position] for row in header.rows if row[position]]
    heading = filled[-1] if filled else f"column {position + 1}"
    return _Column(position, heading, role_of(heading, mapping), {}, bool(filled))


def _check_mapping(columns: list[_Column], mapping: FileMapping) -> None:
    for role, heading in mapping.columns.items():
        if all(column.role != role for column in columns):
            found = listed((column.heading for column in columns), 12)
            raise Unreadable(f"the mapping names a column {quoted(heading)}, but it has {found}")


def _read_across(
    header: Header, columns: list[_Column], free: list[_Column], mapping: FileMapping
) -> bool:
    """Fill in each column's reading. True if the header itself says what runs across."""
    any_declared = False
    stub = [column for column in columns if column.role not in (None, "value", "flags")]
    lowest = max(
        (at for at, row in enumerate(header.rows) if any(row[c.position] for c in free)), default=0
    )
    for at, row in enumerate(header.rows):
        declared: str | None = mapping.across if at == lowest and mapping.across else None
        for column in stub:
            cell = row[column.position]
            if name := corner(cell)[1] or (cell if cell != column.heading else ""):
                declared = declared or dimension_of(name, mapping)
        cells, carried = [], ""
        for column in free:
            # A merged cell has its text in the first of its columns only.
            carried = row[column.position] or (carried if at < lowest and column.is_named else "")
            cells.append(carried)
        readings = [read_heading(cell, mapping) for cell in cells]
        leading = declared or leading_dimension(readings) or _places_or_rest(cells, columns, at)
        for column, cell, reading in zip(free, cells, readings, strict=True):
            if not cell or column.role == "flags":
                continue
            if (
                leading not in ("year", "sex", "age", "table", "measure", REST)
                and ROLE not in reading
            ):
                reading = {leading: cell}
            elif reading.keys() == {TOTAL} or (leading == "sex" and sex_code(cell)):
                reading = {"sex" if leading == "table" else leading: cell}
            elif declared and leading not in reading and ROLE not in reading:
                reading = {leading: cell}
            column.reading |= reading
        any_declared |= declared is not None or leading == "geo"
    return any_declared


def _places_or_rest(cells: list[str], columns: list[_Column], row: int) -> str:
    places = [cell for cell in cells if known_code(cell)]
    has_geo = any(column.role in ("geo", "region") for column in columns)
    if not has_geo and len(places) > 1 and 2 * len(places) > len([*filter(None, cells)]):
        return "geo"
    return REST


def _value_columns(
    header: Header, columns: list[_Column], declared: bool, is_mapped: bool, note: Note
) -> list[_Column]:
    named = [c for c in columns if c.role == "value" and c.reading.keys() <= {ROLE, REST}]
    rivals = [
        c
        for c in columns
        if c.role is None and "table" in c.reading and meaning("table", c.heading)
    ]
    if len(named) == 1 and len(header.rows) == 1 and (is_mapped or not rivals):
        named[0].reading = {}
        return named
    free = [c for c in columns if c.role in (None, "value") and c.reading.get(ROLE) != "flags"]
    numeric = [c for c in free if header.holds_numbers(c.position)]
    known = [c for c in free if c.reading.keys() - {REST} or c.role]
    if not declared:
        # "Women's region" holds labels. A column that is called "Deaths" holds values, come what may.
        known = [
            c
            for c in known
            if c in numeric or meaning("table", c.heading) or not c.reading.keys() & {REST, "table"}
        ]
    if not known:
        return [_only_numbers(header, numeric, columns)]
    # Numbers next to the known columns are values too, so that a mistyped year is reported.
    start = known[0].position
    while start and columns[start - 1] in numeric and _could_be_values(columns[start - 1], columns):
        start -= 1
    later = [c for c in numeric if c.position >= start and c not in known]
    later = [c for c in later if c.is_named or any(map(is_number, header.cells(c.position)))]
    later = [c for c in later if header.cells(c.position) or c.position < known[-1].position]
    if later and all("table" in c.reading and "year" not in c.reading for c in known):
        note(f"left out the columns {listed(c.heading for c in later)}")
        for column in later:
            column.role = "unused"
        return known
    return sorted(known + later, key=lambda column: column.position)


def _could_be_values(column: _Column, columns: list[_Column]) -> bool:
    """Of a column of numbers before the values: that it is not the codes of the places."""
    if not column.is_named or re.search(r"[ck]ode?|\b(?:id|nr|no)\b", words(column.heading)):
        return False
    has_places = any(other.role in ("geo", "region") for other in columns)
    return has_places or bool(re.search(r"\d", column.heading))


def _only_numbers(header: Header, numeric: list[_Column], columns: list[_Column]) -> _Column:
    filled = [c for c in numeric if any(map(is_number, header.cells(c.position)))]
    filled = [c for c in filled if c.is_named] or filled
    if len(filled) == 1:
        filled[0].reading = {}
        return filled[0]
    roles = {column.role for column in columns}
    if not filled:
        is_table = "year" in roles and roles & {"sex", "age"}
        raise (Unreadable if is_table else NotData)("it has no column of values")
    headings = listed((column.heading for column in columns), 12)
    wanted = [name for name in ("geo", "year", "sex", "age") if name not in roles]
    pairs = [f'{name} = "HEADING"' for name in wanted] + [f"value = {quoted(filled[-1].heading)}"]
    raise (Unreadable if roles & {"year", "sex", "age"} else NotData)(
        f"it is not clear which of the columns {headings} holds the values",
        mapping=f"columns = {{ {', '.join(pairs)} }}  # leave out what it lacks\n"
        '# or, if each heading is a place: across = "geo"',
    )


def _holds_flags(header: Header, column: _Column, values: list[_Column]) -> bool:
    if "flags" in (column.role, column.reading.get(ROLE)):
        return True
    if (
        column.is_named
        or column in values
        or all(v.position != column.position - 1 for v in values)
    ):
        return False
    letters = re.compile(rf"[{FLAG_LETTERS}@|(), ]+", re.I)
    return all(map(letters.fullmatch, header.cells(column.position)))


def _pair_flags(values: list[_Column], flags: list[_Column]) -> list[list[int]]:
    """A column of flags belongs to the values that it names or follows, or to the whole row."""
    if len(values) == 1 or (
        len(flags) == 1
        and flags[0].role == "flags"
        and (not values[0].position < flags[0].position < values[-1].position)
    ):
        return [[column.position] for column in flags]
    paired = [NO_COLUMN] * len(values)
    for column in flags:
        labels = {name: label for name, label in column.reading.items() if name != ROLE}
        owners = [
            index
            for index, value in enumerate(values)
            if (
                labels.items() <= value.reading.items()
                if labels
                else value.position < column.position
            )
        ]
        if not owners or paired[owners[-1]] != NO_COLUMN:
            raise Unreadable(f"it is not clear which values {quoted(column.heading)} are flags of")
        paired[owners[-1]] = column.position
    return [paired] if flags else []


def _across(values: list[_Column]) -> dict[str, list[str]]:
    _complete_tables(values)
    readings = [column.reading for column in values]
    names = list(dict.fromkeys(name for r in readings for name in r if name not in (ROLE, TOTAL)))
    if len({reading["table"] for reading in readings if "table" in reading}) == 1:
        names.remove("table")  # it is a guess, which the mapping and --table outrank
    leading = leading_dimension(readings)
    if leading and REST in names and not any({REST, leading} <= r.keys() for r in readings):
        names.remove(REST)  # such a heading is reported as a label that is not understood
    across = {name: [_label(column, name) for column in values] for name in names}
    _check_distinct(values, across)
    return across


def _complete_tables(values: list[_Column]) -> None:
    """Beside a column "Deaths", say what "mx" is, and do not take "Women" for female deaths."""
    named = [column for column in values if "table" in column.reading]
    sexes = [column for column in values if column.reading.keys() == {"sex"}]
    if named and len(sexes) == 1:
        pair = f"{quoted(named[0].heading)} and {quoted(sexes[0].heading)}"
        raise Unreadable(f"it is not clear how {pair} relate", mapping=_choose(named[0]))
    for column in values if named else []:
        if measure := column.reading.get("measure"):
            column.reading["table"] = "life_table" if life_table_function(measure) else "balance"


def _label(column: _Column, name: str) -> str:
    """What a heading says of a dimension. "Births" beside "Male deaths" is for both sexes."""
    reading = column.reading
    if name in reading:
        return reading[name]
    if name == REST:
        return "total" if reading.keys() & {TOTAL, ROLE, "table"} else ""
    is_whole = REST not in reading and reading.keys() & {TOTAL, ROLE, "table"}
    return "total" if is_whole and name in ("sex", "age", "measure") else column.heading


def _choose(column: _Column) -> str:
    return f"columns = {{ value = {quoted(column.heading)} }}  # the one to read"


def _check_distinct(values: list[_Column], across: dict[str, list[str]]) -> None:
    first: dict[tuple[str, ...], _Column] = {}
    for index, column in enumerate(values):
        other = first.setdefault(tuple(labels[index] for labels in across.values()), column)
        if other is not column:
            pair = f"{quoted(other.heading)} and {quoted(column.heading)}"
            mapping = "" if other.heading == column.heading else _choose(other)
            raise Unreadable(f"the columns {pair} cannot be told apart", mapping=mapping)


def _counts_rows(header: Header, column: _Column, columns: list[_Column]) -> bool:
    """Whether a column only numbers the rows, as pandas and R do, and cannot be the ages."""
    cells = header.cells(column.position)
    return (
        column.position == 0
        and all(map(str.isdecimal, cells))
        and {"age", "year"}
        <= {other.role for other in columns} | {n for o in columns for n in o.reading}
    )


def _dimension(
    header: Header, column: _Column, columns: list[_Column], plan: Plan, mapping: FileMapping
) -> str:
    if column.role == "unused":
        return f"{TWIN}{column.position}"
    if column.role not in (None, "value"):
        return "geo" if column.role == "region" else dimension_of(column.heading, mapping)
    given = {other.role for other in columns} | {*plan.across, *plan.labels, *mapping.fixed}
    given |= {"geo"} if "region" in given else set()
    guess = _guess(header.cells(column.position), is_named=column.is_named)
    return guess if guess and guess not in given else other_dimension(column.heading)


def _guess(cells: list[str], *, is_named: bool) -> str | None:
    """The dimension that labels leave no doubt about. A heading could make ages durations."""
    sexes = set(map(sex_code, cells))
    if {"F", "M"} <= sexes and None not in sexes:
        return "sex"
    if cells and all(meaning("table", cell) not in (None, "doubt") for cell in cells):
        return "measure"
    if is_named or not cells:
        return None
    if None not in sexes and sexes != {"T"}:
        return "sex"
    if all(map(year_label, cells)):
        return "year"
    if all(map(age_label, cells)) and not all(map(str.isdecimal, cells)) and sexes != {"T"}:
        return "age"
    return "geo" if all(map(known_code, cells)) else None
