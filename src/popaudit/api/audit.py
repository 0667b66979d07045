"""``run`` and ``check``: from inputs to a package."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from popaudit.audit.evidence import Check
from popaudit.audit.gate import Mode
from popaudit.errors import SettingsError
from popaudit.publish.compare.versions import succeeding
from popaudit.publish.descriptor import describe
from popaudit.publish.exports import parquet_files, workbook_file
from popaudit.publish.folder import require_replaceable
from popaudit.publish.package import Package, schemas_of, typed
from popaudit.publish.reader import Stored
from popaudit.publish.readme import readme_file
from popaudit.publish.report import report_files
from popaudit.publish.writer import write_package
from popaudit.results.analysis import Analysis, Progress
from popaudit.results.tables import result_tables
from popaudit.settings import Config

from .inputs import Geos, Inputs, YearRange, audited, silent


def run(
    inputs: Inputs = None,
    out: str | os.PathLike[str] | None = None,
    *,
    geo: Geos = None,
    years: YearRange = None,
    gate: Mode | None = None,
    window: int | None = None,
    as_published: bool | None = None,
    previous: str | os.PathLike[str] | None = None,
    parquet: bool = False,
    xlsx: bool = False,
    config: Config = None,
    table: str | None = None,
    extra_checks: Sequence[Check] = (),
    progress: Progress = silent,
) -> Package:
    """Audit the inputs, and compute the indicators that they can carry.

    Args:
        inputs: a file, a folder or a DataFrame, or a list of them. None is the simulated example.
        out: the folder to write the package and its report to. None writes nothing.
        geo, years: narrow the results, as in ``["SE", "DK"]`` and ``(2009, 2019)``. This never
            changes a value or a finding.
        gate, window, as_published: override the settings of the same names.
        previous: the folder of the last release, which may be ``out``. The version then follows
            from what has changed, and the package lists its revisions.
        parquet, xlsx: write the tables as Parquet files, or as a workbook, beside the CSV files.
        config: the path of a popaudit.toml, or its content as a mapping.
        table: what an input holds, where that cannot be told from it.
        extra_checks: your own, made with ``user_check``.
        progress: is given a line for each step.

    Raises:
        PopauditError: for input or settings that cannot be used. ``out`` is then untouched.
    """
    folder = _destination(out)
    if (parquet or xlsx) and folder is None:
        raise SettingsError("parquet and xlsx are written into the package, so they need out")
    last_release = None if previous is None else Stored.at(previous).package()
    overrides = {"gate": gate, "window": window, "as_published": as_published}
    analysis = audited(inputs, geo, years, config, overrides, table, extra_checks, progress)
    progress("Computing the indicators")
    package = package_of(analysis, with_indicators=True)
    if last_release is not None:
        progress(f"Comparing with version {last_release.descriptor['version']}")
        package = succeeding(last_release, package)
    return _written(package, analysis, folder, progress, parquet=parquet, xlsx=xlsx)


def check(
    inputs: Inputs = None,
    out: str | os.PathLike[str] | None = None,
    *,
    geo: Geos = None,
    years: YearRange = None,
    config: Config = None,
    table: str | None = None,
    extra_checks: Sequence[Check] = (),
    progress: Progress = silent,
) -> Package:
    """Audit the inputs alone: a package of findings and coverage. The arguments are ``run``'s."""
    folder = _destination(out)
    analysis = audited(inputs, geo, years, config, {}, table, extra_checks, progress)
    return _written(package_of(analysis, with_indicators=False), analysis, folder, progress)


def _destination(out: str | os.PathLike[str] | None) -> Path | None:
    if out is None:
        return None
    require_replaceable(Path(out))  # Before the work, so that a mistake costs no time.
    return Path(out)


def package_of(analysis: Analysis, *, with_indicators: bool) -> Package:
    tables = result_tables(analysis, with_indicators=with_indicators)
    descriptor = describe(analysis, tables)
    schemas = schemas_of(descriptor)
    return Package(descriptor, {name: typed(tables[name], schemas[name]) for name in tables})


def _written(
    package: Package,
    analysis: Analysis,
    out: Path | None,
    progress: Progress,
    *,
    parquet: bool = False,
    xlsx: bool = False,
) -> Package:
    if out is None:
        return package
    package = replace(package, path=out)

    def other_files() -> Iterator[tuple[str, bytes]]:
        yield readme_file(package)
        yield from report_files(analysis, package)
        if parquet:
            yield from parquet_files(package)
        if xlsx:
            progress("Writing the workbook")
            yield workbook_file(package)

    progress(f"Writing {out}")
    write_package(package, other_files(), out)
    return package
