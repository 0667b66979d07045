"""One pass from input files to audited data and result tables."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from popaudit.audit.checks import CHECKS
from popaudit.audit.evidence import Check
from popaudit.audit.gate import Gate
from popaudit.audit.runner import Audit, run_audit
from popaudit.audit.user_checks import load_checks
from popaudit.demography.answer import Bools
from popaudit.errors import SettingsError
from popaudit.model.panel import Panel
from popaudit.model.quantity import Data
from popaudit.model.reported import assemble
from popaudit.section import Names, Section, Years
from popaudit.settings import Config, Settings, limits_of, suggestion
from popaudit.sources.observations import Observations
from popaudit.sources.places import geo_code

Progress = Callable[[str], None]


class Selection(Section):
    """Which results are wanted. Everything is still read, so that no result depends on it."""

    geo: Names | None = None
    years: Years | None = None

    def rows(self, panel: Panel) -> Bools:
        selected = np.ones(len(panel), dtype=bool)
        if self.geo is not None:
            selected &= np.isin(panel.geo_index, [position_of(geo, panel) for geo in self.geo])
        if self.years:
            selected &= (panel.year >= self.years[0]) & (panel.year <= self.years[1])
        if not selected.any():
            span = f"{panel.year.min()}-{panel.year.max()}"
            raise SettingsError(f"the inputs, of {span}, hold nothing for the chosen geo and years")
        return selected


def position_of(geo: str, panel: Panel) -> int:
    """Where a population stands in the panel. Any letter case and GR for EL will do."""
    for code in (geo, geo_code(geo), geo.upper()):
        if code in panel.geos:
            return int(panel.positions([code])[0])
    raise SettingsError(f"the inputs have no population {geo}{suggestion(geo, panel.geos)}")


@dataclass(frozen=True, eq=False)
class Analysis:
    """Audited data, under the settings and for the selection that were asked for."""

    settings: Settings
    selection: Selection
    data: Data
    audit: Audit
    selected: Bools

    @cached_property
    def gate(self) -> Gate:
        return Gate(self.data, self.audit.findings, self.audit.covers, self.settings.gate)

    @cached_property
    def with_cohorts(self) -> Bools:
        """The selected rows that get results. A group gets only the cohort measures."""
        return self.selected & self.data.panel.is_kind("country", "region", "group")

    @property
    def simulated(self) -> bool:
        return any(source.simulated for source in self.data.reported.sources)

    def located(self, rows: np.ndarray) -> dict[str, pd.Categorical | np.ndarray]:
        """The geo and year columns for rows of the panel."""
        panel = self.data.panel
        geo = pd.Categorical.from_codes(panel.geo_index[rows], panel.geos)
        return {"geo": geo, "year": panel.year[rows]}


def analyse(
    read: Callable[[], list[Observations]],
    settings: Settings,
    selection: Selection,
    extra_checks: Sequence[Check] = (),
    config: Config = None,
    progress: Progress = lambda line: None,
) -> Analysis:
    """Read and audit. ``read`` is called only once the settings are known to be usable."""
    own = [*extra_checks, *(check for path in settings.plugins for check in load_checks(path))]
    checks = _with_built_in(own)
    origin = os.fspath(config) if isinstance(config, str | os.PathLike) else "settings"
    limits = limits_of(settings, checks, origin)

    reported = assemble(read(), settings.combine, settings.cohorts, keep_observations=bool(own))
    data, selected = Data(reported, settings), selection.rows(reported.panel)
    progress(f"Auditing {len(data.panel.geos):,} populations with {len(checks)} checks")
    audit = run_audit(data, checks, limits, settings.waivers)
    return Analysis(settings, selection, data, audit, selected)


def _with_built_in(own: Sequence[Check]) -> list[Check]:
    checks = dict(CHECKS)
    for check in own:
        if not isinstance(check, Check):
            raise SettingsError(f"{check!r} is not a check; decorate it with popaudit.user_check")
        if checks.setdefault(check.id, check) is not check:
            raise SettingsError(f"two checks have the id {check.id}")
    return list(checks.values())
