import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from popaudit import demography as d
from popaudit.demography.balance import cohorts_at_start
from tests.demography.expectations import assert_undefined


def test_the_adjustment_is_the_growth_that_the_flows_leave_over():
    assert d.statistical_adjustment(growth=50, births=100, deaths=80, net_migration=45) == -15


def test_ipr_tfr_by_hand():
    # With 100 births the population fell by 20, so 120 were needed.
    assert_allclose(d.ipr_tfr(1.5, births=100, growth=[-20, 0, 60]).value, [1.8, 1.5, 0.6])


def test_ipr_tfr_must_be_positive():
    assert_undefined(d.ipr_tfr(1.5, births=100, growth=[100, 130]), "without any births")
    assert_undefined(d.ipr_tfr(0, births=0, growth=-5), "no births")


def test_the_last_two_ages_enter_the_open_cohort_together():
    assert_array_equal(cohorts_at_start([10, 20, 30, 40], births=7), [7, 10, 20, 70])


def test_residual_migration_by_hand():
    # By cohort, the deaths are 8, 2 + 2, 2 + 3 and 3 + 20.
    year = {"opening": [100, 90, 80, 70], "closing": [105, 99, 80, 130], "deaths": [10, 4, 6, 20]}
    assert_allclose(d.residual_migration(**year, births=110, open_age=3), [3, 3, -5, 3])
    assert_allclose(d.residual_migration(**year, births=110, open_age=2), [3, 3, -2, 0])


def test_cumulative_migration_allows_for_survival():
    alive = d.cumulative_migration([10, 0, -8, 0], person_years=[1, 0.8, 0.5, 0.25])
    assert_allclose(alive, [5, 8, 5 - 4, 2.5 - 4])


def test_cumulative_migration_is_the_stock_that_a_projection_without_births_builds(places):
    nobody, barren = np.zeros_like(places.population), np.zeros_like(places.fertility)
    path = d.project(nobody, places.immigration, barren, places.table, 0.5, years=101)
    alive = d.cumulative_migration(places.immigration, places.table.person_years)
    assert_allclose(path.population[:, -1, :, :-1], alive[..., :-1])
