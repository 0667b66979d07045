"""Input files in, tidy observations out.

    files.py     finds and unpacks each file
    sheets/      turns text, workbooks and DataFrames into rows and columns of text
    layouts/     says which cells are labels, values and flags: a raw table, in the file's words
    harmonise/   turns every raw table into the tables of schemas/inputs

reader.py takes one input through these steps, and reading.py does so for many.
"""

from typing import TYPE_CHECKING

from popaudit.sources.options import FetchOptions, FileMapping, ReadOptions

if TYPE_CHECKING:
    from popaudit.sources.observations import Observations, Source
    from popaudit.sources.reading import Input, read_inputs

__all__ = [
    "FetchOptions",
    "FileMapping",
    "Input",
    "Observations",
    "ReadOptions",
    "Source",
    "read_inputs",
]


def __getattr__(name: str) -> object:
    # The settings import this package, and must not have to wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from popaudit.sources import reading

    return getattr(reading, name)
