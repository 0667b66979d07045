"""The QA report: static pages that open from disk."""

from collections.abc import Iterator
from html import escape

from popaudit.results.analysis import Analysis

from ..package import REPORT, Package


def report_files(analysis: Analysis, package: Package) -> Iterator[tuple[str, bytes]]:
    """Each file of the report, by its path in the package."""
    title = escape(package.descriptor["title"])
    table = package.findings[package.findings["severity"] == "error"].to_html(index=False)
    yield REPORT, f'<!doctype html><meta charset="utf-8"><h1>{title}</h1>{table}'.encode()
