"""Results go to stdout, and progress to stderr."""

import re
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(line: str) -> None:
    print(_printable(line, sys.stderr.encoding), file=sys.stderr, flush=True)


def show(text: str) -> None:
    print(_printable(text, sys.stdout.encoding))


def show_csv(table: "pd.DataFrame") -> None:
    from popaudit.publish.csv_text import to_csv

    sys.stdout.flush()
    sys.stdout.buffer.write(to_csv(table))


def _printable(text: str, encoding: str | None) -> str:
    """Names come from input files, and must neither steer the terminal nor fail to print."""
    encoding = encoding or "utf-8"
    return _CONTROL.sub("?", text).encode(encoding, "replace").decode(encoding)
