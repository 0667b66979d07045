"""Setting computed values beside printed ones. No gate applies here: the papers had none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from popaudit.indicators import INDICATORS
from popaudit.indicators.indicator import evaluate
from popaudit.model.panel import NO_ROW, take
from popaudit.model.quantity import Case, Data, Quantity

AGREES, DIFFERS, INPUT_MISSING = OUTCOMES = ("agrees", "differs", "input missing")
COLUMNS = [
    "table",
    "geo",
    "year",
    "figure",
    "printed",
    "published",
    "value",
    "difference",
    "tolerance",
    "outcome",
    "cause",
    "method",
]
NOT_APPLICABLE = "NA"
"""What a paper prints where the formula has no answer."""

_UNITS = {"": 1, "per cent": 10, "thousands": 1e3, "millions": 1e6}


@dataclass(frozen=True)
class Within:
    """How close a value must come: an amount in the printed unit, plus a share of the figure."""

    amount: float = 0
    share: float = 0
    unit: str = ""
    """The printed unit, where it is not the indicator's."""


def printed_table(name: str) -> pd.DataFrame:
    """A paper's figures by geo, as text, so that their decimals are kept."""
    path = Path(__file__).parent / "printed" / f"{name}.csv"
    return pd.read_csv(path, dtype="str", keep_default_na=False, index_col="geo")


def measure_of(indicator: str) -> Quantity[Any]:
    """An indicator on its first basis, which is the one that its paper uses."""
    return next(iter(INDICATORS[indicator].bases.values()))


def computed(
    data: Data, measure: Quantity[Any], geos: Iterable[str], years: ArrayLike
) -> pd.DataFrame:
    """For each population and year: the value, or else the input that is missing."""
    positions = data.panel.positions(geos)
    rows = data.panel.rows(positions, years)
    missing = np.full(len(rows), "", dtype=object)
    for source in reversed(measure.inputs):
        missing[~take(source(data).available, rows)] = f"It needs {source.name}."
    missing[np.broadcast_to(positions == NO_ROW, rows.shape)] = "The inputs lack this population."
    value = evaluate(Case(data, rows), measure).value
    return pd.DataFrame({"value": np.where(missing == "", value, np.nan), "missing": missing})


def beside(
    figure: str, year: object, printed: Mapping[str, str], found: pd.DataFrame, within: Within
) -> pd.DataFrame:
    """The printed figures by geo, compared with what ``computed`` found in the same order."""
    text = pd.Series(list(printed.values()))
    published = pd.to_numeric(text, errors="coerce")
    value = found["value"] / _UNITS[within.unit]
    # No figure can be matched more closely than it is printed.
    rounding = 0.5 * 10.0 ** -text.map(decimals)
    tolerance = np.maximum(within.amount + within.share * published.abs(), rounding)
    agrees = ((value - published).abs() <= tolerance) | (value.isna() & (text == NOT_APPLICABLE))
    return pd.DataFrame(
        {
            "geo": list(printed),
            "year": str(year),
            "figure": f"{figure} ({within.unit})" if within.unit else figure,
            "printed": text,
            "published": published,
            "value": value,
            "difference": value - published,
            "tolerance": tolerance,
            "outcome": outcomes(found, agrees),
            "cause": found["missing"],
        }
    )


def outcomes(found: pd.DataFrame, agrees: pd.Series) -> np.ndarray:
    return np.select([found["missing"] != "", agrees], [INPUT_MISSING, AGREES], DIFFERS)


def indicator_columns(
    data: Data, printed: pd.DataFrame, year: int, columns: Mapping[str, Within]
) -> pd.DataFrame:
    """The comparison of those columns of a printed table that are named after indicators."""
    parts = []
    for name, within in columns.items():
        found = computed(data, measure_of(name), printed.index, year)
        parts.append(beside(name, year, dict(printed[name]), found, within))
    return pd.concat(parts, ignore_index=True)


def explained(
    figures: pd.DataFrame, cause: str | Mapping[str, str], only: Iterable[str] | None = None
) -> pd.DataFrame:
    """Give a cause, or each geo's own, to the misses that have none: all, or ``only`` some."""
    unexplained = (figures["outcome"] == DIFFERS) & (figures["cause"] == "")
    if only is not None:
        unexplained &= figures["figure"].isin(list(only))
    causes = cause if isinstance(cause, str) else figures["geo"].map(lambda geo: cause.get(geo, ""))
    return figures.assign(cause=figures["cause"].mask(unexplained, causes))


def other_net_migration(figures: pd.DataFrame) -> dict[str, str]:
    """A cause for each geo whose printed net migration is not that of the inputs."""
    totals = figures[figures["figure"].str.partition(" ")[0] == "net_migration"]
    return dict.fromkeys(
        totals["geo"][totals["outcome"] == DIFFERS], "The paper used other migration figures."
    )


def decimals(printed: str) -> int:
    return len(printed.partition(".")[2])
