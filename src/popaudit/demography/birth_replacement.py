"""The birth replacement ratio and its parts (Ortega and del Rey 2007).

BRR = TFR x cohort survival x (1 + net migration factor). The last axis of each schedule is the
mother's completed age; any range of ages will do, as long as it is the same throughout.
"""

from numpy.typing import ArrayLike

from .ages import by_age
from .answer import NO_BIRTHS, Answer, Floats, answer, divide, floats

_NO_MOTHERS = "The mothers' generation is empty"


def mean_generation(fertility: ArrayLike, cohort_sizes: ArrayLike) -> Floats:
    """The mean size of the mothers' generation: the sum of f(x) N(x) / TFR.

    With N(x) the girls born x years before, it is the paper's BG; with the survivors of those
    girls, G_Mort; with today's women, G. Mothers of completed age x in year t were born in t - x
    or t - x - 1, so N(x) is the mean of those two cohorts.
    """
    fertility, cohort_sizes = by_age(fertility, cohort_sizes)
    return divide((fertility * cohort_sizes).sum(axis=-1), fertility.sum(axis=-1))


def brr(births: ArrayLike, mothers_born: ArrayLike) -> Answer:
    """B / BG: the year's births per girl born into the mothers' generation."""
    return _per_mother(births, mothers_born)


def nbrr(births: ArrayLike, mothers_born: ArrayLike, female_share: ArrayLike) -> Answer:
    """BRR x the share of girls among births."""
    return brr(births, mothers_born).scaled(female_share)


def cohort_survival(mothers_surviving: ArrayLike, mothers_born: ArrayLike) -> Answer:
    """G_Mort / BG: the share of the mothers' generation that lived to childbearing."""
    return _per_mother(mothers_surviving, mothers_born)


def etfr(births: ArrayLike, mothers_surviving: ArrayLike) -> Answer:
    """B / G_Mort = TFR (1 + k): the TFR that gives the same births without past migration."""
    return _per_mother(births, mothers_surviving)


def net_migration_factor(births: ArrayLike, tfr: ArrayLike, mothers_surviving: ArrayLike) -> Answer:
    """k = G / G_Mort - 1, with G = B / TFR: what migration has added to the mothers."""
    equivalent = etfr(births, mothers_surviving)
    return answer(divide(equivalent.value, tfr) - 1, {NO_BIRTHS: floats(tfr) == 0}, equivalent)


def _per_mother(count: ArrayLike, mothers: ArrayLike) -> Answer:
    return answer(divide(count, mothers), {_NO_MOTHERS: floats(mothers) == 0})
