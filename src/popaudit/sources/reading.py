"""``read_inputs``: finds the files, names them, and reads them side by side."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from popaudit.errors import InputError, SettingsError
from popaudit.schemas import table_names
from popaudit.sources import files
from popaudit.sources.observations import Observations
from popaudit.sources.observations import Source as Source
from popaudit.sources.options import ReadOptions
from popaudit.sources.problems import quoted
from popaudit.sources.reader import Reader

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def read_inputs(
    inputs: Sequence[Input] | Input,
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
    options = options or ReadOptions()
    paths = [Path(item) for item in inputs if not isinstance(item, pd.DataFrame)]
    frames = [item for item in inputs if isinstance(item, pd.DataFrame)]
    found = _find_files(paths, progress)
    results: list[Observations] = []
    # Arrow and NumPy let go of the interpreter's lock. Results and lines keep the files' order.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        jobs = [
            pool.submit(Reader(options, table).read_path, path, name, named=found[path])
            for path, name in _unique_names(list(found)).items()
        ] + [
            pool.submit(Reader(options, table).read_frame, frame, f"DataFrame {number}")
            for number, frame in enumerate(frames, start=1)
        ]
        for job in jobs:
            reader = job.result()
            results += reader.results
            for line in reader.lines:
                progress(line)
    finally:
        pool.shutdown(cancel_futures=True)
    if not results:
        raise InputError(", ".join(map(str, paths)) or "input", "no usable data was found")
    return results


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
