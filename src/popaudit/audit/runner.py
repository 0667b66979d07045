"""Runs the checks in order, and collects their findings, what those cover, and the coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popaudit.model.panel import NO_ROW, Panel
from popaudit.model.quantity import Account
from popaudit.progress import Progress, silent
from popaudit.settings.waivers import Waiver

from .causes import by_cause
from .covers import NO_COVERS, CoverTable, relocated
from .dependence import with_dependence
from .evidence import ERROR, INFO, WARNING
from .findings import Finding, Outcome, outcome
from .plan import Plan
from .screening import Screening


@dataclass(frozen=True, eq=False)
class Audit:
    account: Account
    plan: Plan
    screening: Screening
    outcomes: Mapping[str, Outcome]
    findings: pd.DataFrame
    """Each ``Finding``, with its geo, year, waiver, last_year and number of populations."""
    occurrences: pd.DataFrame
    """Each finding, by position, with every row in which it holds."""
    covers: CoverTable
    unused_waivers: Sequence[Waiver]

    def coverage(self, rows: np.ndarray) -> pd.DataFrame:
        """For each check and population: the years tested, failed and not assessable."""
        panel, parts = self.account.panel, []
        for check in self.plan.checks:
            result, applies = self.outcomes[check.id], rows & panel.is_kind(*check.kinds)
            selected = {
                "tested": result.tested,
                "failed": result.severity >= WARNING,
                "not_assessable": ~result.tested,
                "noted": result.severity == INFO,
            }
            counts = {name: panel.count(applies & which) for name, which in selected.items()}
            parts.append(pd.DataFrame({"check": check.id, "geo": panel.geos, **counts}))
        table = pd.concat(parts, ignore_index=True)
        return table[table["tested"] + table["not_assessable"] > 0]


def run_audit(
    account: Account, plan: Plan, progress: Progress = silent, *, least: int = INFO
) -> Audit:
    """``least`` is the lowest severity that becomes a finding."""
    progress(f"Auditing {len(account.panel.geos):,} populations with {len(plan.checks)} checks")
    screening, panel, limits = Screening(account), account.panel, plan.limits
    outcomes, covers = {}, [NO_COVERS]
    findings: list[Finding] = []
    for check in plan.checks:
        evidence = list(check.run(screening, limits[check.id])) if limits[check.id].enabled else []
        evidence = [with_dependence(each, account) for each in evidence]
        result = outcomes[check.id] = outcome(check, evidence, panel, least)
        screening.record(check.id, result.severity >= WARNING, result.covers)
        if check.spoils:
            screening.spoil(result.covers[result.covers["severity"] == ERROR])
        covers.append(result.covers.copy())
        covers[-1]["finding"] += len(findings)
        findings += result.findings

    found = pd.DataFrame(findings, columns=Finding._fields).astype(Finding.__annotations__)
    found["geo"], found["year"] = panel.geo[found["row"]], panel.year[found["row"]]
    found["waiver"], unused = _waived(found, plan.settings.waivers)
    found["waived"] = found["waiver"] != ""
    found, said_in = by_cause(found, {check.id for check in plan.checks if check.once})
    occurrences = pd.DataFrame(
        {"finding": said_in, "row": [each.row for each in findings]}, dtype="int64"
    )
    covered = _with_groups(panel, np.concatenate(covers))
    covered["finding"] = said_in[covered["finding"]]
    return Audit(
        account,
        plan,
        screening,
        outcomes,
        found,
        occurrences,
        covered,
        unused,
    )


def _with_groups(panel: Panel, covers: CoverTable) -> CoverTable:
    """What covers a member covers the groups that sum it."""
    parts = [covers]
    for own, members in panel.member_rows:
        group_row = np.full(len(panel) + 1, NO_ROW)  # The spare cell takes the members' NO_ROW.
        group_row[members] = own[:, None]
        parts.append(relocated(covers, group_row))
    return np.concatenate(parts)


def _waived(findings: pd.DataFrame, waivers: Sequence[Waiver]) -> tuple[pd.Series, list[Waiver]]:
    """Each finding's reason for being waived, or "", and the waivers that match no finding."""
    reasons, unused = np.full(len(findings), "", dtype=object), []
    for waiver in waivers:
        matches = (findings["check"] == waiver.check) & findings["geo"].isin(waiver.geo)
        if waiver.years:
            matches &= findings["year"].between(*waiver.years)
        reasons[matches.to_numpy() & (reasons == "")] = waiver.reason
        if not matches.any():
            unused.append(waiver)
    return pd.Series(reasons, index=findings.index, dtype="str"), unused
