"""The hand calculations follow 10 women and 20 men a year, who arrive at age 1 of the toy table.

P1 = 10 x 2.5 + 20 x 1.5 = 55. B = 10 x (1/2 + 0.5 x 0.8) = 9. P2 = 9 x 3.5 = 31.5. NRR = 0.7, so
the stationary population is 55 + 31.5 / 0.3 = 160.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit import demography as d
from popaudit.demography.stationary import later_generations
from tests.demography.expectations import assert_undefined

FERTILITY = np.array([0, 1, 0.5, 0])
MIGRANTS = np.array([[0, 10, 0, 0], [0, 20, 0, 0]])
OF_POPULATION = [
    d.tsp_ratio,
    d.mar_tfr,
    d.replacement_migration,
    d.migration_to_replacement,
    d.superfluous_migration,
    d.migration_to_superfluous,
    d.long_run_verdict,
]


@pytest.fixture
def terms_of(toy_table):
    def build(migrants=MIGRANTS, fertility=FERTILITY, table=toy_table, **options):
        return d.stationary_population(migrants, fertility, table, 0.5, **options)

    return build


def test_the_generations_by_hand(terms_of):
    terms = terms_of()
    sizes = [d.generation(terms, index).value for index in (1, 2, 3, 4)]
    assert_allclose(sizes, [55, 31.5, 31.5 * 0.7, 31.5 * 0.49])
    assert_allclose(later_generations(terms).value, 160 - 55 - 31.5)
    assert_allclose(d.tsp(terms).value, 160)
    with pytest.raises(ValueError, match="counted from 1"):
        d.generation(terms, 0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (d.tsp_ratio, 0.8),
        (d.mar_tfr, 1.5 * 145 / (0.7 * 145 + 31.5)),
        (d.replacement_migration, 37.5),
        (d.migration_to_replacement, 0.8),
        (d.superfluous_migration, 30 * 200 / 55),
        (d.migration_to_superfluous, 0.275),
    ],
)
def test_the_levels_for_a_population_of_200(terms_of, formula, expected):
    assert_allclose(formula(terms_of(), 200).value, expected)


def test_the_indexes_by_hand(terms_of, toy_table):
    assert_allclose(d.births_index(terms_of()).value, 9 / (30 * 1.5))
    assert_allclose(d.life_expectancy_after_migration(MIGRANTS, toy_table).value, 55 / 30)
    assert_allclose(d.life_expectancy_after_migration_by_sex(MIGRANTS, toy_table).value, [2.5, 1.5])
    assert_allclose(d.life_expectancy_index(MIGRANTS, toy_table).value, 55 / (10 * 4 + 20 * 3))
    assert_allclose(d.tfr_after_migration([0, 10, 30, 0], FERTILITY).value, (10 + 30 * 0.25) / 40)
    assert_allclose(d.mean_age_at_migration([0, 10, 30, 0]).value, 2.25)


def test_arriving_women_can_have_a_survival_of_their_own(terms_of):
    terms = terms_of(arriving_women=d.life_table([0, 0, 0, 1]))
    assert_allclose([terms.births_to_migrants, terms.nrr], [10, 0.7])


@pytest.mark.parametrize(
    ("migration", "fertility", "population", "verdict"),
    [
        (-1, 1, 200, "extinction"),
        (0, 1, 200, "extinction"),
        (1, 1, 200, "reduction"),
        (1, 1, 100, "increase"),
        (1, 2, 200, "increase"),
        (1, 1, 50, "fertility superfluous"),
    ],
)
def test_the_long_run_verdict(terms_of, migration, fertility, population, verdict):
    terms = terms_of(migration * MIGRANTS, fertility * FERTILITY)
    assert d.VERDICTS[int(d.long_run_verdict(terms, population).value)] == verdict


@pytest.mark.parametrize("fertility", [[0, 2, 0, 0], [0, 2, 1, 0]])
def test_from_an_nrr_of_one_there_is_no_stationary_population(terms_of, fertility):
    terms = terms_of(fertility=fertility)
    assert_undefined(d.tsp(terms), "NRR is 1 or more")
    for formula in d.tsp_ratio, d.replacement_migration, d.migration_to_replacement:
        assert_undefined(formula(terms, 200), "NRR is 1 or more")
    assert_undefined(d.long_run_verdict(terms_of(-MIGRANTS, fertility), 200), "age structure")


def test_mar_tfr_does_not_depend_on_the_level_of_fertility(terms_of):
    above_replacement = terms_of(fertility=2 * FERTILITY)
    assert_allclose(d.mar_tfr(above_replacement, 200).value, d.mar_tfr(terms_of(), 200).value)


def test_under_net_outflow_only_replacement_migration_stays_defined(terms_of):
    terms = terms_of(-MIGRANTS)
    assert_undefined(d.tsp(terms), "negative")
    assert_undefined(d.mar_tfr(terms, 200), "mar_tfr_star")
    assert_allclose(d.replacement_migration(terms, 200).value, 37.5)
    assert_allclose(d.migration_to_replacement(terms, 200).value, -0.8)


def test_mar_tfr_needs_births_and_room_for_them(terms_of):
    assert_undefined(d.mar_tfr(terms_of(), 50), "migrants alone")
    assert_undefined(d.mar_tfr(terms_of(fertility=np.zeros(4)), 200), "no births")


def test_zero_migration_has_no_age_profile(terms_of, toy_table):
    cancelling = np.array([[0.1, 0.2, -0.3, 0], [0, 0, 0, 0]])
    for result in (
        d.replacement_migration(terms_of(cancelling), 200),
        d.superfluous_migration(terms_of(cancelling), 200),
        d.births_index(terms_of(cancelling)),
        d.life_expectancy_after_migration(cancelling, toy_table),
        d.life_expectancy_index(cancelling, toy_table),
        d.tfr_after_migration(cancelling[0], FERTILITY),
        d.mean_age_at_migration(cancelling),
    ):
        assert_undefined(result, "no age profile")


@pytest.mark.parametrize("formula", OF_POPULATION)
def test_an_empty_population_has_a_reason(terms_of, formula):
    assert_undefined(formula(terms_of(), 0), "empty")


@pytest.mark.parametrize("formula", OF_POPULATION)
@pytest.mark.parametrize("sex", [d.FEMALE, d.MALE])
def test_no_deaths_in_the_open_age_group_of_either_sex_is_the_reason(terms_of, formula, sex):
    rates = np.full((2, 4), 0.3)
    rates[sex, -1] = 0
    assert_undefined(formula(terms_of(table=d.life_table(rates)), 200), "no deaths in the open")


def test_without_migration_both_replacement_tfrs_are_tfr_over_nrr(places):
    none = np.zeros_like(places.population)
    women = places.table.of_sex(d.FEMALE)
    classical = d.tfr(places.fertility) / d.nrr(places.fertility, women, places.female_share)
    for table in places.table, d.life_table(places.mortality, emigration_rates=none):
        terms = d.stationary_population(none, places.fertility, table, places.female_share)
        assert_allclose(d.mar_tfr(terms, places.size).value, classical)


@pytest.mark.parametrize("scale", [0.01, 1000])
def test_scaling_all_counts_changes_no_rate(places, scale):
    def rates(k):
        exposure, size, migrants = k * places.population, k * places.size, k * places.net_migration
        table = d.life_table(d.central_rates(places.mortality * exposure, exposure, open_age=85))
        terms = d.stationary_population(migrants, places.fertility, table, places.female_share)
        return [
            d.mar_tfr(terms, size).value,
            d.tsp_ratio(terms, size).value,
            d.replacement_migration(terms, size).value / size,
            d.superfluous_migration(terms, size).value / size,
            d.births_index(terms).value,
            d.life_expectancy_index(migrants, table).value,
        ]

    assert_allclose(rates(scale), rates(1), equal_nan=False)
