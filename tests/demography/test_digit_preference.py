import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit.demography.digit_preference import myers, whipple

AGES = np.arange(101)


@pytest.mark.parametrize(
    ("counts", "expected_whipple", "expected_myers"),
    [
        pytest.param(np.ones(101), 100, 0, id="no preference"),
        pytest.param(AGES % 10 == 0, 500, 90, id="all at 0"),
        pytest.param(AGES % 5 == 0, 500, 80, id="all at 0 and 5"),
        pytest.param(AGES % 10 == 3, 0, 90, id="all at 3"),
        # 16 of 48 people are at 0 or 5. Those two digits hold 1/6 each, and the others 1/12.
        pytest.param(1 + (AGES % 5 == 0), 500 / 3, 2 * (100 / 6 - 10), id="twice as many"),
    ],
)
def test_the_indexes_by_hand(counts, expected_whipple, expected_myers):
    assert_allclose(whipple(counts), expected_whipple)
    assert_allclose(myers(counts), expected_myers, atol=1e-9)


def test_whipple_reads_forty_ages_from_the_first():
    counts = np.where(np.isin(AGES, [20, 65]), 41, 1)
    assert_allclose(whipple(counts), 100)
    assert_allclose(whipple(counts, first_age=33), 500 * (8 + 40) / (40 + 40))


def test_blending_cancels_a_steady_fall_with_age():
    # Unblended, digit 0 would have 11.1% of these people and digit 9 only 8.9%.
    assert myers(np.maximum(90 - AGES, 0)) < 0.6


def test_an_empty_population_has_no_index_and_spoils_no_other():
    counts = np.stack([np.zeros(101), np.ones(101)])
    assert_allclose(whipple(counts), [np.nan, 100])
    assert_allclose(myers(counts), [np.nan, 0], atol=1e-9)
