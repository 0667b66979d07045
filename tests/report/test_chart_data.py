"""The figures behind the charts, against hand calculations and the package's own tables."""

import pytest

import popaudit

from .pages import Page


def test_the_balance_is_per_thousand_of_the_mean_population(hostile):
    (path,) = (hostile.path / "reports" / "populations").glob("con-*")
    page = Page(hostile, path)
    for key, persons in {"natural_change": 20, "reported_migration": 80, "adjustment": 100}.items():
        assert page.line(key) == {2019: pytest.approx(1000 * persons / 10_100, abs=0.001)}
    assert "residual" not in page.data


def test_the_lexis_surface_follows_a_cohort(example_inputs, example_package):
    def counts(pattern):
        table = popaudit.read(next(example_inputs.glob(pattern)))
        return table.query("geo == 'XC' and sex == 'T'").set_index(["year", "age"])["value"]

    people, deaths = counts("*pjan*"), counts("*magec*")
    died = (deaths[1991, "49"] + deaths[1991, "50"]) / 2
    rate = 1000 * (people[1992, "50"] - people[1991, "49"] + died) / people[1991, "49"]
    page = Page(example_package, "populations/XC.html")
    assert rate < -10
    assert page.line("lexis")[1991][50] == round(rate)
    assert page.data["lexis"]["breaks"] == [[1991, "error"]]


def test_lines_hold_the_published_values_and_gaps_for_the_rest(example_package):
    values = example_package.indicators.query("geo == 'XB' and indicator == 'mar_tfr_star'")
    published = values.dropna(subset="value").set_index("year")["value"].round(3).to_dict()
    page = Page(example_package, "populations/XB.html")
    assert page.line("mar_tfr_star") == published | dict.fromkeys(range(2010, 2020))
    assert [2010, 2019, "withheld", "Emigration undercount"] in page.data["mar_tfr_star"]["remarks"]


def test_a_withheld_value_is_not_given_away_by_the_sensitivity_table(example_package):
    moved = example_package.sensitivity.query(
        "geo == 'XB' and year == 2019 and indicator == 'mar_tfr_star'"
    ).iloc[0]
    text = Page(example_package, "populations/XB.html").text
    assert f"withheld {moved['adjusted']:.2f}" in text
    assert f"{moved['as_reported']:.2f} {moved['adjusted']:.2f}" not in text


def test_the_mirror_chart_shows_what_the_finding_says(example_package):
    finding = example_package.findings.set_index("id").loc["UND-XB-2015"]
    page = Page(example_package, "populations/XB.html")
    own, seen = (page.line(key)[2015] for key in ("departures_to_partners", "arrivals_at_partners"))
    assert own / seen == pytest.approx(finding["observed"])


def test_croatias_sensitivity_band_reaches_the_adjusted_values(europe):
    moved = europe.sensitivity.query("geo == 'HR' and year == 2015 and indicator == 'mar_tfr_star'")
    band = Page(europe, "populations/HR.html").data["mar_tfr_star"]["adjusted"]
    assert len(moved)
    assert [value for year, value in band if year == 2015] == moved["adjusted"].round(3).tolist()


def test_the_latest_cohorts_are_drawn_even_if_few_ages_are_published(example_inputs, tmp_path):
    config = {"cohorts": {"ages": [0, 10, 20, 30]}}
    package = popaudit.run(example_inputs, tmp_path / "out", geo="XA", config=config)
    page = Page(package, "populations/XA.html")
    # The stocks end in 2024, so those born in 2000 are the last to be seen at 20.
    cohorts = [key for key in page.data if key.startswith("cohort/")]
    assert cohorts == [f"cohort/{year}" for year in (1980, 1985, 1990, 1995, 2000)]
    assert list(page.line("cohort/1990")) == [0, 10, 20, 30]
