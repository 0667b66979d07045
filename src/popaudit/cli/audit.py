"""The commands run and check."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import popaudit

from .console import say, show
from .options import AsPublished, ConfigFile, Gate, Geo, Inputs, Table, Window, Years, settings_file

app = typer.Typer()


class FailOn(StrEnum):
    error = "error"
    warning = "warning"
    never = "never"


@app.command()
def run(
    inputs: Inputs = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the package.")] = Path(
        "out"
    ),
    geo: Geo = None,
    years: Years = None,
    gate: Gate = None,
    window: Window = None,
    as_published: AsPublished = False,
    config: ConfigFile = None,
    table: Table = None,
) -> None:
    """Audit, compute, and write a package with its report."""
    from .summary import summary

    package = popaudit.run(
        inputs or None,
        out,
        geo=geo,
        years=years,
        gate=gate and gate.value,
        window=window,
        as_published=as_published or None,
        config=settings_file(config),
        table=table,
        progress=say,
    )
    show(summary(package))


@app.command()
def check(
    inputs: Inputs = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a package of findings here.")
    ] = None,
    fail_on: Annotated[
        FailOn, typer.Option(help="Exit with 1 on a finding this grave, unless it is waived.")
    ] = FailOn.error,
    geo: Geo = None,
    years: Years = None,
    config: ConfigFile = None,
    table: Table = None,
) -> None:
    """Audit alone, with an exit code for a pipeline."""
    from .summary import summary

    package = popaudit.check(
        inputs or None,
        out,
        geo=geo,
        years=years,
        config=settings_file(config),
        table=table,
        progress=say,
    )
    show(summary(package))
    failing = {"error": ["error"], "warning": ["error", "warning"], "never": []}[fail_on]
    findings = package.findings
    if (findings["severity"].isin(failing) & (findings["waiver"] == "")).any():
        raise typer.Exit(1)
