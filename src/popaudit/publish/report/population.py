"""A page for each population. Tables are prepared once for all, and then dealt out."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from popaudit.results.problems import MAIN_CHECKS

from .effects import Effects
from .figures import SERIES, population_figures
from .grid import Grid
from .scope import Scope, grouped, records
from .series import Lines

_STATES = ("error", "warning", "waived", "info")
_SHOWN = ["geo", "year", "check", "state", "evidence", "waiver"]


def population_pages(
    scope: Scope, grid: Grid, effects: Effects, lines: Lines
) -> Iterator[dict[str, Any]]:
    coverage = scope.package.coverage
    tested = Counter(coverage["geo"][coverage["tested"] > 0].tolist())
    untested = grouped(records(coverage.loc[coverage["tested"] == 0, ["geo", "check"]]), "geo")
    latest_first = scope.findings[_SHOWN].sort_values("year", ascending=False, kind="stable")
    findings, verdicts, key_figures, moved = (
        grouped(rows, "geo")
        for rows in (records(latest_first), effects.verdicts, effects.key_figures, effects.moved)
    )
    for geo, place in scope.places.items():
        years = range(place.first_year, place.last_year + 1)
        figures = population_figures(lines[geo])
        drawn = [key for figure in figures for key in figure["series"]]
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
            "data": {key: SERIES.get(key, {}) | lines[geo][key] for key in drawn},
        }


def _years_by_state(findings: list[Any]) -> dict[str, list[int]]:
    groups = grouped(findings, "state")
    return {
        state: sorted({finding.year for finding in groups[state]})
        for state in _STATES
        if groups[state]
    }


def _by_check(scope: Scope, findings: list[Any]) -> list[dict[str, Any]]:
    """One item for each check, with its gravest and latest finding as the example."""
    groups = grouped(findings, "check")
    examples = sorted((min(group, key=_importance) for group in groups.values()), key=_importance)
    return [
        {
            "check": scope.checks[example.check],
            "example": example,
            "statements": _statements(groups[example.check]),
            "waivers": list(filter(None, grouped(groups[example.check], "waiver"))),
            "years_with": _years_by_state(groups[example.check]),
        }
        for example in examples
    ]


def _statements(findings: list[Any]) -> dict[tuple[str, str], list[int]]:
    """Each state and evidence with its years, so that the same words stand only once."""
    years = defaultdict(list)
    for finding in findings:
        years[finding.state, finding.evidence].append(finding.year)
    return years


def _importance(finding: Any) -> tuple[int, int, bool]:
    return _STATES.index(finding.state), -finding.year, finding.check not in MAIN_CHECKS
