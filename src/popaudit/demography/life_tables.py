"""Period life tables with one decrement (death) or two (death and emigration)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .ages import by_age, sum_from
from .answer import EMPTY_POPULATION, Answer, Floats, answer, divide, floats

EUROSTAT_A0 = 0.2
NO_OPEN_AGE_DEATHS = "There are no deaths in the open age group"

# Andreev and Kingkade (2015), in the form of the HMD Methods Protocol, version 6, table 1:
# the two rates at which the line bends, then the intercept and slope of each segment.
_INFANT_SEGMENTS = {
    "F": ((0.01724, 0.06891), (0.14903, 0.04667, 0.31411), (-2.05527, 3.88089, 0.0)),
    "M": ((0.02300, 0.08307), (0.14929, 0.02832, 0.29915), (-1.99545, 3.26021, 0.0)),
}


@dataclass(frozen=True)
class LifeTable:
    """Life table columns by single age, for a radix of 1. The last age is open.

    Build one with ``life_table``, or from published columns: ``LifeTable(lx / 1e5, Lx / 1e5)``.
    """

    survivors: Floats
    """l(x), the share that reaches exact age x."""
    person_years: Floats
    """L(x), the years lived between x and x + 1. At the open age, all the years left."""

    def __post_init__(self) -> None:
        survivors, person_years = by_age(self.survivors, self.person_years)
        if (np.abs(survivors[..., 0] - 1) > 1e-9).any():
            raise ValueError("a life table starts with l(0) = 1: divide l and L by the radix")
        object.__setattr__(self, "survivors", survivors)
        object.__setattr__(self, "person_years", person_years)

    @cached_property
    def expectancy(self) -> Floats:
        """e(x) = T(x) / l(x), the years left at exact age x. Zero at ages that nobody reaches."""
        return divide(sum_from(self.person_years), self.survivors, by_zero=0)

    @cached_property
    def mid_age_expectancy(self) -> Floats:
        """(e(x) + e(x + 1)) / 2, the years left to someone who arrives at completed age x."""
        mid_age = self.expectancy.copy()
        mid_age[..., :-1] += self.expectancy[..., 1:]
        mid_age[..., :-1] /= 2
        return mid_age

    def of_sex(self, sex: int) -> "LifeTable":
        """One sex (``FEMALE`` or ``MALE``) of a table whose last two axes are sex and age."""
        return self._by_sex[sex]

    @cached_property
    def _by_sex(self) -> list["LifeTable"]:
        columns = (np.unstack(each, axis=-2) for each in (self.survivors, self.person_years))
        return list(map(LifeTable, *columns))

    @cached_property
    def _lifetime(self) -> Floats:
        return floats(self.person_years.sum(axis=-1))


def central_rates(events: ArrayLike, exposure: ArrayLike, open_age: ArrayLike) -> Floats:
    """m(x) = events / person-years, with one pooled rate for all ages from ``open_age`` up.

    An age with neither people nor events has rate zero; one with events alone has NaN.
    """
    events, exposure = by_age(events, exposure)
    in_open_age = np.arange(events.shape[-1]) >= np.asarray(open_age)[..., None]

    def rate(events: Floats, exposure: Floats) -> Floats:
        rates = divide(events, exposure)
        rates[(events == 0) & (exposure == 0)] = 0
        return rates

    tails = (np.where(in_open_age, each, 0).sum(-1, keepdims=True) for each in (events, exposure))
    return np.where(in_open_age, rate(*tails), rate(events, exposure))


def life_table(
    death_rates: ArrayLike, emigration_rates: ArrayLike | None = None, a0: ArrayLike = EUROSTAT_A0
) -> LifeTable:
    """Build a life table from central rates by single age.

    q(x) = m(x) / (1 + (1 - a(x)) m(x)) and L(x) = d(x) / m(x), with a(x) = 1/2 after infancy;
    the open age has L = l / m. From m(x) = 1 up, the rate is taken as constant through the year,
    q = 1 - exp(-m), so that q stays below 1.

    Args:
        death_rates: deaths per person-year.
        emigration_rates: departures per person-year, as a second decrement. They are spread
            evenly over each age, the first included.
        a0: the part of their first year that infants who die have lived. The default is
            Eurostat's; see ``andreev_kingkade_a0`` for the HMD's.
    """
    if emigration_rates is None:
        (rates,) = (deaths,) = by_age(death_rates)
    else:
        deaths, departures = by_age(death_rates, emigration_rates)
        rates = deaths + departures
    if ((deaths < 0) | (rates < deaths)).any():
        raise ValueError("rates of death and emigration cannot be negative")

    infants = rates[..., 0]
    lived = 0.5 + (floats(a0) - 0.5) * divide(deaths[..., 0], infants, by_zero=0)
    leaving = rates / (1 + rates / 2)
    leaving[..., 0] = infants / (1 + (1 - lived) * infants)
    steep = rates >= 1
    leaving[steep] = -np.expm1(-rates[steep])
    survivors = np.ones(rates.shape)
    np.cumprod(1 - leaving[..., :-1], axis=-1, out=survivors[..., 1:])
    person_years = divide(leaving, rates, by_zero=1)
    person_years *= survivors
    person_years[..., -1] = divide(survivors[..., -1], rates[..., -1])
    return LifeTable(survivors, person_years)


def life_expectancy(table: LifeTable) -> Answer:
    """e(0) = sum of L(x), in years."""
    unbounded = np.isnan(table.person_years[..., -1]) & np.isfinite(table.survivors[..., -1])
    return answer(table._lifetime, {NO_OPEN_AGE_DEATHS: unbounded})


def per_thousand(count: ArrayLike, population: ArrayLike) -> Answer:
    """A crude rate: 1,000 x count / population."""
    return answer(1000 * divide(count, population), {EMPTY_POPULATION: floats(population) == 0})


def andreev_kingkade_a0(infant_death_rate: ArrayLike, sex: str) -> Floats:
    """a(0) from m(0) for sex "F" or "M", as the Human Mortality Database computes it."""
    rate = floats(infant_death_rate)
    bends, intercepts, slopes = _INFANT_SEGMENTS[sex]
    segment = np.searchsorted(bends, rate, side="right")
    return floats(np.take(intercepts, segment) + np.take(slopes, segment) * rate)
