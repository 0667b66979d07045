from types import SimpleNamespace

import numpy as np
import pytest

from popaudit.demography import LifeTable, life_table
from popaudit.example import schedules


@pytest.fixture
def toy_table():
    """Both sexes, ages 0, 1, 2 and 3+, with columns that can be summed by hand.

    Women: e = 4, 3, 2, 2. Men: e = 3, 2, 1, 1.
    """
    return LifeTable(
        survivors=[[1, 1, 1, 0.6], [1, 1, 1, 1 / 3]],
        person_years=[[1, 1, 0.8, 1.2], [1, 1, 2 / 3, 1 / 3]],
    )


@pytest.fixture(scope="session")
def places():
    """Forty simulated places with random, realistic schedules and NRR below 1."""
    rng, count = np.random.default_rng(2021), 40

    def between(low, high):
        return rng.uniform(low, high, (count, 1, 1))

    def by_age():
        return np.stack([schedules.migration(age) for age in rng.uniform(17, 27, count)])

    mortality = schedules.mortality(rng.integers(1950, 2040, count)) * between(0.8, 1.6)
    table = life_table(mortality)
    population = table.person_years * rng.lognormal(0, 0.15, mortality.shape) * between(300, 3e5)
    size = population.sum(axis=(1, 2))
    arriving = by_age() * table.person_years * rng.uniform(0.7, 1.3, (count, 2, 1))
    arriving /= arriving.sum(axis=(1, 2), keepdims=True)
    immigration = arriving * size[:, None, None] * between(0.006, 0.012)
    emigration_rates = by_age() * between(0.03, 0.25)
    return SimpleNamespace(
        population=population,
        size=size,
        mortality=mortality,
        table=table,
        fertility=schedules.fertility(rng.uniform(1.1, 1.8, count), rng.uniform(25, 33, count)),
        female_share=rng.uniform(0.48, 0.495, count),
        immigration=immigration,
        emigration_rates=emigration_rates,
        net_migration=immigration - emigration_rates * population,
    )
