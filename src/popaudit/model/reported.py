"""Everything that the input files say, on one panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from popaudit.demography.answer import Bools
from popaudit.errors import InputError, SettingsError
from popaudit.schemas import field_names, table_names, table_schema
from popaudit.sources.observations import Observations, Source

from . import age_grid
from .age_grid import Grid, age_table
from .age_table import AgeTable
from .cells import Cells, merge, without_categories
from .conventions import Cohorts, Combining
from .geography import GROUPS
from .panel import Panel
from .slices import SEXES

GRIDS: dict[str, Grid] = {
    "population": age_grid.STOCK,
    "population.before": age_grid.STOCK,
    "deaths": age_grid.STOCK,
    "exposure": age_grid.STOCK,
    "births": age_grid.BIRTHS,
    "fertility": age_grid.FERTILITY,
    "fertility.other": age_grid.FERTILITY,
    "immigration": age_grid.FLOW,
    "immigration.other": age_grid.FLOW,
    "emigration": age_grid.FLOW,
    "emigration.other": age_grid.FLOW,
    "balance.population": age_grid.STOCK,
    "balance.births": age_grid.STOCK,
    "balance.deaths": age_grid.STOCK,
    "death_rates": age_grid.SCHEDULE,
    "life_expectancy": age_grid.SCHEDULE,
    "life_table": age_grid.SCHEDULE,
    "life_table.ax": age_grid.SCHEDULE,
    "life_table.ex": age_grid.SCHEDULE,
    "cohort_life_table": age_grid.SCHEDULE,
    "cohort_life_table.ax": age_grid.SCHEDULE,
}
"""The arrays that input tables become. After the dot stands the part of the table: ``before`` a
change of territory, the ``other`` age definition, or a measure. Life tables default to ``mx``."""

MAX_ROWS = 100_000
"""Each row takes memory for every age and sex, even where only a total is given."""

BY_PARTNER = ("immigration_by_origin", "emigration_by_destination")
_TWO_DEFINITIONS = ("fertility", "immigration", "emigration")


@dataclass(frozen=True, eq=False)
class Reported:
    panel: Panel
    tables: dict[str, AgeTable]
    """Every name in ``GRIDS``; a table that was not given is empty."""
    reserve: dict[str, AgeTable]
    """The less preferred producer's figures for years that both cover."""
    by_partner: dict[str, pd.DataFrame]
    """Totals of ``BY_PARTNER``: row, partner, value."""
    invalid: pd.DataFrame
    """The cells that break a schema; ``table`` is their name in ``GRIDS``. They are in no array."""
    revised: pd.DataFrame
    """The cells that a newer file overrules."""
    compared: Bools
    """The rows in which two files give the same cell, whether or not they agree."""
    provenance: pd.DataFrame
    """The years that each file supplies: file, table, geo, first_year, last_year."""
    sources: list[Source]
    prefer_hmd: bool
    observations: Mapping[str, pd.DataFrame]
    """The cells that are used, as long tables, for users' own checks. Empty unless asked for."""


def assemble(
    parts: Sequence[Observations],
    combining: Combining,
    cohorts: Cohorts,
    *,
    keep_observations: bool = False,
) -> Reported:
    """Validate, merge and lay out the observations of all input files."""
    sources = list({part.source.name: part.source for part in parts}.values())
    parts = sorted((part for part in parts if len(part.frame)), key=lambda part: part.table)
    if not parts:
        raise InputError(", ".join(source.name for source in sources), "holds no observations")
    spans = _spans(parts)
    if (rows := sum(last + 1 - first for first, last in spans.values())) > MAX_ROWS:
        cause = (
            f"its {len(spans):,} populations span {rows:,} years in all, and the limit is "
            f"{MAX_ROWS:,}; look for a wrong year, or audit fewer populations at a time"
        )
        raise InputError(", ".join(source.name for source in sources), cause)
    panel = Panel(spans, GROUPS | cohorts.groups)
    _require_known(combining, cohorts, sources, panel)

    tables = dict.fromkeys(GRIDS, AgeTable.empty(len(panel)))
    by_partner = dict.fromkeys(BY_PARTNER, _NO_PARTNERS)
    reserve, invalid, revised, provenance = {}, [], [], []
    observations = {
        name: _no_observations(name) for name in table_names("inputs") if keep_observations
    }
    compared = np.zeros(len(panel), dtype=bool)
    for name, group in groupby(parts, key=lambda part: part.table):
        cells = merge(list(group), panel, combining)
        if name in BY_PARTNER:
            by_partner[name] = _partner_totals(cells.used)
        else:
            tables |= _arrays(name, cells.used, len(panel))
        if len(cells.reserve) and name in GRIDS:
            reserve[name] = _arrays(name, cells.reserve, len(panel))[name]
        if len(cells.invalid):
            invalid.append(_named(cells.invalid, name, tables))
            tables |= _with_set_aside(invalid[-1], tables)
        if len(cells.revised):
            revised.append(_named(cells.revised, name, tables))
        if keep_observations:
            observations[name] = _plain(cells.used[observations[name].columns])
        compared[cells.compared] = True
        provenance.extend(_provenance(cells, name, panel))
    return Reported(
        panel,
        tables,
        reserve,
        by_partner,
        pd.concat(invalid or [_NO_CELLS], ignore_index=True),
        pd.concat(revised or [_NO_CELLS], ignore_index=True),
        compared,
        pd.concat([_NO_PROVENANCE, *provenance], ignore_index=True),
        sources,
        combining.prefer == "hmd",
        observations,
    )


def input_table(name: str) -> str:
    """The input table that an array comes from."""
    return name.partition(".")[0]


