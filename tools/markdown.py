"""Tables for the pages under docs/, and the marked places where they stand."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).parents[1]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def filled(name: str, text: str) -> tuple[Path, str]:
    """A page's path, and its content with this text between its two marks."""
    path = ROOT / "docs" / f"{name}.md"
    before, _, after = re.split("<!-- /?generated -->", path.read_text(encoding="utf-8"))
    return path, f"{before}<!-- generated -->\n{text}\n<!-- /generated -->{after}"


def rewrite(name: str, text: str) -> None:
    path, page = filled(name, text)
    path.write_text(page, encoding="utf-8")
    print(text)
