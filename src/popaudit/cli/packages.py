"""The commands verify, diff and explain."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import popaudit

from .console import say, show, show_csv
from .options import ConfigFile, Table, settings_file

app = typer.Typer()

Folder = Annotated[Path, Argument(metavar="DIR", help="A package's folder.")]


@app.command()
def verify(
    folder: Folder,
    quick: Annotated[
        bool, Option("--quick", help="Only the hashes, the sizes and the invariants across tables.")
    ] = False,
    expectations: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the Great Expectations suites and Data Docs here."),
    ] = None,
) -> None:
    """Check a package again, from its files alone."""
    verification = popaudit.verify(folder, quick=quick, expectations=expectations, progress=say)
    show(str(verification))
    if not verification:
        raise typer.Exit(1)


@app.command()
def diff(
    old: Annotated[Path, Argument(metavar="OLD", help="A package, or an input file or folder.")],
    new: Annotated[Path, Argument(metavar="NEW", help="Another of the same kind.")],
    csv: Annotated[bool, Option("--csv", help="Print every change, as CSV.")] = False,
    config: ConfigFile = None,
    table: Table = None,
) -> None:
    """Show the revisions between two packages, or two vintages of inputs."""
    difference = popaudit.diff(old, new, config=settings_file(config), table=table, progress=say)
    if csv:
        say("\n".join(difference.summary))
        show_csv(difference.changes)
    else:
        show(str(difference))


@app.command()
def explain(
    folder: Folder,
    geo: Annotated[str, Argument(metavar="GEO", help="The population's code or name.")],
    year: Annotated[int, Argument(metavar="YEAR", help="For a cohort, its year of birth.")],
    indicator: Annotated[
        str, Argument(metavar="INDICATOR", help="As in `list indicators`, or verdict.")
    ],
    basis: Annotated[
        str | None, Option(metavar="reported|residual|estimated", help="By default the first.")
    ] = None,
    sex: Annotated[str | None, Option(metavar="F|M|T", help="The cohort's sex.")] = None,
    age: Annotated[
        int | None, Option(metavar="N", help="The cohort's age. By default the nearest to 30.")
    ] = None,
) -> None:
    """Show where a value came from, or why there is none."""
    show(str(popaudit.explain(folder, geo, year, indicator, basis=basis, sex=sex, age=age)))
