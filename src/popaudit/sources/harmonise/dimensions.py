"""The file's labels to popaudit's: places, years, sexes, ages, measures."""

import re
from collections.abc import Callable

import numpy as np

from popaudit.sources import limits
from popaudit.sources.column import Column, Mask
from popaudit.sources.harmonise.ages import check_age_groups, check_age_limit
from popaudit.sources.harmonise.request import Request
from popaudit.sources.places import geo_codes, known_code, region_name
from popaudit.sources.problems import Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import (
    LIFE_TABLE_FUNCTIONS,
    age_label,
    is_total,
    life_table_function,
    meaning,
    sex_code,
    without_footnote,
    year_label,
)

_ITEMS = ("population", "births", "deaths", "net_migration")
_DEFAULTS = {"sex": "T", "age": "total", "agedef": "COMPLET", "territory": ""}
_CHOICES = {
    "sex": "F, M or T",
    "age": "such as 30, 15-19, 85+, total or unknown",
    "agedef": "COMPLET or REACH",
    "year": "a calendar year",
    "measure": f"one of {', '.join(LIFE_TABLE_FUNCTIONS)}",
    "flags": "letters such as b, e and p",
}

Parser = Callable[[str], str | None]


def translate(raw: RawTable, name: str, labels: Column, cells: Mask, parse: Parser) -> Column:
    """Parse each label. One that ``cells`` use and that has no meaning is an error."""
    meanings = {label: parse(label) or parse(without_footnote(label)) for label in labels.texts}
    unknown = labels.where(lambda label: meanings[label] is None)
    passes_on = raw.about.coded and name not in ("geo", "year", "flags")
    if not passes_on and unknown.any() and (unknown & cells).any():
        raise _unclear(name, *raw.first(labels, unknown & cells))
    return labels.map(lambda label: label if (meant := meanings[label]) is None else meant)


def _unclear(name: str, label: str, place: str) -> Unreadable:
    cause = f"it is not clear what {name} {quoted(label)} is" if label else f"the {name} is empty"
    if name not in _CHOICES:
        return Unreadable(cause, place)
    choice = f'labels.{name} = {{ {quoted(label)} = "?" }}  # {_CHOICES[name]}; "" leaves it out'
    return Unreadable(cause, place, choice)


def standard_labels(
    raw: RawTable, table: str, fields: list[str], cells: Mask, request: Request
) -> tuple[dict[str, Column], Mask]:
    """The labels of one table under its field names, and the cells that are left to read."""
    parsers: dict[str, Parser] = {
        "geo": _geo_parser(raw, request),
        "partner": _partner_parser(raw),
        "sex": _sex_parser(raw),
        "age": age_label,
        "agedef": lambda label: meaning("agedef", label) if label else "COMPLET",
        "territory": lambda label: label.lower(),
    }
    labels = {}
    for name in (name for name in fields if name in parsers):
        if name in raw.labels:
            labels[name] = translate(raw, name, raw.labels[name], cells, parsers[name])
        elif name in _DEFAULTS:
            labels[name] = Column.constant(_DEFAULTS[name])
        else:
            raise _no_column(table, name)
    check_age_limit(raw, labels["age"], cells)
    if table != "life_expectancy" and not raw.about.coded and not raw.about.table:
        check_age_groups(raw, labels["age"])
    if table == "fertility":
        labels["sex"] = labels["sex"].map(lambda sex: "F" if sex == "T" else sex)
    if "measure" in fields:
        if "measure" not in raw.labels:
            raise _no_column(table, "measure")
        if table == "balance":
            cells = _read_balance(raw, labels, cells, request)
        else:
            labels["measure"] = translate(
                raw, "measure", raw.labels["measure"], cells, life_table_function
            )
    sums = raw.labels["year"].where(is_total)
    if (sums & cells).any() and not sums.all():
        request.note("left out the total over the years")
        cells = cells & ~sums
    _read_years(raw, table, labels, cells, request)
    return labels, cells


def _no_column(table: str, name: str) -> Unreadable:
    cause = f"{table} needs a column that gives the {name}"
    return Unreadable(cause, mapping=f'columns = {{ {name} = "HEADING" }}')


