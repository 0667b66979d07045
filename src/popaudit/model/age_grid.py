"""From a table's cells, with their mixed and overlapping age labels, to one grid of single ages."""

import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from popaudit.demography.ages import split_groups
from popaudit.demography.answer import Bools, Floats, Ints

from .age_table import AGES, AgeTable, flag_bits
from .slices import ALL_AGES, SEXES, TOP_AGE, TOTAL_ONLY

_LABEL = re.compile(r"(\d+)(?:-(\d+)|(\+))?")
_WIDEST_GROUP = 11  # Ten years and the year's newborn. Splitting more would invent the profile.
_USUAL_GROUP = 5
_END_OF_CHILDBEARING = 55

Groups = NDArray[np.int16]
"""For each series and age: the first age of the group that it was given in."""


@dataclass(frozen=True)
class Grid:
    """How a kind of table relates to age."""

    values: Literal["counts", "rates", "schedule"]
    """Counts add up over ages. Rates do too, but a group holds their mean. A schedule does not."""
    required: tuple[int, int]
    """The ages whose absence is a hole. Outside them, producers leave out what is nil."""
    of_mothers: bool = False
    signed: bool = False
    """Whether its counts are gains and losses."""


STOCK = Grid("counts", (0, 99))
FLOW = Grid("counts", (0, 74))
NET_FLOW = Grid("counts", (0, 74), signed=True)
BIRTHS = Grid("counts", (15, 44), of_mothers=True)
FERTILITY = Grid("rates", (15, 44), of_mothers=True)
SCHEDULE = Grid("schedule", (0, TOP_AGE))


def age_table(cells: pd.DataFrame, rows: int, grid: Grid) -> AgeTable:
    """Lay out cells of one age definition, taking the finest ages that each series has."""
    empty = AgeTable.empty(rows)
    if cells.empty:
        return empty
    row = cells["row"].to_numpy()
    position = _per_cell(cells["sex"], SEXES.find)
    position += row * 3
    occupied = np.zeros(rows * 3, dtype=bool)
    occupied[position] = True
    series = (np.cumsum(occupied) - 1)[position]

    labels = cells["age"].cat
    by_label = np.full((len(labels.categories), occupied.sum()), np.nan)
    by_label[labels.codes.to_numpy(), series] = cells["value"].to_numpy()
    columns = dict(zip(labels.categories, by_label, strict=True))
    laid_out = _lay_out(columns, occupied.sum(), grid)

    laid_out["flags"] = np.zeros(occupied.sum(), dtype=np.int64)
    flagged = (cells["flags"] != "").to_numpy()
    bits = _per_cell(cells["flags"][flagged], lambda label: flag_bits(re.sub("[^a-z]", "", label)))
    np.bitwise_or.at(laid_out["flags"], series[flagged], bits)

    arrays = {name: getattr(empty, name).copy() for name in (*laid_out, "from_hmd", "age_reached")}
    for name, values in laid_out.items():
        arrays[name][occupied.reshape(rows, 3)] = values
    arrays["from_hmd"][row[cells["from_hmd"].to_numpy()]] = True
    if "agedef" in cells:
        arrays["age_reached"][row[(cells["agedef"] == "REACH").to_numpy()]] = True
    return replace(empty, **arrays)


def age_range(label: str) -> tuple[int, int | None] | None:
    """The first and last age of a label, the last being None if open. None if it is no age."""
    match = _LABEL.fullmatch(label)
    if not match:
        return None
    first = int(match[1])
    return (first, None) if match[3] else (first, int(match[2] or first))


def ages_covered(label: str) -> tuple[int, int]:
    """The ages of the grid that a label stands for: all of them, if it names none."""
    if label == "total":
        return TOTAL_ONLY
    first, last = age_range(label) or ALL_AGES
    return min(first, TOP_AGE), TOP_AGE if last is None else min(last, TOP_AGE)


def _per_cell(column: pd.Series, convert: Any) -> Ints:
    converted = np.array([convert(label) for label in column.cat.categories], dtype=np.int64)
    return converted[column.cat.codes.to_numpy()]


