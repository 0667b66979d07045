"""Intervals around a made-up TFR of 2. Worked by hand."""

import weakref
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from popaudit.model.panel import Panel
from popaudit.model.quantity import Account, Input, Reading
from popaudit.results.intervals import intervals
from popaudit.settings.conventions import Conventions

fertility = Input("fertility", lambda _: Reading(np.array([2.0]), np.ones(1, bool), []))
ACCOUNT = Account(SimpleNamespace(panel=Panel({"XA": (2000, 2000)}, {})), Conventions())
VALUES = pd.DataFrame(
    {"geo": pd.Categorical(["XA"]), "year": 2000, "indicator": "tfr", "value": 2.0}
)


def at_end(tfr):
    return ACCOUNT.assuming({fertility: np.array([tfr])})


def bounds(*sources):
    return intervals(VALUES, ACCOUNT, sources, {"tfr": fertility}).iloc[0]


@pytest.mark.parametrize(
    ("sources", "expected"),
    [
        pytest.param([[1.9, 1.7, 2.2]], [1.7, 2.2], id="the farthest end counts"),
        pytest.param([[2.3]], [1.7, 2.3], id="one end errs both ways"),
        pytest.param([[2.3], [], [1.6]], [1.5, 2.5], id="sources add up in squares"),
        pytest.param([[1.7, np.nan]], [1.7, np.nan], id="no answer leaves a side open"),
        pytest.param([[5.0]], [0, 5], id="no bound leaves the scale"),
    ],
)
def test_bounds(sources, expected):
    assert_allclose(bounds(*(map(at_end, source) for source in sources)), expected)


def test_the_ends_of_a_source_are_not_all_kept_in_memory():
    alive, counts = weakref.WeakSet(), []

    def ends():
        for tfr in (1.8, 1.9, 2.1, 2.2):
            counts.append(len(alive))
            alive.add(end := at_end(tfr))
            yield end

    assert_allclose(bounds(ends()), [1.8, 2.2])
    assert max(counts) <= 1
