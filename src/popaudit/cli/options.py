"""Arguments and options that several commands take."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .console import say


class GateMode(StrEnum):
    strict = "strict"
    standard = "standard"
    off = "off"


Inputs = Annotated[
    list[Path] | None,
    Argument(
        metavar="[INPUT]...", help="Files, folders or zip archives. None: the simulated example."
    ),
]
Geo = Annotated[str | None, Option(metavar="SE,DK", help="Only these populations.")]
Years = Annotated[str | None, Option(metavar="2009-2019", help="Only these years.")]
Gate = Annotated[
    GateMode | None,
    Option(
        help="Withhold what a warning touches, what an error touches (the default), or nothing."
    ),
]
Window = Annotated[
    int | None, Option(metavar="N", help="Pool fertility and migration over N years.")
]
AsPublished = Annotated[
    bool,
    Option(
        "--as-published", help="Follow the papers' tables where they depart from their equations."
    ),
]
Table = Annotated[
    str | None,
    Option(metavar="NAME", help="What a file holds, such as emigration, if it does not say."),
]
ConfigFile = Annotated[
    Path | None,
    Option(metavar="FILE", help="The settings. By default ./popaudit.toml, if it exists."),
]


def settings_file(config: Path | None) -> Path | None:
    if config is None and (nearby := Path("popaudit.toml")).is_file():
        say(f"Using the settings in {nearby}")
        return nearby
    return config
