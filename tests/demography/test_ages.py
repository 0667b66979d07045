import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from popaudit.demography import ages


@pytest.mark.parametrize("schedules", [([1, 2, 3], [1, 2]), (5,), ([1],)])
def test_schedules_must_share_an_age_grid(schedules):
    with pytest.raises(ValueError, match="single ages"):
        ages.by_age(*schedules)


@pytest.mark.parametrize("shape", [(5,), (3, 5)])
def test_there_is_no_default_sex(shape):
    with pytest.raises(ValueError, match="two sexes"):
        ages.by_sex_and_age(np.ones(shape))


def test_half_of_an_age_reached_goes_to_the_age_below():
    assert_array_equal(ages.completed_ages([10, 20, 40, 8]), [10 + 10, 10 + 20, 20, 8])


def test_half_of_a_completed_age_goes_to_the_cohort_above():
    reached = ages.ages_reached([10, 20, 40, 8], infant_share=0.8)
    assert_allclose(reached, [8, 2 + 10, 10 + 20, 20 + 8])


def test_each_series_closes_at_its_own_open_age():
    closed = ages.close_at([[1, 2, 3, 4], [1, 2, 3, 4]], [1, 3])
    assert_array_equal(closed, [[1, 9, 0, 0], [1, 2, 3, 4]])


def test_mean_age_counts_from_the_middle_of_each_age():
    assert ages.mean_age([0, 3, 1]) == (3 * 1.5 + 2.5) / 4


def test_sum_from():
    assert_array_equal(ages.sum_from(np.array([1.0, 2, 4])), [7, 6, 4])


def test_splitting_groups_keeps_their_sums_and_recovers_a_smooth_curve():
    age = np.arange(60)
    curve = np.exp(-(((age - 30) / 8) ** 2) / 2)
    sums = curve.reshape(-1, 5).sum(axis=1)
    evenly = np.repeat(sums / 5, 5)
    (split,) = ages.split_groups(evenly[None], age[None] // 5 * 5, np.zeros((1, 60), bool))
    assert_allclose(split.reshape(-1, 5).sum(axis=1), sums)
    assert split.min() >= 0
    assert np.abs(split - curve).max() < np.abs(evenly - curve).max() / 5


def test_splitting_leaves_single_ages_gaps_and_the_open_age_alone():
    evenly = np.array([[6, 6, 6, np.nan, 4, 4, 900]])
    group = np.array([[0, 1, 1, 3, 4, 4, 6]])
    assert_allclose(ages.split_groups(evenly, group, group == 6), evenly)


def test_splitting_one_series_does_not_look_at_the_next():
    evenly, group = np.array([[2.0, 2.0], [900.0, 900.0]]), np.zeros((2, 2), int)
    assert_allclose(ages.split_groups(evenly, group, np.zeros((2, 2), bool)), evenly)


def test_splitting_keeps_a_flat_population_flat_up_to_both_ends():
    flat, group = np.full((1, 20), 100.0), np.arange(20)[None] // 5 * 5
    assert_allclose(ages.split_groups(flat, group, np.zeros((1, 20), bool)), flat)
