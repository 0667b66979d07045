"""How far a birth cohort has replaced its mothers by a given age (Wilson and others 2013).

``cohort_size`` is the number in cohort c at age a, counted on 1 January of c + a + 1.
"""

import numpy as np
from numpy.typing import ArrayLike

from .ages import by_age
from .answer import NO_BIRTHS, Answer, Floats, Ints, answer, divide, floats

MOTHERS_AGES = (20, 35)
"""The paper's main childbearing ages, both included."""

_NO_MOTHERS = "The mothers' cohorts are empty"


def mean_mothers(population: ArrayLike, ages: tuple[int, int] = MOTHERS_AGES) -> Floats:
    """The mean size of the cohorts at the main childbearing ages, in a population by age."""
    (population,) = by_age(population)
    if not 0 <= ages[0] <= ages[1] < population.shape[-1]:
        raise ValueError(f"the mothers' ages {ages} do not lie within the population's")
    return floats(population[..., ages[0] : ages[1] + 1].mean(axis=-1))


def orr(cohort_size: ArrayLike, mothers: ArrayLike) -> Answer:
    """Overall replacement ratio: cohort size over ``mean_mothers`` in the cohort's birth year."""
    return answer(divide(cohort_size, mothers), {_NO_MOTHERS: floats(mothers) == 0})


def gre(grr: ArrayLike, cohort_size: ArrayLike, births: ArrayLike) -> Answer:
    """Sobotka's gross replacement rate: GRR in the birth year x cohort size / size at birth."""
    return answer(floats(grr) * divide(cohort_size, births), {NO_BIRTHS: floats(births) == 0})


def rm(cohort_size: ArrayLike, mothers_at_that_age: ArrayLike) -> Answer:
    """Dalla Zuanna's index: cohort size over the mean size of the mothers' cohorts at that age.

    The last axis of ``mothers_at_that_age`` runs over the mothers' cohorts.
    """
    return orr(cohort_size, floats(mothers_at_that_age).mean(axis=-1))


def best_fitting_range(orr_at_birth: ArrayLike, grr: ArrayLike) -> tuple[Ints, Floats]:
    """Which range of mothers' ages brings the ORR at birth closest to the GRR (Table A1).

    Args:
        orr_at_birth: girls born over ``mean_mothers``, by candidate range and then by year.
        grr: by year. The paper smooths both series with five-year moving means.

    Returns:
        The position of the best range, and its mean absolute difference in per cent. A range with
        a missing year does not compete; if none is left, the difference is NaN.
    """
    difference = 100 * np.abs(divide(orr_at_birth, floats(grr)[..., None, :]) - 1).mean(axis=-1)
    best = np.where(np.isnan(difference), np.inf, difference).argmin(axis=-1)
    return best, np.fmin.reduce(difference, axis=-1)