def _lay_out(columns: dict[str, Floats], series: int, grid: Grid) -> dict[str, NDArray[Any]]:
    closed, open_ended = [], []
    for label, values in columns.items():
        first, last = age_range(label) or (-1, -1)
        if last is None:
            open_ended.append((first, values))
        elif 0 <= first <= last:
            if grid.of_mothers and first == 0:
                # "12 and under" is the HFD's youngest single age; "under 20" means 15-19.
                first = last if last <= 12 else last - 4
            closed.append((first, last, values))

    total = columns.get("total", np.full(series, np.nan))
    unknown = np.nan_to_num(columns.get("unknown", np.zeros(series)))
    if not closed:
        return {"total": total, "unknown": unknown}

    width = (
        max([TOP_AGE, *(last + 1 for _, last, _ in closed), *(age for age, _ in open_ended)]) + 1
    )
    by_age, group = _place_closed(closed, (series, width), grid)
    has_ages = ~np.all(np.isnan(by_age), axis=1)
    open_age = _place_open(open_ended, by_age, has_ages, grid)

    implied_zeros = np.zeros(series, dtype=np.int64)
    split = np.zeros((series, width), dtype=bool)
    split[:, 1:] = group[:, 1:] == group[:, :-1]
    split[:, :-1] |= split[:, 1:]
    if grid.values != "schedule":
        implied_zeros = _fill_nil_ages(by_age, has_ages, total - unknown, grid)
        _smooth(by_age, group, split, open_age)
        if grid.values == "rates":
            _widen_open_rate(by_age, open_age)
        by_age[:, TOP_AGE] = by_age[:, TOP_AGE:].sum(axis=1)
    return {
        "by_age": by_age[:, : len(AGES)],
        "split": split[:, : len(AGES)],
        "has_ages": has_ages,
        "total": total,
        "unknown": unknown,
        "open_age": np.minimum(open_age, TOP_AGE),
        "implied_zeros": implied_zeros,
    }


def _place_closed(
    closed: list[tuple[int, int, Floats]], shape: tuple[int, int], grid: Grid
) -> tuple[Floats, Groups]:
    """Single ages first, then each group where nothing finer stands."""
    # Column-major, because the loop writes whole ages.
    by_age = np.full(shape, np.nan, order="F")
    group = np.empty(shape, dtype=np.int16, order="F")
    group[:] = np.arange(shape[1])
    for first, last, values in sorted(closed, key=lambda entry: (entry[1] - entry[0], entry[0])):
        ages, width = slice(first, last + 1), last + 1 - first
        if width <= _WIDEST_GROUP:
            free = ~np.isnan(values) & np.isnan(by_age[:, ages]).all(axis=1)
            each_age = values / (width if grid.values == "counts" else 1)
            np.copyto(by_age[:, ages], each_age[:, None], where=free[:, None])
            np.copyto(group[:, ages], first, where=free[:, None])
    return by_age, group


def _place_open(
    open_ended: list[tuple[int, Floats]], by_age: Floats, has_ages: Bools, grid: Grid
) -> Ints:
    """Put the highest open group of each series into ``by_age``, and return where it starts."""
    age = np.arange(by_age.shape[1])
    next_age = len(age) - np.isnan(by_age)[:, ::-1].argmin(axis=1)
    open_age = np.full(len(by_age), len(age))
    for first, values in sorted(open_ended, key=lambda entry: -entry[0]):
        chosen = np.flatnonzero(has_ages & (open_age == len(age)) & ~np.isnan(values))
        start = open_age[chosen] = np.maximum(first, next_age[chosen])
        if grid.values == "schedule":
            above = rest = values[chosen]
        else:
            # 85+ beside 85-89 leaves its remainder for 90+.
            rest = values[chosen] - np.nansum(by_age[chosen, first:], axis=1)
            rest = rest if grid.signed else np.maximum(rest, 0)
            above = np.zeros(len(chosen))
        older = age[first:] > start[:, None]
        by_age[chosen, first:] = np.where(older, above[:, None], by_age[chosen, first:])
        by_age[chosen, start] = rest
    return open_age


def _widen_open_rate(rates: Floats, open_age: Ints) -> None:
    """Producers divide the births at "45 and over" by the women aged 45-49, so that rate holds for
    five years. The HFD's 55+, like an open age that starts no usual group, is a rate for one."""
    series = np.flatnonzero((open_age % _USUAL_GROUP == 0) & (open_age < _END_OF_CHILDBEARING))
    start = open_age[series, None]
    rates[series[:, None], start + np.arange(_USUAL_GROUP)] = rates[series[:, None], start]


def _fill_nil_ages(by_age: Floats, has_ages: Bools, expected: Floats, grid: Grid) -> Ints:
    """Zero the absent ages that are outside the required range or that the total shows are nil."""
    age = np.arange(by_age.shape[1])
    absent = np.isnan(by_age) & has_ages[:, None]
    required = (age >= grid.required[0]) & (age <= grid.required[1])
    rounding = 0.5 if grid.values == "counts" else 0.001 * expected
    nothing_left = np.abs(by_age.sum(axis=1, where=~absent) - expected) <= rounding
    by_age[absent & (nothing_left[:, None] | ~required)] = 0
    return np.where(nothing_left, (absent & required).sum(axis=1), 0)


def _smooth(by_age: Floats, group: Groups, split: Bools, open_age: Ints) -> None:
    series = split.any(axis=1)
    in_open_age = np.arange(by_age.shape[1]) >= open_age[series, None]
    evenly, groups = by_age[series], group[series].astype(np.int64)
    by_age[series] = split_groups(np.maximum(evenly, 0), groups, in_open_age)
    if (evenly < 0).any():  # Gains and losses are split apart, so that each keeps its sums.
        by_age[series] -= split_groups(np.maximum(-evenly, 0), groups, in_open_age)
