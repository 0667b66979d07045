"""The first page: the answer, the main problems, the grid and the checks' coverage."""

from collections import Counter
from typing import Any

import pandas as pd

from popaudit.results.problems import problems

from .effects import moved_values, withheld_by_check
from .grid import Grid
from .scope import Scope, records

_MOST_CHECKS = 6


def overview(scope: Scope, grid: Grid) -> dict[str, Any]:
    findings, years = scope.findings, scope.recent_years
    by_geo = Counter(records(findings[["geo", "state"]]))
    rows = [
        {
            "place": place,
            "letters": [grid.row(view, place, years) for view in grid.views],
            "errors": by_geo[geo, "error"],
            "warnings": by_geo[geo, "warning"],
        }
        for geo, place in scope.places.items()
    ]
    coverage = scope.package.coverage.groupby("check", observed=False).sum(numeric_only=True)
    moved = moved_values(scope)
    return {
        "states": Counter(findings["state"].tolist()),
        "statuses": _statuses(scope),
        "problems": _main_problems(scope),
        "moved": len(moved),
        "turned": records(moved[moved["turns"]]),
        "waivers": _waivers(findings),
        "views": grid.views,
        "rows": rows,
        "coverage": records(coverage.reset_index()),
    }


def _statuses(scope: Scope) -> dict[str, int]:
    if not scope.has_indicators or scope.package.indicators.empty:
        return {}
    counts = scope.package.indicators["status"].value_counts(sort=False)
    return {str(status): count for status, count in counts.items()}


def _main_problems(scope: Scope) -> list[dict[str, Any]]:
    """The gravest checks, each with its populations: errors first, then the most recent."""
    items = problems(scope.findings.assign(message=scope.findings["evidence"]))
    checks = items["check"].unique()[:_MOST_CHECKS]
    items = items.sort_values(["severity", "last_year"], ascending=[True, False], kind="stable")
    items["name"] = [scope.places[geo].name for geo in items["geo"]]
    withheld, groups = withheld_by_check(scope), items.groupby("check")
    return [
        {
            "check": scope.checks[check],
            "counts": groups.get_group(check).groupby("severity")["count"].sum().to_dict(),
            "cases": records(groups.get_group(check).drop_duplicates("geo").drop(columns="count")),
            "withheld": withheld[check],
        }
        for check in checks
    ]


def _waivers(findings: pd.DataFrame) -> list[Any]:
    waived = findings[findings["state"] == "waived"]
    return records(waived.groupby(["geo", "check", "waiver"])["year"].agg(list).reset_index())
