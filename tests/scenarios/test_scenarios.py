import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit import SettingsError

LEVELS = ["mar_tfr", "mar_tfr_star", "replacement_migration"]


def of(result, case="scenario", column="value"):
    return result.indicators[result.indicators["case"] == case].set_index("indicator")[column]


def by_path(result, column="population"):
    return result.paths.pivot(index="year", columns="path", values=column)


def test_the_baseline_is_what_run_publishes(what_if, example_package):
    rows = example_package.indicators.query("geo == 'XA' and year == 2015 and basis == 'reported'")
    baseline = of(what_if(tfr=1.1, e0_female=90, emigration=1), "baseline")
    assert_allclose(baseline, rows.set_index("indicator")["value"][baseline.index], rtol=1e-8)


def test_each_level_is_met(what_if):
    levels = {"tfr": 1.3, "mean_age_at_birth": 33.25, "e0_female": 90, "e0_male": 70}
    values = of(what_if(**levels, immigration=60_000, emigration=25_000, target_population=8e6))
    assert_allclose(values[list(levels)], list(levels.values()))
    assert (values["net_migration"], values["reference_population"]) == (35_000, 8e6)


def test_the_tfr_moves_the_nrr_in_proportion_and_not_its_replacement_level(what_if):
    result = what_if(tfr=1.2)
    ratio = of(result) / of(result, "baseline")
    assert_allclose(ratio[["nrr", "nrr_after_emigration"]], ratio["tfr"])
    assert_allclose(ratio[["mar_tfr", "mar_tfr_star"]], 1)


def test_later_births_lower_replacement_migration(what_if):
    # Parr (2023), footnote 14: more migrant women have arrived by the older ages.
    result = what_if(mean_age_at_birth=34)
    assert of(result)["replacement_migration"] < of(result, "baseline")["replacement_migration"]


@pytest.mark.parametrize("basis", ["reported", "residual"])
def test_net_migration_scales_the_stationary_population(what_if, basis):
    result = what_if(net_migration=20_000, basis=basis)
    ratio = of(result) / of(result, "baseline")
    assert ratio["tsp"] == pytest.approx(ratio["net_migration"], rel=1e-6)
    assert "mar_tfr_star" not in ratio


@pytest.mark.parametrize("seed", range(3))
def test_under_any_changes_each_path_ends_where_its_formula_says(what_if, seed):
    rng = np.random.default_rng(seed)
    target = rng.uniform(7e6, 12e6)
    result = what_if(
        tfr=rng.uniform(1.1, 1.7),
        mean_age_at_birth=rng.uniform(27, 34),
        e0_female=rng.uniform(78, 92),
        e0_male=rng.uniform(72, 88),
        immigration=rng.uniform(70e3, 100e3),
        emigration=rng.uniform(10e3, 35e3),
        target_population=target,
        horizon=1500,
    )
    last = by_path(result).iloc[-1]
    assert_allclose(last[LEVELS], target, rtol=0.005)
    assert_allclose(
        last[["scenario", "scenario_star"]], of(result)[["tsp", "tsp_star"]], rtol=0.005
    )


def test_yearly_migration_holds_the_size_or_its_peak(what_if):
    result, closed = what_if(tfr=1.95), what_if(tfr=1.95, net_migration=0)
    people, migrants = by_path(result), by_path(result, "migrants")
    assert_allclose(people["constant_size"], people["baseline"].iloc[0])
    assert people["constant_peak"].iloc[-1] == pytest.approx(by_path(closed)["scenario"].max())
    assert migrants["constant_size"].iloc[0] < 0
    assert migrants["constant_peak"].min() == 0


def test_a_path_ends_when_more_have_left_than_there_are(what_if):
    result = what_if(emigration=400_000)
    path = result.paths.query("path == 'scenario'")
    assert path["status"].iloc[[0, -1]].tolist() == ["ok", "undefined"]
    assert "would have left" in path["reason"].iloc[-1]
    assert result.paths["population"].min() > 0
    assert result.verdicts == {"baseline": "increase", "scenario": "extinction"}


def test_without_births_or_migrants_there_is_no_replacement_path(what_if):
    paths = what_if(tfr=0, immigration=0, emigration=0).paths
    gaps = paths[paths["population"].isna()]
    assert set(gaps["path"]) == {*LEVELS, "constant_size", "constant_peak"}
    assert not gaps["reason"].isin(["", "An input is missing or has no value"]).any()


def test_an_error_in_the_baseline_withholds_what_reads_it(what_if):
    result = what_if("XB", emigration=25_000)
    assert "emigration_undercount" in set(result.findings["check"])
    status = of(result, column="status")
    assert (status["tfr"], status["mar_tfr_star"]) == ("ok", "withheld")
    assert result.paths[["population", "births", "migrants"]].isna().all(axis=None)
    assert result.verdicts["scenario"] == "withheld"
    assert "Baseline (withheld)" in result.chart()


def test_with_the_gate_off_it_is_shown_with_a_caveat(what_if):
    result = what_if("XB", emigration=25_000, gate="off")
    assert of(result, column="status")["mar_tfr_star"] == "caveat"
    assert set(of(result, column="findings")["mar_tfr_star"].split()) <= set(result.findings["id"])
    assert by_path(result)["scenario"].notna().all()


def test_a_scenario_can_end_the_loss_of_women_that_leaves_mar_tfr_undefined(what_if):
    result = what_if("XE", 2013, emigration=5_000)
    assert of(result, "baseline", "status")["mar_tfr"] == "undefined"
    assert 0 < of(result)["mar_tfr"] < 2.1


def test_the_default_is_the_latest_year_and_reported_migration_where_there_is_any(what_if):
    assert what_if(year=None).title.endswith("from 2023, with reported migration")
    assert what_if(year=1985).title.endswith("from 1985, with residual migration")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"year": 1985, "emigration": 1}, "needs immigration by sex and age.*one for 2000-2023"),
        ({"year": 1900}, "no baseline for 1900. It has one for 1980-2023"),
        ({"basis": "residual", "immigration": 1}, "no separate flows"),
        ({"tfr": 0, "mean_age_at_birth": 30}, "mean_age_at_birth cannot be set to 30"),
    ],
)
def test_an_impossible_scenario_is_one_clear_error(what_if, arguments, message):
    with pytest.raises(SettingsError, match=message):
        what_if(**arguments)
