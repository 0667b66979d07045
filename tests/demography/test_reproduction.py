import numpy as np
from numpy.testing import assert_allclose

from popaudit import demography as d
from popaudit.demography.reproduction import births_after_arrival
from tests.demography.expectations import assert_undefined

FERTILITY = [0, 1, 0.5, 0]


def test_the_classical_measures_by_hand(toy_table):
    nrr = d.nrr(FERTILITY, toy_table.of_sex(d.FEMALE), 0.5)
    assert d.tfr(FERTILITY) == 1.5
    assert d.grr(FERTILITY, 0.5) == 0.75
    assert_allclose(nrr, 0.5 * (1 + 0.5 * 0.8))
    assert_allclose(d.replacement_tfr(1.5, nrr).value, 1.5 / 0.7)
    assert_allclose(d.mean_age_at_birth(FERTILITY).value, (1.5 + 0.5 * 2.5) / 1.5)


def test_nrr_needs_no_deaths_after_childbearing():
    assert d.nrr(FERTILITY, d.life_table(np.zeros(4)), 0.5) == 0.75


def test_without_births_there_is_no_replacement_level_or_mean_age():
    assert_undefined(d.replacement_tfr(0, 0), "no births")
    assert_undefined(d.mean_age_at_birth(np.zeros(4)), "no births")
    assert_undefined(d.nrr_with_migration(np.zeros(4), np.ones(4), np.ones(4)), "no births")


def test_a_migrant_has_half_the_births_of_her_age_of_arrival(toy_table):
    assert_allclose(births_after_arrival(FERTILITY), [1.5, 1, 0.25, 0])
    surviving = births_after_arrival(FERTILITY, toy_table.of_sex(d.FEMALE))
    assert_allclose(surviving, [1.4, 0.5 + 0.4, 0.25, 0])


def test_nrr_with_migration_by_hand():
    # All births are at age 1. Age 0 grows by 10% and age 1 by 21%, of which half counts.
    result = d.nrr_with_migration([0, 2, 0], opening=[100, 100, 0], closing=[110, 121, 50])
    assert_allclose(result.value, 1.1 * 1.1)


def test_nrr_with_migration_needs_women_of_every_age_up_to_the_last_birth():
    assert_undefined(d.nrr_with_migration(FERTILITY, [5, 0, 5, 5], [5, 5, 5, 5]), "empty")
