"""The zero-growth measures, which hold immigration in persons and emigration in rates constant."""

from functools import partial

import numpy as np

from popaudit import demography as dm
from popaudit.demography.answer import FEMALE, MALE, Answer, Bools, Floats
from popaudit.demography.life_tables import per_thousand
from popaudit.model.inputs import accounts, births, migration
from popaudit.model.inputs.mortality import Mortality
from popaudit.model.inputs.stocks import Exposure, starred_population
from popaudit.model.quantity import Data, Reading, derived, input_of, premise
from popaudit.model.slices import ACCOUNTS, Slice

from .classical import both_sexes, fertility
from .indicator import PER_THOUSAND, PER_WOMAN, PERSONS, RATIO, YEARS, ZERO_GROWTH, Indicator
from .net_migration import emigration, immigration, total_emigration


@input_of("the convention on whether immigrant women emigrate again")
def _arrivals_stay(data: Data) -> Reading[Bools]:
    rows = len(data.panel)
    return Reading(np.full(rows, data.conventions.as_published), np.ones(rows, dtype=bool), [])


def _emigration_rates(departures: Floats, at_risk: Exposure) -> Floats:
    return dm.central_rates(departures, *at_risk)


def _two_decrements(deaths: Mortality, departures: Floats) -> dm.LifeTable:
    return dm.life_table(deaths.rates, departures, deaths.a0)


def _arriving_women(deaths: Mortality, departures: Floats, stay: Bools) -> dm.LifeTable:
    leaving = np.where(stay[:, None], 0, departures[:, FEMALE])
    return dm.life_table(deaths.rates[:, FEMALE], leaving, deaths.a0[:, FEMALE])


def _nrr_after_emigration(rates: Floats, tables: dm.LifeTable, share: Floats) -> Floats:
    return dm.nrr(rates, tables.of_sex(FEMALE), share)


def _e0(sex: int, tables: dm.LifeTable) -> Answer:
    return dm.life_expectancy(tables.of_sex(sex))


def _mean_age(migrants: Floats) -> Answer:
    return dm.mean_age_at_migration(migrants.sum(axis=1))


emigration_rates = derived(_emigration_rates, emigration, migration.at_risk_of_emigrating)
life_tables = derived(_two_decrements, both_sexes, emigration_rates)
stationary = derived(
    dm.stationary_population,
    immigration,
    fertility,
    life_tables,
    births.female_share,
    derived(_arriving_women, both_sexes, emigration_rates, _arrivals_stay),
)
adjustment = derived(
    dm.statistical_adjustment,
    accounts.growth,
    accounts.accounted_births,
    accounts.accounted_deaths,
    derived(np.subtract, migration.total_immigration, migration.total_emigration),
)


_GENERATIONS = ("tsp_star_first_generation", "tsp_star_second_generation")

INDICATORS = (
    Indicator(
        "mar_tfr_star",
        "Replacement TFR with constant immigration and emigration rates",
        PER_WOMAN,
        "TFR (POP - P1*) / (NRR* (POP - P1*) + P2*), NRR* being the NRR after emigration",
        ZERO_GROWTH,
        {"reported": derived(dm.mar_tfr, stationary, starred_population)},
        ("tfr", "nrr_after_emigration", "reference_population", *_GENERATIONS, "emigration_rate"),
    ),
    Indicator(
        "tsp_star",
        "Terminal stationary population with emigration rates (TSP*)",
        PERSONS,
        "P1* + P2* / (1 - NRR*)",
        ZERO_GROWTH,
        {"reported": derived(dm.tsp, stationary)},
        (*_GENERATIONS, "nrr_after_emigration"),
    ),
    Indicator(
        "tsp_star_ratio",
        "TSP* against today's population",
        RATIO,
        "TSP* / POP",
        ZERO_GROWTH,
        {"reported": derived(dm.tsp_ratio, stationary, starred_population)},
        ("tsp_star", "reference_population"),
    ),
    Indicator(
        _GENERATIONS[0],
        "Immigrants who have neither died nor left (P1*)",
        PERSONS,
        "sum over both sexes of immigrants(x) (e*(x) + e*(x + 1)) / 2",
        ZERO_GROWTH,
        {"reported": derived(partial(dm.generation, index=1), stationary)},
        ("life_expectancy_after_immigration",),
    ),
    Indicator(
        _GENERATIONS[1],
        "Their children (P2*)",
        PERSONS,
        "births to immigrant women x e0* of both sexes",
        ZERO_GROWTH,
        {"reported": derived(partial(dm.generation, index=2), stationary)},
        ("tfr", "e0_star_female", "e0_star_male"),
    ),
    Indicator(
        "nrr_after_emigration",
        "Net reproduction rate after emigration (NRR*)",
        "daughters per woman",
        "the share of girls x the sum of f(x) L*(x), with death and emigration as decrements",
        ZERO_GROWTH,
        {"reported": derived(_nrr_after_emigration, fertility, life_tables, births.female_share)},
        ("nrr", "emigration_rate"),
    ),
    *(
        Indicator(
            f"e0_star_{word}",
            f"Years lived in the country from birth, {word} (e0*)",
            YEARS,
            "sum of L*(x), with death and emigration as decrements",
            ZERO_GROWTH,
            {"reported": derived(partial(_e0, sex), life_tables)},
            (f"e0_{word}", "emigration_rate"),
        )
        for sex, word in ((FEMALE, "female"), (MALE, "male"))
    ),
    Indicator(
        "life_expectancy_after_immigration",
        "Years lived in the country after immigration",
        YEARS,
        "P1* / immigration",
        ZERO_GROWTH,
        {"reported": derived(dm.life_expectancy_after_migration, immigration, life_tables)},
        (_GENERATIONS[0],),
    ),
    *(
        Indicator(
            f"mean_age_at_{word}",
            f"Mean age at {word}",
            YEARS,
            "sum of (x + 1/2) n(x) / sum of n(x), over both sexes",
            ZERO_GROWTH,
            {"reported": derived(_mean_age, flow)},
        )
        for word, flow in (("immigration", immigration), ("emigration", emigration))
    ),
    Indicator(
        "emigration_rate",
        "Rate of reported emigration",
        PER_THOUSAND,
        "1,000 x emigration / POP",
        ZERO_GROWTH,
        {"reported": derived(per_thousand, total_emigration, starred_population)},
        ("reference_population",),
    ),
    Indicator(
        "ipr_tfr",
        "Immediate population replacement TFR",
        PER_WOMAN,
        "TFR (deaths - immigration + emigration - adjustment) / births = TFR (1 - growth / births)",
        ZERO_GROWTH,
        {
            "reported": derived(
                dm.ipr_tfr,
                births.total_fertility,
                accounts.accounted_births,
                accounts.growth,
                assumes=[premise("accounts that balance", Slice(ACCOUNTS))],
            )
        },
        ("tfr", "crude_birth_rate", "growth_rate", "statistical_adjustment"),
    ),
    Indicator(
        "statistical_adjustment",
        "Statistical adjustment",
        PERSONS,
        "population change - (births - deaths + immigration - emigration)",
        ZERO_GROWTH,
        {"reported": adjustment},
        ("growth_rate", "net_migration"),
    ),
)
