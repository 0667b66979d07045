"""The audit's quantities, for charts: rates, residuals and totals, never input counts by age."""

from typing import Any

import numpy as np

from popaudit.audit.checks.female_migration import cumulative_women
from popaudit.audit.mirror import mirror, seen_anywhere
from popaudit.audit.residuals import balance
from popaudit.demography.answer import Floats, Ints, divide
from popaudit.demography.balance import cohorts_at_start
from popaudit.model.inputs import migration
from popaudit.model.inputs.accounts import accounts, residual_of
from popaudit.model.inputs.births import births
from popaudit.model.quantity import Data

from .scope import Scope

_LEXIS_AGES = 85


def yearly(scope: Scope) -> dict[str, Floats]:
    """Series by row of the panel, as the data give them, whatever the audit found."""
    data = scope.analysis.data
    limits: Any = scope.analysis.audit.limits["emigration_undercount"]
    pairs = mirror(data, "emigration", limits.partners)
    emigrants, seen = migration.total_emigration(data).value, seen_anywhere(data, "emigration")
    return _balance(data) | {
        "departures_to_partners": pairs.own,
        "arrivals_at_partners": pairs.seen_by_partners,
        "mirror_ratio": pairs.ratio,
        "departures": np.where(np.isnan(seen), np.nan, emigrants),
        "arrivals_anywhere": np.where(np.isnan(emigrants), np.nan, seen),
    }


def _balance(data: Data) -> dict[str, Floats]:
    terms, (population, net, adjustment) = accounts(data), balance(data).value
    residual, with_flows = residual_of(terms).value, ~np.isnan(adjustment)
    natural = np.where(np.isnan(residual), np.nan, terms.births.value - terms.deaths.value)
    persons = {
        "natural_change": natural,
        "reported_migration": np.where(with_flows, net, np.nan),
        "adjustment": adjustment,
        "residual": np.where(with_flows, np.nan, residual),
    }
    return {name: 1000 * divide(values, population) for name, values in persons.items()}


def net_migrant_women(scope: Scope) -> tuple[Ints, Floats]:
    """The selected rows that have flows by age, and their cumulative female migration by age."""
    women = cumulative_women(scope.analysis.data)
    rows = np.flatnonzero(scope.analysis.selected & ~np.isnan(women).any(axis=1))
    return rows, women[rows]


def cohort_residual_rates(scope: Scope) -> tuple[Ints, Floats]:
    """The selected rows with cohort residuals, and those per 1,000 of the cohort by age reached."""
    data = scope.analysis.data
    residuals = migration.cohort_residuals(data)
    rows = np.flatnonzero(scope.analysis.selected & residuals.available)
    opening = data.table("population").known_ages[rows, :2].sum(axis=1)
    cohorts = cohorts_at_start(opening, births(data).value[rows])[:, :_LEXIS_AGES]
    rates = 1000 * divide(residuals.value[rows, :, :_LEXIS_AGES].sum(axis=1), cohorts)
    open_age = migration.cohorts_open_age(data)[rows].min(axis=1, keepdims=True)
    rates[np.arange(_LEXIS_AGES) >= open_age] = np.nan
    known = ~np.isnan(rates).all(axis=1)
    return rows[known], rates[known]
