from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from typer.testing import CliRunner

import popaudit
from popaudit.cli import app
from popaudit.scenarios.summary import summary

SVG = "{http://www.w3.org/2000/svg}"
SWEDEN = {"population": 9_600_000, "net_migration": 63_200}
"""Parr (2021), Table 1. His Table 4 has 1.33 and 1.32."""


def command(line, *more):
    return (
        CliRunner().invoke(app, ["scenario", *line.split(), *more], catch_exceptions=False).stdout
    )


def test_the_command_prints_and_writes_a_scenario_that_says_it_is_simulated(tmp_path):
    text = command("--year 2015 --tfr 1.25 --emigration 30000 --horizon 40 --out", str(tmp_path))
    assert "SIMULATED DATA: XA from 2015" in text
    assert "No warning or error touches the baseline." in text
    assert next(line for line in text.splitlines() if line.startswith("tfr")).endswith("1.25 ")
    paths = pd.read_csv(tmp_path / "scenario_paths.csv")
    assert (paths["year"].min(), paths["year"].max()) == (2016, 2056)
    assert paths["simulated"].all()
    assert pd.read_csv(tmp_path / "scenario_indicators.csv")["simulated"].all()
    assert "SIMULATED" in ElementTree.parse(tmp_path / "scenario.svg").findtext(f"{SVG}title")


def test_the_chart_draws_every_year_and_keeps_text_as_text(what_if):
    title = "<script>&"
    chart = ElementTree.fromstring(replace(what_if(horizon=30), title=title).chart())
    assert chart.findtext(f"{SVG}title") == title
    lines = [line.get("points").split() for line in chart.iter(f"{SVG}polyline")]
    assert [len(points) for points in lines] == [31] * 10


def test_the_summary_names_the_findings_and_the_way_past_the_gate(what_if):
    result = what_if("XB")
    text = summary(result)
    assert all(finding in text for finding in result.findings["id"])
    assert "--gate off" in text


def test_the_rules_of_thumb_need_no_files():
    result = popaudit.scenario(**SWEDEN, e0_female=83.8, e0_male=80.1)
    assert_allclose(result.indicators["value"], [1.33, 1.32], atol=0.01)
    assert "1.33" in command("--population 9600000 --net-migration 63200")
    with pytest.raises(popaudit.PopauditError, match="no projected path"):
        result.chart()


def test_the_rules_of_thumb_say_why_they_have_no_answer():
    assert "net immigration only" in command("--population 9600000 --net-migration -5")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tfr": -1}, "tfr: .*greater than or equal to 0"),
        ({"e0_male": float("nan")}, "e0_male: .*finite"),
        ({"horizon": 0}, "horizon"),
        ({"basis": "estimated"}, "basis"),
        ({"net_migration": 1, "emigration": 1}, "but not both"),
        ({"population": 1e6}, "need net_migration"),
        ({**SWEDEN, "population": 0}, "population"),
        ({**SWEDEN, "e0_male": 80}, "both e0_female and e0_male"),
        ({**SWEDEN, "tfr": 1.5}, "take no tfr"),
        ({**SWEDEN, "inputs": "folder"}, "give target_population"),
    ],
)
def test_unusable_arguments_are_refused_before_any_file_is_read(arguments, message):
    lines = []
    with pytest.raises(popaudit.SettingsError, match=message):
        popaudit.scenario(**arguments, progress=lines.append)
    assert lines == []


def test_several_populations_need_a_geo(example_inputs):
    with pytest.raises(popaudit.SettingsError, match="give a geo, such as XA"):
        popaudit.scenario(example_inputs / "simulated_demo_gind.tsv")


def test_a_file_in_the_place_of_the_folder_is_left_alone(tmp_path):
    taken = tmp_path / "taken"
    taken.write_text("mine")
    with pytest.raises(popaudit.PopauditError, match="cannot be written to"):
        popaudit.scenario(out=taken, **SWEDEN)
    assert taken.read_text() == "mine"
