import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from popaudit.demography import (
    MALE,
    LifeTable,
    andreev_kingkade_a0,
    central_rates,
    life_expectancy,
    life_table,
)
from popaudit.demography.life_tables import per_thousand
from tests.demography.expectations import assert_undefined


def test_a_table_worked_by_hand():
    # q0 = 0.25 / (1 + 0.8 x 0.25) = 5/24 and q1 = 0.5 / (1 + 0.5 x 0.5) = 0.4.
    l1, l2 = 19 / 24, 19 / 24 * 0.6
    table = life_table([0.25, 0.5, 0.1])
    person_years = [l1 + 0.2 * (1 - l1), (l1 + l2) / 2, l2 / 0.1]
    assert_allclose(table.survivors, [1, l1, l2])
    assert_allclose(table.person_years, person_years)
    assert_allclose(life_expectancy(table).value, sum(person_years))


@pytest.mark.parametrize("rate", [0.02, 0.7, 3.0])
def test_a_constant_rate_leaves_its_inverse_to_live_at_every_age(rate):
    assert_allclose(life_table(np.full(30, rate)).expectancy, 1 / rate)


def test_emigration_is_a_second_decrement_that_is_spread_evenly_over_infancy():
    # Deaths and departures are equally many, so a0 = (0.2 + 0.5) / 2.
    table = life_table([0.1, 0.05], emigration_rates=[0.1, 0.15])
    assert_allclose(table.survivors[1], 1 - 0.2 / (1 + 0.65 * 0.2))
    assert_allclose(table.expectancy, 1 / 0.2)


def test_q_stays_within_zero_and_one_at_any_rate():
    rates = np.concatenate([[0, 1, 2], np.geomspace(1e-6, 1e4, 200)])
    table = life_table(np.stack([rates, rates, np.ones_like(rates)], axis=-1))
    assert (table.survivors >= 0).all()
    assert (np.diff(table.survivors) <= 0).all()
    assert np.isfinite(table.expectancy).all()


def test_an_age_without_deaths_is_lived_in_full():
    assert_array_equal(life_table([0, 0, 0.5]).person_years, [1, 1, 2])


def test_no_deaths_in_the_open_age_group_leave_e0_undefined():
    assert_undefined(life_expectancy(life_table([0.01, 0.02, 0])), "no deaths in the open age")


def test_an_empty_population_has_no_e0():
    rates = central_rates(np.zeros(4), np.zeros(4), open_age=2)
    assert_undefined(life_expectancy(life_table(rates)), "no deaths in the open age")


def test_a_missing_rate_is_not_taken_for_a_lack_of_deaths():
    assert_undefined(life_expectancy(life_table([0.01, np.nan, 0.2])), "missing")


def test_negative_rates_are_refused():
    with pytest.raises(ValueError, match="negative"):
        life_table([0.1, -0.1])


def test_negative_emigration_is_refused_even_where_deaths_outweigh_it():
    with pytest.raises(ValueError, match="negative"):
        life_table([0.1, 0.1], emigration_rates=[0, -0.05])


def test_a_published_table_must_be_divided_by_its_radix():
    with pytest.raises(ValueError, match="radix"):
        LifeTable([100_000, 99_000], [99_200, 7_000_000])


def test_central_rates_pool_the_open_age_group():
    rates = central_rates([1, 0, 2, 3, 7], [10, 0, 0, 30, 20], open_age=3)
    assert_array_equal(rates, [0.1, 0, np.nan, 0.2, 0.2])


def test_pooled_ages_close_the_table_as_one_open_age_would():
    deaths, exposure = [1, 2, 3, 7, 5], [100, 90, 30, 20, 10]
    long = life_table(central_rates(deaths, exposure, open_age=2))
    short = life_table([1 / 100, 2 / 90, 15 / 60])
    assert_allclose(long.expectancy[:3], short.expectancy)


def test_migrants_arrive_in_the_middle_of_their_age(toy_table):
    assert_allclose(toy_table.of_sex(MALE).mid_age_expectancy, [2.5, 1.5, 1, 1])


@pytest.mark.parametrize(
    ("sex", "rate", "a0"),
    [
        ("F", 0.01, 0.14903 - 0.0205527),
        ("F", 0.05, 0.04667 + 0.1940445),
        ("F", 0.2, 0.31411),
        ("M", 0.01, 0.14929 - 0.0199545),
        ("M", 0.05, 0.02832 + 0.1630105),
        ("M", 0.2, 0.29915),
    ],
)
def test_andreev_kingkade_on_each_segment(sex, rate, a0):
    assert_allclose(andreev_kingkade_a0(rate, sex), a0)


@pytest.mark.parametrize("sex", ["F", "M"])
def test_the_andreev_kingkade_segments_meet(sex):
    # Up to the rounding of the published coefficients.
    assert np.abs(np.diff(andreev_kingkade_a0(np.linspace(0, 0.1, 10_001), sex))).max() < 2e-4


def test_per_thousand():
    assert per_thousand(30, 6000).value == 5
    assert_undefined(per_thousand(30, 0), "empty")
