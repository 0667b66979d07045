"""The commands scenario and replicate."""

import typer

app = typer.Typer()
