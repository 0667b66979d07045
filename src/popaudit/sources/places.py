"""Codes and names of countries, aggregates and HMD subpopulations, from places.csv."""

import csv
import re
from functools import cache
from importlib.resources import files
from unicodedata import normalize

from popaudit.sources.vocabulary import words

_FOOTNOTE = re.compile(r" \(?\d\)$")
_NUTS = re.compile(r"[a-z]{2}\d[0-9a-z]{0,2}|[a-z]{3}\d[0-9a-z]?", re.I)


@cache
def _places() -> list[dict[str, str]]:
    text = files(__package__).joinpath("places.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def _names() -> dict[str, str]:
    return {place["geo"]: place["name"] for place in _places()}


@cache
def _codes() -> dict[str, str]:
    return {
        words(label): place["geo"]
        for place in _places()
        for label in (place["geo"], place["name"], *place["also"].split("|"))
        if label
    }


def place_name(geo: str) -> str:
    """The English name of a country, an aggregate or an HMD subpopulation, else the code itself."""
    return _names().get(geo, geo)


def known_code(label: str) -> str | None:
    """Eurostat's code for a place that is given by any of its names or codes."""
    return _codes().get(words(_FOOTNOTE.sub("", label)))


def is_code(label: str) -> bool:
    """Whether a label is a code that ``geo_code`` would leave as it is."""
    return label in _names() or (label.isupper() and bool(_NUTS.fullmatch(label)))


def place_as_written(label: str) -> str:
    """A name with its accents composed, and with line breaks and control characters as spaces."""
    return " ".join(re.sub(r"[\0-\x1f\x7f-\x9f]", " ", normalize("NFC", label)).split())


def geo_code(label: str) -> str:
    """Eurostat's code where there is one. A region that is known only by name keeps the name."""
    name = label.upper() if _NUTS.fullmatch(label) else place_as_written(label)
    return known_code(label) or name
