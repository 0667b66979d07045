import numpy as np
from numpy.testing import assert_array_equal

from popaudit.demography.answer import MISSING_INPUT, answer, divide


def test_a_value_that_is_not_finite_gets_a_reason():
    result = answer([2.0, np.inf, np.nan])
    assert_array_equal(result.value, [2, np.nan, np.nan])
    assert list(result.reason) == ["", MISSING_INPUT, MISSING_INPUT]


def test_the_first_reason_that_applies_is_given():
    result = answer([1, 2, np.nan], {"first": [False, True, True], "second": [True, True, True]})
    assert list(result.reason) == ["second", "first", "first"]


def test_an_undefined_term_outranks_the_formulas_own_reasons():
    term = answer([1, 2], {"term": [True, False]})
    assert list(answer([3, 4], {"own": True}, given=term).reason) == ["term", "own"]


def test_scaling_keeps_the_reason():
    result = answer([1, 2], {"why": [True, False]}).scaled(1000)
    assert_array_equal(result.value, [np.nan, 2000])
    assert list(result.reason) == ["why", ""]


def test_division_by_zero_is_never_infinite():
    assert_array_equal(divide([6, 1, 0], [3, 0, 0]), [2, np.nan, np.nan])
    assert divide(1, 0, by_zero=0) == 0
