"""The account with its doubted figures moved as far as their findings say they can be wrong.

A value that comes out the same from it, within its tolerance, does not depend on those findings.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popaudit.audit.covers import CoverTable, by_table, relocated
from popaudit.audit.runner import Audit
from popaudit.audit.tables import STOCKS
from popaudit.demography.answer import Bools, Floats, Ints, divide
from popaudit.model.age_table import AGES, AgeTable
from popaudit.model.quantity import Account
from popaudit.model.slices import SEXES, TOTAL

STOCK_TABLES = (*STOCKS, "balance.population")
# These move down and the rest up, so that two doubts on one rate or one net flow cannot cancel.
_LOWERED = (*STOCK_TABLES, "emigration")


def trial_accounts(audit: Audit, severity: int, doubted: Bools) -> Iterator[tuple[Account, Ints]]:
    """The populations that have a doubted row, a block at a time, each with its rows in the whole
    panel. What the bounded findings of one severity cover is moved."""
    panel, covers = audit.account.panel, audit.covers
    covers = covers[(covers["severity"] == severity) & ~np.isnan(covers["off_by"])]
    for block in panel.in_blocks(panel.ever(doubted)):
        yield _tried(audit.account, block, covers)


def _tried(whole: Account, block: Bools, covers: CoverTable) -> tuple[Account, Ints]:
    account, rows = whole.narrowed(block)
    covers, tables = relocated(covers, whole.panel.places(rows)), account.reported.tables
    moved = {
        name: _moved(tables[name], own, -1 if name in _LOWERED else 1)
        for name, own in by_table(covers).items()
        if name in tables and tables[name].any_figure.any()
    }
    return account.with_tables(moved), rows


def _moved(table: AgeTable, covers: CoverTable, sign: int) -> AgeTable:
    cover, sex = np.nonzero(covers["sexes"][:, None] >> np.arange(len(SEXES)) & 1)
    covers = covers[cover]
    row, by_ages = covers["row"], table.has_ages[covers["row"], sex]
    size = np.nan_to_num(table.total[row, sex])
    size[by_ages] = np.nansum(table.by_age[row[by_ages], sex[by_ages]], axis=1)
    amount, total = sign * covers["off_by"] * size, table.total.copy()
    np.add.at(total, (row, sex), amount * (covers["first_age"] == TOTAL))
    table = replace(table, total=np.maximum(total, 0))
    if not table.any_ages.any():
        return table
    of_ages = by_ages & (covers["last_age"] > TOTAL)
    by_age = _spread(table.by_age, covers[of_ages], sex[of_ages], amount[of_ages, None])
    return replace(table, by_age=by_age)


def _spread(by_age: Floats, covers: CoverTable, sex: Ints, amount: Floats) -> Floats:
    """Each amount goes into the holes if there are any, or else to the covered ages pro rata."""
    row, first, last = covers["row"], covers["first_age"][:, None], covers["last_age"][:, None]
    cells, within = by_age[row, sex], (first <= AGES) & (last >= AGES)
    holes = np.isnan(cells) & within & (amount != 0)
    weights = np.where(holes.any(axis=1, keepdims=True), holes, np.nan_to_num(cells) * within)
    change = amount * divide(weights, weights.sum(axis=1, keepdims=True), by_zero=0)

    moved = by_age.flatten()  # Flat positions are far faster.
    at = ((row * len(SEXES) + sex) * len(AGES))[:, None] + AGES
    moved[at[holes]] = 0
    np.add.at(moved, at.ravel(), np.abs(change, out=change, where=holes).ravel())
    return np.maximum(moved, 0, out=moved).reshape(by_age.shape)
