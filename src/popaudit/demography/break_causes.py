"""What may have caused a closing error, and how well each cause explains the evidence.

There are two pieces of evidence. Migrants who were missed leave an error in proportion to their
flow along each cohort. And a count that loses some of them dips, while true flows change gradually.
The first axis is the break, and a cohort is known by the age that it reaches in the last year.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from .answer import Bools, Floats, Ints, floats

COMPARED_AGES = 80
"""Above this age a closing error says more about deaths than about migrants."""
CENSUS_REACH = 6
"""An error of no known origin varies freely over so many years of age."""
YEARLY_DOUBT, EARLY_OR_LATE = 0.4, 0.7
"""For such an error, the standard deviations of each year's part, as a share of that part, and of
k, where s + k s (1 - s) of it had arisen after a share s of the time."""
UNEVENNESS = ((0.02, 0.02), (0.3, 0.1), (0.4, 0.4))
"""Standard deviations, by year and by age, of the log odds that a migrant is missed: all are about
as likely to be, or it depends on the year, or on both."""
COVERAGE_REACH = 10
"""Those odds vary freely over so many years of age."""
USUAL_CHANGE, YEARS_OF_WEIGHT = 0.06, 3
"""The yearly change to expect in the log of a true flow, and how many years of its own that guess
is worth. So a flow that is plainly volatile is not made smooth."""
MISFIT = 0.05
"""The share of a cohort's error, and of a year's, that no cause is expected to explain."""

_NOISE_REACH = 4
_STEPS, _LONGEST_STEP = 4, 3


class Evidence(NamedTuple):
    error: Floats
    """By cohort, with the sign that makes it a number of migrants missed."""
    migrants: Floats
    """The counted flow, by year and cohort."""
    counted: Floats
    """Its total by year; any positive number before the previous census."""
    within: Bools
    """By year, whether it lies after the previous census."""

    def of(self, breaks: Bools) -> "Evidence":
        return Evidence._make(each[breaks] for each in self)


class Cause(NamedTuple):
    log_odds: Floats
    """Against an error of no known origin."""
    weights: Floats
    """By year: how many were missed for each one counted, in no particular unit."""
    doubt: Floats
    """The covariance of the logs of those weights."""


def unknown_origin(within: Bools) -> Cause:
    """It arose evenly, as far as anyone can tell."""
    elapsed = (np.cumsum(within, axis=-1) - 0.5) / np.maximum(within.sum(-1, keepdims=True), 1)
    tilt = EARLY_OR_LATE * (1 - 2 * elapsed)
    doubt = YEARLY_DOUBT**2 * np.eye(within.shape[-1]) + tilt[..., None] * tilt[..., None, :]
    return Cause(np.zeros(within.shape[:-1]), floats(within), doubt)


def incomplete_flows(evidence: Evidence, known: Bools) -> Iterator[Cause]:
    """One cause for each first year and each unevenness, for the breaks whose flow is ``known``.

    Beforehand they are all as likely, and together as likely as an unknown origin.
    """
    within, years = evidence.within, evidence.within.shape[-1]
    evidence = evidence.of(known)
    evidence = evidence._replace(
        error=evidence.error[..., :COMPARED_AGES], migrants=evidence.migrants[..., :COMPARED_AGES]
    )
    noise = _noise_variance(evidence.error)
    rival = _fit_unknown_origin(evidence, noise) + np.log(len(UNEVENNESS) * evidence.within.sum(-1))
    for first, unevenness in product(range(years), UNEVENNESS):
        tried, possible = known & within[..., first], evidence.within[:, first]
        fit = _fit_incomplete_flow(evidence.of(possible), noise[possible], first, unevenness)
        cause = Cause(
            np.full(known.shape, -np.inf), np.zeros(within.shape), np.zeros((*within.shape, years))
        )
        cause.log_odds[tried] = fit.log_odds - rival[possible]
        cause.weights[tried, first:], cause.doubt[tried, first:, first:] = fit.weights, fit.doubt
        yield cause


def _fit_unknown_origin(evidence: Evidence, noise: Floats) -> Floats:
    """The log likelihood, if the flow is right and the error is any smooth curve of its size."""
    error, ages = evidence.error, np.arange(evidence.error.shape[-1])
    covariance = np.mean(error**2, axis=-1)[:, None, None] * _similarity(ages, ages, CENSUS_REACH)
    covariance[:, ages, ages] += noise
    distance = np.vecdot(error, np.linalg.solve(covariance, error[..., None])[..., 0])
    by_age = -(distance + np.linalg.slogdet(covariance)[1]) / 2
    return floats(by_age + _course(evidence, evidence.counted).log_likelihood)


def _fit_incomplete_flow(
    evidence: Evidence, noise: Floats, first: int, unevenness: tuple[float, float]
) -> Cause:
    """The log odds of being missed are a level, plus a term for the year and a curve over cohorts.

    All are linear in standard normal factors. Gauss-Newton steps find their likeliest values, and
    Laplace's approximation gives the likelihood of the cause as a whole.
    """
    error, migrants = evidence.error, evidence.migrants[:, first:]
    start = migrants * (np.maximum(error.sum(-1), 1) / migrants.sum(axis=(1, 2)))[:, None, None]
    by_year, by_cohort = _loadings(migrants.shape[1], migrants.shape[2], *unevenness)
    levels = by_year.shape[-1]
    factors, flow = np.zeros((len(error), levels + by_cohort.shape[-1])), evidence.counted.copy()
    flow_slopes = np.zeros((*flow.shape, factors.shape[-1]))

    for steps_left in reversed(range(_STEPS + 1)):
        weights = np.exp(factors[:, :levels] @ by_year.T)
        missed = start * weights[..., None] * np.exp(factors[:, levels:] @ by_cohort.T)[:, None]
        each_year, each_cohort = missed.sum(axis=2), missed.sum(axis=1)
        flow[:, first:] = evidence.counted[:, first:] + each_year
        course, left = _course(evidence, flow), error - each_cohort

        # How the predicted error and the yearly changes of the flow move with each factor.
        error_slopes = np.dstack([missed.mT @ by_year, each_cohort[..., None] * by_cohort])
        flow_slopes[:, first:] = np.dstack([each_year[..., None] * by_year, missed @ by_cohort])
        change_slopes = np.diff(flow_slopes / flow[..., None], axis=1)
        of_error = error_slopes.mT / noise[:, None]
        of_changes = change_slopes.mT * course.precision[:, None]
        precision = np.eye(factors.shape[-1]) + of_error @ error_slopes + of_changes @ change_slopes
        if steps_left:
            pull = np.matvec(of_error, left) - np.matvec(of_changes, course.changes) - factors
            step = np.linalg.solve(precision, pull[..., None])[..., 0]
            factors += step / np.maximum(np.abs(step).max(-1, keepdims=True) / _LONGEST_STEP, 1)

    misfit = np.sum(left**2 / noise + np.log(noise), axis=-1)
    strain = np.vecdot(factors, factors) + np.linalg.slogdet(precision)[1]
    of_levels = np.linalg.inv(precision)[:, :levels, :levels]
    doubt = by_year @ of_levels @ by_year.T + MISFIT**2 * np.eye(len(by_year))
    return Cause(course.log_likelihood - (misfit + strain) / 2, weights, doubt)


def _loadings(years: int, cohorts: int, yearly: float, by_age: float) -> tuple[Floats, Floats]:
    """What the first factors add to the log odds of each year, and the rest to each cohort's."""
    ages, width = np.arange(cohorts), COVERAGE_REACH / np.sqrt(2)
    bumps = _similarity(ages, np.arange(0, cohorts + width, width), width)
    curves = by_age * bumps / np.linalg.norm(bumps, axis=1, keepdims=True)
    return np.column_stack([np.ones(years), yearly * np.eye(years)]), curves


