"""A reconciliation as a package tells it: the account by sex, and what it was anchored to."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from popaudit.audit.screening import masked
from popaudit.audit.tables import FLOWS
from popaudit.demography.answer import Bools, Floats
from popaudit.model.inputs import migration
from popaudit.model.quantity import Account
from popaudit.model.slices import BOTH, SEXES
from popaudit.words import year_ranges

from .errors import Z_95, doubts
from .reconciliation import Reconciliation

MEASURES = ("population", *FLOWS, "net_migration")
_LIKELY = 0.5


def account_table(mended: Reconciliation) -> pd.DataFrame:
    """The years that were moved, the stocks that close them, and those since the last census."""
    reported, reconciled = _counts(mended.published), _counts(mended.account)
    doubt, panel = doubts(mended), mended.account.panel
    zero = np.zeros(len(panel))

    def by_sex(of_total: Floats, of_women: Floats = zero) -> Floats:
        of_each = np.hypot(of_total / 2, of_women)
        return np.asarray(Z_95 * np.stack([of_each, of_each, of_total], axis=1))

    net, stock = by_sex(doubt.net, doubt.women), by_sex(doubt.stock, doubt.stock / 10)
    down, up = (
        np.stack([stock, *[np.hypot(net, by_sex(gross))] * 2, net], axis=2)
        for gross in (doubt.fewer, doubt.more)
    )
    floor = [-np.inf if measure == "net_migration" else 0 for measure in MEASURES]
    in_year = mended.moved | (doubt.net > 0)
    shown = np.stack([in_year | panel.shift(in_year, -1), in_year, in_year, in_year], axis=1)
    row, sex, measure = cells = np.nonzero(shown[:, None] & ~np.isnan(reconciled))
    return pd.DataFrame(
        {
            "row": mended.rows[row],
            "sex": np.take(list(SEXES), sex),
            "measure": np.take(MEASURES, measure),
            "reported": reported[cells],
            "reconciled": reconciled[cells],
            "lower": np.maximum(reconciled - down, floor)[cells],
            "upper": (reconciled + up)[cells],
        }
    )


def _counts(account: Account) -> Floats:
    """By row, sex and measure. Net migration is that of the flows, or without them the residual."""
    stocks = account.table("population").count
    stocks = np.where(np.isnan(stocks), account.table("balance.population").count, stocks)
    flows = []
    for name in FLOWS:
        by_age, total = (getattr(migration, each)(account) for each in (name, f"total_{name}"))
        by_sex = np.where(
            by_age.available[:, None],
            by_age.value.sum(axis=-1),
            account.table(name).count[:, :BOTH],
        )
        flows.append(np.column_stack([masked(by_sex, total.available), total.value]))
    by_age, total = migration.residual_by_age(account), migration.total_residual(account)
    residual = np.column_stack([by_age.value.sum(axis=-1), total.value])
    net = flows[0] - flows[1]
    net = np.where(np.isnan(net[:, [BOTH]]), residual, net)
    gross = migration.gross_flows(account).available
    return np.stack([stocks, *(masked(each, gross) for each in flows), net], axis=2)


def anchor_table(mended: Reconciliation) -> pd.DataFrame:
    """``row`` and ``last_row`` are the first and the last year that each anchor moves."""
    columns = ["row", "last_row", "kind", "persons", "description"]
    found = [*_censuses(mended), *_newer_totals(mended), *_partners(mended), *_balances(mended)]
    table = pd.DataFrame(found, columns=columns).astype({"row": "int64", "last_row": "int64"})
    table[["row", "last_row"]] = mended.rows[table[["row", "last_row"]].to_numpy()]
    return table.sort_values("row", kind="stable")


def _censuses(mended: Reconciliation) -> Iterator[tuple[Any, ...]]:
    for each in mended.stocks.breaks.to_dict("records"):
        rows, jump = np.flatnonzero(mended.stocks.closed_by == each["row"]), each["persons"]
        year = mended.account.panel.year[each["row"]]
        span = year_ranges(range(year + 1 - each["years"], year + 1))
        how = f"is spread evenly along cohorts over {span}"
        if each["chance"] > _LIKELY:
            flow = "immigrants" if jump > 0 else "emigrants"
            how = (
                f"is spread along cohorts over {span}. It fits {flow} who went uncounted, "
                f"most likely from {each['first_year']} on"
            )
        kept = f"The stock that closes {year} is taken as a census count."
        yield rows[0], rows[-1], "census", jump, f"{kept} The break of {jump:+,.0f} persons {how}."


def _newer_totals(mended: Reconciliation) -> Iterator[tuple[Any, ...]]:
    panel, revision = mended.account.panel, mended.stocks.revision.sum(axis=1)
    for rows in _runs(mended, mended.anchors.newer_total):
        largest = revision[rows][np.abs(revision[rows]).argmax()]
        words = (
            f"The stocks by age of {year_ranges(panel.year[rows])} are brought to the newer totals "
            f"of the yearly balance, by up to {largest:+,.0f} persons."
        )
        first = panel.row_range((-1, 0))[0][rows[0]]
        yield first, rows[-1], "newer_totals", largest, words


def _partners(mended: Reconciliation) -> Iterator[tuple[Any, ...]]:
    added = np.zeros(len(mended.moved))
    added[mended.flows.rows] = mended.flows.both_ways
    for rows in _runs(mended, added > 0):
        words = (
            f"Partners recorded more migrants in {year_ranges(mended.account.panel.year[rows])}, "
            f"so {added[rows].mean():,.0f} a year are added to both flows, and none to the net."
        )
        yield rows[0], rows[-1], "partners", added[rows].sum(), words


def _balances(mended: Reconciliation) -> Iterator[tuple[Any, ...]]:
    published, at = mended.published, mended.flows.rows
    adjustment = np.zeros(len(mended.moved))
    given = (
        migration.total_immigration(published).value - migration.total_emigration(published).value
    )
    adjustment[at] = np.nan_to_num(migration.total_residual(published).value - given)[at]
    for rows in _runs(mended, mended.anchors.unbalanced & (mended.anchors.census == 0)):
        if (total := adjustment[rows].sum()).round():
            words = (
                f"The stocks of {year_ranges(published.panel.year[rows])} are trusted over the "
                f"flows, so their adjustment of {total:+,.0f} persons counts as migration."
            )
            yield rows[0], rows[-1], "balance", total, words


def _runs(mended: Reconciliation, selected: Bools) -> Iterator[np.ndarray]:
    firsts, lasts = mended.account.panel.stretches(selected)
    return (np.arange(first, last + 1) for first, last in zip(firsts, lasts, strict=True))
