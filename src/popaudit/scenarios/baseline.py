"""The population, year and kind of migration that a scenario starts from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from popaudit.demography.answer import FEMALE, MALE, Floats
from popaudit.errors import SettingsError
from popaudit.indicators import Basis
from popaudit.indicators.net_migration import FLOWS, NetMigration
from popaudit.model.inputs.stocks import reference_population, stocks_by_age
from popaudit.model.quantity import Case, Data, Input, Reading, available, input_of
from popaudit.results.analysis import Analysis


@input_of("a population by sex and age to project from")
def starting_population(data: Data) -> Reading[Floats]:
    women, men = stocks_by_age(data, FEMALE), stocks_by_age(data, MALE)
    return Reading(
        np.stack([women.value.closing, men.value.closing], axis=1),
        women.available & men.available,
        [*women.reads, *men.reads],
    )


@dataclass(frozen=True)
class Baseline:
    analysis: Analysis
    row: int
    basis: Basis

    @property
    def geo(self) -> str:
        return str(self.analysis.data.panel.geo[self.row])

    @property
    def year(self) -> int:
        return int(self.analysis.data.panel.year[self.row])

    @property
    def flows(self) -> NetMigration:
        return FLOWS[self.basis]

    def case(self) -> Case:
        return Case(self.analysis.data, np.array([self.row]))


def find_baseline(analysis: Analysis, year: int | None, bases: Sequence[Basis]) -> Baseline:
    """The selected population in that year, or its latest complete one, on the first basis."""
    data, panel = analysis.data, analysis.data.panel
    geos = list(dict.fromkeys(panel.geo[analysis.selected]))
    if len(geos) > 1:
        raise SettingsError(f"a scenario is for one population: give a geo, such as {geos[0]}")
    if not panel.is_kind("country", "region")[analysis.selected].all():
        raise SettingsError(f"{geos[0]} is a sum of populations, and a scenario is for one of them")
    complete = {basis: analysis.selected & available(data, *_needs(basis)) for basis in bases}
    possible = np.logical_or.reduce(list(complete.values()))
    wanted = analysis.selected & (year is None or panel.year == year)
    if (possible & wanted).any():
        row = int(np.flatnonzero(possible & wanted)[-1])
        return Baseline(analysis, row, next(basis for basis in bases if complete[basis][row]))

    when = "any year" if year is None else year
    message = f"{geos[0]} has no baseline for {when}"
    if wanted.any():
        # The input that is given in the fewest of these years is the one to name.
        scarcest = min(_needs(bases[-1]), key=lambda each: each(data).available[wanted].sum())
        message += f": it needs {scarcest.name}"
    if possible.any():
        spans = panel.runs(possible).itertuples()
        message += f". It has one for {', '.join(f'{s.first_year}-{s.last_year}' for s in spans)}"
    raise SettingsError(message)


def _needs(basis: Basis) -> tuple[Input[Any], ...]:
    return (*FLOWS[basis].stationary.inputs, reference_population, starting_population)
