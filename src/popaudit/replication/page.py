"""The comparison as one Markdown page, padded so that it also reads well in a terminal."""

import textwrap
from collections.abc import Iterator, Sequence

import pandas as pd

from .comparison import DIFFERS, INPUT_MISSING, OUTCOMES, decimals

_MOST_COLUMNS = 4
_INTRODUCTION = """\
# Replication of the published tables

This page is the output of `popaudit replicate INPUT...`. With `--csv`, and from
`popaudit.replicate(inputs)`, the same comparison comes as one long table.

Each cell reads *printed / popaudit (difference)*, in **bold** where the difference is beyond the
tolerance. NA means that the formula has no answer. No value is withheld here, since the papers
had no gate. Printed columns that are not indicators of popaudit are left out. Where Eurostat's
input is missing, `popaudit fetch` may supply it."""


def as_markdown(figures: pd.DataFrame) -> str:
    parts = [_INTRODUCTION, _summary(figures)]
    for title, table in figures.groupby("table", sort=False):
        parts += [f"## {title}", _wrapped(table["method"].iloc[0])]
        parts += _comparisons(table[table["outcome"] != INPUT_MISSING])
        parts += ["\n".join(_causes(table))]
    return "\n\n".join(filter(None, parts))


def _summary(figures: pd.DataFrame) -> str:
    rows = [
        [str(title), *(str((outcomes == each).sum()) for each in OUTCOMES)]
        for title, outcomes in figures.groupby("table", sort=False)["outcome"]
    ]
    return _grid(["Table", *(each.capitalize() for each in OUTCOMES)], rows)


def _comparisons(table: pd.DataFrame) -> Iterator[str]:
    """Populations down and figures across, a few at a time; for one population, years down."""
    if table.empty:
        return
    table = table.assign(cell=table.apply(_cell, axis=1))
    if table["geo"].nunique() == 1:
        rows = table[["geo", "figure", "year", "cell"]].to_numpy().tolist()
        yield _grid(["geo", "figure", "year", "printed / popaudit"], rows)
        return
    heading = table["figure"] + (", " + table["year"] if table["year"].nunique() > 1 else "")
    cells = table.assign(heading=heading).pivot(index="geo", columns="heading", values="cell")
    cells = cells.loc[table["geo"].unique(), heading.unique()].fillna("")
    for start in range(0, cells.shape[1], _MOST_COLUMNS):
        some = cells.iloc[:, start : start + _MOST_COLUMNS]
        some = some[(some != "").any(axis=1)].reset_index()
        yield _grid(list(some.columns), some.to_numpy().tolist())


def _cell(figure: pd.Series) -> str:
    counted = figure["printed"].lstrip("-").isdigit()
    places = 0 if counted else max(decimals(figure["printed"]), 1) + 1
    value = "NA" if pd.isna(figure["value"]) else f"{figure['value']:.{places}f}"
    text = f"{figure['printed']} / {value}"
    if pd.notna(figure["difference"]):
        text += f" ({figure['difference']:+z.{places}f})"
    return f"**{text}**" if figure["outcome"] == DIFFERS else text


def _causes(table: pd.DataFrame) -> Iterator[str]:
    for outcome in (DIFFERS, INPUT_MISSING):
        for cause, group in table[table["outcome"] == outcome].groupby("cause", sort=False):
            geos, names = ", ".join(group["geo"].unique()), group["figure"].unique()
            which = ", ".join(names) if len(names) <= _MOST_COLUMNS else f"{len(names)} figures"
            yield _wrapped(f"- {outcome.capitalize()}: {geos} ({which}). {cause}", indent="  ")


def _grid(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    lines = [headings, ["-" * width for width in widths], *rows]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, subsequent_indent=indent, break_on_hyphens=False)
