import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit import demography as d
from tests.demography.expectations import assert_undefined


def test_the_mothers_ages_include_both_ends():
    assert d.mean_mothers(np.arange(101)) == 27.5
    assert d.mean_mothers(np.arange(101), ages=(20, 40)) == 30


@pytest.mark.parametrize("ages", [(35, 20), (-1, 20), (20, 50)])
def test_the_mothers_ages_must_lie_on_the_grid(ages):
    with pytest.raises(ValueError, match="do not lie within"):
        d.mean_mothers(np.ones(50), ages)


def test_the_three_ratios_by_hand():
    assert_allclose(d.orr(900, mothers=1200).value, 0.75)
    assert_allclose(d.gre(0.8, cohort_size=900, births=750).value, 0.96)
    assert_allclose(d.rm(900, mothers_at_that_age=[800, 1000, 1200]).value, 0.9)


def test_an_empty_denominator_has_a_reason():
    assert_undefined(d.orr(900, 0), "empty")
    assert_undefined(d.rm(900, [0, 0]), "empty")
    assert_undefined(d.gre(0.8, 900, 0), "no births")


WOMEN = [[0, 100, 300], [0, 100, 150]]
"""In two years. The mean of age 1 alone is 100 in both; that of ages 1-2 is 200, then 125."""
RANGES = [(1, 1), (1, 2)]


def test_the_best_range_has_the_smallest_absolute_difference():
    # Ages 1-2 give 0.55 and 0.72; age 1 gives 1.1 and 0.9, right on average but 10% out each year.
    ages, difference = d.best_fitting_range([110, 90], WOMEN, [1, 1], ranges=RANGES, window=1)
    assert ages.tolist() == [1, 1]
    assert_allclose(difference.value, 10)
    ages, difference = d.best_fitting_range([110, 90], WOMEN, [0.5, 0.72], ranges=RANGES, window=1)
    assert ages.tolist() == [1, 2]
    assert_allclose(difference.value, (10 + 0) / 2)


def test_the_ranges_are_compared_on_moving_means_and_in_batches():
    grr = [[1, 1], [0.635, 0.635]]
    ages, difference = d.best_fitting_range([[110, 90]] * 2, WOMEN, grr, ranges=RANGES, window=2)
    assert ages.tolist() == [[1, 1], [1, 2]]
    assert_allclose(difference.value, 0, atol=1e-9)


def test_a_period_with_a_gap_has_no_best_range():
    _, difference = d.best_fitting_range([110, 90], WOMEN, [1, np.nan], ranges=RANGES, window=1)
    assert_undefined(difference, "missing")


def test_the_period_must_hold_a_moving_mean():
    with pytest.raises(ValueError, match="5 years does not fit"):
        d.best_fitting_range([110, 90], WOMEN, [1, 1], ranges=RANGES)
