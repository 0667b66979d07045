"""The report in Chromium, from disk. ``visit`` also watches the console and the network."""

import re
from xml.etree import ElementTree

import pandas as pd
from playwright.sync_api import expect

import popaudit

PHONE = {"width": 360, "height": 740}


def drawn(page):
    """The charts that have marks of some size, by id."""
    marks = "[aria-label=line] path, [aria-label=dot] > *, [aria-label=rect] rect, image"
    return [
        figure.get_attribute("id").removeprefix("chart-")
        for figure in page.locator("figure").all()
        if figure.locator(".chart").locator(marks).filter(visible=True).count()
    ]


def test_following_a_country_shows_its_charts(example_package, visit):
    page = visit(example_package)
    page.locator(".grid").get_by_role("link", name="XB").click()
    page.wait_for_url("**/XB.html")
    assert drawn(page) == [
        *("balance", "lexis", "mirror", "bound", "women"),
        *("mar_tfr", "mar_tfr_star", "mar_tfr_residual", "ipr_tfr"),
        *("migration", "migration_residual", "orr"),
    ]
    starred = page.locator("#chart-mar_tfr_star")
    expect(starred).to_contain_text(re.compile("Withheld: .* 2010.2019. Emigration undercount"))
    expect(starred.locator(".chart")).to_contain_text("Births per woman")

    ticks = page.locator("#chart-balance [aria-label='x-axis tick label']")
    expect(ticks).to_contain_text("1990")
    page.get_by_label("Years in the charts").select_option("2000")
    expect(ticks).not_to_contain_text("1990")


def test_findings_filter_and_sort(example_package, visit):
    findings = example_package.findings
    page = visit(example_package, "findings.html")
    ids = page.locator("tbody code")
    expect(ids).to_have_count(len(findings))

    page.get_by_label("Population").select_option("XB")
    page.get_by_label("Severity").select_option("Error")
    page.get_by_label("From").fill("2017")
    expect(ids).to_have_text(["UND-XB-2019", "UND-XB-2018", "UND-XB-2017"])
    page.get_by_role("button", name="Year").click()
    expect(ids).to_have_text(["UND-XB-2017", "UND-XB-2018", "UND-XB-2019"])
    page.get_by_label("Search").fill("mirror xb-2018")
    expect(ids).to_have_text(["UND-XB-2018"])

    visit(example_package, "findings.html?check=discontinuity&severity=error")
    expect(ids).to_have_text(["BRK-XC-1991"])


def test_a_saved_chart_stands_on_its_own(example_package, visit):
    page = visit(example_package, "populations/XC.html")

    def saved(kind):
        with page.expect_download() as saving:
            page.locator("#chart-lexis").get_by_role("button", name=f"Save as {kind}").click()
        assert saving.value.suggested_filename == f"XC-lexis.{kind.lower()}"
        return saving.value.path().read_bytes()

    svg = ElementTree.fromstring(saved("SVG"))
    text = " ".join(svg.itertext())
    for words in ("Cohort residuals", "XC.", "Break: error", "Age reached", "Simulated data"):
        assert words in text
    png = saved("PNG")
    assert png.startswith(b"\x89PNG")
    assert int.from_bytes(png[16:20]) == 2 * int(svg.get("width"))


def test_comparisons_name_what_they_leave_out(example_package, visit):
    page = visit(example_package, "comparisons.html")
    assert drawn(page) == [
        *("fertility", "migration", "trade_off", "needed_migration"),
        *("cohorts", "mirror", "adjustment"),
    ]
    figure = page.locator("#chart-fertility")
    names = figure.locator("[aria-label='y-axis tick label'] text")
    figure.get_by_label("Year").select_option("2018")
    expect(figure).to_contain_text("Withheld: XB. Emigration undercount.")
    assert sorted(names.all_text_contents()) == ["XA", "XC", "XD", "XE"]
    page.get_by_label("Only these populations").fill("xa, xb")
    expect(names).to_have_text(["XA"])


def test_the_grid_switches_views_and_orders(example_package, visit):
    page = visit(example_package)
    errors = page.locator("tr[data-geo=XE] .e")
    expect(errors).to_have_count(0)  # Its errors make values undefined, and withhold none.
    page.get_by_label("Show").select_option("Findings")
    expect(errors).to_have_count(4)
    page.get_by_label("Order").select_option("errors")
    expect(page.locator(".grid tbody th").first).to_have_text("XB")


def test_many_regions_are_paged_and_can_be_searched(visit, tmp_path):
    regions = [f"Région {number:03}" for number in range(230)]
    totals = {"table": "population", "year": 2020, "sex": "T", "age": "total", "value": 5000}
    page = visit(popaudit.check(pd.DataFrame({"geo": regions, **totals}), tmp_path / "regions"))
    names = page.locator(".grid tbody th")
    expect(names).to_have_text(regions[:100])
    page.get_by_role("button", name="Next").click()
    expect(names).to_have_text(regions[100:200])
    page.get_by_label("Search").fill("region 22")
    expect(names).to_have_text(regions[220:])


def test_real_pages_fit_a_phone(europe, visit):
    visit(europe, "methods.html").set_viewport_size(PHONE)
    for name in ("index", "findings", "methods", "comparisons", "populations/DE", "populations/SK"):
        page = visit(europe, f"{name}.html")
        assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"], name
        assert len(drawn(page)) == page.locator("figure").count(), name
    assert "brr" in drawn(page)  # The example is too short to have one.
