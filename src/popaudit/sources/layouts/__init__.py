"""One module for each layout. This one tells them apart by their content."""

import re

from popaudit.sources.layouts import (
    eurostat_tsv,
    eurostat_workbook,
    free_table,
    hmd,
    json_stat,
    sdmx_csv,
)
from popaudit.sources.options import FileMapping
from popaudit.sources.problems import NoTable, NotData, Note, Unreadable, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.sheets import Sheet, frame, workbook
from popaudit.sources.sheets.encoding import to_utf8
from popaudit.sources.sheets.text import TextSheet

# Each gives a raw table, or None if the sheet is not in its layout. The most specific come first.
SHEET_LAYOUTS = (eurostat_tsv.parse, sdmx_csv.parse, hmd.parse, free_table.parse)

_WEB_PAGE = re.compile(rb"<(?:!doctype html|html|head|body|form|script|meta|title)\b", re.I)
_JSON = re.compile(rb'\{\s*(?:["}]|$)|\[\s*[\[{"\]]')


def parse(content: bytes, mapping: FileMapping, note: Note) -> list[RawTable]:
    """The raw tables of a file that is no longer packed."""
    if content.startswith(frame.PARQUET_MAGIC):
        return [parse_sheet(frame.read_parquet(content), mapping, note)]
    if content.startswith(workbook.MAGIC):
        return _parse_workbook(workbook.read_sheets(content, mapping.sheet, note), mapping, note)
    content = to_utf8(content, mapping.encoding, note)
    start = content[:4096].lstrip()
    if not start and not content.strip():
        raise NoTable("the file is empty")
    if start.startswith(b"<"):
        _refuse_markup(start)
    if _JSON.match(start):
        return [json_stat.parse(content, mapping)]
    return [parse_sheet(TextSheet(content), mapping, note)]


def parse_sheet(sheet: Sheet, mapping: FileMapping, note: Note) -> RawTable:
    for layout in SHEET_LAYOUTS:
        if raw := layout(sheet, mapping, note):
            return raw
    raise NotData("it holds no table with a header and numbers")


def _parse_workbook(
    sheets: list[workbook.CellSheet], mapping: FileMapping, note: Note
) -> list[RawTable]:
    raws = eurostat_workbook.parse(sheets, mapping, note)
    problem = NotData("the workbook is empty")
    for sheet in [] if raws else sheets:
        try:
            raws.append(parse_sheet(sheet, mapping, note))
        except NotData as no_table:
            problem = no_table if no_table.mapping or not problem.mapping else problem
            note(f"left out the sheet {quoted(sheet.name)}: {no_table.cause}")
        except Unreadable as damage:
            damage.place = damage.place or f"sheet {quoted(sheet.name)}"
            raise
    if not raws:
        raise problem
    return raws


def _refuse_markup(start: bytes) -> None:
    if _WEB_PAGE.search(start):
        raise NoTable("it is a web page (HTML), such as a login or error page, and not data")
    if re.search(rb"faultstring|syncResponse", start):
        raise Unreadable("it is a server's reply (an error, or a place in a queue), and not data")
    if re.match(rb"<\?xml|<[\w:]+[ >]", start):
        raise NotData("it is XML, which popaudit does not read; download TSV or SDMX-CSV instead")
