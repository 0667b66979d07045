"""How a formula says that it has no answer."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]

FEMALE, MALE = 0, 1

MISSING_INPUT = "An input is missing or has no value"
EMPTY_POPULATION = "The population is empty"
NO_BIRTHS = "There are no births"


class Answer(NamedTuple):
    """A formula's result. Where it is undefined, ``value`` is NaN and ``reason`` says why."""

    value: Floats
    reason: NDArray[np.object_]

    def scaled(self, factor: ArrayLike) -> "Answer":
        """The same answer in another unit."""
        return answer(self.value * floats(factor), given=self)

    def relying_on(self, *others: "Answer") -> "Answer":
        """Where one of the answers that this one builds on is undefined, its reason prevails."""
        value, reason = self
        for other in reversed(others):
            undefined = np.isnan(other.value)
            if undefined.any() or undefined.shape != value.shape:
                value = np.where(undefined, np.nan, value)
                reason = np.where(undefined, other.reason, reason)
        return Answer(value, reason)


def answer(
    value: ArrayLike, unless: Mapping[str, ArrayLike] | None = None, given: Answer | None = None
) -> Answer:
    """Keep ``value`` unless a condition holds, or the answer that it builds on is undefined.

    The first reason that applies is reported.
    """
    value = floats(value)
    reason = np.empty(value.shape, dtype=object)
    reason.fill("")  # Faster than np.full, which converts the text for each cell.
    undefined = ~np.isfinite(value)
    reason[undefined] = MISSING_INPUT
    for text, condition in reversed(list((unless or {}).items())):
        if np.count_nonzero(condition):
            applies = np.broadcast_to(np.asarray(condition, dtype=bool), value.shape)
            reason[applies] = text
            undefined = undefined | applies
    result = Answer(np.where(undefined, np.nan, value), reason)
    return result if given is None else result.relying_on(given)


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def divide(numerator: ArrayLike, denominator: ArrayLike, by_zero: float = np.nan) -> Floats:
    """A quotient that is ``by_zero``, and never infinite, where the denominator is zero."""
    bottom = floats(denominator)
    with np.errstate(divide="ignore", invalid="ignore"):
        quotient = floats(floats(numerator) / bottom)
    np.copyto(quotient, by_zero, where=bottom == 0)
    return quotient
