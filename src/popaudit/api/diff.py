"""``diff``: what changed between two packages, or between two vintages of input files."""

import os
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import pandas as pd

from popaudit.errors import InputError, SettingsError
from popaudit.publish.changes import package_changes
from popaudit.publish.descriptor import SIMULATED
from popaudit.publish.difference import Difference, sentences
from popaudit.publish.package import Package
from popaudit.publish.reader import Stored, folder_of
from popaudit.publish.versions import compare
from popaudit.publish.vintages import cell_changes
from popaudit.results.analysis import Progress, Selection, analyse
from popaudit.settings import Config, Settings, load_settings
from popaudit.sources.files import is_package
from popaudit.sources.observations import Observations
from popaudit.sources.reading import Input

from .audit import package_of
from .inputs import observations, silent

Side: TypeAlias = Package | Input | Sequence[Input]


def diff(
    old: Side,
    new: Side,
    *,
    config: Config = None,
    table: str | None = None,
    progress: Progress = silent,
) -> Difference:
    """The values, statuses and findings that differ.

    Args:
        old, new: two packages (each a Package or its folder), or two vintages of inputs (each as
            for ``run``). Vintages are compared cell by cell, and by what ``run`` makes of them.
        config, table, progress: as for ``run``. The first two apply to inputs only.
    """
    if _is_package(old) != _is_package(new):
        for side in (old, new):
            if isinstance(side, str | os.PathLike) and not folder_of(side).exists():
                raise InputError(side, "there is no such file or folder")
        which = "old" if _is_package(old) else "new"
        raise SettingsError(f"only the {which} side is a package; give two, or two sets of inputs")
    if _is_package(old):
        return _of_packages(old, new)
    settings = load_settings(config)
    before, after = (
        observations(side, settings, table, progress)
        for side in (old, new)
        if not isinstance(side, Package)
    )
    return _of_vintages(before, after, settings, progress)


def _is_package(side: Side) -> bool:
    if isinstance(side, str | os.PathLike):
        return is_package(folder_of(side))
    return isinstance(side, Package)


def _of_packages(*sides: Side) -> Difference:
    # A file that was edited is read all the same, as diff is the way to see the edit.
    stored = [Stored.at(side) if isinstance(side, str | os.PathLike) else side for side in sides]
    old, new = (
        side.package(check_hashes=False) if isinstance(side, Stored) else side
        for side in stored
        if isinstance(side, Stored | Package)
    )
    comparison = compare(old, new)
    versions = f"From version {old.descriptor['version']} to {new.descriptor['version']}"
    summary = [
        *[SIMULATED] * (old.simulated or new.simulated),
        *(line for side in stored if isinstance(side, Stored) for line in _edits(side)),
        *[f"{versions}, a {comparison.change} change."] * (comparison.change != "none"),
        *comparison.summary,
    ]
    return Difference(comparison.changes, summary)


def _edits(stored: Stored) -> Iterator[str]:
    for resource in stored.descriptor["resources"]:
        if not stored.is_intact(resource["path"]):
            yield f"{stored.folder / resource['path']} has changed since its package was written."


def _of_vintages(
    old: list[Observations], new: list[Observations], settings: Settings, progress: Progress
) -> Difference:
    progress("Comparing the cells")
    changes, notes = cell_changes(old, new)
    try:
        # The smaller side first: if it cannot be audited, the larger need not be.
        sides = sorted((old, new), key=lambda parts: sum(len(part.frame) for part in parts))
        results = {id(parts): _results(parts, settings, progress) for parts in sides}
    except InputError as error:
        notes.append(f"Findings and indicators are not compared. {error}.")
    else:
        effects = package_changes(results[id(old)], results[id(new)])
        changes = pd.concat([changes, effects.assign(old_file="", new_file="")], ignore_index=True)
    simulated = any(part.source.simulated for part in (*old, *new))
    found = list(sentences(changes)) or ["Nothing that was compared has changed."]
    return Difference(changes, [*[SIMULATED] * simulated, *found, *notes])


def _results(parts: list[Observations], settings: Settings, progress: Progress) -> Package:
    """What ``run`` makes of one side. Release dates may be set for the files of either."""
    names = {part.source.name for part in parts}
    dates = {name: date for name, date in settings.combine.dates.items() if name in names}
    own = settings.model_copy(
        update={"combine": settings.combine.model_copy(update={"dates": dates})}
    )
    analysis = analyse(lambda: parts, own, Selection(), progress=progress)
    return package_of(analysis, with_indicators=True)
