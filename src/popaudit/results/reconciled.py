"""The basis `reconciled`: the reconciled account, through the same audit, gate and indicators."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from popaudit.accounts.cells import with_observations
from popaudit.accounts.errors import sources_of_error
from popaudit.accounts.reconciliation import Reconciliation
from popaudit.accounts.summary import account_table, anchor_table
from popaudit.audit.evidence import PASSED, WARNING
from popaudit.audit.runner import Audit, run_audit
from popaudit.demography.answer import Bools
from popaudit.indicators import INDICATORS, RECONCILED
from popaudit.indicators.net_migration import emigration
from popaudit.model.cells import stacked
from popaudit.model.panel import NO_ROW
from popaudit.model.quantity import available
from popaudit.schemas import field_names, table_schema

from .gate import Gate
from .intervals import intervals, with_intervals
from .selection import Gated
from .values import Entry, value_tables

_MENDED = (
    "discontinuity",
    "mixed_vintages",
    "statistical_adjustment",
    "emigration_undercount",
    "immigration_undercount",
)


def with_reconciled(indicators: pd.DataFrame, added: list[pd.DataFrame]) -> pd.DataFrame:
    """The indicators' table, with the rows of one more basis."""
    labels = dict.fromkeys(indicators.select_dtypes("category").columns, "category")
    added = [each.reindex(columns=indicators.columns).astype(labels) for each in added]
    table = stacked([indicators, *added])
    return table.iloc[np.lexsort((table["year"], table["geo"].cat.codes))]


def reconciled_values(gated: Gated, mended: Reconciliation) -> pd.DataFrame:
    """The indicators of the years that were moved."""
    audit = run_audit(with_observations(mended), gated.audit.plan, least=WARNING)
    reach = gated.settings.window // 2
    wanted = audit.account.panel.any_of(mended.moved, -reach, reach)
    wanted &= gated.selected[mended.rows]
    own = replace(gated, audit=audit, gate=Gate(audit, gated.settings.gate), selected=wanted)
    values = value_tables(own, list(_entries(own)))[0].assign(basis="reconciled")
    values = with_intervals(values, _intervals(values, mended), gated.settings.gate)
    return _with_listed_findings(values, gated.audit, audit, mended)


def _intervals(values: pd.DataFrame, mended: Reconciliation) -> pd.DataFrame:
    """Gross flows are known for fewer years, and matter only to what has no residual basis."""
    bases = {name: INDICATORS[name].bases for name in RECONCILED}
    measures = {name: each.get("residual") or each["reported"] for name, each in bases.items()}
    gross = [name for name, each in measures.items() if emigration in each.inputs]
    errors, is_gross = sources_of_error(mended), values["indicator"].isin(gross)
    parts = values[is_gross], values[~is_gross]
    return pd.concat([intervals(each, mended.account, errors, measures) for each in parts])


def selected_accounts(gated: Gated, mended: Reconciliation) -> pd.DataFrame:
    accounts = account_table(mended)
    accounts = accounts[gated.selected[accounts["row"]]]
    return accounts.assign(**gated.located(accounts["row"].to_numpy()))


def selected_anchors(gated: Gated, mended: Reconciliation) -> pd.DataFrame:
    anchors, selected_so_far = anchor_table(mended), np.append(0, np.cumsum(gated.selected))
    anchors = anchors[selected_so_far[anchors["last_row"] + 1] > selected_so_far[anchors["row"]]]
    first, last = (gated.located(anchors[name].to_numpy()) for name in ("row", "last_row"))
    return anchors.assign(geo=first["geo"], first_year=first["year"], last_year=last["year"])


def joined(name: str, blocks: list[pd.DataFrame]) -> pd.DataFrame:
    """One of those tables from its blocks, of which sound accounts have none."""
    return pd.concat(blocks or [pd.DataFrame(columns=field_names(table_schema("outputs", name)))])


def _entries(gated: Gated) -> Iterator[Entry]:
    """The flows balance the stocks now, so the residual is needed only where there are none."""
    for name in RECONCILED:
        indicator, left = INDICATORS[name], gated.selected
        for basis in ("reported", "residual"):
            if measure := indicator.bases.get(basis):
                rows: Bools = left & available(gated.account, measure)
                yield Entry({"indicator": name, "basis": basis}, measure, indicator.scale, rows)
                left = left & ~rows


def _with_listed_findings(
    values: pd.DataFrame, first: Audit, second: Audit, mended: Reconciliation
) -> pd.DataFrame:
    """The package lists the findings on the reported data alone, and a value can cite no others.

    A finding that is new in the reconciled account is named in ``reason``, and those that led to
    the mending are cited for it. If it alone would withhold, there is no estimate: ``undefined``.
    """
    panel, causes = second.account.panel, _causes(first, mended)
    listed, again = (dict(each.findings[["id", "severity"]].to_numpy()) for each in (first, second))
    still = {name for name, severity in again.items() if listed.get(name, PASSED) >= severity}

    @cache
    def cited(row: int, ids: str, status: str) -> str:
        if status == "caveat" and not ids:  # For its interval, which the mended findings left.
            return " ".join(causes(row))
        own = [each for name in ids.split() for each in ([name] if name in still else causes(row))]
        return " ".join(dict.fromkeys(own))

    @cache
    def is_listed(ids: str) -> bool:
        """Whether one of the gravest of these findings is."""
        gravest = max(map(again.__getitem__, ids.split()), default=PASSED)
        return any(again[each] == gravest for each in still.intersection(ids.split()))

    rows = panel.rows_of(values).tolist()
    status, reason, ids = (values[name].astype("str") for name in ("status", "reason", "findings"))
    failed = (status == "withheld") & ~np.array(list(map(is_listed, ids.tolist())), dtype=bool)
    return values.assign(
        status=status.mask(failed, "undefined"),
        reason=reason.mask(failed, "The reconciled account fails the audit: " + reason),
        findings=list(map(cited, rows, ids.tolist(), status.tolist())),
    )


def _causes(audit: Audit, mended: Reconciliation) -> Callable[[int], list[str]]:
    """For a year: the ids of the findings that led to its mending. They are those of the census
    that closes it, or else of the nearest year that has any."""
    findings, panel = audit.findings, audit.account.panel
    mends = (findings["check"].isin(_MENDED) & (findings["severity"] >= WARNING)).to_numpy()
    places = audit.occurrences[mends[audit.occurrences["finding"]]]
    ids, found_in = findings["id"].to_numpy()[places["finding"]], places["row"].to_numpy()

    def of(row: int) -> list[str]:
        closed_by = mended.stocks.closed_by[row]
        at = mended.rows[row if closed_by == NO_ROW else closed_by]
        own = panel.geo_index[found_in] == panel.geo_index[at]
        distance = np.abs(found_in[own] - at)
        return list(ids[own][distance == distance.min()])

    return of
