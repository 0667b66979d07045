"""``simulate``, and the ``Simulation`` that it returns."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from gzip import compress
from pathlib import Path

import numpy as np

from popaudit.errors import SettingsError
from popaudit.example import datasets, export
from popaudit.example.conditions import Population, draw_conditions
from popaudit.example.history import History, draw_history
from popaudit.example.reporting import report, report_by_partner
from popaudit.sources.observations import Observations


@dataclass(frozen=True)
class Simulation:
    """Invented populations: what happened in them, and what their statistics say.

    The tables by partner grow with the square of the number of populations. They are drawn only
    when they are asked for, and ``by_partner=False`` leaves them out.
    """

    geos: tuple[str, ...]
    years: tuple[int, int]
    flows_from: int
    seed: int
    truth: History
    reported: History

    def observations(self, *, by_partner: bool = True) -> list[Observations]:
        """The tables in memory, as the readers would give them."""
        return [export.as_observations(dataset) for dataset in self._datasets(by_partner)]

    def files(self, *, gzip: bool = False, by_partner: bool = True) -> Iterator[tuple[str, bytes]]:
        """The name and the content of each Eurostat TSV file."""
        for dataset in self._datasets(by_partner):
            name, content = f"{export.name_of(dataset)}.tsv", export.as_tsv(dataset)
            yield (f"{name}.gz", compress(content, 1, mtime=0)) if gzip else (name, content)

    def write(
        self, folder: str | os.PathLike[str], *, gzip: bool = False, by_partner: bool = True
    ) -> list[Path]:
        """Write the files, in place of any of the same name."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        paths = []
        for name, content in self.files(gzip=gzip, by_partner=by_partner):
            paths.append(Path(folder, name))
            paths[-1].write_bytes(content)
        return paths

    def _datasets(self, by_partner: bool) -> Iterator[datasets.Dataset]:
        geos, start, reported = self.geos, self.years[0], self.reported
        yield datasets.by_sex_and_age("demo_pjan", geos, start, reported.population)
        yield datasets.by_sex_and_age("demo_magec", geos, start, reported.deaths)
        yield datasets.fertility_rates(geos, start, reported)
        yield datasets.balance(geos, start, reported)
        for dataset in self._flows(by_partner):
            yield dataset.since(self.flows_from)

    def _flows(self, by_partner: bool) -> Iterator[datasets.Dataset]:
        geos, start, reported = self.geos, self.years[0], self.reported
        yield datasets.by_sex_and_age("migr_imm8", geos, start, reported.immigration)
        yield datasets.by_sex_and_age("migr_emi2", geos, start, reported.emigration)
        if by_partner:
            (rng,) = np.random.default_rng(self.seed).spawn(1)
            arrivals, departures = report_by_partner(self.truth, reported, rng)
            yield datasets.by_partner("migr_imm5prv", geos, start, arrivals, reported.immigration)
            yield datasets.by_partner("migr_emi3nxt", geos, start, departures, reported.emigration)


def simulate(
    populations: Sequence[Population],
    years: tuple[int, int],
    seed: int,
    *,
    flows_from: int | None = None,
) -> Simulation:
    """Simulate populations through ``years``, both included, up to the following 1 January.

    The same arguments give the same result under the same version of NumPy. People migrate in
    all years, but the flows are published only from ``flows_from``, if that is given.
    """
    geos, (first, last) = tuple(population.geo for population in populations), years
    flows_from = first if flows_from is None else flows_from
    if not geos or len(set(geos)) < len(geos):
        raise SettingsError("a simulation needs at least one population, each with its own geo")
    if not first <= flows_from <= last:
        raise SettingsError(f"the years {first}-{last} must run forward and include {flows_from}")

    rng = np.random.default_rng(seed)
    conditions = [draw_conditions(each, np.arange(first, last + 1), rng) for each in populations]
    truth = draw_history(conditions, rng)
    reported = report(truth, np.stack([each.emigration_reported for each in conditions]), rng)
    return Simulation(geos, years, flows_from, seed, truth, reported)
