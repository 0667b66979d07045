"""The command line. Each command is a thin call into the Python API."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

import popaudit

from . import audit, files, packages, research
from .console import say

app = typer.Typer(
    help="Audit population and migration statistics, and publish the replacement indicators that "
    "they can carry.\n\nExit codes: 0 done, 1 findings or a failed verification, 2 unusable input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for commands in (audit, packages, research, files):
    app.add_typer(commands.app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"popaudit {popaudit.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # The arrays are too small for threaded BLAS, whose start-up and spinning only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports make a great many objects that all stay. The collector need not go over them,
    # then or at the end.
    gc.set_threshold(2_000_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="popaudit")
    except popaudit.PopauditError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except OSError as error:
        say(f"Error: {error.filename}: {error.strerror}" if error.filename else f"Error: {error}")
        sys.exit(2)
