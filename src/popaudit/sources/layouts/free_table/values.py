"""Which columns hold the values, and the labels that run across them."""

import re

from popaudit.sources.layouts.free_table.across import REST, ROLE, TOTAL, leading_dimension
from popaudit.sources.layouts.free_table.columns import TableColumn
from popaudit.sources.layouts.free_table.header import Header
from popaudit.sources.problems import NotData, Unreadable, listed, quoted
from popaudit.sources.vocabulary import is_total, life_table_function, meaning, words

Columns = list[TableColumn]

_SHARE = re.compile(r"%|\b(?:share|per ?cent(?:age)?|sex ratio)\b", re.I)


def value_columns(
    header: Header, columns: Columns, *, is_stated: bool, is_mapped: bool
) -> tuple[Columns, Columns]:
    """The columns of values, and those with other figures: shares, or marriages beside births."""
    named = [c for c in columns if c.role == "value" and c.reading.keys() <= {ROLE, REST}]
    has_rival = any(c.role is None and _is_called_a_table(c) for c in columns)
    if len(named) == 1 and len(header.rows) == 1 and (is_mapped or not has_rival):
        named[0].reading = {}
        return named, []

    free = [c for c in columns if c.role in (None, "value") and c.reading.get(ROLE) != "flags"]
    shares = [c for c in free if _SHARE.search(c.heading)]
    counts = [c for c in free if not _SHARE.search(c.heading)]
    if not any(header.has_a_number(c.position) for c in counts):
        counts, shares = free, []  # then the shares are the values, and are refused as scaled
    numeric = [c for c in counts if header.holds_numbers(c.position)]
    known = [c for c in counts if c.role or c.reading.keys() - {REST}]
    if not is_stated:
        known = [c for c in known if not _only_sounds_like_values(header, c)]
    if not known:
        return [_only_numbers(header, numeric, columns)], shares
    others = _numbers_beside(known, numeric, header, columns)
    if all("table" in c.reading and "year" not in c.reading for c in known):
        return known, shares + others
    return sorted(known + others, key=lambda column: column.position), shares


def _is_called_a_table(column: TableColumn) -> bool:
    return "table" in column.reading and bool(meaning("table", column.heading))


def _only_sounds_like_values(header: Header, column: TableColumn) -> bool:
    """A column "Women's region" holds labels, but "Deaths" holds values even if damaged."""
    is_vague = column.reading.keys() & {REST, "table"} and not meaning("table", column.heading)
    return bool(is_vague) and not header.holds_numbers(column.position)


def _numbers_beside(known: Columns, numeric: Columns, header: Header, columns: Columns) -> Columns:
    """Further columns of numbers. They count as values, so that a mistyped year is reported."""
    start, candidates = known[0].position, {*numeric} - {*known}
    has_places = any(column.holds_places for column in columns)
    for column in reversed(columns[:start]):
        if column not in candidates or _are_labels(header, column, has_places=has_places):
            break
        start = column.position
    return [
        column
        for column in numeric
        if column.position >= start
        and column in candidates
        and (column.is_named or header.has_a_number(column.position))
        and (header.cells(column.position) or column.position < known[-1].position)
    ]


def _are_labels(header: Header, column: TableColumn, *, has_places: bool) -> bool:
    """Of a column of numbers before the values: that it may be ages, or the codes of places."""
    if not column.is_named or re.search(r"[ck]ode?|\b(?:id|nr|no)\b", words(column.heading)):
        return True
    if re.search(r"\d", column.heading):
        return False
    counts_up = header.cells(column.position)[:3] == ["0", "1", "2"]
    return counts_up or not has_places


def _only_numbers(header: Header, numeric: Columns, columns: Columns) -> TableColumn:
    """Where no heading is known, the values are the one column that has numbers."""
    filled = [c for c in numeric if header.has_a_number(c.position)]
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
    likeliest = next((c.heading for c in filled if is_total(c.heading)), filled[-1].heading)
    pairs = [f'{name} = "HEADING"' for name in wanted] + [f"value = {quoted(likeliest)}"]
    raise (Unreadable if roles & {"year", "sex", "age"} else NotData)(
        f"it is not clear which of the columns {headings} holds the values",
        mapping=f"columns = {{ {', '.join(pairs)} }}  # leave out what it lacks\n"
        '# or, if each heading is a place: across = "geo"',
    )


def labels_across(values: Columns) -> dict[str, list[str]]:
    """For each dimension that the header gives, the label of each column of values."""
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


def _complete_tables(values: Columns) -> None:
    """Beside a column "Deaths", say what "mx" is, and do not take "Women" for female deaths."""
    named = [column for column in values if "table" in column.reading]
    if not named:
        return
    sexes = [column for column in values if column.reading.keys() == {"sex"}]
    if len(sexes) == 1:
        pair = f"{quoted(named[0].heading)} and {quoted(sexes[0].heading)}"
        raise Unreadable(f"it is not clear how {pair} relate", mapping=_choose(named[0]))
    for column in values:
        if measure := column.reading.get("measure"):
            column.reading["table"] = "life_table" if life_table_function(measure) else "balance"


def _label(column: TableColumn, name: str) -> str:
    """What a heading says of a dimension. "Births" beside "Male deaths" is for both sexes."""
    reading = column.reading
    if name in reading:
        return reading[name]
    is_whole = reading.keys() & {TOTAL, ROLE, "table"} and REST not in reading
    if name == REST:
        return "total" if is_whole else ""
    return "total" if is_whole and name in ("sex", "age", "measure") else column.heading


def _check_distinct(values: Columns, across: dict[str, list[str]]) -> None:
    first: dict[tuple[str, ...], TableColumn] = {}
    for index, column in enumerate(values):
        other = first.setdefault(tuple(labels[index] for labels in across.values()), column)
        if other is not column:
            pair = f"{quoted(other.heading)} and {quoted(column.heading)}"
            mapping = "" if other.heading == column.heading else _choose(other)
            raise Unreadable(f"the columns {pair} cannot be told apart", mapping=mapping)


def _choose(column: TableColumn) -> str:
    return f"columns = {{ value = {quoted(column.heading)} }}  # the one to read"


def captions_of(header: Header, values: Columns) -> list[str]:
    """The words above the values, lowest first, which may say what the table holds."""
    speaking = [column for column in values if REST not in column.reading]
    if not speaking or any({REST, "year"} <= column.reading.keys() for column in values):
        speaking = values
    texts = (row[column.position] for row in reversed(header.rows) for column in speaking)
    return [text for text in dict.fromkeys(texts) if re.search(r"[^\W\d]{3}|%", text)]
