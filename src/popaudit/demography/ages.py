"""Putting counts on a common grid of single completed ages, the last of which is open."""

import numpy as np
from numpy.typing import ArrayLike

from .answer import Bools, Floats, Ints, divide, floats

_SMOOTHING_PASSES = 40


def by_age(*schedules: ArrayLike) -> list[Floats]:
    """The schedules as arrays, once it is certain that they share one age grid."""
    arrays = [floats(schedule) for schedule in schedules]
    lengths = [array.shape[-1] if array.ndim else 0 for array in arrays]
    if len(set(lengths)) > 1 or lengths[0] < 2:
        raise ValueError(
            "the last axis must hold single ages from 0 to one open age, the same in every "
            f"schedule; got lengths {lengths}"
        )
    return arrays


def by_sex_and_age(*schedules: ArrayLike) -> list[Floats]:
    """As ``by_age``, for schedules whose last two axes are sex (female, male) and age."""
    arrays = by_age(*schedules)
    if any(array.ndim < 2 or array.shape[-2] != 2 for array in arrays):
        raise ValueError("the axis before age must hold the two sexes, female first")
    return arrays


def completed_ages(by_age_reached: ArrayLike) -> Floats:
    """Convert events by age reached during the year to completed age.

    Half of those who reach age x have not had their birthday yet and go to x - 1. All of age 0
    stays, and so does the open age group, nearly all of which is older than its lower bound.
    """
    (reached,) = by_age(by_age_reached)
    younger = reached[..., 1:-1] / 2
    completed = reached.copy()
    completed[..., 1:-1] -= younger
    completed[..., :-2] += younger
    return completed


def ages_reached(by_completed_age: ArrayLike, infant_share: float = 0.5) -> Floats:
    """Convert events by completed age to birth cohorts, indexed by the age reached in the year.

    Half of age x belongs to the cohort that reaches x + 1. ``infant_share`` of the events at age
    0 befall the children born during the year; for deaths it is well above one half.
    """
    (completed,) = by_age(by_completed_age)
    older = completed[..., :-1] / 2
    older[..., 0] = completed[..., 0] * (1 - infant_share)
    reached = completed.copy()
    reached[..., :-1] -= older
    reached[..., 1:] += older
    return reached


def close_at(counts: ArrayLike, open_age: ArrayLike) -> Floats:
    """Gather everyone from ``open_age`` up in that one cell, leaving zeros above it."""
    (counts,) = by_age(counts)
    age = np.arange(counts.shape[-1])
    start = np.asarray(open_age)[..., None]
    tail = np.where(age >= start, counts, 0).sum(axis=-1, keepdims=True)
    return np.where(age < start, counts, np.where(age == start, tail, 0))


def split_groups(evenly: Floats, group: Ints, in_open_age: Bools) -> Floats:
    """Smooth counts within their age groups, keeping the sum of each group.

    Repeats a 1-2-1 moving average and a rescaling to the group sums, so that no count turns
    negative and a single age, being its own group, never changes.

    Args:
        evenly: one series a row, each group spread evenly over its ages.
        group: the first age of the group that each cell belongs to.
        in_open_age: the cells of the open age group, which are no guide to their neighbours.
    """
    usable = (np.isfinite(evenly) & ~in_open_age).ravel()
    ages, counts = evenly.shape[1], evenly.flatten()
    cell_group = (group + ages * np.arange(len(evenly))[:, None]).ravel()
    cells = np.flatnonzero(usable & (np.bincount(cell_group)[cell_group] > 1))
    member_of = np.unique(cell_group[cells], return_inverse=True)[1]
    group_sum = np.bincount(member_of, counts[cells])
    # An age that lacks a neighbour stands in for it, at the ends of the grid as beside a hole.
    younger, older = cells - (cells % ages > 0), cells + (cells % ages < ages - 1)
    younger, older = (np.where(usable[each], each, cells) for each in (younger, older))
    for _ in range(_SMOOTHING_PASSES):
        smooth = 2 * counts[cells] + counts[younger] + counts[older]
        scale = divide(group_sum, np.bincount(member_of, smooth), by_zero=0)
        counts[cells] = smooth * scale[member_of]
    return counts.reshape(evenly.shape)


def mean_age(events: ArrayLike) -> Floats:
    """Mean exact age, in years, of events by completed age: sum of (x + 1/2) n(x) / sum of n(x)."""
    (events,) = by_age(events)
    return divide(events @ (np.arange(events.shape[-1]) + 0.5), events.sum(axis=-1))


def sum_from(values: Floats) -> Floats:
    """At each age, the sum over that age and all higher ones."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]
