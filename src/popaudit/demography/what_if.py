"""Moving a schedule to a chosen level or timing while it keeps its shape.

A target is the caller's choice, so one that cannot be met raises ValueError.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import ages, reproduction
from .answer import NO_BIRTHS, Floats, floats
from .life_tables import EUROSTAT_A0, NO_OPEN_AGE_DEATHS, life_expectancy, life_table

_WIDEST_FACTOR = 1000.0
_BISECTIONS = 45


def scale_fertility(fertility: ArrayLike, tfr: ArrayLike) -> Floats:
    """f(x) x target / TFR: the same age pattern at another TFR, in births per woman."""
    fertility = _with_births(fertility)
    if not (np.isfinite(tfr) & (floats(tfr) >= 0)).all():
        raise ValueError("the TFR must be a number from zero up")
    return fertility * (floats(tfr) / reproduction.tfr(fertility))[..., None]


def shift_fertility(fertility: ArrayLike, mean_age: ArrayLike) -> Floats:
    """f(x - d): the same TFR at another mean age, which is d years above the present one.

    A fraction of a year divides each rate between two adjoining ages, which moves the mean by
    exactly that fraction.
    """
    fertility = _with_births(fertility)
    age = np.arange(fertility.shape[-1])
    moved_to = age + (floats(mean_age) - ages.mean_age(fertility))[..., None]
    off_grid = (fertility > 0) & ((moved_to < -1e-9) | (moved_to > age[-1] + 1e-9))
    if off_grid.any() or not np.isfinite(mean_age).all():
        raise ValueError(f"that mean age would move births outside the ages 0 to {age[-1]}")
    shares = np.maximum(1 - np.abs(moved_to[..., None] - age), 0)
    return floats(np.einsum("...x,...xy->...y", fertility, shares))


def scale_mortality(death_rates: ArrayLike, e0: ArrayLike, a0: ArrayLike = EUROSTAT_A0) -> Floats:
    """k m(x), with the one factor k at which ``life_table`` gives a life expectancy of e0 years.

    Life expectancy falls as k rises, so k is found by bisection, between 1/1,000 and 1,000. For
    rates by sex and age, give an e0 for each sex.
    """
    (rates,), target = ages.by_age(death_rates), floats(e0)
    if (rates[..., -1] == 0).any():
        raise ValueError(f"{NO_OPEN_AGE_DEATHS}, so life expectancy has no value to move")

    def e0_at(factor: Floats) -> Floats:
        return life_expectancy(life_table(rates * factor[..., None], a0=a0)).value

    high = np.full(np.broadcast_shapes(rates.shape[:-1], target.shape), _WIDEST_FACTOR)
    low = 1 / high
    if not ((e0_at(high) <= target) & (target <= e0_at(low))).all():
        raise ValueError("no scaling of these death rates gives that life expectancy")
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        too_long = e0_at(middle) > target
        low, high = np.where(too_long, middle, low), np.where(too_long, high, middle)
    return floats(rates * high[..., None])


def _with_births(fertility: ArrayLike) -> Floats:
    if (reproduction.tfr(fertility) == 0).any():
        raise ValueError(f"{NO_BIRTHS}, so fertility has no age pattern")
    return floats(fertility)