_NO_CELLS = pd.DataFrame(columns=["table", "sex"])
_NO_PARTNERS = pd.DataFrame({"row": [], "partner": [], "value": []}).astype(
    {"row": "int64", "partner": "str"}
)
_NO_PROVENANCE = pd.DataFrame(columns=["file", "table", "geo", "first_year", "last_year"]).astype(
    {"first_year": "int64", "last_year": "int64"}
)


def _spans(parts: Sequence[Observations]) -> dict[str, tuple[int, int]]:
    spans: dict[str, tuple[int, int]] = {}
    for part in parts:
        years = part.frame.groupby("geo", observed=True)["year"].agg(["min", "max"])
        if "" in years.index:
            raise InputError(part.source.name, "has rows that name no population")
        for geo, first, last in years.itertuples():
            known = spans.get(geo, (first, last))
            spans[geo] = min(known[0], first), max(known[1], last)
    return spans


def _require_known(
    combining: Combining, cohorts: Cohorts, sources: list[Source], panel: Panel
) -> None:
    if unknown := set(combining.dates) - {source.name for source in sources}:
        raise SettingsError(f"combine.dates names {min(unknown)}, which is not among the inputs")
    for name in sorted(set(cohorts.groups) - set(panel.groups)):
        absent = [geo for geo in cohorts.groups[name] if geo not in panel.geos]
        raise SettingsError(f"the group {name} needs {', '.join(absent)}, which the inputs lack")


def _arrays(name: str, cells: pd.DataFrame, rows: int) -> dict[str, AgeTable]:
    if name in _TWO_DEFINITIONS:
        completed, reached = (
            age_table(cells[cells["agedef"] == agedef], rows, GRIDS[name])
            for agedef in ("COMPLET", "REACH")
        )
        return dict(
            zip((name, f"{name}.other"), _choose_definition(completed, reached), strict=True)
        )
    if "measure" not in cells and not (cells.get("territory", pd.Series()) == "before").any():
        return {name: age_table(cells, rows, GRIDS[name])}
    part = _parts(cells, name)
    return {
        key: age_table(cells[part == key], rows, grid)
        for key, grid in GRIDS.items()
        if input_table(key) == name
    }


def _parts(cells: pd.DataFrame, name: str) -> pd.Series:
    """The name in ``GRIDS`` of each cell, for tables with measures or territories."""
    main = ("", "after", "mx")
    labels = cells["measure" if "measure" in cells else "territory"]
    return labels.map(lambda label: name if label in main else f"{name}.{label}")


def _choose_definition(completed: AgeTable, reached: AgeTable) -> tuple[AgeTable, AgeTable]:
    """Completed ages, unless only ages reached give the detail. Returns (chosen, other)."""

    def detail(table: AgeTable) -> np.ndarray:
        return np.asarray(table.has_ages @ [8, 8, 4] + table.any_figure)

    use_reached = detail(reached) > detail(completed)
    chosen, other = reached.where(use_reached, completed), completed.where(use_reached, reached)
    # Both definitions count the same people, so either total will do.
    return replace(chosen, total=np.where(np.isnan(chosen.total), other.total, chosen.total)), other


def _named(cells: pd.DataFrame, name: str, tables: dict[str, AgeTable]) -> pd.DataFrame:
    """Cells in plain strings, with the array that each would have gone into."""
    table: str | pd.Series | np.ndarray = name
    if name in _TWO_DEFINITIONS:
        row, agedef = cells["row"].to_numpy(), cells["agedef"].to_numpy()
        unused = agedef == np.where(tables[name].age_reached[row], "COMPLET", "REACH")
        table = np.where(unused & tables[name].has_ages[row].any(axis=1), f"{name}.other", name)
    elif "measure" in cells or "territory" in cells:
        table = _parts(cells, name)
    return _plain(cells.assign(table=table))


def _with_set_aside(invalid: pd.DataFrame, tables: dict[str, AgeTable]) -> dict[str, AgeTable]:
    marked = {}
    known = invalid[invalid["table"].isin(tables) & invalid["sex"].isin(list(SEXES))]
    for name, cells in known.groupby("table"):
        table = tables[str(name)]
        set_aside = table.set_aside.copy()
        set_aside[cells["row"], cells["sex"].map(SEXES.index)] = True
        marked[str(name)] = replace(table, set_aside=set_aside)
    return marked


def _plain(cells: pd.DataFrame) -> pd.DataFrame:
    return without_categories(cells).astype({"year": "int64"}).reset_index(drop=True)


def _no_observations(name: str) -> pd.DataFrame:
    columns = field_names(table_schema("inputs", name))
    return pd.DataFrame(columns=columns, dtype="str").astype({"year": "int64", "value": "float64"})


def _partner_totals(cells: pd.DataFrame) -> pd.DataFrame:
    totals = cells[(cells["age"] == "total") & cells["value"].notna()]
    totals = totals.sort_values("agedef", key=lambda agedef: agedef == "REACH", kind="stable")
    by_sex = (
        totals.drop_duplicates(["row", "partner", "sex"])
        .astype({"partner": "str", "sex": "str"})
        .pivot(index=["row", "partner"], columns="sex", values="value")
        .reindex(columns=["F", "M", "T"])
    )
    return by_sex["T"].fillna(by_sex["F"] + by_sex["M"]).dropna().rename("value").reset_index()


def _provenance(cells: Cells, name: str, panel: Panel) -> list[pd.DataFrame]:
    files, rows = cells.used["file"].cat, cells.used["row"].to_numpy()
    supplies = np.zeros((len(files.categories), len(panel)), dtype=bool)
    supplies[files.codes, rows] = True
    return [
        panel.runs(supplied).assign(file=file, table=name)
        for file, supplied in zip(files.categories, supplies, strict=True)
    ]
