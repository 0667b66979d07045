"""A package that popaudit 1.0.0 wrote must work in every later release. Never make it anew.

It holds the simulated population XB in 2012 and 2013, as version 1.1.0, without its report.
"""

import shutil
from pathlib import Path

import pytest

import popaudit
from popaudit.publish.compare.versions import succeeding

from .support import plain, rows_of


@pytest.fixture(scope="module")
def frozen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("format_1")
    shutil.unpack_archive(Path(__file__).with_name("simulated_format_1.zip"), folder)
    return folder


def test_it_loads(frozen):
    package, written = popaudit.load(frozen), plain(frozen / "data/indicators.csv")
    assert package.simulated
    assert list(package.wide()["tfr"]) == [
        float(value) for value in written["value"][rows_of(written, indicator="tfr")]
    ]


def test_it_verifies(frozen):
    verification = popaudit.verify(frozen)
    assert verification, str(verification)


def test_it_explains(frozen):
    assert "BRK-XB-2013" in str(popaudit.explain(frozen, "XB", 2013, "ipr_tfr"))
    assert "simulated_demo_pjan.tsv" in str(popaudit.explain(frozen, "XB", 2012, "orr"))


def test_it_can_be_compared_with_a_new_package_and_succeeded_by_one(frozen, small):
    assert "Populations added: XA." in popaudit.diff(frozen, small).summary
    history = succeeding(popaudit.load(frozen), small).descriptor["popaudit"]["history"]
    assert [release["previous"] for release in history] == ["1.1.0", "1.0.0"]
