"""Invented tables, small enough to work out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import popaudit
from tests.indicators.support import long_table, run, totals, wide

AGES = np.arange(101)


def test_totals_alone_give_the_measures_that_need_no_ages():
    package = run(
        totals("population", [995_000, 1_005_000], 2020),
        totals("births", [12_000], 2020),
        totals("deaths", [9_000], 2020),
        totals("immigration", [10_000], 2020),
        totals("emigration", [4_000], 2020),
        totals("fertility", [1.8], 2020, sex="F"),
    )
    assert wide(package).loc[("XA", 2020)].to_dict() == pytest.approx(
        {
            "tfr": 1.8,
            "grr": 1.8 * 100 / 205,
            "reference_population": 1e6,
            "crude_birth_rate": 12,
            "growth_rate": 10,
            "net_migration": 6_000,
            "net_migration_rate": 6,
            "emigration_rate": 4,
            "statistical_adjustment": 1_000,
            "mar_tfr_model_1": 2.0849 - 0.1142 * 6,
            "ipr_tfr": 1.8 * (9_000 - 6_000 - 1_000) / 12_000,
        }
    )
    assert wide(package, "residual").loc[("XA", 2020), "net_migration"] == 7_000


@pytest.fixture(scope="module")
def cohorts():
    """In year t after 1950, XA has 1000 + 10 x + t women aged x and 500 men; XB 2000 of each."""
    women = 1000 + 10 * AGES + np.arange(51)[:, None]
    settings = {"sexes": ["F", "M", "T"], "ages": [0, 7], "mothers": [25, 29]}
    package = run(
        long_table("population", np.stack([women, np.full_like(women, 500)], axis=1), 1950),
        long_table("population", np.full((45, 2, 101), 2000), 1950, "XB"),
        totals("births", [820], 1980),
        totals("fertility", [1.64], 1980, sex="F"),
        config={"cohorts": {**settings, "groups": {"Both": ["XA", "XB"]}}},
    )
    keys = ["indicator", "geo", "sex", "cohort", "age"]
    return package.cohort_replacement.set_index(keys)["value"].to_dict()


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        # Cohort 1980 is counted at age 7 on 1 January 1988. Its mothers are 27 in mid-1980.
        (("orr", "XA", "F", 1980, 7), 1108 / 1300.5),
        (("orr", "XA", "F", 1980, 0), 1031 / 1300.5),
        (("orr", "XA", "M", 1980, 7), 1),
        (("orr", "XA", "T", 1980, 7), 1608 / 1800.5),
        (("orr", "Both", "F", 1980, 7), 3108 / 3300.5),
        (("gre", "XA", "F", 1980, 7), 0.8 * 1108 / 400),
        # The mothers' cohorts of 1951-1955 were 7 on 1 January of 1959-1963.
        (("rm", "XA", "F", 1980, 7), 1108 / 1081),
    ],
)
def test_the_cohort_measures_by_hand(cohorts, key, expected):
    assert cohorts[key] == pytest.approx(expected)


def test_a_group_has_no_value_where_a_member_is_missing(cohorts):
    assert ("orr", "XA", "F", 1990, 7) in cohorts
    assert ("orr", "Both", "F", 1990, 7) not in cohorts


def test_regions_in_five_year_groups_give_the_orr_of_single_ages(real_data, europe):
    grouped = popaudit.run(real_data / "regions", years=2014).cohort_replacement
    assert grouped["geo"].nunique() > 1500
    pairs = grouped.merge(europe.cohort_replacement, on=["geo", "cohort", "age", "indicator"])
    assert pairs["geo"].nunique() > 30
    assert (pairs["value_x"] / pairs["value_y"] - 1).abs().median() < 0.03


def country(geo, people=1000, deaths=10, tfr=1.5):
    rates = np.where((AGES >= 20) & (AGES < 40), tfr / 20, 0)
    yield long_table("population", np.full((2, 2, 101), people), 2020, geo)
    yield long_table("fertility", [[rates[:56]]], 2020, geo, "F")
    for table, count in (("deaths", deaths), ("immigration", 2), ("emigration", 1)):
        yield long_table(table, np.broadcast_to(count if people else 0, (1, 2, 101)), 2020, geo)


@pytest.fixture(scope="module")
def extremes():
    return run(
        *country("XA", tfr=4),
        *country("XB", deaths=np.where(AGES < 85, 10, 0)),
        *country("XC", people=0),
        *country("XD", tfr=0),
    )


@pytest.mark.parametrize(
    ("geo", "indicators", "reason"),
    [
        ("XA", ["tsp", "replacement_migration", "tsp_star"], "NRR is 1 or more"),
        ("XB", ["e0_female", "tsp", "mar_tfr", "mar_tfr_model_2"], "no deaths in the open age"),
        ("XC", ["net_migration_rate", "mar_tfr_model_1"], "population is empty"),
        ("XD", ["replacement_tfr", "mean_age_at_birth", "mar_tfr", "births_index"], "no births"),
    ],
)
def test_a_formula_without_an_answer_says_why(extremes, geo, indicators, reason):
    reasons = wide(extremes, column="reason").loc[(geo, 2020), indicators]
    assert reasons.str.contains(reason).all(), reasons.to_dict()


def test_complete_inputs_are_never_called_missing(extremes):
    rows = extremes.indicators
    assert rows[rows["reason"].str.contains("missing")][["geo", "indicator"]].values.tolist() == []
    assert_allclose(wide(extremes).loc[("XA", 2020), "e0_female"], 100, rtol=0.001)
