"""How far a birth cohort has replaced its mothers by a given age (Wilson and others 2013).

``cohort_size`` is the number in cohort c at age a, counted on 1 January of c + a + 1.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .ages import by_age
from .answer import NO_BIRTHS, Answer, Floats, Ints, answer, divide, floats

MOTHERS_AGES = (20, 35)
"""The paper's main childbearing ages, both included."""
CANDIDATE_AGES = (MOTHERS_AGES, (20, 40), (20, 45))
"""The ranges that its appendix compares."""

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


def best_fitting_range(
    girls_born: ArrayLike,
    women: ArrayLike,
    grr: ArrayLike,
    *,
    ranges: Sequence[tuple[int, int]] = CANDIDATE_AGES,
    window: int = 5,
) -> tuple[Ints, Answer]:
    """The range of mothers' ages that brings the ORR at birth closest to the GRR (Table A1).

    The ORR at birth is the girls born over ``mean_mothers``. It and the GRR are smoothed with
    moving means of ``window`` years, so give ``window // 2`` years more at each end of the period.

    Args:
        girls_born, grr: by year.
        women: the mean female population, by year and age.

    Returns:
        The first and last age of the best range, and its mean absolute difference in per cent.
        Where that is undefined, the ages are merely those of the first range.
    """
    if not 1 <= window <= np.shape(grr)[-1]:
        raise ValueError(f"a moving mean of {window} years does not fit into the period")

    def smoothed(by_year: ArrayLike) -> Floats:
        return floats(sliding_window_view(floats(by_year), window, axis=-1).mean(axis=-1))

    at_birth = np.stack([orr(girls_born, mean_mothers(women, ages)).value for ages in ranges])
    difference = 100 * np.abs(divide(smoothed(at_birth), smoothed(grr)) - 1).mean(axis=-1)
    best = np.where(np.isnan(difference), np.inf, difference).argmin(axis=0)
    return np.array(ranges)[best], answer(np.fmin.reduce(difference, axis=0))
