"""``run`` and ``check``: from inputs to a package."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from popaudit.audit.evidence import Check
from popaudit.audit.gate import Mode
from popaudit.publish.descriptor import describe
from popaudit.publish.folder import require_replaceable
from popaudit.publish.package import Package, typed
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
        config: the path of a popaudit.toml, or its content as a mapping.
        table: what an input holds, where that cannot be told from it.
        extra_checks: your own, made with ``user_check``.
        progress: is given a line for each step.

    Raises:
        PopauditError: for input or settings that cannot be used. ``out`` is then untouched.
    """
    folder = _destination(out)
    overrides = {"gate": gate, "window": window, "as_published": as_published}
    analysis = audited(inputs, geo, years, config, overrides, table, extra_checks, progress)
    progress("Computing the indicators")
    return _publish(analysis, folder, progress, with_indicators=True)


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
    return _publish(analysis, folder, progress, with_indicators=False)


def _destination(out: str | os.PathLike[str] | None) -> Path | None:
    if out is None:
        return None
    require_replaceable(Path(out))  # Before the work, so that a mistake costs no time.
    return Path(out)


def _publish(
    analysis: Analysis, out: Path | None, progress: Progress, *, with_indicators: bool
) -> Package:
    tables = result_tables(analysis, with_indicators=with_indicators)
    descriptor = describe(analysis, tables)
    schemas = {resource["name"]: resource["schema"] for resource in descriptor["resources"]}
    package = Package(
        descriptor, {name: typed(tables[name], schemas[name]) for name in tables}, out
    )
    if out:
        progress(f"Writing {out}")
        write_package(package, _other_files(analysis, package), out)
    return package


def _other_files(analysis: Analysis, package: Package) -> Iterator[tuple[str, bytes]]:
    yield from report_files(analysis, package)
