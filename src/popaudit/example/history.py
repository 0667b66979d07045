"""The stochastic cohort-component model: whole persons, each of whom is accounted for.

A cohort crosses two Lexis triangles in a year. It spends half the year at its age of 1 January,
has its birthday, and spends the other half a year older. Events are drawn in each triangle, so
they come by completed age, and the next stock follows from them exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popaudit.demography import FEMALE
from popaudit.demography.answer import Floats, Ints
from popaudit.demography.balance import cohorts_at_start
from popaudit.demography.life_tables import EUROSTAT_A0
from popaudit.example.conditions import SEX_AT_BIRTH, Conditions
from popaudit.example.schedules import AGES

# Most infants who die do so in the calendar year of their birth.
_DEATHS_BEFORE_BIRTHDAY = np.where(AGES == 0, EUROSTAT_A0, 0.5)


@dataclass(frozen=True)
class History:
    """Counts by population, year, sex (female, male) and completed age, unless noted."""

    population: Ints
    """On 1 January. It has one year more than the events."""
    births: Ints
    """By population, year and the child's sex."""
    births_by_age: Ints
    """By population, year and the mother's age."""
    deaths: Ints
    immigration: Ints
    emigration: Ints


def draw_history(conditions: Sequence[Conditions], rng: np.random.Generator) -> History:
    """Live through the years, all populations at once."""
    shape = (len(conditions), *conditions[0].mortality.shape)
    places, years, sexes, ages = shape
    history = History(
        population=np.zeros((places, years + 1, sexes, ages), np.int64),
        births=np.zeros((places, years, sexes), np.int64),
        births_by_age=np.zeros((places, years, ages), np.int64),
        deaths=np.zeros(shape, np.int64),
        immigration=np.zeros(shape, np.int64),
        emigration=np.zeros(shape, np.int64),
    )
    history.population[:, 0] = rng.poisson([each.pyramid for each in conditions])
    for year in range(years):
        _live_a_year(history, year, conditions, rng)
    return history


def scale_counts(counts: Ints, factor: Floats) -> Ints:
    """Scale counts by age to whole persons. Rounding the running sum keeps small cells' share."""
    running = np.rint(np.cumsum(counts * factor, axis=-1)).astype(np.int64)
    return np.diff(running, axis=-1, prepend=0)


def _live_a_year(
    history: History, year: int, conditions: Sequence[Conditions], rng: np.random.Generator
) -> None:
    fertility = np.stack([each.fertility[year] for each in conditions])
    mortality = np.stack([each.mortality[year] for each in conditions])
    immigration = np.stack([each.immigration[year] for each in conditions])
    emigration = np.stack([each.emigration[year] for each in conditions])
    unrecorded = np.stack([each.unrecorded_change[year] for each in conditions])
    opening = history.population[:, year]
    expected_arrivals = immigration * opening.sum(axis=(1, 2), keepdims=True)

    def arrivals() -> Ints:
        arrived: Ints = rng.poisson(expected_arrivals / 2)
        history.immigration[:, year] += arrived
        return arrived

    def remaining(present: Ints, share_of_deaths: Floats) -> Ints:
        died = rng.binomial(present, -np.expm1(-mortality * share_of_deaths))
        left = rng.binomial(present - died, -np.expm1(-emigration / 2))
        history.deaths[:, year] += died
        history.emigration[:, year] += left
        return present - died - left

    # Half the immigrants come first and half last, so on average they are at risk half a year.
    younger = remaining(opening + arrivals(), _DEATHS_BEFORE_BIRTHDAY)
    older = cohorts_at_start(younger, births=0).astype(np.int64)

    births_by_age = rng.poisson(fertility * (younger + older)[:, FEMALE] / 2)
    history.births_by_age[:, year] = births_by_age
    history.births[:, year] = older[..., 0] = rng.multinomial(births_by_age.sum(-1), SEX_AT_BIRTH)

    closing = remaining(older, 1 - _DEATHS_BEFORE_BIRTHDAY) + arrivals()
    history.population[:, year + 1] = scale_counts(closing, 1 + unrecorded[:, None])
