"""Any long or wide table: an office's own, one saved from a Eurostat client, or popaudit's.

header.py finds the header, across.py and columns.py read its cells, and plan.py decides which
columns hold values, flags and labels.
"""

import re

import numpy as np

from popaudit.sources.column import Column
from popaudit.sources.headings import dimension_of, is_other, role_of
from popaudit.sources.layouts.free_table.across import REST
from popaudit.sources.layouts.free_table.header import Header, find_header, guess_header
from popaudit.sources.layouts.free_table.plan import TWIN, plan_columns
from popaudit.sources.melt import melt
from popaudit.sources.options import FileMapping
from popaudit.sources.places import is_code
from popaudit.sources.problems import Note, Unreadable, quoted
from popaudit.sources.raw import Description, RawTable
from popaudit.sources.sheets import Sheet
from popaudit.sources.vocabulary import words

_OWN_HEADER = ["table", "geo", "year", "sex", "age", "value", "flags"]


def parse(sheet: Sheet, mapping: FileMapping, note: Note) -> RawTable | None:
    header = find_header(sheet.head, mapping) or guess_header(sheet.head)
    if header is None:
        return None
    headings = [words(cell) for cell in header.rows[-1]]
    about = Description(f"table in a {sheet.medium}" if sheet.name else f"{sheet.medium} table")
    is_own = headings[: len(_OWN_HEADER)] == _OWN_HEADER
    if is_own:
        about.layout, about.coded = f"popaudit {sheet.medium}", True
        about.decimal = "" if sheet.usual_decimal == "," else "."
    elif _is_eurostat(headings):
        about.layout, about.producer, about.coded = f"Eurostat {sheet.medium}", "eurostat", True
    raw = read_table(sheet, header, about, mapping, note)
    about.captions += [sheet.name, *(", ".join(cells) for cells in header.above)]
    _add_settings(raw, header, mapping)
    _move_marks(raw)
    if mapping.sheets and sheet.name:
        raw.labels[mapping.sheets] = Column.constant(sheet.name)
    if is_own:  # what popaudit printed as the name of a region must stay one
        about.regional = not all(map(is_code, raw.labels["geo"].texts))
    return raw


def read_table(
    sheet: Sheet, header: Header, about: Description, mapping: FileMapping, note: Note
) -> RawTable:
    plan, about.captions = plan_columns(header, mapping, note)
    plan.is_for_the_eye = not about.coded or bool(sheet.name)
    raw = melt(sheet, plan, about, note)
    headings = {name: header.heading(at) for name, at in plan.labels.items()}
    for twin in [name for name in raw.labels if TWIN in name]:
        name, labels = twin.rpartition(TWIN)[0], raw.labels.pop(twin)
        if _is_better(labels, headings[twin], raw.labels[name], headings[name], name):
            raw.labels[name], headings[name] = labels, headings[twin]
    about.regional = role_of(headings.get("geo", ""), mapping) == "region"
    return raw


def _is_eurostat(headings: list[str]) -> bool:
    """Eurostat's clients and its old explorer keep the names of its dimensions."""
    names = {word for heading in headings for word in (heading, heading.partition(" ")[0])}
    has_time = "time" in names or any(
        heading.endswith(("time", "time period")) for heading in names
    )
    return "geo" in names and has_time and bool(names & {"unit", "freq", "indic de", "agedef"})


def _is_better(twin: Column, twin_heading: str, first: Column, heading: str, name: str) -> bool:
    """Of two columns for one dimension, the finer is read; of a code and its name, the code."""
    finer, coarser = twin.determines(first), first.determines(twin)
    if finer and coarser:
        is_name = re.compile("label|name", re.I).search
        if name == "geo" and all(map(is_code, twin.texts)) != all(map(is_code, first.texts)):
            return all(map(is_code, twin.texts))
        if name in ("sex", "age"):  # an office's codes for these are its own
            return bool(is_name(twin_heading)) or "code" in heading.lower()
        return bool(is_name(heading))
    if (finer or coarser) and name == "geo":
        return finer
    cause = f"the columns {quoted(heading)} and {quoted(twin_heading)} both give the {name}"
    mapping = f"columns = {{ {name} = {quoted(heading)} }}"
    raise Unreadable(cause, mapping="" if is_other(name) else mapping)


def _move_marks(raw: RawTable) -> None:
    """The "p" of a heading "2021 (p)" is a flag, and R's HMD client marks open ages in a column."""
    marks = raw.labels.get(REST)
    if marks and "year" in raw.labels and set(marks.texts) <= {"", "e", "p", "r"}:
        raw.flags.append(raw.labels.pop(REST))
    if "age" in raw.labels and (marks := raw.labels.pop("[OpenInterval]", None)):
        ages = raw.labels["age"]
        opened = ages.map(lambda age: "0-12" if age == "12" else f"{age}+")
        is_open = marks.map(str.lower).equals("true")
        raw.labels["age"] = Column.join(
            [ages, opened], lambda codes: np.where(is_open, codes[1], codes[0])
        ).compact()


def _add_settings(raw: RawTable, header: Header, mapping: FileMapping) -> None:
    """Lines such as "Country: Sweden" above the header hold for the whole table."""
    for cells in header.above:
        key, *labels = cells if len(cells) > 1 else map(str.strip, cells[0].split(":"))
        role = role_of(key, mapping)
        name = "geo" if role == "region" else dimension_of(key, mapping)
        is_setting = role in ("geo", "region", "year", "sex", "age", "agedef", "breakdown")
        if is_setting and len(labels) == 1 and name not in raw.labels and words(key) != "date":
            raw.labels[name] = Column.constant(labels[0])
            raw.about.regional |= role == "region"
