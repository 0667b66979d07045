"""A calculation and its variants, on two made-up inputs. Worked by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from popaudit.model.panel import Panel
from popaudit.model.quantity import Account, Calculation, Input, Reading, derived, pooled
from popaudit.settings.conventions import Conventions


def given(name, values):
    return Input(name, lambda _: Reading(np.array(values, float), np.ones(3, bool), []))


arrivals, departures = given("arrivals", [10, 20, 60]), given("departures", [1, 2, 3])
doubled = derived(lambda flow: 2 * flow, departures)
net = derived(np.subtract, pooled(arrivals), doubled)


@pytest.fixture
def middle_year():
    reported = SimpleNamespace(panel=Panel({"XA": (2000, 2002)}, {}))
    account = Account(reported, Conventions(window=3))
    departures(account)
    return Calculation(account, np.array([1]))


def test_a_change_moves_what_rests_on_it_and_not_the_original(middle_year):
    changed = middle_year.assuming({departures: np.array([5.0])})
    assert (changed[net], middle_year[net]) == (30 - 10, 30 - 4)


def test_a_changed_result_outlasts_a_later_change_of_its_input(middle_year):
    first = middle_year.assuming({doubled: np.array([7.0])})
    assert first.assuming({departures: np.array([5.0])})[net] == 30 - 7


def test_other_yearly_values_are_pooled_afresh(middle_year):
    account = middle_year.account.assuming({arrivals: np.array([10.0, 20, 90])})
    assert middle_year.under(account)[net] == 40 - 4


def test_what_a_variant_leaves_alone_is_worked_out_once(middle_year):
    account = middle_year.account.assuming({arrivals: np.zeros(3)})
    variants = middle_year.under(account), middle_year.assuming({pooled(arrivals): np.zeros(1)})
    assert all(each[doubled] is middle_year[doubled] for each in variants)
