"""The file's labels to popaudit's: places, years, sexes, ages, measures."""

import re
from collections.abc import Callable

import numpy as np

from popaudit.sources import limits
from popaudit.sources.column import Column, Mask
from popaudit.sources.harmonise.request import Request
from popaudit.sources.places import geo_code, place_as_written
from popaudit.sources.problems import Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import (
    LIFE_TABLE_FUNCTIONS,
    age_label,
    is_total,
    life_table_function,
    meaning,
    sex_code,
    year_label,
)

_ITEMS = ("population", "births", "deaths", "net_migration")
_DEFAULTS = {"sex": "T", "age": "total", "agedef": "COMPLET", "territory": ""}
_CHOICES = {
    "sex": '"F" }  # F, M or T',
    "age": '"85+" }  # such as 30, 15-19, 85+, total or unknown',
    "agedef": '"COMPLET" }  # or REACH',
    "year": '"2020" }  # a calendar year',
    "measure": f'"ex" }}  # one of {", ".join(LIFE_TABLE_FUNCTIONS)}',
    "flags": '"p" }  # letters such as b, e and p',
}


def translate(
    raw: RawTable, name: str, labels: Column, cells: Mask, parse: Callable[[str], str | None]
) -> Column:
    """Parse each label. One that ``cells`` use and that has no meaning is an error."""
    meanings = {label: parse(label) for label in labels.texts}
    unknown = labels.where(lambda label: meanings[label] is None)
    passes_on = raw.about.coded and name not in ("geo", "year", "flags")
    if not passes_on and unknown.any() and (unknown & cells).any():
        label, place = raw.first(labels, unknown & cells)
        if not label:
            raise Unreadable(f"the {name} is empty", place)
        choice = f'labels.{name} = {{ {quoted(label)} = {_CHOICES.get(name)}; "" leaves it out'
        cause = f"it is not clear what {name} {quoted(label)} is"
        raise Unreadable(cause, place, choice if name in _CHOICES else "")
    return labels.map(lambda label: label if (meant := meanings[label]) is None else meant)


def standard_labels(
    raw: RawTable, table: str, fields: list[str], cells: Mask, request: Request
) -> tuple[dict[str, Column], Mask]:
    """The labels of one table under its field names, and the cells that are left to read."""
    parsers: dict[str, Callable[[str], str | None]] = {
        "geo": _place(coded=raw.about.coded),
        "partner": _partner(coded=raw.about.coded),
        "sex": sex_code,
        "age": age_label,
        "agedef": lambda label: meaning("agedef", label) if label else "COMPLET",
        "territory": lambda label: label.lower(),
    }
    if raw.about.regional:
        parsers["geo"] = lambda label: place_as_written(label) or None
    labels = {}
    for name in (name for name in fields if name in parsers):
        if name in raw.labels:
            labels[name] = translate(raw, name, raw.labels[name], cells, parsers[name])
        elif name in _DEFAULTS:
            labels[name] = Column.constant(_DEFAULTS[name])
        else:
            raise _no_column(table, name)
    _check_ages(raw, labels["age"], cells)
    if table != "life_expectancy" and not raw.about.coded and not raw.about.table:
        _check_age_steps(raw, labels["age"])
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
    _read_years(raw, table, labels, cells, request)
    return labels, cells


def _no_column(table: str, name: str) -> Unreadable:
    cause = f"{table} needs a column that gives the {name}"
    return Unreadable(cause, mapping=f'columns = {{ {name} = "HEADING" }}')


def _place(*, coded: bool) -> Callable[[str], str | None]:
    def parse(label: str) -> str | None:
        return geo_code(label.upper() if coded and len(label) == 2 else label) or None

    return parse


def _partner(*, coded: bool) -> Callable[[str], str | None]:
    def parse(label: str) -> str | None:
        if meaning("age", label) == "unknown":
            return "UNK"
        return "TOTAL" if is_total(label) else _place(coded=coded)(label)

    return parse


def _check_ages(raw: RawTable, ages: Column, cells: Mask) -> None:
    def is_too_old(age: str) -> bool:
        bounds = re.fullmatch(r"(?:\d+-)?(\d{1,80})\+?", age)
        return bounds is not None and int(bounds[1]) > limits.OLDEST_AGE

    if (too_old := ages.where(is_too_old)).any() and (too_old & cells).any():
        label, place = raw.first(raw.labels["age"], too_old & cells)
        raise Unreadable(f"age {quoted(label)} is above the limit of {limits.OLDEST_AGE}", place)


def _check_age_steps(raw: RawTable, ages: Column) -> None:
    """0, 5, 10 are nearly always the starts of groups, and would pass for single years of age."""
    starts = sorted({int(age) for age in ages.texts if age.isdecimal() and len(age) < 4})
    if len(starts) < 4 or any(age % 5 and age != 1 for age in starts):
        return
    given = {age_label(label): label for label in raw.labels["age"].texts}
    ends = [*(age - 1 for age in starts[1:]), starts[-1] + 4]
    groups = (f'{quoted(given[str(a)])} = "{a}-{b}"' for a, b in zip(starts, ends, strict=True))
    raise Unreadable(
        f"the ages {', '.join(map(str, starts[:4]))}, ... look like the starts of age groups",
        mapping=f'labels.age = {{ {", ".join(groups)} }}  # the last may be "{starts[-1]}+"',
    )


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
    given = raw.labels["year"]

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
