"""What the user has said about one input."""

from dataclasses import dataclass

from popaudit.sources.options import FileMapping
from popaudit.sources.problems import Note


@dataclass(frozen=True)
class Request:
    name: str
    mapping: FileMapping
    table: str | None
    """From ``--table``."""
    named: bool
    """The file was given itself, not found in a folder or an archive."""
    note: Note
