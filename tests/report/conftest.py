import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import popaudit

from .hostile import MARKUP, NAMES

_NO_BACKGROUND_NETWORKING = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="package")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        if os.environ.get("CI"):
            pytest.fail("chromium is not on PATH, and CI must test the report in a browser")
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_NO_BACKGROUND_NETWORKING)


@pytest.fixture
def visit(browser):
    """Opens a page from disk. The test fails on any console message or request to a host."""
    context, faults = browser.new_context(offline=True), []
    page = context.new_page()

    def on_request(request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            faults.append(request.url)

    page.on("request", on_request)
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.message))

    def open_page(package, name="index.html"):
        page.goto(f"{(package.path / 'reports').as_uri()}/{name}")
        return page

    yield open_page
    context.close()
    assert faults == []


@pytest.fixture(scope="package")
def hostile(tmp_path_factory):
    """A package of invented totals, with markup in every text that a user can supply.

    Each population has 10,000 people in 2019 and 10,200 in 2020, with 100 births, 80 deaths, 130
    immigrants and 50 emigrants. That leaves 100 unexplained.
    """
    flows = {"births": 100, "deaths": 80, "immigration": 130, "emigration": 50}
    cells = [("population", 2019, 10_000), ("population", 2020, 10_200)]
    cells += [(table, 2019, count) for table, count in flows.items()]
    inputs = pd.DataFrame(
        [(geo, "T", "total", *cell) for geo in NAMES for cell in cells],
        columns=["geo", "sex", "age", "table", "year", "value"],
    )

    @popaudit.user_check(table="births", title=f"Own check {MARKUP}", advice=f"Advice {MARKUP}")
    def own_check(tables):
        """Births must be confirmed."""
        return tables["births"][["geo", "year"]].assign(severity="error", message=f"Seen {MARKUP}")

    config = {
        "package": {"title": f"Title {MARKUP}", "description": MARKUP, "publisher": MARKUP},
        "waivers": [
            {"check": "statistical_adjustment", "geo": [NAMES[0]], "reason": f"Reason {MARKUP}"},
            {"check": "age_heaping", "geo": [NAMES[0]], "reason": "Not needed"},
        ],
    }
    out = tmp_path_factory.mktemp("report") / "hostile"
    return popaudit.run(inputs, out, config=config, extra_checks=[own_check])
