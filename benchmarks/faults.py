"""Faults to plant in observations, as ``popaudit.read`` gives them.

Each takes the observations and, for every row, the years since its population's fault: zero in
the year of the fault. Totals and the yearly balance are changed along with the ages wherever a real
fault would change them too, so that adding up does not give it away.
"""

import numpy as np
import pandas as pd


def rebase(cells: pd.DataFrame, since: pd.Series, change: float) -> pd.DataFrame:
    """Every later stock is larger or smaller by one share."""
    return _scaled(cells, _of(cells, "population") & (since > 0), 1 + change)


def lose_emigrants(cells: pd.DataFrame, since: pd.Series, share: float) -> pd.DataFrame:
    leaving = cells["table"].isin(["emigration", "emigration_by_destination"])
    return _scaled(cells, leaving & (since == 0), 1 - share)


def lose_deaths(cells: pd.DataFrame, since: pd.Series, share: float) -> pd.DataFrame:
    return _scaled(cells, _of(cells, "deaths") & (since == 0), 1 - share)


def slip_unit(cells: pd.DataFrame, since: pd.Series, table: str, factor: float) -> pd.DataFrame:
    slipped = (cells["table"] == table) & (since == 0)
    return cells.assign(value=cells["value"].mask(slipped, cells["value"] * factor))


def copy_year(cells: pd.DataFrame, since: pd.Series, table: str) -> pd.DataFrame:
    chosen = cells["table"] == table
    copy = cells[chosen & (since == -1)]
    return pd.concat([cells[~(chosen & (since == 0))], copy.assign(year=copy["year"] + 1)])


def swap_sexes(cells: pd.DataFrame, since: pd.Series, table: str) -> pd.DataFrame:
    swapped = (cells["table"] == table) & (since == 0)
    return cells.assign(sex=cells["sex"].mask(swapped, cells["sex"].replace({"F": "M", "M": "F"})))


def heap(cells: pd.DataFrame, since: pd.Series, share: float) -> pd.DataFrame:
    """A share of the adults give the nearest age that ends in 0 or 5."""
    stock = cells[(cells["table"] == "population") & (since == 0)]
    age = pd.to_numeric(stock["age"], errors="coerce")
    adults = stock[age.between(18, 82)].assign(nearest=5 * np.round(age / 5), exact=age)
    moving = adults["value"] * share
    arriving = moving.groupby([adults[name] for name in ("geo", "sex", "nearest")]).transform("sum")
    heaped = adults["value"] - moving + arriving.where(adults["exact"] == adults["nearest"], 0)
    return cells.assign(value=heaped.reindex(cells.index).fillna(cells["value"]))


def _of(cells: pd.DataFrame, name: str) -> pd.Series:
    """A table, and the same item in the balance."""
    return (cells["table"] == name) | (cells["measure"] == name)


def _scaled(cells: pd.DataFrame, rows: pd.Series, factor: float) -> pd.DataFrame:
    # Not rounded: rounding each cell apart from its total would be a second fault.
    return cells.assign(value=cells["value"].mask(rows, cells["value"] * factor))
