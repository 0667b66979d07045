"""Each fault trips its own check and no other, and blocks only what reads it."""

import pandas as pd
import pytest

import popaudit
from popaudit.audit.evidence import WARNING
from popaudit.audit.runner import run_audit
from tests.audit.planted import CASES, YEAR
from tests.support import alarms, audited, one, pick, simulated

# These need a second file or population, and are tripped in test_across_sources.py;
# or another form of account, in test_general_account.py.
TRIPPED_ELSEWHERE = {
    "revision",
    "parts_against_whole",
    "hmd_against_eurostat",
    "immigration_undercount",
    "plain_explanation",
    "other_years",
    "net_against_gross",
    "stated_adjustment",
    # These hold for many years, and are tripped in results/test_quotable.py.
    "assumed_migration",
    "near_pole",
    "small_numbers",
}

each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


@pytest.fixture(scope="module")
def cells():
    clean = simulated("XA")
    faulty = [case.plant(clean).assign(geo=case.name) for case in CASES]
    return pd.concat([clean, *faulty], ignore_index=True).fillna("")


@pytest.fixture(scope="module")
def package(cells):
    return popaudit.run(cells, config={"cohorts": {"ages": [0]}})


def status(package, geo, indicator, year=YEAR):
    return one(package.indicators, geo=geo, year=year, indicator=indicator, basis="reported")


def test_every_check_has_a_fault():
    tripped = {case.check for case in CASES} | TRIPPED_ELSEWHERE
    assert tripped == set(popaudit.list_checks()["id"])


def test_the_clean_population_is_untouched_by_its_faulty_neighbours(package):
    assert pick(alarms(package), geo="XA").empty
    assert set(pick(package.indicators, geo="XA")["status"]) <= {"ok", "undefined"}


@each_case
def test_the_fault_is_named(package, case):
    finding = one(package.findings, geo=case.name, year=YEAR, check=case.check)
    assert finding["severity"] == case.severity
    assert "nan" not in finding["message"].split()


@each_case
def test_one_cause_gives_one_finding(package, case):
    found = pick(alarms(package), geo=case.name)
    others = found[~found["check"].isin(case.also)]
    expected = [] if case.severity == "info" else [(case.check, YEAR)]
    assert list(zip(others["check"], others["year"], strict=True)) == expected


@pytest.mark.parametrize("case", [case for case in CASES if case.withheld], ids=lambda c: c.name)
def test_what_reads_an_error_is_withheld_and_cites_it(package, case):
    value = status(package, case.name, case.withheld)
    finding = one(package.findings, geo=case.name, year=YEAR, check=case.check)
    assert value["status"] == "withheld"
    assert pd.isna(value["value"])
    assert finding["id"] in value["findings"].split()
    assert status(package, case.name, case.withheld, YEAR + 3)["status"] == "ok"


@pytest.mark.parametrize("case", [case for case in CASES if case.published], ids=lambda c: c.name)
def test_what_does_not_read_the_fault_is_published(package, case):
    value = status(package, case.name, case.published)
    assert value["status"] == "ok" or case.also


def test_an_audit_without_notes_raises_the_same_alarms(cells):
    whole = audited(cells)
    grave = whole.findings[whole.findings["severity"] >= WARNING].reset_index(drop=True)
    assert 0 < len(grave) < len(whole.findings)
    brief = run_audit(whole.account, whole.plan, least=WARNING)
    pd.testing.assert_frame_equal(brief.findings, grave)


def test_mar_tfr_has_no_meaning_where_young_women_leave(package):
    value = status(package, "young women leave", "mar_tfr")
    assert value["status"] == "undefined"
    assert "mar_tfr_star" in value["reason"]
