"""Tables for the pages under docs/, and the marked places where they stand."""

import re
from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def filled(page: str, name: str, text: str) -> str:
    """The page, with the text between ``<!-- name -->`` and ``<!-- /name -->``."""
    before, _, after = re.split(f"<!-- /?{name} -->", page)
    return f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}"