class _Course(NamedTuple):
    """How a flow went from year to year."""

    changes: Floats
    precision: Floats
    log_likelihood: Floats


def _course(evidence: Evidence, flow: Floats) -> _Course:
    """The changes in its log are normal. They can raise their own variance, but not lower it: a
    flow that is mostly inferred would otherwise be made smooth, and then be trusted for that."""
    judged, counted = evidence.within[:, :-1], evidence.counted
    changes = np.diff(np.log(flow))
    usual = judged / (USUAL_CHANGE**2 + 1 / counted[:, 1:] + 1 / counted[:, :-1])
    years = YEARS_OF_WEIGHT + judged.sum(axis=-1)
    squares = YEARS_OF_WEIGHT + np.vecdot(usual, changes**2)
    wider = np.maximum(squares / years, 1)
    return _Course(changes, usual / wider[:, None], -(years * np.log(wider) + squares / wider) / 2)


def _noise_variance(error: Floats) -> Floats:
    """How rough the error is around each age. Second differences have six times its variance."""
    rough = np.pad(np.diff(error, 2) ** 2 / 6, [(0, 0), (1, 1)], mode="edge")
    ages = np.arange(error.shape[-1])
    near = _similarity(ages, ages, _NOISE_REACH)
    return floats(np.maximum(rough @ near / near.sum(axis=0), 1) + (MISFIT * error) ** 2)


def _similarity(ages: Ints, others: Ints | Floats, reach: float) -> Floats:
    return floats(np.exp(-(((ages[:, None] - others) / reach) ** 2) / 2))
