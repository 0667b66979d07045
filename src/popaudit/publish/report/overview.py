"""The first page: the answer, the main problems, the grid and the checks' coverage."""

from collections import Counter
from typing import Any

import pandas as pd

from popaudit.results.problems import problems

from .effects import Effects
from .grid import Grid
from .scope import Scope, grouped, records


def overview(scope: Scope, grid: Grid, effects: Effects) -> dict[str, Any]:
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
    turned = [row for row in effects.moved if row.turns]
    return {
        "states": Counter(findings["state"].tolist()),
        "statuses": effects.statuses,
        "withheld": effects.withheld_by_check,
        "problems": _problems(scope),
        "moved": len(effects.moved),
        "turned": len(turned),
        "latest_turned": [own[0] for own in grouped(turned, "geo").values()],
        "waivers": _waivers(findings),
        "views": grid.views,
        "rows": rows,
        "coverage": records(coverage.reset_index()),
    }


def _problems(scope: Scope) -> list[dict[str, Any]]:
    """The checks that failed, gravest first, each with one case for every population."""
    items = problems(scope.findings.assign(message=scope.findings["evidence"]))
    found = []
    for check, group in grouped(records(items.rename(columns={"count": "times"})), "check").items():
        # What is still going on matters more than what lasted longest.
        group.sort(key=lambda item: (item.severity != "error", -item.last_year))
        counts: Counter[str] = Counter()
        for item in group:
            counts[item.severity] += item.times
        cases = [own[0] for own in grouped(group, "geo").values()]
        found.append({"check": scope.checks[check], "counts": counts, "cases": cases})
    return found


def _waivers(findings: pd.DataFrame) -> list[Any]:
    waived = findings[findings["state"] == "waived"]
    return records(waived.groupby(["geo", "check", "waiver"])["year"].agg(list).reset_index())
