"""Runs the checks in order, and collects their findings, what those cover, and the coverage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popaudit.model.panel import NO_ROW, Panel
from popaudit.model.quantity import Data

from .context import Context
from .evidence import ERROR, INFO, WARNING, Check, Limits
from .findings import NO_COVERS, Finding, Outcome, outcome
from .waivers import Waiver, apply_waivers


@dataclass(frozen=True, eq=False)
class Audit:
    context: Context
    checks: Sequence[Check]
    limits: Mapping[str, Limits]
    outcomes: Mapping[str, Outcome]
    findings: pd.DataFrame
    """Each ``Finding``, with its geo, year and waiver."""
    covers: pd.DataFrame
    unused_waivers: Sequence[Waiver]

    def coverage(self, rows: np.ndarray) -> pd.DataFrame:
        """For each check and population: the years tested, failed and not assessable."""
        panel, parts = self.context.panel, []
        for check in self.checks:
            result, applies = self.outcomes[check.id], rows & panel.is_kind(*check.kinds)
            selected = {
                "tested": result.tested,
                "failed": result.severity >= WARNING,
                "not_assessable": ~result.tested,
                "noted": result.severity == INFO,
            }
            counts = {
                name: np.bincount(panel.geo_index[applies & which], minlength=len(panel.geos))
                for name, which in selected.items()
            }
            parts.append(pd.DataFrame({"check": check.id, "geo": panel.geos, **counts}))
        table = pd.concat(parts, ignore_index=True)
        return table[table["tested"] + table["not_assessable"] > 0]


def run_audit(
    data: Data,
    checks: Sequence[Check],
    limits: Mapping[str, Limits],
    waivers: Sequence[Waiver] = (),
) -> Audit:
    context, panel = Context(data, NO_COVERS), data.panel
    limits = {check.id: limits.get(check.id) or check.limits() for check in checks}
    outcomes, covers = {}, []
    findings: list[Finding] = []
    for check in checks:
        evidence = list(check.run(context, limits[check.id])) if limits[check.id].enabled else []
        result = outcomes[check.id] = outcome(check, evidence, panel)
        context.found[check.id] = result.severity >= WARNING
        if check.spoils:
            context.spoil(result.covers[result.covers["severity"] == ERROR])
        covers.append(result.covers.assign(finding=result.covers["finding"] + len(findings)))
        findings += result.findings

    found = pd.DataFrame(findings, columns=Finding._fields).astype(Finding.__annotations__)
    found["geo"], found["year"] = panel.geo[found["row"]], panel.year[found["row"]]
    found["waiver"], unused = apply_waivers(found, waivers)
    found["waived"] = found["waiver"] != ""
    covered = _with_groups(panel, pd.concat(covers, ignore_index=True))
    data.unsound = panel.mask(covered["row"][covered["severity"] == ERROR])
    return Audit(context, checks, limits, outcomes, found, covered, unused)


def _with_groups(panel: Panel, covers: pd.DataFrame) -> pd.DataFrame:
    """What covers a member covers the groups that sum it."""
    parts = [covers]
    for own, members in panel.member_rows():
        group_row = np.full(len(panel) + 1, NO_ROW)  # The spare cell takes the members' NO_ROW.
        group_row[members] = own[:, None]
        inherited = covers.assign(row=group_row[covers["row"]])
        parts.append(inherited[inherited["row"] != NO_ROW])
    return pd.concat(parts, ignore_index=True)
