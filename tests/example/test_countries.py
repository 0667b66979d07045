"""Each planted problem shows in plain arithmetic on the published tables, and nowhere else."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from popaudit.errors import InputError
from popaudit.example import PLANTED, REFERENCE_PARTNERS, built_in, write_example


@pytest.fixture(scope="module")
def tables():
    return {each.table: each.frame for each in built_in().observations()}


def planted(check):
    (problem,) = (problem for problem in PLANTED if problem.check == check)
    return {(problem.geo, year) for year in range(problem.years[0], problem.years[1] + 1)}


def where(condition):
    return set(condition.index[condition])


def series(frame, **labels):
    for field, label in labels.items():
        frame = frame[frame[field] == label]
    return frame.set_index(["geo", "year"])["value"].sort_index()


def total(tables, table):
    return series(tables[table], sex="T", age="total")


def by_age(frame, sex, ages):
    wide = frame[frame["sex"] == sex].pivot(index=["geo", "year"], columns="age", values="value")
    return wide[[str(age) for age in ages]].set_axis(ages, axis="columns")


def next_year(table):
    return table.groupby(level="geo").shift(-1)


def adjustment_per_1000(tables):
    stock, births = (
        total(tables, "population"),
        series(tables["balance"], sex="T", measure="births"),
    )
    net_migration = total(tables, "immigration") - total(tables, "emigration")
    explained = births - total(tables, "deaths") + net_migration
    return (1000 * (next_year(stock) - stock - explained) / stock).dropna()


def test_the_accounts_balance_but_for_the_planted_problems(tables):
    adjustment = adjustment_per_1000(tables)
    assert where(adjustment > 5) == where(adjustment > 0.25) == planted("statistical_adjustment")
    assert where(adjustment < -1) == where(adjustment < -0.25) == planted("emigration_undercount")
    assert adjustment.min() > -4


def test_the_yearly_balance_agrees_with_the_tables_by_age(tables):
    def item(measure, sex="T"):
        return series(tables["balance"], sex=sex, measure=measure)

    for table in "population", "deaths":
        for sex in "FMT":
            assert item(table, sex).equals(series(tables[table], sex=sex, age="total"))
    growth = (next_year(item("population")) - item("population")).dropna()
    assert_allclose(item("births") - item("deaths") + item("net_migration"), growth)


def test_fertility_rates_times_women_give_the_births(tables):
    women = by_age(tables["population"], "F", range(15, 50))
    births = by_age(tables["fertility"], "F", range(15, 50)) * (women + next_year(women)) / 2
    published = series(tables["balance"], sex="T", measure="births")
    assert_allclose(births.dropna().sum(axis="columns"), published, rtol=1e-4)


def test_only_the_undercount_shows_in_the_mirror(tables):
    def with_partners(frame, origin, destination):
        flows = frame[frame[destination].isin(REFERENCE_PARTNERS) & (frame[origin] != "TOTAL")]
        assert flows["value"].min() >= 100
        return flows.groupby([flows[origin].astype(str).rename("geo"), "year"])["value"].sum()

    departures = with_partners(tables["emigration_by_destination"], "geo", "partner")
    ratio = departures / with_partners(tables["immigration_by_origin"], "partner", "geo")
    assert where(abs(ratio - 0.2) < 0.03) == planted("emigration_undercount")
    assert where(abs(ratio - 1) > 0.12) == planted("emigration_undercount")


def test_only_the_rebasing_moves_the_cohorts_aged_45_to_69(tables):
    def aged(table, first):
        return by_age(tables[table], "T", range(first, first + 25)).sum(axis="columns")

    deaths = (aged("deaths", 45) + aged("deaths", 46)) / 2
    opening = aged("population", 45)
    residual = (1000 * (next_year(aged("population", 46)) - opening + deaths) / opening).dropna()
    jump = residual - residual.groupby(level="geo").transform("median")
    assert where(abs(jump + 30) < 2) == where(abs(jump) > 1.5) == planted("discontinuity")


def test_women_leave_on_balance_only_where_planted(tables):
    net = by_age(tables["immigration"], "F", range(50)) - by_age(
        tables["emigration"], "F", range(50)
    )
    cumulated = net.cumsum(axis="columns").loc[:, 15:]
    weighted = (cumulated * by_age(tables["fertility"], "F", range(15, 50))).dropna()
    expected = planted("negative_cumulative_female_migration")
    assert where(weighted.sum(axis="columns") < 0) == expected
    assert where(cumulated.min(axis="columns") < 1000) == expected


def test_every_country_has_low_fertility_and_clear_net_immigration(tables):
    net_migration = total(tables, "immigration") - total(tables, "emigration")
    assert np.nanmin(1000 * net_migration / total(tables, "population")) > 1.5
    assert series(tables["fertility"], age="total").max() < 2


def test_the_files_say_that_they_are_simulated_and_what_was_planted(tmp_path):
    *data, readme = write_example(tmp_path / "new" / "folder")
    assert len(data) == 8
    assert all(path.name.startswith("simulated_") and path.is_file() for path in data)
    text = readme.read_text()
    assert text.startswith("SIMULATED DATA")
    assert "XA  Nothing." in text
    assert "XB  emigration_undercount in 2010-2019" in text
    assert "XC  discontinuity in 1991\n" in text


def test_the_example_can_be_written_over_itself(tmp_path):
    assert write_example(tmp_path) == write_example(tmp_path)


def test_someone_elses_file_stops_the_example_before_anything_is_written(tmp_path):
    notes = tmp_path / "README.txt"
    notes.write_text("my notes")
    with pytest.raises(InputError, match=r"README\.txt: it exists"):
        write_example(tmp_path)
    assert list(tmp_path.iterdir()) == [notes]
    assert notes.read_text() == "my notes"


def test_a_file_in_place_of_the_folder_is_an_input_error(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="cannot be written"):
        write_example(tmp_path / "taken")