def _geo_parser(raw: RawTable, request: Request) -> Parser:
    if raw.about.regional:
        return lambda label: region_name(label) or None
    given = raw.labels["geo"].texts
    codes = geo_codes(given, by_eurostat=raw.about.coded)
    countries = [label for label in given if known_code(label) == codes[label] != label]
    if countries and 2 * len(countries) < sum(not known_code(label) for label in given) + 1:
        # Luxembourg is also a province, and Georgia a state.
        request.note(f"took {listed(countries)} for countries, among places that are not")
    return lambda label: codes.get(label) or None


def _partner_parser(raw: RawTable) -> Parser:
    codes = geo_codes(raw.texts("partner"), by_eurostat=raw.about.coded)

    def parse(label: str) -> str | None:
        if meaning("age", label) == "unknown":
            return "UNK"
        return "TOTAL" if is_total(label) else codes.get(label) or None

    return parse


def _sex_parser(raw: RawTable) -> Parser:
    """Beside H, for hombres or homens, M stands for women."""
    if {"H", "M"} <= {label.upper() for label in raw.texts("sex")}:
        return lambda label: "F" if label.upper() == "M" else sex_code(label)
    return sex_code


def _read_balance(raw: RawTable, labels: dict[str, Column], cells: Mask, request: Request) -> Mask:
    """Split an indicator such as FJAN into a measure and a sex."""

    def measure(label: str) -> str:
        if label.lower() in _ITEMS:
            return label.lower()
        if known := meaning("balance", label):
            return known.split()[0]
        is_code = re.fullmatch(r"[A-Z][A-Z0-9_]*", label.upper() if raw.about.coded else label)
        return label.upper() if is_code else ""

    indicators = raw.labels["measure"]
    labels["measure"] = indicators.map(measure)
    if "sex" not in raw.labels:
        labels["sex"] = indicators.map(lambda label: (meaning("balance", label) or "T")[-1])
    unused = labels["measure"].equals("")
    if (unused & cells).any():
        names = [label for label in indicators.texts if label and not measure(label)]
        request.note(f"left out the indicators {listed(names or [''])}")
    return cells & ~unused


def _read_years(
    raw: RawTable, table: str, labels: dict[str, Column], cells: Mask, request: Request
) -> None:
    given = raw.labels["year"].map(without_footnote)

    def year(label: str) -> str | None:
        if parsed := year_label(label):
            return str(parsed[0])
        if formatted := re.fullmatch(r"([12])[.,'\s]([0-9]{3})(?:0*e\+?0?3)?", label, re.I):
            return formatted[1] + formatted[2]  # a spreadsheet took it for any other number
        return label if re.fullmatch(r"-?\d{1,9}", label) else None

    years = translate(raw, "year", given, cells, year)
    when = given.map(lambda label: (year_label(label) or (0, ""))[1])
    if table == "population" and request.mapping.year_end:
        years = years.map(lambda text: str(int(text) + 1) if text.isdecimal() else text)
    elif table == "population" and request.mapping.year_end is None and "end" in when.texts:
        label, place = raw.first(given, when.equals("end"))
        cause = f"{quoted(label)} dates a population at the end of the year"
        raise Unreadable(cause, place, "year_end = true")

    allowed = {str(year) for year in range(limits.FIRST_YEAR, limits.LAST_YEAR + 1)}
    outside = ~years.where(allowed.__contains__)
    if outside.any() and (outside & cells).any():
        label, place = raw.first(given, outside & cells)
        span = f"{limits.FIRST_YEAR} to {limits.LAST_YEAR}"
        raise Unreadable(f"year {label} is outside the limits of {span}", place)
    labels["year"] = years

    territory = when.map(lambda text: "" if text == "end" else text)
    if any(territory.texts) and np.any(changes := ~territory.equals("") & cells):
        if "territory" not in labels:
            label, place = raw.first(given, changes)
            raise Unreadable(f"{quoted(label)} marks a change of territory in {table}", place)
        labels["territory"] = territory
