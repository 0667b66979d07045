"""The commands verify, diff and explain."""

import typer

app = typer.Typer()
