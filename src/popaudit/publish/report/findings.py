"""The data behind the table of findings, which the browser filters, sorts and pages."""

from typing import Any

from popaudit.sources.places import place_name

from .scope import Scope


def findings_table(scope: Scope) -> dict[str, Any]:
    findings = scope.all_findings
    columns = ["id", "geo", "year", "check", "severity", "evidence", "waiver"]
    geos, checks = set(findings["geo"].unique()), set(findings["check"].unique())
    # A population outside the selection has no page, though a selected value cites its finding.
    places = [[geo, place.name, place.href] for geo, place in scope.places.items() if geo in geos]
    places += [[geo, place_name(geo), ""] for geo in sorted(geos - set(scope.places))]
    return {
        "data": {
            "findings": {name: findings[name].tolist() for name in columns},
            "places": places,
            "checks": [
                [check.id, check.title, check.advice]
                for check in scope.checks.values()
                if check.id in checks
            ],
        }
    }
