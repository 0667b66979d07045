"""The stationary population that constant migration and rates lead to, and what replaces today's.

With net migration and ordinary life tables these are the measures of Parr (2021, 2023). With
immigration, and life tables that have emigration as a second decrement, the same equations give
the starred measures of "Total Fertility Rates with Immediate and Very Long Run Zero Population
Growth". Migration is in persons a year, by sex (female first) and single completed age.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import reproduction
from .ages import by_age, by_sex_and_age, mean_age
from .answer import (
    EMPTY_POPULATION,
    FEMALE,
    MALE,
    NO_BIRTHS,
    Answer,
    Bools,
    Floats,
    answer,
    divide,
    floats,
)
from .life_tables import LifeTable, life_expectancy

VERDICTS = ("extinction", "reduction", "increase", "fertility superfluous")

NOT_STATIONARY = "NRR is 1 or more, so no stationary population exists"
NEGATIVE_POPULATION = "The stationary population would be negative"
NO_MIGRATION = "Migration is zero, so it has no age profile"
MIGRANTS_SUFFICE = "Surviving migrants alone exceed the population"
WOMEN_LEAVE = "Cumulative female migration is negative: see mar_tfr_star"


@dataclass(frozen=True)
class Stationary:
    """The terms of a stationary population. Build it with ``stationary_population``."""

    migration: Floats
    """M, persons a year."""
    tfr: Floats
    nrr: Floats
    births_to_migrants: Floats
    """B, births a year to the first generation."""
    first_generation: Answer
    """P1, the surviving migrants."""
    second_generation: Answer
    """P2, their surviving children."""


def stationary_population(
    migrants: ArrayLike,
    fertility: ArrayLike,
    table: LifeTable,
    female_share: ArrayLike,
    arriving_women: LifeTable | None = None,
) -> Stationary:
    """Parr (2021), equations 2 to 4, for migrants who arrive in the middle of their age.

    P1 = sum of m(x) (e(x) + e(x + 1)) / 2 over both sexes; B = sum of female m(x) times
    ``births_after_arrival``; P2 = B (s e0_female + (1 - s) e0_male).

    Args:
        table: the life table of both sexes.
        female_share: s, the share of girls among births.
        arriving_women: another survival for migrant women up to childbearing. The zero-growth
            paper's Table 4 is reproduced by giving the table without emigration here.
    """
    migrants, years_left = by_sex_and_age(migrants, table.mid_age_expectancy)
    share, women = floats(female_share), table.of_sex(FEMALE)
    to_come = reproduction.births_after_arrival(fertility, arriving_women or women)
    births = (migrants[..., FEMALE, :] * to_come).sum(axis=-1)
    lifetime = _mean_lifetime(table, share)
    return Stationary(
        migration=migrants.sum(axis=(-2, -1)),
        tfr=reproduction.tfr(fertility),
        nrr=reproduction.nrr(fertility, women, share),
        births_to_migrants=births,
        first_generation=answer((migrants * years_left).sum(axis=(-2, -1)), given=lifetime),
        second_generation=lifetime.scaled(births),
    )


def generation(terms: Stationary, index: int) -> Answer:
    """The size of migrant generation 1, 2, 3, ...: P(i + 1) = NRR P(i) from the second on."""
    if index < 1:
        raise ValueError("generations are counted from 1, the migrants themselves")
    if index == 1:
        return terms.first_generation
    return terms.second_generation.scaled(terms.nrr ** (index - 2))


def later_generations(terms: Stationary) -> Answer:
    """The third and all later generations together: P2 NRR / (1 - NRR)."""
    later = terms.second_generation.value * divide(terms.nrr, 1 - terms.nrr)
    return answer(later, {NOT_STATIONARY: terms.nrr >= 1}, given=terms.second_generation)


def tsp(terms: Stationary) -> Answer:
    """The terminal stationary population, P1 + P2 / (1 - NRR), in persons (equation 6)."""
    size = _signed_size(terms)
    return answer(size.value, {NEGATIVE_POPULATION: size.value < 0}, given=size)


def tsp_ratio(terms: Stationary, population: ArrayLike) -> Answer:
    """The terminal stationary population over the reference population."""
    return _relative(tsp(terms), population)


def mar_tfr(terms: Stationary, population: ArrayLike) -> Answer:
    """The migration-adjusted replacement TFR, at which the stationary population is POP.

    TFR (POP - P1) / (NRR (POP - P1) + P2), Parr (2021), equation 7. With starred terms it is
    MAR_TFR*, whose NRR is the one after emigration in both places.
    """
    room = floats(population) - terms.first_generation.value
    children = terms.second_generation.value
    return answer(
        divide(terms.tfr * room, terms.nrr * room + children),
        {
            EMPTY_POPULATION: floats(population) == 0,
            NO_BIRTHS: terms.tfr == 0,
            WOMEN_LEAVE: children < 0,
            MIGRANTS_SUFFICE: room <= 0,
        },
        given=terms.first_generation,
    )


def replacement_migration(terms: Stationary, population: ArrayLike) -> Answer:
    """M POP / TSP: the net migration, of today's age profile, that replaces POP (equation 18).

    It stays defined under net outflow, where M and TSP are both negative (Parr 2023).
    """
    return _scaled_migration(terms, migration_to_replacement(terms, population))


def migration_to_replacement(terms: Stationary, population: ArrayLike) -> Answer:
    """Net migration over its replacement level; negative under net outflow."""
    return _relative(_signed_size(terms), population)


def superfluous_migration(terms: Stationary, population: ArrayLike) -> Answer:
    """M POP / P1: the net migration that replaces POP without any births (equation 9)."""
    return _scaled_migration(terms, migration_to_superfluous(terms, population))


def migration_to_superfluous(terms: Stationary, population: ArrayLike) -> Answer:
    """Net migration over its fertility-superfluous level, which is P1 / POP."""
    return _relative(terms.first_generation, population)


def births_index(terms: Stationary) -> Answer:
    """B / (M TFR): births per net migrant and unit of TFR (equation 15)."""
    return answer(
        divide(terms.births_to_migrants, terms.migration * terms.tfr),
        {NO_MIGRATION: _is_zero(terms.migration), NO_BIRTHS: terms.tfr == 0},
    )


def long_run_verdict(terms: Stationary, population: ArrayLike) -> Answer:
    """Where constant rates and migration lead, as a position in ``VERDICTS`` (Parr 2021)."""
    first = migration_to_superfluous(terms, population)
    ratio = migration_to_replacement(terms, population).value
    self_replacing = terms.nrr >= 1
    verdict = np.select(
        [first.value >= 1, self_replacing | (ratio > 1), ratio > 0, ratio <= 0],
        [3, 2, 1, 0],
        np.nan,
    )
    open_race = self_replacing & (terms.births_to_migrants < 0)
    reason = "NRR is 1 or more while women leave, so the outcome depends on today's age structure"
    return answer(verdict, {reason: open_race}, given=first)


def life_expectancy_after_migration(migrants: ArrayLike, table: LifeTable) -> Answer:
    """The mean years left to migrants of both sexes at arrival (equation 10)."""
    migrants, years_left = by_sex_and_age(migrants, table.mid_age_expectancy)
    years = (migrants * years_left).sum(axis=-2)
    return _per_migrant(years, migrants.sum(axis=-2), _mean_lifetime(table, 0.5))


def life_expectancy_after_migration_by_sex(migrants: ArrayLike, table: LifeTable) -> Answer:
    """The same for one sex, or for each sex in turn."""
    migrants, years_left = by_age(migrants, table.mid_age_expectancy)
    return _per_migrant(migrants * years_left, migrants, life_expectancy(table))


def life_expectancy_index(migrants: ArrayLike, table: LifeTable) -> Answer:
    """Life expectancy after migration over e0, the sexes weighted by migration (equation 12)."""
    by_sex = by_sex_and_age(migrants)[0].sum(axis=-1)
    e0 = _mean_lifetime(table, divide(by_sex[..., FEMALE], by_sex.sum(axis=-1)))
    return life_expectancy_after_migration(migrants, table).scaled(divide(1, e0.value))


def tfr_after_migration(migrant_women: ArrayLike, fertility: ArrayLike) -> Answer:
    """The mean fertility that lies ahead of migrant women at arrival (equation 13)."""
    women, to_come = by_age(migrant_women, reproduction.births_after_arrival(fertility))
    return _per_migrant(women * to_come, women)


def mean_age_at_migration(migrants: ArrayLike) -> Answer:
    """The mean age in years. For net migration it can lie outside the span of life."""
    return answer(mean_age(migrants), {NO_MIGRATION: _is_zero(floats(migrants).sum(axis=-1))})


def _signed_size(terms: Stationary) -> Answer:
    later = later_generations(terms)
    size = terms.first_generation.value + terms.second_generation.value + later.value
    return answer(size, given=later)


def _relative(size: Answer, population: ArrayLike) -> Answer:
    empty = floats(population) == 0
    return answer(divide(size.value, population), {EMPTY_POPULATION: empty}, given=size)


def _scaled_migration(terms: Stationary, ratio: Answer) -> Answer:
    level = divide(terms.migration, ratio.value)
    return answer(level, {NO_MIGRATION: _is_zero(terms.migration)}, given=ratio)


def _per_migrant(amount: Floats, migrants: Floats, given: Answer | None = None) -> Answer:
    total = migrants.sum(axis=-1)
    return answer(divide(amount.sum(axis=-1), total), {NO_MIGRATION: _is_zero(total)}, given)


def _mean_lifetime(table: LifeTable, female_share: ArrayLike) -> Answer:
    """e0 of a group with this share of women; undefined if that of either sex is."""
    women, men = (life_expectancy(table.of_sex(sex)) for sex in (FEMALE, MALE))
    share = floats(female_share)
    return answer(share * women.value + (1 - share) * men.value).relying_on(women, men)


def _is_zero(migration: Floats) -> Bools:
    # Flows that cancel exactly leave a rounding error once ages have been converted.
    return np.abs(migration) < 1e-6
