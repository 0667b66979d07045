"""Period measures of reproduction. Fertility is in births per woman, by single age from 0."""

import numpy as np
from numpy.typing import ArrayLike

from .ages import by_age, mean_age, sum_from
from .answer import EMPTY_POPULATION, NO_BIRTHS, Answer, Floats, answer, divide, floats
from .life_tables import LifeTable

USUAL_FEMALE_SHARE = 100 / 205
"""The share of girls among births at the usual 105 boys to 100 girls."""


def tfr(fertility: ArrayLike) -> Floats:
    """Total fertility rate: the sum of f(x)."""
    return floats(by_age(fertility)[0].sum(axis=-1))


def grr(fertility: ArrayLike, female_share: ArrayLike) -> Floats:
    """Gross reproduction rate: TFR x the share of girls among births."""
    return tfr(fertility) * floats(female_share)


def nrr(fertility: ArrayLike, women: LifeTable, female_share: ArrayLike) -> Floats:
    """Net reproduction rate: the share of girls x the sum of f(x) L(x).

    With emigration as a second decrement it is Espenshade's (1982) net net reproduction rate.
    """
    return grr(_births_by_age(fertility, women), female_share)


def replacement_tfr(tfr: ArrayLike, nrr: ArrayLike) -> Answer:
    """TFR / NRR: the fertility that replaces a population without migration."""
    return answer(divide(tfr, nrr), {NO_BIRTHS: floats(nrr) == 0})


def mean_age_at_birth(fertility: ArrayLike) -> Answer:
    """The mean age of the fertility schedule, in years."""
    return answer(mean_age(fertility), {NO_BIRTHS: tfr(fertility) == 0})


def births_after_arrival(fertility: ArrayLike, women: LifeTable | None = None) -> Floats:
    """The births still to come to a woman who arrives at completed age x.

    The sum over y >= x of f(y) L(y) / L(x), with half weight at y = x because she arrives in the
    middle of that age. Without a life table, every woman survives.
    """
    births = by_age(fertility)[0] if women is None else _births_by_age(fertility, women)
    remaining = sum_from(births) - births / 2
    if women is None:
        return remaining
    return np.where(remaining == 0, 0, divide(remaining, women.person_years))


def nrr_with_migration(fertility: ArrayLike, opening: ArrayLike, closing: ArrayLike) -> Answer:
    """Preston and Wang's (2007) net reproduction rate in the presence of migration.

    The sum of v(x) exp(r(0) + ... + r(x - 1) + r(x) / 2), where v is the distribution of births
    by the mother's age and r(x) the growth rate of the number of women aged x.

    Args:
        opening, closing: women by age on 1 January of the year and of the next.
    """
    fertility, opening, closing = by_age(fertility, opening, closing)
    counted = sum_from(fertility) != 0
    empty = counted & ((opening <= 0) | (closing <= 0))
    growth = np.log(np.where(counted & ~empty, divide(closing, opening), 1))
    births = np.where(counted, fertility * (opening + closing) / 2, 0)
    exponent = np.cumsum(growth, axis=-1) - growth / 2
    absurd = exponent > 100
    daughters = births * np.exp(np.where(absurd, 0, exponent))
    return answer(
        divide(daughters.sum(axis=-1), births.sum(axis=-1)),
        {
            f"{EMPTY_POPULATION} at some age": empty.any(axis=-1),
            NO_BIRTHS: tfr(fertility) == 0,
            "The two populations are not of one order of size": absurd.any(axis=-1),
        },
    )


def _births_by_age(fertility: ArrayLike, women: LifeTable) -> Floats:
    # What is unknown about survival after the last birth must not spoil the sum.
    rates, person_years = by_age(fertility, women.person_years)
    return np.where(rates == 0, 0, rates * person_years)
