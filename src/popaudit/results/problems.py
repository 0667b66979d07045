"""Findings as a reader thinks of them: the same problem over many years is one item."""

from collections.abc import Iterable
from itertools import groupby

import pandas as pd

MAIN_CHECKS = (
    "emigration_undercount",
    "discontinuity",
    "statistical_adjustment",
    "negative_cumulative_female_migration",
)
"""The four problems that the papers name."""


def problems(findings: pd.DataFrame) -> pd.DataFrame:
    """A row for each check, population and severity among the warnings and errors not waived.

    The columns are check, geo, severity, years (as text), count, last_year, and the id and message
    of the latest finding. Errors come first, then the main checks, then the longest-lasting.
    """
    open_ = findings[(findings["severity"] != "info") & (findings["waiver"] == "")]
    open_ = open_.astype({"check": "str", "severity": "str"}).sort_values("year", kind="stable")
    groups = open_.groupby(["check", "geo", "severity"], observed=True)
    items = groups.agg(
        count=("year", "size"),
        last_year=("year", "last"),
        id=("id", "last"),
        message=("message", "last"),
    )
    years = open_["year"].to_numpy()
    items["years"] = [year_ranges(years[groups.indices[key]]) for key in items.index]
    items = items.reset_index()
    rank = (
        items["check"]
        .map({check: rank for rank, check in enumerate(MAIN_CHECKS)})
        .fillna(len(MAIN_CHECKS))
    )
    order = ["severity", "rank", "count", "last_year"]
    ranked = items.assign(rank=rank).sort_values(
        order, ascending=[True, True, False, False], kind="stable"
    )
    return ranked.drop(columns="rank").reset_index(drop=True)


def year_ranges(years: Iterable[int]) -> str:
    """2001, 2002, 2003 and 2010 as "2001-2003, 2010"."""
    stretches = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in stretch] for _, stretch in stretches]
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
