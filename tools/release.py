"""Builds the repository's own datapackage.json, data/ and reports/ from the given inputs."""

import shutil
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import popaudit

from .markdown import ROOT


def main(inputs: list[str]) -> None:
    # popaudit never writes into a folder that holds other things, so the files are moved here.
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, "release")
        build = partial(popaudit.run, inputs, draft, config=ROOT / "release.toml", progress=print)
        previous = ROOT if (ROOT / "datapackage.json").exists() else None
        package = build(previous=previous)
        if previous and not package.descriptor["popaudit"]["history"]:
            package = build()  # It is still the first version, which revises nothing.
        for folder in ("data", "reports"):
            shutil.rmtree(ROOT / folder, ignore_errors=True)
            shutil.move(draft / folder, ROOT)
        shutil.copyfile(draft / "datapackage.json", ROOT / "datapackage.json")
    print(f"Built version {package.descriptor['version']}")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except popaudit.PopauditError as error:
        sys.exit(f"Error: {error}")
