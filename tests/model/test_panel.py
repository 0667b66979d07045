import numpy as np
import pytest
from numpy.testing import assert_array_equal

from popaudit.model.panel import NO_ROW, Panel, median

PANEL = Panel({"XB": (2001, 2002), "XA": (2000, 2002)}, {})


def test_each_population_has_a_run_of_years():
    assert list(PANEL.geo) == ["XA", "XA", "XA", "XB", "XB"]
    assert list(PANEL.rows([1, 1, NO_ROW], [2001, 2000, 2001])) == [3, NO_ROW, NO_ROW]


def test_a_shift_never_crosses_into_another_population():
    assert_array_equal(PANEL.shift(np.arange(5.0), 1), [1, 2, np.nan, 4, np.nan])
    assert_array_equal(PANEL.shift(np.ones(5, bool), -1), [False, True, True, False, True])


def test_a_range_of_years_ends_with_its_population():
    start, stop = PANEL.row_range((-1, 1))
    assert (list(start), list(stop)) == ([0, 0, 1, 3, 3], [2, 3, 3, 5, 5])


def test_stretches_of_years_end_with_their_population():
    runs = PANEL.runs(np.array([True, False, True, True, True]))
    assert runs.to_numpy().tolist() == [["XA", 2000, 2000], ["XA", 2002, 2002], ["XB", 2001, 2002]]


def test_a_group_exists_only_with_all_its_members():
    groups = {"BOTH": ("XA", "XB"), "MORE": ("XA", "XC")}
    assert list(Panel({"XA": (2000, 2002), "XB": (2001, 2003)}, groups).groups) == ["BOTH"]


@pytest.mark.filterwarnings("ignore:All-NaN")
def test_the_median_agrees_with_numpy():
    random = np.random.default_rng(0)
    values = np.where(random.random((200, 6)) < 0.5, np.nan, random.random((200, 6)))
    assert_array_equal(median(values), np.nanmedian(values, axis=1))


@pytest.mark.parametrize(
    ("geos", "kind", "name"),
    [
        ("BE FR LU VD ZH", "region", "BE"),
        ("BE FR LU ZZ", "country", "Belgium"),
        ("BE XA XB XC", "country", "Belgium"),
        ("BE AF SY NG", "country", "Belgium"),
    ],
)
def test_a_code_of_two_letters_is_understood_by_its_company(geos, kind, name):
    panel = Panel(dict.fromkeys(geos.split(), (2000, 2000)), {})
    assert (panel.kinds[panel.geos.get_loc("BE")], panel.names["BE"]) == (kind, name)


def test_a_window_of_years_ends_with_its_population():
    selected, values = np.array([False, True, True, True, False]), np.arange(5.0)
    assert PANEL.any_of(selected, 1, 5).tolist() == [True, True, False, False, False]
    assert PANEL.all_of(selected, -1, 0).tolist() == [False, False, True, False, False]
    assert_array_equal(PANEL.mean_of(values, 1, 2), [1.5, *[np.nan] * 4])
    assert_array_equal(PANEL.mean_of(values, -2, -1), [np.nan, np.nan, 0.5, np.nan, np.nan])


def test_a_group_brings_its_members_into_a_narrowed_panel():
    spans = dict.fromkeys(["XA", "XB", "XC"], (2000, 2001))
    panel = Panel(spans, {"BOTH": ("XA", "XB")})
    part, rows = panel.narrowed(panel.mask([0]))
    assert (list(part.geos), rows.tolist()) == (["BOTH", "XA", "XB"], [0, 1, 2, 3, 4, 5])


def test_a_canton_stays_a_canton_when_the_others_are_left_out():
    cantons = Panel(dict.fromkeys(["FR", "VD", "ZH"], (2000, 2004)), {})
    part, rows = cantons.narrowed(cantons.mask([1, 3]))
    assert (part.kinds, part.names) == (["region"], {"FR": "FR"})
    assert (part.year.tolist(), rows.tolist()) == ([2001, 2002, 2003], [1, 2, 3])
