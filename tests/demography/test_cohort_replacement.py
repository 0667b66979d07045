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


def test_the_best_range_has_the_smallest_absolute_difference():
    # The first range is right on average, but is 10% out in both years.
    best, difference = d.best_fitting_range([[1.1, 0.72], [1.02, 0.832]], grr=[1, 0.8])
    assert best == 1
    assert_allclose(difference, (2 + 4) / 2)


def test_a_range_with_a_gap_is_not_the_best():
    best, difference = d.best_fitting_range([[np.nan, 0.8], [1.1, 0.88]], grr=[1, 0.8])
    assert best == 1
    assert_allclose(difference, 10)


def test_without_any_complete_range_there_is_no_difference():
    assert np.isnan(d.best_fitting_range([[1, 1], [1, 1]], grr=[1, np.nan])[1])
