"""How far a year's population change stands out from the years around it."""

from typing import NamedTuple

import numpy as np

from popaudit.demography.answer import Bools, Floats, divide
from popaudit.model.age_table import AgeTable
from popaudit.model.geography import OVERLAPS
from popaudit.model.inputs.accounts import accounts, growth, residual_of
from popaudit.model.inputs.stocks import closing_stock, stocks_by_age, stocks_open_age
from popaudit.model.panel import take
from popaudit.model.slices import BOTH, Slice

from .context import Context, masked
from .statistics import running_median

SETTLED_AGES = (45, 69)
MIGRANT_AGES = (20, 39)
_REACH = 4
_FLOWS = ("immigration", "emigration")
# The migration rate at these ages over that of all ages, for flows that are given only in total.
_PROPENSITY = {SETTLED_AGES: 0.5, MIGRANT_AGES: 2}


class Jump(NamedTuple):
    """Per 1,000 of the cohorts concerned, by row; NaN where it cannot be assessed."""

    excess: Floats
    """Their residual change, less its running median."""
    unexplained: Floats
    """What is left of that once unusual reported migration is allowed for."""
    scatter: Floats
    """How much of that is usual in the years around: much, in a small open country."""
    people: Floats
    flows_known: Bools


def cohort_jump(context: Context, ages: tuple[int, int]) -> Jump:
    """The jump in the cohorts that are of these ages when the year opens."""
    data, (first, last) = context.data, ages
    stocks = stocks_by_age(data, BOTH, (first, last + 1))
    grouped = (data.table("population").split | closing_stock(data).split)[:, :, first : last + 2]
    single = ~grouped[:, :BOTH].any(axis=(1, 2)) & (stocks_open_age(data)[:, BOTH] > last + 1)
    opening = masked(
        stocks.value.opening[:, first : last + 1].sum(axis=1), context.usable(stocks) & single
    )
    change = stocks.value.closing[:, first + 1 : last + 2].sum(axis=1) - opening

    def rate(name: str) -> Floats:
        events = _cohort_events(data.table(name), ages)
        return 1000 * divide(masked(events, context.unspoiled([Slice(name, ages=ages)])), opening)

    bare = 1000 * divide(change, opening)
    excess = _excess(context, bare + rate("deaths"), bare)
    by_age = np.stack([_unusual_flow(context, rate(name)) for name in _FLOWS])
    in_total = _unusual_totals(context) * _PROPENSITY[ages]
    return _allowing_for(context, excess, np.where(np.isnan(by_age), in_total, by_age), opening)


def total_jump(context: Context) -> Jump:
    """The jump in the whole population, from the year's balance."""
    terms = accounts(context.data)
    people = terms.stocks.value.opening
    residual, change = (context.value(each) for each in (residual_of(terms), growth(context.data)))
    excess = _excess(context, 1000 * divide(residual, people), 1000 * divide(change, people))
    return _allowing_for(context, excess, _unusual_totals(context), people)


def _excess(context: Context, residual: Floats, change: Floats) -> Floats:
    """Where births or deaths are unknown, the running median takes out their usual level."""
    excess = _unusual(context, residual)
    return np.where(np.isnan(excess), _unusual(context, change), excess)


def _unusual_totals(context: Context) -> Floats:
    people = accounts(context.data).stocks.value.opening
    rates = (1000 * divide(context.count(name), people) for name in _FLOWS)
    return np.stack([_unusual_flow(context, rate) for rate in rates])


def _unusual_flow(context: Context, rate: Floats) -> Floats:
    """A country that goes by two codes reports its flows under one of them."""
    panel = context.panel
    twin = panel.positions(OVERLAPS.get(geo, geo) for geo in panel.geos)[panel.geo_index]
    return _unusual(
        context, np.where(np.isnan(rate), take(rate, panel.rows(twin, panel.year)), rate)
    )


def _cohort_events(table: AgeTable, ages: tuple[int, int]) -> Floats:
    """The cohorts pass through the ages in between, and through half of each end."""
    events = table.known_ages[:, BOTH, ages[0] : ages[1] + 2]
    within = events.sum(axis=1) - (events[:, 0] + events[:, -1]) / 2
    return masked(within, table.open_ages[:, BOTH] > ages[1] + 1)


def _unusual(context: Context, rate: Floats) -> Floats:
    return rate - running_median(context.panel, rate, _REACH)


def _allowing_for(context: Context, excess: Floats, flows: Floats, people: Floats) -> Jump:
    arrivals, departures = flows
    # Reported flows can explain a jump, but not make one.
    wave = np.nan_to_num(arrivals) - np.nan_to_num(departures)
    explained = np.clip(wave, np.minimum(excess, 0), np.maximum(excess, 0))
    unexplained = excess - explained
    # 1.48 turns a median deviation into a standard one.
    scatter = 1.48 * context.panel.neighbours_median(np.abs(unexplained), 2 * _REACH, at_least=6)
    known = ~np.isnan(np.where(excess > 0, arrivals, departures))
    return Jump(excess, unexplained, np.nan_to_num(scatter), people, known)
