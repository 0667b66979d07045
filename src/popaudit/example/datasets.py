"""Simulated counts laid out as Eurostat's data sets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from popaudit.demography import FEMALE
from popaudit.demography.answer import Floats, Ints, divide, floats
from popaudit.example.history import History
from popaudit.example.reporting import totals
from popaudit.example.schedules import FIRST_MOTHERS, LAST_MOTHERS, OPEN_AGE

RATE_DECIMALS = 5


@dataclass(frozen=True)
class Dimension:
    """Eurostat's codes, and what each means in the fields of popaudit's input tables."""

    name: str
    codes: Sequence[str]
    fields: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Dataset:
    code: str
    dimensions: Sequence[Dimension]
    years: Ints
    values: Floats
    """A row for each combination of codes and a column for each year; NaN where there is none."""
    decimals: int = 0

    def since(self, year: int) -> "Dataset":
        kept = self.years >= year
        return replace(self, years=self.years[kept], values=self.values[:, kept])


def _as_coded(name: str, codes: Sequence[str]) -> Dimension:
    return Dimension(name, codes, {name: codes})


_ANNUAL = Dimension("freq", ["A"], {})
_NUMBER = Dimension("unit", ["NR"], {})
_COMPLETED = _as_coded("agedef", ["COMPLET"])
_SEXES = _as_coded("sex", ["F", "M", "T"])
_ALL_AGES = Dimension("age", ["TOTAL"], {"age": ["total"]})
_BALANCE = Dimension(
    "indic_de",
    [sex + item for item in ("JAN", "LBIRTH", "DEATH") for sex in ("F", "M", "")] + ["CNMIGRAT"],
    {
        "measure": ["population"] * 3 + ["births"] * 3 + ["deaths"] * 3 + ["net_migration"],
        "sex": [*"FMT" * 3, "T"],
        "age": ["total"] * 10,
    },
)


def by_sex_and_age(code: str, geos: Sequence[str], first_year: int, counts: Ints) -> Dataset:
    """Population, deaths or a flow, with the totals over both."""
    is_flow = code.startswith("migr")
    singles = [str(age) for age in range(1, OPEN_AGE)]
    open_age = f"Y_GE{OPEN_AGE}" if is_flow else "Y_OPEN"
    ages = Dimension(
        "age",
        ["Y_LT1", *(f"Y{age}" for age in singles), open_age, "TOTAL"],
        {"age": ["0", *singles, f"{OPEN_AGE}+", "total"]},
    )
    dimensions = [_NUMBER, *([_COMPLETED] if is_flow else []), _SEXES, ages]
    return _dataset(code, dimensions, geos, first_year, _with_total(_with_total(counts, -1), -2))


def fertility_rates(geos: Sequence[str], first_year: int, history: History) -> Dataset:
    """Births over the mean number of women. Their total is the TFR."""
    women = history.population[:, :, FEMALE]
    rates = divide(history.births_by_age, (women[:, :-1] + women[:, 1:]) / 2, by_zero=0)
    singles = [str(age) for age in range(FIRST_MOTHERS, LAST_MOTHERS + 1)]
    ages = Dimension(
        "age",
        ["Y10-14", *(f"Y{age}" for age in singles), "Y_GE50", "TOTAL"],
        {"age": ["10-14", *singles, "50+", "total"], "sex": ["F"] * (len(singles) + 3)},
    )
    # Nobody gives birth in the two outer groups, so the adjoining single ages stand for them.
    values = _with_total(rates[..., FIRST_MOTHERS - 1 : LAST_MOTHERS + 2], -1).round(RATE_DECIMALS)
    dimensions = [_NUMBER, _COMPLETED, ages]
    return _dataset("demo_frate", dimensions, geos, first_year, values, RATE_DECIMALS)


def balance(geos: Sequence[str], first_year: int, history: History) -> Dataset:
    """The yearly balance. As at Eurostat, net migration includes the statistical adjustment."""
    stocks = _with_total(history.population.sum(axis=-1), -1)
    births = _with_total(history.births, -1)
    deaths = _with_total(history.deaths.sum(axis=-1), -1)
    net_migration = (np.diff(stocks, axis=1) - births + deaths)[..., -1:]
    events = np.concatenate([births, deaths, net_migration], axis=-1)
    events = np.pad(events, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    return _dataset("demo_gind", [_BALANCE], geos, first_year, np.concatenate([stocks, events], -1))


def by_partner(
    code: str, geos: Sequence[str], first_year: int, flows: Ints, whole: Ints
) -> Dataset:
    """A flow by partner, beside the ``whole`` of it, which includes the rest of the world."""
    values = floats(np.concatenate([flows, totals(whole)[:, None]], axis=1))
    values[np.diag_indices(len(geos))] = np.nan
    partners = _as_coded("partner", [*geos, "TOTAL"])
    dimensions = [_NUMBER, _COMPLETED, _as_coded("sex", ["T"]), _ALL_AGES, partners]
    return _dataset(code, dimensions, geos, first_year, values.swapaxes(1, 2))


def _dataset(
    code: str,
    dimensions: Sequence[Dimension],
    geos: Sequence[str],
    first_year: int,
    values: Floats,
    decimals: int = 0,
) -> Dataset:
    """From values by population, year and then the other dimensions."""
    years = first_year + np.arange(values.shape[1])
    rows = np.moveaxis(values, (0, 1), (-2, -1)).reshape(-1, len(years))
    return Dataset(code, [_ANNUAL, *dimensions, _as_coded("geo", geos)], years, rows, decimals)


def _with_total(values: Ints | Floats, axis: int) -> Floats:
    return floats(np.concatenate([values, values.sum(axis=axis, keepdims=True)], axis=axis))
