"""Indexes of age heaping, for counts by single age from 0."""

import numpy as np
from numpy.typing import ArrayLike

from .ages import by_age
from .answer import Floats, divide


def whipple(counts: ArrayLike, first_age: int = 23) -> Floats:
    """500 x the share of ages ending in 0 or 5, among the forty ages from ``first_age``.

    100 means no preference. The usual range is 23 to 62.
    """
    ages = np.arange(first_age, first_age + 40)
    within = by_age(counts)[0][..., ages]
    return 500 * divide(within[..., ages % 5 == 0].sum(axis=-1), within.sum(axis=-1))


def myers(counts: ArrayLike, first_age: int = 10, stop_age: int = 90) -> Floats:
    """Myers' (1940) blended index: half the sum of each final digit's distance from 10%.

    Blending starts the count once at each of ten successive ages, so that no digit gains from
    the fall of the population with age. 0 means no preference, 90 a single digit. Both ages are
    multiples of ten, and ``stop_age`` is not included.
    """
    within = by_age(counts)[0][..., first_age:stop_age]
    decades = within.reshape(*within.shape[:-1], -1, 10)
    weight = np.arange(1, 11)
    younger, older = decades[..., :-1, :].sum(axis=-2), decades[..., 1:, :].sum(axis=-2)
    blended = weight * younger + (10 - weight) * older
    shares = 100 * divide(blended, blended.sum(axis=-1, keepdims=True))
    return np.asarray(np.abs(shares - 10).sum(axis=-1) / 2)
