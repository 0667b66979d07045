"""Random tables, written in each text layout, must read back unchanged."""

import csv
import io
import json
from itertools import product

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.sources.support import SDMX_HEADER, cells, hmd, json_stat

# popaudit's label: Eurostat's code, and the words that an office might use.
PLACES = {"SE": ("SE", "Sweden"), "EL": ("EL", "Greece"), "NA": ("NA", "Namibia")}
SEXES = {"F": ("F", "Females"), "M": ("M", "Males"), "T": ("T", "Total")}
AGES = {
    "0": ("Y_LT1", "Less than 1 year"),
    "7": ("Y7", "7 years"),
    "15-19": ("Y15-19", "From 15 to 19 years"),
    "85+": ("Y_GE85", "85 years or over"),
    "total": ("TOTAL", "Total"),
    "unknown": ("UNK", "Unknown"),
}
CODE, WORDS = 0, 1

# Counts that look like years or ages are the ones most likely to pass for a header.
COUNTS = st.integers(0, 3) | st.integers(2018, 2022) | st.integers(-50, 10**9)
VALUES = COUNTS | st.integers(1, 10**6).map(lambda number: number / 4)
FLAGS = st.sampled_from(["", "", "", "e", "bep", "du"])


@st.composite
def tables(draw, flags=FLAGS):
    def some(labels):
        return draw(st.lists(st.sampled_from(list(labels)), min_size=1, max_size=3, unique=True))

    keys = list(product(some(PLACES), some(range(2017, 2023)), some(SEXES), some(AGES)))
    table = {key: (draw(VALUES | st.none()), draw(flags)) for key in keys}
    return table | {keys[0]: (draw(VALUES), "")}


def axes(table):
    return [list(dict.fromkeys(labels)) for labels in zip(*table, strict=True)]


def label(key, kind):
    geo, year, sex, age = key
    return [PLACES[geo][kind], year, SEXES[sex][kind], AGES[age][kind]]


def number(value, missing, decimal="."):
    return missing if value is None else str(value).replace(".", decimal)


def delimited(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def wide(table, across, kind, show):
    """The labels of one axis, and a row for each combination of the others."""
    rows, headings = {}, {}
    for key, cell in table.items():
        labels = label(key, kind)
        headings[labels.pop(across)] = None
        rows.setdefault(tuple(labels), []).append(show(*cell))
    return list(headings), rows.items()


def eurostat_tsv(table):
    years, rows = wide(table, 1, CODE, lambda value, flags: f"{number(value, ':')} {flags}")
    body = [[",".join(labels), *values] for labels, values in rows]
    return delimited([["geo,sex,age\\TIME_PERIOD", *years], *body], "\t")


def sdmx_csv(table):
    rows = [SDMX_HEADER.split(",")]
    for key, (value, flags) in table.items():
        geo, year, sex, age = label(key, CODE)
        rows.append(["ESTAT:DEMO_MAGEC(1.0)", "", "A", "NR", age, sex, geo, year, value, flags])
    return delimited(rows)


def old_explorer(table):
    rows = [
        [*label(key, WORDS), "Number", ":" if value is None else f"{value:,}", flags]
        for key, (value, flags) in table.items()
    ]
    return delimited([["GEO", "TIME", "SEX", "AGE", "UNIT", "Value", "Flag and Footnotes"], *rows])


def r_client(table):
    rows = []
    for count, (key, (value, flags)) in enumerate(table.items(), start=1):
        geo, year, sex, age = label(key, CODE)
        rows.append(
            [count, "NR", sex, age, geo, f"{year}-01-01", number(value, "NA"), flags or "NA"]
        )
    return delimited([["", "unit", "sex", "age", "geo", "time", "values", "flags"], *rows])


def as_json_stat(table):
    codes = axes([tuple(map(str, label(key, CODE))) for key in table])
    names = ["geo", "time", "sex", "age"]
    dimensions = {n: {"category": {"index": c}} for n, c in zip(names, codes, strict=True)}
    numbered = list(enumerate(table.values()))[::-1]
    values = {at: value for at, (value, _) in numbered if value is not None}
    status = {at: flags for at, (_, flags) in numbered if flags}
    shape = {"id": names, "size": list(map(len, codes)), "dimension": dimensions}
    return json.dumps(json_stat(values, status, **shape))


def office_long(table):
    rows = [[*label(key, WORDS), number(v, "..", ","), f] for key, (v, f) in table.items()]
    return delimited([["Country", "Year", "Sex", "Age", "Deaths", "Flags"], *rows], ";")


def office_wide(across):
    def write(table):
        headings, rows = wide(table, across, WORDS, lambda v, f: f"{number(v, ':')} {f}")
        stub = [name for at, name in enumerate(["Country", "Year", "Sex", "Age"]) if at != across]
        return delimited([[*stub, *headings], *([*labels, *values] for labels, values in rows)])

    return write


def expected(table):
    return {
        " ".join(map(str, key)): (value, flags) if flags else value
        for key, (value, flags) in table.items()
        if value is not None or flags
    }


WRITERS = {
    "TSV": eurostat_tsv,
    "SDMX-CSV": sdmx_csv,
    "old explorer": old_explorer,
    "R client": r_client,
    "JSON-stat": as_json_stat,
    "office, long": office_long,
    "office, years across": office_wide(1),
    "office, sexes across": office_wide(2),
    "office, ages across": office_wide(3),
}
seeded = settings(
    max_examples=25,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)


@pytest.mark.parametrize("layout", WRITERS)
@seeded
@given(table=tables())
def test_a_table_reads_back_unchanged(read, layout, table):
    assert cells(read(WRITERS[layout](table), "demo_magec.txt")) == expected(table)


@seeded
@given(table=tables(flags=st.just("")))
def test_a_pooled_hmd_table_reads_back_unchanged(read, table):
    codes = {"SE": "SWE", "EL": "GRC", "NA": "NAM"}
    places, years, _, ages = axes(table)
    rows = [
        f"{codes[geo]}  {year}   {age}  "
        + "  ".join(number(table.get((geo, year, sex, age), [None])[0], ".") for sex in "FMT")
        for geo, year, age in product(places, years, ages)
    ]
    text = hmd("Deaths (period 1x1)", "PopName Year Age Female Male Total", *rows)
    assert cells(read(text, "a.txt")) == expected(table)
