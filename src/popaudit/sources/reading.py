"""``read_inputs``: takes each input through files, layouts and harmonise, and names failures."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TypeAlias
from zipfile import ZipFile

import pandas as pd

from popaudit.errors import InputError, SettingsError
from popaudit.schemas import table_names
from popaudit.sources import files, layouts, limits
from popaudit.sources.harmonise import Request, harmonise, stack
from popaudit.sources.observations import Observations, Source
from popaudit.sources.options import ReadOptions
from popaudit.sources.problems import NotData, Unreadable, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.record import read_record

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def read_inputs(
    inputs: Sequence[Input],
    options: ReadOptions | None = None,
    *,
    table: str | None = None,
    progress: Callable[[str], None] = lambda line: None,
) -> list[Observations]:
    """Read files, folders, zip archives and DataFrames: one result for each table of each source.

    ``table`` says what an input holds where that cannot be told. ``progress`` gets a line for
    each file that is read or skipped, and for anything that is assumed or left out.

    Raises InputError for a damaged or unclear file, for an input that is named directly and is
    not data, and if there is no data at all.
    """
    if table is not None and table not in table_names("inputs"):
        known = ", ".join(table_names("inputs"))
        raise SettingsError(f"there is no input table {quoted(table)}; the tables are {known}")
    if isinstance(inputs, str | os.PathLike | pd.DataFrame):
        inputs = [inputs]
    reader = _Reader(options or ReadOptions(), table, progress)
    paths = [Path(item) for item in inputs if not isinstance(item, pd.DataFrame)]
    found = _find_files(paths, progress)
    for path, name in _unique_names(list(found)).items():
        reader.read_path(path, name, named=found[path])
    frames = [item for item in inputs if isinstance(item, pd.DataFrame)]
    for number, frame in enumerate(frames, start=1):
        reader.read_frame(frame, f"DataFrame {number}")
    if not reader.results:
        raise InputError(", ".join(map(str, paths)) or "input", "no usable data was found")
    return reader.results


def _find_files(paths: list[Path], progress: Callable[[str], None]) -> dict[Path, bool]:
    """Each file once, and whether it was named itself rather than found in a folder."""

    def skip(path: Path, reason: str) -> None:
        progress(f"Skipped {path.name}: {reason}")

    found: dict[Path, bool] = {}
    first_seen: dict[Path, Path] = {}
    for given in paths:
        try:
            named = not given.is_dir()
            for path in [given] if named else files.walk(given, skip, set()):
                same = first_seen.setdefault(path.resolve(strict=True), path)
                found[same] = found.get(same, False) or named
        except FileNotFoundError as error:
            missing = error.filename if given.exists() else given
            raise InputError(missing, "there is no such file or folder") from None
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(given, f"it cannot be opened ({error})") from None
    return found


def _unique_names(paths: list[Path]) -> dict[Path, str]:
    """Bare file names, with as many parent folders as it takes to tell namesakes apart."""
    parts = {path: (path.parent.resolve() / path.name).parts[1:] for path in paths}
    depth = dict.fromkeys(paths, 1)
    while True:
        names = {path: "/".join(parts[path][-depth[path] :]) for path in paths}
        uses = Counter(names.values())
        shared = [p for p in paths if uses[names[p]] > 1 and depth[p] < len(parts[p])]
        if not shared:
            return {path: os.fsencode(n).decode(errors="replace") for path, n in names.items()}
        for path in shared:
            depth[path] += 1


@dataclass
class _Reader:
    options: ReadOptions
    table: str | None
    progress: Callable[[str], None]
    results: list[Observations] = field(default_factory=list)

    def read_path(self, path: Path, name: str, *, named: bool) -> None:
        with self._reporting(name, named=named):
            try:
                file = files.File(name, files.load(path))
            except OSError as error:
                raise Unreadable(f"it cannot be opened ({error.strerror})") from None
            self._read_file(file, named=named, folder=path.parent)

    def read_frame(self, frame: pd.DataFrame, name: str) -> None:
        with self._reporting(name, named=True):
            notes: list[str] = []
            request = Request(name, self.options.mapping_for(name), self.table, True, notes.append)
            raw, sha256 = layouts.parse_frame(frame, request.mapping, request.note)
            self._add([raw], request, notes, sha256, None)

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
        raws = layouts.parse(content, file.name, mapping, request.note)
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
        simulated = "simulated" in name.lower()
        source = Source(
            name, sha256, about.producer, about.layout, about.dataset, updated, simulated
        )
        self.results += [Observations(source, table, frame) for table, frame in tables.items()]
        sizes = ", ".join(f"{len(frame):,} of {table}" for table, frame in tables.items())
        self.progress(f"Read {name} ({about.layout}): {sizes.replace(' of', ' values of', 1)}")
        for note in dict.fromkeys(notes):
            self.progress(f"{name}: {note}")

    @contextmanager
    def _reporting(self, name: str, *, named: bool) -> Iterator[None]:
        """Turn a problem into an InputError, or into a line if the file may be skipped."""
        try:
            yield
        except Unreadable as problem:
            if isinstance(problem, NotData) and not named:
                self.progress(f"Skipped {name}: {problem.cause}")
                return
            cause = problem.cause
            if problem.mapping:
                entry = f"[[read.files]]\nmatch = {quoted(name[-80:])}\n{problem.mapping}"
                cause += f". Say so in popaudit.toml:\n\n{entry}"
            raise InputError(name, cause, problem.place) from None
