"""The cohort-component projection under constant rates, a year at a time.

Populations and migrants are in persons by sex (female first) and single completed age. The model
is linear, as the stationary population is: a net outflow is taken even from a cohort that is too
small for it. ``Projection.overdrawn`` tells when that has happened.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .ages import by_age, by_sex_and_age
from .answer import FEMALE, Bools, Floats, divide, floats
from .life_tables import NO_OPEN_AGE_DEATHS, LifeTable, life_expectancy


@dataclass(frozen=True)
class Projection:
    """A projected path. Year is the axis after any leading ones, and starts with the base year."""

    population: Floats
    """On 1 January, by year, sex and age. It has one year more than the events."""
    births: Floats
    """During each year."""
    migration: Floats
    """The migrants added during each year."""

    @property
    def total(self) -> Floats:
        """The whole population on each 1 January."""
        return _total(self.population)

    @property
    def overdrawn(self) -> Bools:
        """Whether some cohort is negative on each 1 January, more having left it than it had."""
        return np.asarray((self.population < 0).any(axis=(-2, -1)))


def project(
    population: ArrayLike,
    migrants: ArrayLike,
    fertility: ArrayLike,
    table: LifeTable,
    female_share: ArrayLike,
    years: int,
) -> Projection:
    """Project a population under constant fertility, survival and numbers of migrants.

    P'(x + 1) = (P(x) + m(x) / 2) L(x + 1) / L(x) + m(x + 1) / 2: migrants arrive in the middle of
    their age, so half of them have a birthday before the year ends. The last two ages pass into
    the open one together, in the ratio T(open) / T(open - 1). Births are the sum of f(x) times
    the mean of the women's P(x) and P'(x), and L(0) of them live to the end of the year (Preston,
    Heuveline and Guillot 2001, Demography, chapter 6).

    Args:
        population: on 1 January of the base year.
        migrants: net migration a year, with an ordinary life table; or immigration, with a table
            that has emigration as its second decrement.
        fertility: births per woman, by age.
        table: the life table of both sexes.
        female_share: the share of girls among births.
        years: how many years to project.

    Raises ValueError for a life table whose open age group never dies out.
    """
    population, migrants = by_sex_and_age(population, migrants)
    rates = _Rates.of(fertility, table, female_share)
    return _path(population, lambda opening: migrants, rates, years)


def project_constant_size(
    population: ArrayLike,
    profile: ArrayLike,
    fertility: ArrayLike,
    table: LifeTable,
    female_share: ArrayLike,
    years: int,
    *,
    never_negative: bool = False,
) -> Projection:
    """Project with the net migration, new each year, that keeps the total population constant.

    M = (P - P0) / u persons, where P is the total on 1 January, P0 the total a year later without
    migration, and u what one net migrant has added by then, after deaths and births. M follows
    the age structure, so it can start negative and swing widely. Under constant rates it tends to
    ``replacement_migration`` (Parr 2023, section 3, on United Nations 2000).

    Args:
        profile: migrants by sex and age. Only their distribution matters.
        never_negative: let the population grow without migration for as long as it does, and hold
            the peak that it reaches. This is the United Nations' own scenario.

    The other arguments are those of ``project``. Raises ValueError if the profile sums to zero.
    """
    population, profile = by_sex_and_age(population, profile)
    if np.isclose(_total(profile), 0).any():
        raise ValueError("the migrants of the profile sum to zero, so it cannot be scaled")
    rates = _Rates.of(fertility, table, female_share)
    one_migrant, nobody = profile / _total(profile)[..., None, None], np.zeros_like(profile)
    added_by_one = _total(rates.advance(nobody, one_migrant)[0])

    def needed(opening: Floats) -> Floats:
        shortfall = _total(opening) - _total(rates.advance(opening, nobody)[0])
        level = divide(shortfall, added_by_one)
        return (np.maximum(level, 0) if never_negative else level)[..., None, None] * one_migrant

    return _path(population, needed, rates, years)


@dataclass(frozen=True)
class _Rates:
    fertility: Floats
    survival: Floats
    """The share of each sex and age that is still there a year later."""
    infants_per_birth: Floats
    """The girls and boys aged 0 at the end of the year, per birth."""

    @classmethod
    def of(cls, fertility: ArrayLike, table: LifeTable, female_share: ArrayLike) -> "_Rates":
        (lived,) = by_sex_and_age(table.person_years)
        if (life_expectancy(table).reason == NO_OPEN_AGE_DEATHS).any():
            raise ValueError(f"{NO_OPEN_AGE_DEATHS}, so its survival is unknown")
        survival = np.empty_like(lived)
        survival[..., :-2] = divide(lived[..., 1:-1], lived[..., :-2], by_zero=0)
        survival[..., -2:] = divide(lived[..., -1], lived[..., -2:].sum(-1), by_zero=0)[..., None]
        sexes = np.stack([floats(female_share), 1 - floats(female_share)], axis=-1)
        return cls(by_age(fertility, lived)[0], survival, sexes * lived[..., 0])

    def advance(self, opening: Floats, migrants: Floats) -> tuple[Floats, Floats]:
        """The population a year later, and the year's births."""
        survivors = (opening + migrants / 2) * self.survival
        closing = np.zeros_like(survivors) + migrants / 2
        closing[..., 1:] += survivors[..., :-1]
        closing[..., -1] += survivors[..., -1]
        births = (self.fertility * (opening + closing)[..., FEMALE, :]).sum(axis=-1) / 2
        infants = births[..., None] * self.infants_per_birth
        return closing + infants[..., None] * (np.arange(closing.shape[-1]) == 0), births


def _path(
    population: Floats, migrants_for: Callable[[Floats], Floats], rates: _Rates, years: int
) -> Projection:
    if years < 1:
        raise ValueError("a projection runs for at least one year")
    by_age(population, rates.survival)
    stocks, births, migration = [population], [], []
    for _ in range(years):
        migrants = migrants_for(stocks[-1])
        closing, born = rates.advance(stocks[-1], migrants)
        stocks.append(closing)
        births.append(born)
        migration.append(_total(migrants))
    # Any argument may carry the leading axes, and only the last stock is sure to have them all.
    batch = stocks[-1].shape[:-2]
    return Projection(
        population=np.stack(np.broadcast_arrays(*stocks), axis=-3),
        births=np.stack([np.broadcast_to(count, batch) for count in births], axis=-1),
        migration=np.stack([np.broadcast_to(count, batch) for count in migration], axis=-1),
    )


def _total(counts: Floats) -> Floats:
    return floats(counts.sum(axis=(-2, -1)))
