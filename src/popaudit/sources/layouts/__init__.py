"""One module for each layout. This one tells them apart by their content."""

import re

import pandas as pd

from popaudit.sources.layouts import eurostat_tsv, hmd, sdmx_csv
from popaudit.sources.options import FileMapping
from popaudit.sources.problems import NotData, Note, Unreadable
from popaudit.sources.raw import RawTable
from popaudit.sources.text import TextSheet, to_utf8

# Each gives a raw table, or None if the sheet is not in its layout. The most specific come first.
SHEET_LAYOUTS = (eurostat_tsv.parse, sdmx_csv.parse, hmd.parse)


def parse(content: bytes, name: str, mapping: FileMapping, note: Note) -> list[RawTable]:
    sheet = TextSheet(to_utf8(content, mapping.encoding, note))
    for layout in SHEET_LAYOUTS:
        if raw := layout(sheet, mapping, note):
            return [raw]
    raise NotData("it holds no table that popaudit knows")


def parse_frame(frame: pd.DataFrame, mapping: FileMapping, note: Note) -> tuple[RawTable, str]:
    raise Unreadable("DataFrames are not read yet")
