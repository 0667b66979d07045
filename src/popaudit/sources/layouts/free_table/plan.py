"""From a header to the plan of its table: values first, then their flags, and labels last."""

from popaudit.sources.headings import dimension_of, other_dimension
from popaudit.sources.layouts.free_table.columns import TableColumn, columns_of, read_across
from popaudit.sources.layouts.free_table.flags import flag_columns, pair_flags
from popaudit.sources.layouts.free_table.header import Header
from popaudit.sources.layouts.free_table.values import captions_of, labels_across, value_columns
from popaudit.sources.melt import Plan
from popaudit.sources.options import FileMapping
from popaudit.sources.places import known_code
from popaudit.sources.problems import Note, Unreadable, listed, quoted
from popaudit.sources.vocabulary import age_label, exact_table, sex_code, year_label

TWIN = "\0"
"""Joins a dimension to the position of a second column that gives it: a name beside a code."""


def plan_columns(header: Header, mapping: FileMapping, note: Note) -> tuple[Plan, list[str]]:
    """The plan, and the headings of the values, which may say what the table holds."""
    columns = columns_of(header, mapping)
    is_stated = read_across(header, columns, mapping)
    is_mapped = "value" in mapping.columns
    values, unused = value_columns(header, columns, is_stated=is_stated, is_mapped=is_mapped)
    if unused:
        note(f"left out the columns {listed(column.heading for column in unused)}")
    flags = flag_columns(header, columns, values)

    plan = Plan(header.last, {}, [column.position for column in values], labels_across(values))
    plan.flags = pair_flags(values, flags)
    plan.unused = [column.position for column in unused]
    taken = {*values, *flags, *unused}
    given = {"geo" if column.holds_places else column.role or "" for column in columns}
    given |= {*plan.across, *mapping.fixed}
    for column in columns:
        if column in taken or _counts_rows(header, column, columns):
            continue
        name = _dimension(header, column, given, mapping)
        given.add(name)
        if name in plan.across:
            raise Unreadable(f"both the column {quoted(column.heading)} and the header give {name}")
        if name in plan.labels:
            name = f"{name}{TWIN}{column.position}"
        plan.labels[name] = column.position
    return plan, captions_of(header, values)


def _counts_rows(header: Header, column: TableColumn, columns: list[TableColumn]) -> bool:
    """Whether a column only numbers the rows, as pandas and R do, and cannot be the ages."""
    if column.position or column.role or column.is_named:
        return False
    given = {name for other in columns for name in (other.role, *other.reading)}
    return {"age", "year"} <= given and all(map(str.isdecimal, header.cells(0)))


def _dimension(header: Header, column: TableColumn, given: set[str], mapping: FileMapping) -> str:
    if column.is_stub:
        return "geo" if column.holds_places else dimension_of(column.heading, mapping)
    guess = _guess(header.cells(column.position), is_named=column.is_named)
    return guess if guess and guess not in given else other_dimension(column.heading)


def _guess(cells: list[str], *, is_named: bool) -> str | None:
    """The dimension that labels leave no doubt about. A heading could make ages durations."""
    sexes = set(map(sex_code, cells))
    if {"F", "M"} <= sexes and None not in sexes:
        return "sex"
    if 2 * sum(bool(exact_table(cell)) for cell in cells) > len(cells):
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
