import numpy as np
from numpy.testing import assert_allclose

from popaudit import demography as d
from tests.demography.expectations import assert_undefined


def test_the_mothers_generation_is_weighted_by_fertility():
    assert d.mean_generation([0.5, 1.5], [200, 100]) == 125


def test_the_ratio_and_its_parts_by_hand():
    # 1,000 girls were born and 900 survive, but there are 1,080 mothers with 1.5 births each.
    births = 1620
    assert_allclose(d.brr(births, 1000).value, 1.62)
    assert_allclose(d.nbrr(births, 1000, 0.5).value, 0.81)
    assert_allclose(d.cohort_survival(900, 1000).value, 0.9)
    assert_allclose(d.etfr(births, 900).value, 1.8)
    assert_allclose(d.net_migration_factor(births, 1.5, 900).value, 0.2)


def test_an_empty_generation_has_no_ratio():
    for result in d.brr(5, 0), d.nbrr(5, 0, 0.5), d.cohort_survival(0, 0), d.etfr(5, 0):
        assert_undefined(result, "generation is empty")
    assert_undefined(d.net_migration_factor(5, 1.5, 0), "generation is empty")
    assert_undefined(d.net_migration_factor(0, 0, 900), "no births")


def test_brr_is_tfr_times_survival_times_the_migration_factor(places):
    fertility, tfr = places.fertility, d.tfr(places.fertility)
    girls = np.random.default_rng(7).uniform(500, 1500, fertility.shape)
    births = (fertility * places.population[:, d.FEMALE]).sum(axis=-1)
    born = d.mean_generation(fertility, girls)
    surviving = d.mean_generation(fertility, girls * places.table.person_years[:, d.FEMALE])
    survival = d.cohort_survival(surviving, born).value
    k = d.net_migration_factor(births, tfr, surviving).value
    assert_allclose(d.brr(births, born).value, tfr * survival * (1 + k), rtol=1e-12)


def test_in_a_closed_stable_population_the_replacement_ratios_are_the_nrr(places):
    fertility, share = places.fertility, places.female_share
    closed = np.zeros_like(places.population)
    path = d.project(places.population, closed, fertility, places.table, share, years=500)
    nrr = d.nrr(fertility, places.table.of_sex(d.FEMALE), share)

    girls = (path.births * share[:, None])[:, ::-1]  # the last year first
    mothers_born = d.mean_generation(fertility, (girls[:, :101] + girls[:, 1:102]) / 2)
    assert_allclose(d.nbrr(path.births[:, -1], mothers_born, share).value, nrr, rtol=0.005)

    opening, closing = path.population[:, -2, d.FEMALE], path.population[:, -1, d.FEMALE]
    assert_allclose(d.nrr_with_migration(fertility, opening, closing).value, nrr, rtol=0.001)
