"""The QA report: static pages that open from disk and ask nothing of any host.

Each module here prepares one page or one part of a page, and ``templates/`` holds the words. The
charts are listed in ``figures.toml`` and drawn in the browser by the scripts in ``assets/``, from
data that each page carries as JSON.
"""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from popaudit.indicators import COHORT_INDICATORS, INDICATORS
from popaudit.results.analysis import Analysis

from ..descriptor import SIMULATED
from ..package import REPORT, Package
from .comparisons import comparisons
from .effects import Effects
from .findings import findings_table
from .grid import Grid
from .overview import overview
from .population import population_pages
from .scope import Scope
from .series import all_lines
from .templating import environment

_FOLDER = PurePosixPath(REPORT).parent
_ASSETS = Path(__file__).parent / "assets"
_INDICATORS = [*INDICATORS.values(), *COHORT_INDICATORS.values()]


def report_files(analysis: Analysis, package: Package) -> Iterator[tuple[str, bytes]]:
    """Each file of the report, by its path in the package."""
    scope = Scope(analysis, package)
    grid, effects, lines = Grid(scope), Effects(scope), all_lines(scope)
    compared = comparisons(scope, lines)
    site = {
        "scope": scope,
        "about": package.descriptor,
        "simulated": SIMULATED if package.simulated else "",
        "has_comparisons": bool(compared["figures"]),
    }

    def page(path: str, template: str, content: dict[str, Any]) -> tuple[str, bytes]:
        root = "../" * path.count("/")
        html = environment().get_template(template).render(site, root=root, path=path, **content)
        return str(_FOLDER / path), html.encode()

    yield page("index.html", "overview.html", overview(scope, grid, effects))
    yield page("findings.html", "findings.html", findings_table(scope))
    yield page("methods.html", "methods.html", {"indicators": _INDICATORS})
    if compared["figures"]:
        yield page("comparisons.html", "comparisons.html", compared)
    for content in population_pages(scope, grid, effects, lines):
        yield page(content["place"].href, "population.html", content)
    for asset in sorted(_ASSETS.rglob("*.*")):
        yield str(_FOLDER / "assets" / asset.relative_to(_ASSETS).as_posix()), asset.read_bytes()
