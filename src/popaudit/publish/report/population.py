"""A page for each population. Tables are prepared once for all, and then dealt out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from popaudit.results.problems import MAIN_CHECKS

from .diagnostics import cohort_residual_rates
from .effects import REPLACEMENT_LEVELS, moved_values
from .figures import SERIES, population_figures
from .grid import Grid
from .scope import Scope, records
from .series import by_population, keyed, with_nulls

STATES = ("error", "warning", "waived", "info")
_KEY_FIGURES = ("tfr", *REPLACEMENT_LEVELS)


def population_pages(scope: Scope, grid: Grid, series: pd.DataFrame) -> Iterator[dict[str, Any]]:
    lines, coverage = _chart_data(scope, series), scope.package.coverage
    findings = _dealt(scope.findings.sort_values("year", ascending=False, kind="stable"))
    untested = _dealt(coverage[coverage["tested"] == 0])
    tested = Counter(coverage["geo"][coverage["tested"] > 0].tolist())
    verdicts, key_figures = _dealt(_verdicts(scope)), _dealt(_key_figures(scope))
    moved = _dealt(moved_values(scope))
    for geo, place in scope.places.items():
        years = range(place.first_year, place.last_year + 1)
        figures = population_figures(lines[geo])
        drawn = {key: lines[geo][key] for figure in figures for key in figure["series"]}
        yield {
            "place": place,
            "years": years,
            "letters": grid.row(grid.findings, place, years),
            "legend": grid.findings.legend,
            "years_with": _years_by_state(findings[geo]),
            "problems": _by_check(scope, findings[geo]),
            "tested": tested[geo],
            "untested": [scope.checks[row.check].title for row in untested[geo]],
            "verdicts": verdicts[geo],
            "key_figures": key_figures[geo],
            "moved": moved[geo],
            "figures": figures,
            "data": {key: _style(key) | line for key, line in drawn.items()},
        }


def _dealt(table: pd.DataFrame) -> dict[str, list[Any]]:
    rows = defaultdict(list)
    for row in records(table):
        rows[row.geo].append(row)
    return rows


def _style(key: str) -> dict[str, Any]:
    return {name: value for name, value in SERIES.get(key, {}).items() if name != "indicator"}


def _chart_data(scope: Scope, series: pd.DataFrame) -> dict[str, dict[str, dict[str, Any]]]:
    """The series, with their sensitivity ranges, and the Lexis surface with its breaks."""
    lines, panel = by_population(series), scope.panel
    if scope.has_indicators:
        moved = keyed(scope.package.sensitivity).dropna(subset=["as_reported", "adjusted"])
        for row in records(moved[["geo", "key", "year", "adjusted"]].round(3)):
            lines[row.geo][row.key].setdefault("adjusted", []).append([row.year, row.adjusted])

    found = scope.findings[["geo", "year", "check", "table", "severity"]]
    jumps = found[(found["check"] == "discontinuity") & (found["severity"] != "info")]
    breaks = _dealt(jumps[jumps["table"].isin(["population", "balance"])])
    rows, rates = cohort_residual_rates(scope)
    for geo, at in pd.Series(rows).groupby(panel.geo[rows]).indices.items():
        lines[str(geo)]["lexis"] = {
            "x": panel.year[rows[at]].tolist(),
            "y": with_nulls(rates[at].round(), int),
            "breaks": [[row.year, row.severity] for row in breaks[str(geo)]],
        }
    return lines


def _years_by_state(findings: list[Any]) -> dict[str, list[int]]:
    years = {state: sorted({f.year for f in findings if f.state == state}) for state in STATES}
    return {state: found for state, found in years.items() if found}


def _by_check(scope: Scope, findings: list[Any]) -> list[dict[str, Any]]:
    """One item for each check, the gravest first. Its example is its gravest, latest finding."""
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.check].append(finding)
    items = [
        {
            "check": scope.checks[check],
            "findings": group,
            "years_with": _years_by_state(group),
            "example": min(group, key=lambda finding: STATES.index(finding.state)),
        }
        for check, group in groups.items()
    ]
    return sorted(items, key=lambda item: _gravity(item["example"]))


def _gravity(finding: Any) -> tuple[int, bool]:
    return STATES.index(finding.state), finding.check not in MAIN_CHECKS


def _verdicts(scope: Scope) -> pd.DataFrame:
    """The latest verdict on each basis, with the stationary population's relative size."""
    if not scope.has_indicators:
        return pd.DataFrame({"geo": []})
    values, key = scope.package.indicators, ["geo", "year", "basis"]
    latest = scope.package.verdicts.sort_values(key).drop_duplicates(["geo", "basis"], keep="last")
    sizes = values.loc[values["indicator"] == "tsp_ratio", [*key, "value"]]
    latest = latest.merge(sizes, on=key, how="left").fillna({"value": 0})
    return latest.sort_values(["year", "basis"], ascending=[False, True])


def _key_figures(scope: Scope) -> pd.DataFrame:
    """The latest of each, whatever its status, and on reported flows where that year has both."""
    if not scope.has_indicators:
        return pd.DataFrame({"geo": []})
    values = scope.package.indicators
    values = values[values["indicator"].isin(_KEY_FIGURES)]
    values = values.sort_values(["indicator", "year", "basis"], ascending=[True, False, True])
    return values.drop_duplicates(["geo", "indicator"])
