"""Whatever is missing or absurd in readable tables, a run ends in a package that verifies.

For a longer run, set POPAUDIT_FUZZ_RUNS.
"""

import os

import numpy as np
import pandas as pd
import pytest

import popaudit
from tests.support import simulated

RUNS = int(os.environ.get("POPAUDIT_FUZZ_RUNS", 3))
ABSURD = [0, -1, np.nan, 0.001, 0.4, 1e6, 1e50]


def some(cells, random):
    """A random part: a table, a sex, some years or ages, or where several of these meet."""
    rows = pd.Series(True, cells.index)
    for name in random.choice(["table", "sex", "year", "age"], random.integers(1, 4), False):
        labels = cells[name].unique()
        rows &= cells[name].isin(random.choice(labels, random.integers(1, len(labels) + 1)))
    return rows


def damaged(cells, random):
    for _ in range(random.integers(1, 4)):
        rows, kind = some(cells, random), random.integers(4)
        if kind == 0 and not rows.all():
            cells = cells[~rows]
        elif kind == 1 and rows.any():
            cells = cells[rows]
        else:
            value = random.choice(ABSURD) * (cells["value"] if kind == 2 else 1)
            cells = cells.assign(value=cells["value"].mask(rows, value))
    return cells


def test_a_small_table_cannot_claim_a_huge_panel():
    cells = [
        {"geo": f"R{n}", "year": year, "value": 1} for n in range(200) for year in (1500, 2300)
    ]
    with pytest.raises(popaudit.InputError, match="200 populations span 160,200 years"):
        popaudit.check(pd.DataFrame(cells), table="deaths")


@pytest.mark.parametrize("seed", range(RUNS))
def test_a_run_on_damaged_tables(seed, tmp_path):
    random = np.random.default_rng(seed)
    clean = simulated("XA", size=random.choice([300, 2_000_000]), years=(2005, 2012))
    populations = random.choice([1, 12], p=[0.3, 0.7])
    parts = [damaged(clean, random).assign(geo=f"Simulated {n}") for n in range(populations)]
    settings = {"gate": random.choice(["off", "standard"]), "window": random.choice([1, 3])}
    cells = pd.concat([*parts, clean.head(1)])
    package = popaudit.run(
        cells, tmp_path, config={name: each.item() for name, each in settings.items()}
    )

    assert popaudit.verify(tmp_path, quick=True).passed
    for table in (package.indicators, package.cohort_replacement):
        assert (np.isfinite(table["value"]) == table["status"].isin(["ok", "caveat"])).all()
        assert ((table["reason"] == "") == (table["status"] == "ok")).all()
    assert not package.findings["message"].str.contains(r"\b(?:nan|inf)\b").any()
