import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from popaudit import demography as d

FERTILITY = [0, 1, 0.5, 0]
POPULATION = [[100, 100, 50, 50], [90, 60, 30, 30]]
MIGRANTS = np.array([[0, 10, 0, 0], [0, 0, 0, 12]])
NOBODY = np.zeros((2, 4))
CONVERGED = 2500
"""Years. Where NRR is near 1, the gap closes by only a few per cent a generation."""


def test_one_year_by_hand(toy_table):
    # Women survive in the ratios 1, 0.8 and 1.2 / 2; men in 1, 2/3 and 1/3.
    women, men = [105, 105 * 0.8, 100 * 0.6], [90, 40, 66 / 3 + 6]
    births = 1 * (100 + 105) / 2 + 0.5 * (50 + 84) / 2
    path = d.project(POPULATION, MIGRANTS, FERTILITY, toy_table, 0.25, years=1)
    assert_allclose(path.population, [POPULATION, [[births / 4, *women], [births * 3 / 4, *men]]])
    assert_allclose(path.births, [136])
    assert_allclose(path.migration, [22])
    assert_allclose(path.total, [510, 136 + 249 + 158])


def test_a_life_table_population_at_replacement_fertility_stands_still():
    table = d.life_table([[0.1, 0.02, 0.05, 0.3], [0.2, 0.03, 0.08, 0.4]])
    population = np.array([[400], [600]]) * table.person_years
    fertility = np.array(FERTILITY) / d.nrr(FERTILITY, table.of_sex(d.FEMALE), 0.4)
    path = d.project(population, NOBODY, fertility, table, 0.4, years=20)
    assert_allclose(path.population[-1], population)
    assert_allclose(path.births, 1000)


def test_any_argument_can_carry_the_leading_axes(toy_table):
    both = d.project(POPULATION, MIGRANTS, [np.zeros(4), FERTILITY], toy_table, 0.5, years=3)
    second = d.project(POPULATION, MIGRANTS, FERTILITY, toy_table, 0.5, years=3)
    assert_array_equal(both.births[0], 0)
    assert_allclose(both.population[1], second.population)
    assert both.migration.shape == (2, 3)


def test_an_outflow_that_a_cohort_cannot_supply_is_marked(toy_table):
    path = d.project(POPULATION, -3 * MIGRANTS, FERTILITY, toy_table, 0.5, years=1)
    assert_array_equal(path.overdrawn, [False, True])


def test_unusable_arguments_are_refused(toy_table):
    with pytest.raises(ValueError, match="at least one year"):
        d.project(POPULATION, MIGRANTS, FERTILITY, toy_table, 0.5, years=0)
    with pytest.raises(ValueError, match="single ages"):
        d.project(np.ones((2, 5)), np.ones((2, 5)), FERTILITY, toy_table, 0.5, years=1)
    with pytest.raises(ValueError, match="no deaths in the open age group"):
        d.project(POPULATION, MIGRANTS, FERTILITY, d.life_table(NOBODY), 0.5, years=1)
    with pytest.raises(ValueError, match="sum to zero"):
        d.project_constant_size(POPULATION, NOBODY, FERTILITY, toy_table, 0.5, years=1)


def assert_returns_to_its_size(places, migrants, fertility, table):
    path = d.project(places.population, migrants, fertility, table, places.female_share, CONVERGED)
    assert_allclose(path.total[:, -1], path.total[:, -100], rtol=1e-3)
    assert_allclose(path.total[:, -1], places.size, rtol=0.005)


@pytest.mark.parametrize("starred", [False, True], ids=["mar_tfr", "mar_tfr_star"])
def test_at_a_replacement_tfr_the_population_returns_to_its_size(places, starred):
    migrants = places.immigration if starred else places.net_migration
    table = d.life_table(places.mortality, places.emigration_rates if starred else None)
    terms = d.stationary_population(migrants, places.fertility, table, places.female_share)
    fertility = d.scale_fertility(places.fertility, d.mar_tfr(terms, places.size).value)
    assert_returns_to_its_size(places, migrants, fertility, table)


@pytest.fixture
def replacement_migration(places):
    terms = d.stationary_population(
        places.net_migration, places.fertility, places.table, places.female_share
    )
    return d.replacement_migration(terms, places.size).value


def test_at_replacement_migration_the_population_returns_to_its_size(places, replacement_migration):
    scale = replacement_migration / places.net_migration.sum(axis=(1, 2))
    migrants = places.net_migration * scale[:, None, None]
    assert_returns_to_its_size(places, migrants, places.fertility, places.table)


def test_constant_size_by_hand(toy_table):
    # Without births, 20 + 40 women and 20 + 40 men die. Of men who come at age 1, 5/6 live on.
    profile = [[0, 0, 0, 0], [0, 7, 0, 0]]
    path = d.project_constant_size(POPULATION, profile, np.zeros(4), toy_table, 0.5, years=1)
    assert_allclose(path.migration, [120 * 6 / 5])


def test_the_migration_that_holds_the_size_tends_to_the_replacement_level(
    places, replacement_migration
):
    rates = places.fertility, places.table, places.female_share
    path = d.project_constant_size(places.population, places.net_migration, *rates, years=600)
    assert_allclose(path.total / places.size[:, None], 1)
    assert_allclose(path.migration[:, -1], replacement_migration, rtol=0.005)


def test_never_negative_lets_a_young_population_grow_and_holds_its_peak(toy_table):
    young, rates = [[100, 100, 0, 0], [100, 100, 0, 0]], (FERTILITY, toy_table, 0.5)
    closed = d.project(young, NOBODY, *rates, years=10).total
    held = d.project_constant_size(young, MIGRANTS, *rates, years=10, never_negative=True)
    assert 0 < closed.argmax() < 10
    assert_allclose(held.total, np.maximum.accumulate(closed))
    assert_array_equal(held.migration > 0, np.arange(10) >= closed.argmax())
    assert d.project_constant_size(young, MIGRANTS, *rates, years=1).migration[0] < 0
