"""datapackage.json, in Data Package v1. It holds no time and no path, so that runs are repeatable."""

from collections.abc import Iterable
from typing import Any

from popaudit._version import __version__
from popaudit.results.analysis import Analysis
from popaudit.results.tables import output_schema
from popaudit.sources.observations import Source

from .package import FORMAT_VERSION

SIMULATED = "Simulated data: these figures describe no real population."

_CREDITS = {
    "eurostat": "Source: Eurostat. The data have been modified; Eurostat is not responsible for "
    "the results. Reuse under CC BY 4.0.",
    "hmd": "HMD. Human Mortality Database. Max Planck Institute for Demographic Research "
    "(Germany), University of California, Berkeley (USA), and French Institute for Demographic "
    "Studies (France). Available at www.mortality.org. CC BY 4.0.",
    "hfd": "Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and "
    "Vienna Institute of Demography (Austria). Available at www.humanfertility.org. CC BY 4.0.",
}
_LICENCE_URLS = {"CC-BY-4.0": "https://creativecommons.org/licenses/by/4.0/"}


def describe(analysis: Analysis, tables: Iterable[str], version: str = "1.0.0") -> dict[str, Any]:
    """The descriptor, as yet without the sizes and hashes of its files."""
    about, sources = analysis.settings.package, analysis.data.reported.sources
    title = f"{about.title} (simulated data)" if analysis.simulated else about.title
    summary = "Results of an audit of population and migration statistics, made with popaudit."
    licence = {"name": about.licence, "path": _LICENCE_URLS.get(about.licence)}
    producers = {source.producer for source in sources if not source.simulated}
    return {
        "profile": "tabular-data-package",
        "name": about.name,
        "title": title,
        "description": "\n\n".join(
            filter(None, [SIMULATED * analysis.simulated, summary, about.description.strip()])
        ),
        "version": version,
        "licenses": [_without_blanks(licence)],
        "sources": [_source(source) for source in sorted(sources, key=lambda each: each.name)],
        "credits": [credit for producer, credit in _CREDITS.items() if producer in producers],
        "citation": f"{about.publisher}{'. ' * bool(about.publisher)}{title}, version {version} [data set]. Made with popaudit {__version__}.",
        "popaudit": {
            "format_version": FORMAT_VERSION,
            "software_version": __version__,
            "simulated": analysis.simulated,
            "selection": analysis.selection.model_dump(mode="json"),
            "settings": _settings(analysis),
            "checks": [
                {
                    name: getattr(check, name)
                    for name in ("id", "title", "level", "explanation", "source")
                }
                for check in analysis.audit.checks
            ],
            "unused_waivers": [str(waiver) for waiver in analysis.audit.unused_waivers],
        },
        "resources": [_resource(name, analysis) for name in tables],
    }


def _source(source: Source) -> dict[str, Any]:
    return _without_blanks(
        {
            "title": source.name,
            "sha256": source.sha256,
            "producer": "simulated" if source.simulated else source.producer,
            "dataset": source.dataset,
            "layout": source.layout,
            "updated": source.updated and source.updated.date().isoformat(),
        }
    )


def _settings(analysis: Analysis) -> dict[str, Any]:
    """Every setting in force, defaults included, in the shape of popaudit.toml."""
    settings = analysis.settings.model_dump(mode="json", exclude={"fetch"}, exclude_none=True)
    return settings | {
        "plugins": [path.name for path in analysis.settings.plugins],
        "checks": {
            name: each.model_dump(mode="json") for name, each in analysis.audit.limits.items()
        },
    }


def _resource(name: str, analysis: Analysis) -> dict[str, Any]:
    schema = output_schema(name, analysis.audit.checks, analysis.simulated)
    return {
        "profile": "tabular-data-resource",
        **{key: schema.pop(key) for key in ("name", "title", "description")},
        "path": f"data/{name}.csv",
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True, "skipInitialSpace": False},
        "schema": schema,
    }


def _without_blanks(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value}
