"""Takes one input through files, layouts and harmonise, and names it in any failure."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Self
from zipfile import ZipFile

import pandas as pd

from popaudit.errors import InputError
from popaudit.sources import files, layouts, limits
from popaudit.sources.datasets import TABLE_OF, dataset_in_name
from popaudit.sources.harmonise import Request, harmonise, stack
from popaudit.sources.observations import Observations, Source
from popaudit.sources.options import ReadOptions
from popaudit.sources.problems import NoTable, NotData, Unreadable, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.record import read_record
from popaudit.sources.sheets.frame import FrameSheet


@dataclass
class Reader:
    """Collects the observations of one input, and the lines to show for it."""

    options: ReadOptions
    table: str | None
    lines: list[str] = field(default_factory=list)
    results: list[Observations] = field(default_factory=list)

    def read_path(self, path: Path, name: str, *, named: bool) -> Self:
        with self._reporting(name, named=named):
            try:
                file = files.File(name, files.load(path))
            except OSError as error:
                raise Unreadable(f"it cannot be opened ({error.strerror})") from None
            self._read_file(file, named=named, folder=path.parent)
        return self

    def read_frame(self, frame: pd.DataFrame, name: str) -> Self:
        with self._reporting(name, named=True):
            notes: list[str] = []
            request = Request(name, self.options.mapping_for(name), self.table, True, notes.append)
            sheet = FrameSheet(frame)
            raw = layouts.parse_sheet(sheet, request.mapping, request.note)
            self._add([raw], request, notes, sheet.sha256, None)
        return self

    def _read_file(
        self, file: files.File, *, named: bool, folder: Path | None = None, depth: int = 0
    ) -> None:
        content = files.gunzip(file.content)
        if archive := files.open_archive(content):
            self._read_archive(archive, file.name, depth)
            return
        notes: list[str] = []
        mapping = self.options.mapping_for(file.name)
        request = Request(file.name, mapping, self.table, named, notes.append)
        try:
            raws = layouts.parse(content, mapping, request.note)
        except NotData as problem:
            if _is_damaged(file.name, problem, is_mapped=mapping in self.options.files):
                raise Unreadable(problem.cause, problem.place, problem.mapping) from None
            raise
        del content  # can be gigabytes
        sha256 = file.sha256
        downloads = read_record(folder) if folder else []
        retrieved = next((entry.retrieved for entry in downloads if entry.sha256 == sha256), None)
        self._add(raws, request, notes, sha256, retrieved and retrieved.replace(tzinfo=None))

    def _read_archive(self, archive: ZipFile, archive_name: str, depth: int) -> None:
        if depth >= limits.MAX_NESTING:
            raise Unreadable(f"archives are nested more than {limits.MAX_NESTING} deep")
        before = len(self.results)
        entries = {entry.filename: entry for entry in archive.infolist()}
        if len(entries) < len(archive.infolist()):
            raise Unreadable("two of its members have the same name")
        for member in sorted(name for name in entries if not name.endswith("/")):
            name = f"{archive_name}/{member}"
            with self._reporting(name, named=False):
                if reason := files.reason_to_skip(member):
                    raise NotData(reason)
                file = files.File(name, files.extract(archive, entries[member]))
                self._read_file(file, named=False, depth=depth + 1)
        if len(self.results) == before:
            raise NotData("the archive holds no usable data")

    def _add(
        self,
        raws: list[RawTable],
        request: Request,
        notes: list[str],
        sha256: str,
        retrieved: datetime | None,
    ) -> None:
        tables = stack([harmonise(raw, request) for raw in raws])
        if not tables:
            raise NotData("every cell of its table is empty")
        about, name = raws[0].about, request.name
        updated = about.updated or retrieved
        simulated = about.simulated or "simulated" in " ".join([name, *about.captions]).lower()
        source = Source(
            name, sha256, about.producer, about.layout, about.dataset, updated, simulated
        )
        self.results += [Observations(source, table, frame) for table, frame in tables.items()]
        sizes = ", ".join(f"{len(frame):,} of {table}" for table, frame in tables.items())
        self.lines.append(f"Read {name} ({about.layout}): {sizes.replace(' of', ' values of', 1)}")
        for note in dict.fromkeys(notes):
            self.lines.append(f"{name}: {note}")

    @contextmanager
    def _reporting(self, name: str, *, named: bool) -> Iterator[None]:
        """Turn a problem into an InputError, or into a line if the file may be skipped."""
        try:
            yield
        except Unreadable as problem:
            if isinstance(problem, NotData) and not named:
                self.lines.append(f"Skipped {name}: {problem.cause}")
                return
            cause = problem.cause
            if problem.mapping:
                entry = f"[[read.files]]\nmatch = {quoted(_pattern_for(name))}\n{problem.mapping}"
                cause += f". Say so in popaudit.toml:\n\n{entry}"
            raise InputError(name, cause, problem.place) from None


def _is_damaged(name: str, problem: NotData, *, is_mapped: bool) -> bool:
    """Whether a file that holds no table was meant to, so that a folder must not skip it."""
    if not files.has_data_suffix(name):
        return False
    is_download = dataset_in_name(name) in TABLE_OF and ".tsv" in name.lower()
    return isinstance(problem, NoTable) or is_download or (is_mapped and bool(problem.mapping))


def _pattern_for(name: str) -> str:
    return name if len(name) <= 100 else f"*{glob.escape(name[-40:])}"
