"""What an invented population is like, and the rates that it lives under from year to year."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popaudit.demography import FEMALE, life_table
from popaudit.demography.answer import Floats, Ints, floats
from popaudit.demography.reproduction import USUAL_FEMALE_SHARE
from popaudit.errors import SettingsError
from popaudit.example import schedules
from popaudit.example.schedules import AGES

SEX_AT_BIRTH = floats([USUAL_FEMALE_SHARE, 1 - USUAL_FEMALE_SHARE])


@dataclass(frozen=True)
class Conditions:
    """One population's expected values. Arrays run over year, sex and age unless noted."""

    years: Ints
    pyramid: Floats
    """Persons on the first 1 January, by sex and age."""
    fertility: Floats
    """Births per woman, by year and age."""
    mortality: Floats
    """Deaths per person-year."""
    immigration: Floats
    """Arrivals a year, per head of the whole population."""
    emigration: Floats
    """Departures per person-year."""
    unrecorded_change: Floats
    """The share by which the closing stock changes with no event to explain it; year and age."""
    emigration_reported: Floats
    """The share of departures that the statistics show, by year."""


Fault = Callable[[Conditions], Conditions]


@dataclass(frozen=True)
class Population:
    """An invented population. Its yearly rates wander around the levels given here."""

    geo: str
    size: int = 5_000_000
    """The expected number of persons on the first 1 January."""
    tfr: float = 1.6
    immigration_rate: float = 8.0
    """Arrivals per 1,000 a year."""
    emigration_rate: float = 4.0
    """Departures per 1,000 a year."""
    relative_mortality: float = 1.0
    """A factor on all death rates."""
    faults: tuple[Fault, ...] = ()
    """Functions of ``popaudit.example.faults``, with all but their first argument filled in."""

    def __post_init__(self) -> None:
        if min(self.size, self.tfr, self.relative_mortality) <= 0:
            raise SettingsError(f"{self.geo}: size, tfr and relative_mortality must be positive")
        if min(self.immigration_rate, self.emigration_rate) < 0:
            raise SettingsError(f"{self.geo}: migration rates cannot be negative")


def draw_conditions(population: Population, years: Ints, rng: np.random.Generator) -> Conditions:
    """The population's rates in each year, with its faults planted."""

    def level(mean: float, spread: float, persistence: float) -> Floats:
        return mean * np.exp(_wander(len(years), spread, persistence, rng))

    postponement = 27 + 4.5 / (1 + np.exp((2000 - years) / 10))
    fertility = schedules.fertility(
        tfr=level(population.tfr, 0.05, 0.95), mean_age=postponement * level(1, 0.01, 0.98)
    )
    mild_or_harsh = level(population.relative_mortality, 0.015, 0.3)
    mortality = schedules.mortality(years) * mild_or_harsh[:, None, None]

    # Migration is scaled on a smooth pyramid, so that the crude rates come out near their levels.
    survival = life_table(mortality[0]).person_years
    smooth = SEX_AT_BIRTH[:, None] * survival * np.exp(-0.005 * AGES)
    smooth /= smooth.sum()
    arriving, leaving = schedules.migration(21) * smooth, schedules.migration(22)
    arrivals = level(population.immigration_rate / 1000, 0.08, 0.8) / arriving.sum()
    departures = level(population.emigration_rate / 1000, 0.06, 0.8) / (leaving * smooth).sum()

    conditions = Conditions(
        years=years,
        pyramid=population.size * _irregular(smooth, fertility[0], rng),
        fertility=fertility,
        mortality=mortality,
        immigration=arrivals[:, None, None] * arriving,
        emigration=departures[:, None, None] * leaving,
        unrecorded_change=np.zeros((len(years), len(AGES))),
        emigration_reported=np.ones(len(years)),
    )
    for plant in population.faults:
        conditions = plant(conditions)
    return conditions


def _irregular(smooth: Floats, fertility: Floats, rng: np.random.Generator) -> Floats:
    """A pyramid with the booms and busts of a past, as shares of the total."""
    pyramid = smooth * np.exp(_wander(len(AGES), 0.08, 0.93, rng))
    # The youngest cohorts lead up to the first simulated births, or the start would be a break.
    step = (fertility @ pyramid[FEMALE]) / pyramid[:, 0].sum()
    pyramid *= step ** np.exp(-((AGES / 12) ** 2))
    return floats(pyramid / pyramid.sum())


def _wander(length: int, spread: float, persistence: float, rng: np.random.Generator) -> Floats:
    """A stationary AR(1) series with mean zero and standard deviation ``spread``."""
    series = rng.normal(0, spread, length)
    series[1:] *= np.sqrt(1 - persistence**2)
    for index in range(1, length):
        series[index] += persistence * series[index - 1]
    return series
