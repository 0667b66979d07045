"""Parr's (2021) two short cuts to the migration-adjusted replacement TFR.

Their constants are the paper's, fitted to 22 countries with net immigration in 2011-2015.
"""

from numpy.typing import ArrayLike

from .answer import EMPTY_POPULATION, Answer, answer, divide, floats
from .life_tables import per_thousand
from .stationary import MIGRANTS_SUFFICE

_NET_OUTFLOW = "The rules of thumb were fitted to net immigration only"


def mar_tfr_model_1(net_migration: ArrayLike, population: ArrayLike) -> Answer:
    """2.0849 - 0.1142 x net migration per 1,000. Both arguments are in persons."""
    rate = per_thousand(net_migration, population)
    estimate = 2.0849 - 0.1142 * rate.value
    return answer(estimate, {_NET_OUTFLOW: rate.value < 0, MIGRANTS_SUFFICE: estimate <= 0}, rate)


def mar_tfr_model_2(
    net_migration: ArrayLike, population: ArrayLike, e0_female: ArrayLike, e0_male: ArrayLike
) -> Answer:
    """The exact formula with the mean indexes of Parr's 22 countries.

    2.0732 R / (R + 0.3204 x 2.0732 M (0.5137 e0_male + 0.4863 e0_female)), where
    R = POP - M (0.3376 e0_male + 0.3491 e0_female). In the paper's equation M2, index 1 is male.
    """
    migration, women, men = floats(net_migration), floats(e0_female), floats(e0_male)
    room = floats(population) - migration * (0.3376 * men + 0.3491 * women)
    children = 0.3204 * 2.0732 * migration * (0.5137 * men + 0.4863 * women)
    return answer(
        2.0732 * divide(room, room + children),
        {
            EMPTY_POPULATION: floats(population) == 0,
            _NET_OUTFLOW: migration < 0,
            MIGRANTS_SUFFICE: room <= 0,
        },
    )
