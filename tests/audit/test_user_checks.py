import pandas as pd
import pytest

import popaudit
from tests.support import one, simulated

PLUGIN = '''
import popaudit

@popaudit.user_check(table="deaths", advice="Ask the registry.")
def late_registration(tables):
    """Men's deaths of one year came in late."""
    years = tables["deaths"].query("year >= 2005")[["geo", "year"]].drop_duplicates()
    late = years["year"] == 2008
    return years.assign(severity=late.map({True: "error", False: ""}), sex="M", message="Late.")
'''


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    (folder / "own_checks.py").write_text(PLUGIN)
    (folder / "popaudit.toml").write_text('plugins = ["own_checks.py"]')
    return popaudit.run(simulated("XA"), folder / "out", config=folder / "popaudit.toml")


def test_it_has_findings_and_coverage(package):
    assert one(package.findings, check="late_registration")["message"] == "Late. Ask the registry."
    counts = one(package.coverage, check="late_registration")
    assert list(counts[["tested", "failed", "not_assessable"]]) == [11, 1, 6]


def test_it_takes_part_in_the_gate(package):
    men, women = (
        one(package.indicators, year=2008, indicator=name) for name in ("e0_male", "e0_female")
    )
    assert (men["status"], men["findings"]) == ("withheld", "late_registration-XA-2008")
    assert women["status"] == "ok"


def test_it_is_in_the_report(package):
    assert "Late registration" in (package.path / "reports" / "index.html").read_text("utf-8")


def returning(result):
    return popaudit.user_check(table="deaths", id="own")(lambda tables: result)


def row(**fields):
    return pd.DataFrame([{"geo": "XA", "year": 2008, "severity": "error", **fields}])


@pytest.mark.parametrize(
    ("check", "message"),
    [
        (returning(None), "own must return a DataFrame"),
        (returning(row(geo="XZ")), "inputs lack, for XZ in 2008"),
        (returning(row(severity="fatal")), "a severity that is not"),
        (returning(row(sex="W")), "a sex that is not"),
        (popaudit.user_check(table="deaths", id="own")(lambda tables: 1 / 0), "ZeroDivisionError"),
        (popaudit.user_check(table="deaths", id="holes")(print), "two checks have the id holes"),
        (print, "decorate it with popaudit.user_check"),
    ],
)
def test_a_faulty_check_is_reported_by_name(check, message):
    deaths = pd.DataFrame([{"geo": "XA", "year": 2008, "sex": "T", "age": "total", "value": 9}])
    with pytest.raises(popaudit.PopauditError, match=message):
        popaudit.check(deaths, table="deaths", extra_checks=[check])


@pytest.mark.parametrize(("text", "message"), [("x = (", "SyntaxError"), ("", "defines no check")])
def test_a_faulty_plugin_is_reported_by_file(tmp_path, text, message):
    (tmp_path / "own.py").write_text(text)
    with pytest.raises(popaudit.InputError, match=rf"own\.py: .*{message}"):
        popaudit.check(config={"plugins": [tmp_path / "own.py"]})
