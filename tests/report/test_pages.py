"""What the pages say, without JavaScript. The example's faults are planted, so they are known."""

from urllib.parse import urlsplit

import pytest

import popaudit
from popaudit.publish.report.templating import percent, years

from .pages import Page, all_pages


@pytest.fixture(scope="module")
def narrowed(example_inputs, tmp_path_factory):
    out = tmp_path_factory.mktemp("report") / "narrowed"
    return popaudit.run(example_inputs, out, geo=["XB"], years=(2008, 2009), window=5)


@pytest.fixture(scope="module")
def audit_only(example_inputs, tmp_path_factory):
    return popaudit.check(example_inputs, tmp_path_factory.mktemp("report") / "audit")


def test_the_overview_starts_with_the_answer(example_package):
    text = Page(example_package, "index.html").text
    assert "4 of 5 populations have errors in the data" in text
    assert "The first problem to look at: emigration undercount, in XB." in text
    statuses = example_package.indicators["status"].value_counts()
    assert f"Withheld {statuses['withheld']:,} Not published" in text


def test_the_overview_gives_each_checks_coverage(example_package):
    coverage = example_package.coverage.query("check == 'emigration_undercount'")
    tested, failed, unknown = coverage[["tested", "failed", "not_assessable"]].sum()
    text = Page(example_package, "index.html").text
    assert f"Emigration undercount {tested} {failed} {unknown}" in text


def test_the_overview_says_which_way_a_verdict_turns(example_package):
    # XB seems to be above replacement only because most of its emigrants are not counted.
    text = Page(example_package, "index.html").text
    assert "Turns to below" in text.partition("XB 2019 Replacement")[2][:250]


def test_the_grid_marks_the_planted_break_in_its_year(example_package):
    page = Page(example_package, "index.html")
    first = int(page.values("data-first-year")[0])
    statuses, *_, findings = page.grid("XC")
    for letters in (statuses, findings):
        assert [first + at for at, letter in enumerate(letters) if letter == "e"] == [1991]
    assert set(page.grid("XA")[-1]) == {"p"}


def test_a_populations_page_gives_its_verdict_and_every_finding(example_package):
    assert "found no error or warning." in Page(example_package, "populations/XA.html").text
    text = Page(example_package, "populations/XB.html").text
    assert "errors in 10 of 45 years, most recently in 2019" in text
    for row in example_package.findings.query("geo == 'XB'").itertuples():
        assert f"{row.year} {row.severity.capitalize()}. {row.message[:40]}" in text


@pytest.mark.parametrize("name", ["example_package", "narrowed", "audit_only", "hostile"])
def test_every_link_leads_to_something_in_the_package(name, request):
    pages = {page.path: page for page in all_pages(request.getfixturevalue(name))}
    for page in pages.values():
        for link in {*page.values("href"), *page.values("src")} - {"data:,"}:
            url = urlsplit(link)
            target = (page.path.parent / url.path).resolve() if url.path else page.path
            assert not url.scheme
            assert target.is_file(), link
            assert not url.fragment or url.fragment in pages[target].values("id"), link


def test_every_page_of_simulated_data_says_so(example_package):
    for page in all_pages(example_package):
        assert page.text.count("Simulated data:") >= 1 + len(page.charts)


def test_an_audit_alone_shows_no_indicator(audit_only):
    assert "no indicators were computed" in Page(audit_only, "index.html").text
    charts = Page(audit_only, "populations/XB.html").charts
    assert charts == ["balance", "lexis", "mirror", "bound", "women"]
    assert Page(audit_only, "comparisons.html").charts == ["mirror", "adjustment"]


def test_a_selection_shows_only_what_is_selected(narrowed):
    names = [page.path.name for page in all_pages(narrowed)]
    assert names == ["findings.html", "index.html", "methods.html", "XB.html"]
    data = Page(narrowed, "populations/XB.html").data
    assert {year for key in data if "/" not in key for year in data[key]["x"]} == {2008, 2009}


def test_findings_that_a_selection_only_cites_are_set_apart(narrowed):
    # The window of five years reaches the undercount that begins in 2010.
    text = Page(narrowed, "index.html").text
    assert "The audit found no error or warning" in text
    assert f"cite {len(narrowed.findings)} findings from outside the selection" in text
    assert set(Page(narrowed, "findings.html").data["findings"]["year"]) == {2010, 2011}


def test_a_chart_without_data_is_left_out(hostile):
    pages = [page for page in all_pages(hostile) if page.path.parent.name == "populations"]
    assert {tuple(page.charts) for page in pages} == {
        ("balance", "migration", "migration_residual")
    }


def test_a_release_says_what_was_revised(example_inputs, narrowed, tmp_path):
    revised = popaudit.run(
        example_inputs, tmp_path / "next", geo=["XB"], years=(2008, 2010), previous=narrowed.path
    )
    text = Page(revised, "index.html").text
    assert "What was revised since version 1.0.0" in text
    assert revised.descriptor["popaudit"]["previous"]["summary"][0] in text
    assert "What was revised" not in Page(narrowed, "index.html").text


def test_the_european_report_is_small(europe):
    assert sum(path.stat().st_size for path in (europe.path / "reports").rglob("*.*")) < 5_000_000


@pytest.mark.parametrize(
    ("part", "text"), [(0, "0%"), (4, "under 1%"), (500, "50%"), (996, "over 99%"), (1000, "100%")]
)
def test_a_share_is_never_rounded_to_none_or_all(part, text):
    assert percent(part, 1000) == text


def test_too_many_stretches_of_years_are_summed_up():
    assert years([2001, 2002, 2005]) == "2001\N{EN DASH}2002, 2005"
    assert years(range(1900, 1940, 2)) == "20 years from 1900 to 1938"
