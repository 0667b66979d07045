"""Model age profiles, by single completed age. The constants are invented, in Europe's range."""

import numpy as np

from popaudit.demography.answer import Floats, Ints, floats

OPEN_AGE = 100
AGES = np.arange(OPEN_AGE + 1)
FIRST_MOTHERS, LAST_MOTHERS = 15, 49

_MID_AGES = AGES + 0.5


def mortality(years: Ints) -> Floats:
    """Death rates by year, sex and age: Gompertz-Makeham with a childhood and an accident term.

    The Gompertz term levels off at the highest ages (Kannisto). Rates fall from year to year,
    fastest in childhood, and stand still before 1940 and after 2060.
    """
    elapsed = np.clip(years - 2000, -60, 60)[:, None, None]
    childhood = np.where(AGES == 0, 0.005, 0.0005 / _MID_AGES) * _by_sex(0.9, 1.1)
    accidents = _by_sex(0.00012, 0.0006) * np.exp(-8 * np.log(_MID_AGES / 22) ** 2)
    background = _by_sex(0.00006, 0.0001)
    ageing = _by_sex(0.0046, 0.009) * np.exp(_by_sex(0.118, 0.105) * (_MID_AGES - 60))
    ageing = ageing * np.exp(-0.018 * elapsed * (1 - (AGES / 110) ** 4))
    return floats(
        childhood * np.exp(-0.035 * elapsed)
        + (accidents + background) * np.exp(-0.02 * elapsed)
        + ageing / (1 + ageing)
    )


def fertility(tfr: Floats, mean_age: Floats) -> Floats:
    """Births per woman by year and age: a bell with a standard deviation of 5.4 years."""
    bell = np.exp(-(((_MID_AGES - mean_age[:, None]) / 5.4) ** 2) / 2)
    bell[:, :FIRST_MOTHERS] = bell[:, LAST_MOTHERS + 1 :] = 0
    return floats(tfr[:, None] * bell / bell.sum(axis=-1, keepdims=True))


def migration(labour_age: float) -> Floats:
    """The relative propensity to move by sex and age (Rogers and Castro's seven parameters).

    Children move with their parents, and the young adults' peak comes a few years after
    ``labour_age``, earlier for women.
    """
    since = _MID_AGES - (labour_age + _by_sex(-1, 1))
    labour = 0.06 * np.exp(-0.09 * since - np.exp(-0.3 * since))
    return floats(0.015 * np.exp(-0.1 * _MID_AGES) + labour + 0.0015)


def _by_sex(female: float, male: float) -> Floats:
    return floats([[female], [male]])
