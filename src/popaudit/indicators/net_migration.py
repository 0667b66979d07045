"""Parr's measures, which hold net migration constant. Each exists for reported and residual flows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from popaudit import demography as dm
from popaudit.demography.answer import FEMALE, MALE, Answer, Floats, divide
from popaudit.demography.life_tables import per_thousand
from popaudit.demography.stationary import later_generations
from popaudit.model.inputs import births, migration
from popaudit.model.inputs.stocks import reference_population
from popaudit.model.quantity import Input, Quantity, derived, pooled, premise
from popaudit.model.slices import NET_FEMALE_MIGRATION, Slice, migration_profile

from .classical import e0_female, e0_male, fertility, life_tables
from .indicator import (
    PARR,
    PER_THOUSAND,
    PER_WOMAN,
    PERSONS,
    RATIO,
    YEARS,
    Basis,
    Indicator,
    Measure,
)


@dataclass(frozen=True)
class NetMigration:
    """The quantities of one basis."""

    total: Quantity[Floats]
    by_age: Quantity[Floats]
    stationary: Quantity[dm.Stationary]
    profile: Input[Any]
    """The premise that the age profile still means something when it is scaled."""
    mothers: tuple[Input[Any], ...]


def _basis(
    name: Basis, total: Quantity[Floats], by_age: Quantity[Floats], *mothers: Input[Any]
) -> NetMigration:
    terms = derived(dm.stationary_population, by_age, fertility, life_tables, births.female_share)
    profile = premise(
        f"a stable age profile of {name} net migration", Slice(migration_profile(name))
    )
    return NetMigration(total, by_age, terms, profile, mothers)


immigration, emigration = pooled(migration.immigration), pooled(migration.emigration)
total_immigration = pooled(migration.total_immigration)
total_emigration = pooled(migration.total_emigration)

FLOWS: dict[Basis, NetMigration] = {
    "reported": _basis(
        "reported",
        derived(np.subtract, total_immigration, total_emigration),
        derived(np.subtract, immigration, emigration),
        pooled(premise("net migration that adds mothers", Slice(NET_FEMALE_MIGRATION))),
    ),
    "residual": _basis(
        "residual", pooled(migration.total_residual), pooled(migration.residual_by_age)
    ),
}


def _entry(
    name: str,
    title: str,
    unit: str,
    formula: str,
    measure: Callable[[NetMigration], Measure],
    *terms: str,
) -> Indicator:
    bases = {basis: measure(flows) for basis, flows in FLOWS.items()}
    return Indicator(name, title, unit, formula, PARR, bases, terms)


def _scaled(formula: Callable[..., Answer]) -> Callable[[NetMigration], Measure]:
    """A comparison with the reference population that scales migration up or down."""
    return lambda m: derived(formula, m.stationary, reference_population, assumes=[m.profile])


def _per_migrant(
    formula: Callable[..., Answer], *others: Quantity[Any]
) -> Callable[[NetMigration], Measure]:
    return lambda m: derived(formula, m.by_age, *others, assumes=[m.profile])


def _replacement_rate(terms: dm.Stationary, population: Floats) -> Answer:
    return dm.replacement_migration(terms, population).scaled(divide(1000, population))


def _tfr_after(migrants: Floats, rates: Floats) -> Answer:
    return dm.tfr_after_migration(migrants[:, FEMALE], rates)


def _tfr_after_index(migrants: Floats, rates: Floats) -> Answer:
    return _tfr_after(migrants, rates).scaled(divide(1, dm.tfr(rates)))


def _years_left(sex: int, migrants: Floats, tables: dm.LifeTable) -> Answer:
    return dm.life_expectancy_after_migration_by_sex(migrants[:, sex], tables.of_sex(sex))


def _years_left_index(sex: int, migrants: Floats, tables: dm.LifeTable) -> Answer:
    e0 = dm.life_expectancy(tables.of_sex(sex))
    return _years_left(sex, migrants, tables).scaled(divide(1, e0.value))


def _mean_age(sex: int, migrants: Floats) -> Answer:
    return dm.mean_age_at_migration(migrants[:, sex])


def _model_2(migrants: Floats, population: Floats, women: Answer, men: Answer) -> Answer:
    return dm.mar_tfr_model_2(migrants, population, women.value, men.value)


def _by_sex(sex: int, word: str) -> tuple[Indicator, ...]:
    years_left = f"life_expectancy_after_migration_{word}"
    return (
        _entry(
            years_left,
            f"Life expectancy after net migration, {word}",
            YEARS,
            "sum of m(x) (e(x) + e(x + 1)) / 2, over sum of m(x)",
            _per_migrant(partial(_years_left, sex), life_tables),
        ),
        _entry(
            f"life_expectancy_after_migration_index_{word}",
            f"Index of life expectancy after net migration, {word}",
            RATIO,
            "life expectancy after net migration / e0",
            _per_migrant(partial(_years_left_index, sex), life_tables),
            years_left,
            f"e0_{word}",
        ),
        _entry(
            f"mean_age_at_migration_{word}",
            f"Mean age at net migration, {word}",
            YEARS,
            "sum of (x + 1/2) m(x) / sum of m(x)",
            _per_migrant(partial(_mean_age, sex)),
        ),
    )


_POP = "reference_population"
_GENERATIONS = ("tsp_first_generation", "tsp_second_generation")

VERDICT = _entry(
    "verdict",
    "Where constant rates and net migration lead",
    "",
    "extinction if TSP <= 0, reduction up to POP, increase above, fertility superfluous if P1 >= POP",
    lambda m: derived(dm.long_run_verdict, m.stationary, reference_population),
    *("nrr", *_GENERATIONS, "tsp", _POP),
)

INDICATORS = (
    _entry(
        "net_migration",
        "Net migration (M)",
        PERSONS,
        "immigration - emigration; as a residual, population change - births + deaths",
        lambda m: m.total,
    ),
    _entry(
        "net_migration_rate",
        "Rate of net migration",
        PER_THOUSAND,
        "1,000 M / POP",
        lambda m: derived(per_thousand, m.total, reference_population),
        *("net_migration", _POP),
    ),
    _entry(
        "tsp",
        "Terminal stationary population (TSP)",
        PERSONS,
        "P1 + P2 / (1 - NRR)",
        lambda m: derived(dm.tsp, m.stationary),
        *(*_GENERATIONS, "nrr"),
    ),
    _entry(
        "tsp_ratio",
        "Terminal stationary population against today's",
        RATIO,
        "TSP / POP",
        lambda m: derived(dm.tsp_ratio, m.stationary, reference_population),
        *("tsp", _POP),
    ),
    _entry(
        "tsp_first_generation",
        "Surviving migrants in the stationary population (P1)",
        PERSONS,
        "sum over both sexes of m(x) (e(x) + e(x + 1)) / 2; negative under net outflow",
        lambda m: derived(partial(dm.generation, index=1), m.stationary),
        *("net_migration", "life_expectancy_after_migration"),
    ),
    _entry(
        "tsp_second_generation",
        "Their children (P2)",
        PERSONS,
        "births to migrant women x e0 of both sexes; negative where women leave",
        lambda m: derived(partial(dm.generation, index=2), m.stationary),
        *("net_migration", "tfr", "births_index", "e0_female", "e0_male"),
    ),
    _entry(
        "tsp_later_generations",
        "All later generations",
        PERSONS,
        "P2 NRR / (1 - NRR)",
        lambda m: derived(later_generations, m.stationary),
        *("tsp_second_generation", "nrr"),
    ),
    _entry(
        "mar_tfr",
        "Migration-adjusted replacement TFR",
        PER_WOMAN,
        "TFR (POP - P1) / (NRR (POP - P1) + P2)",
        lambda m: derived(dm.mar_tfr, m.stationary, reference_population, assumes=m.mothers),
        *("tfr", "nrr", _POP, *_GENERATIONS),
    ),
    _entry(
        "replacement_migration",
        "Replacement migration",
        PERSONS,
        "M POP / TSP",
        _scaled(dm.replacement_migration),
        *("net_migration", _POP, "nrr", *_GENERATIONS, "tsp"),
    ),
    _entry(
        "replacement_migration_rate",
        "Rate of replacement migration",
        PER_THOUSAND,
        "1,000 x replacement migration / POP",
        _scaled(_replacement_rate),
        *("replacement_migration", _POP),
    ),
    _entry(
        "migration_to_replacement",
        "Net migration against its replacement level",
        RATIO,
        "M / replacement migration",
        _scaled(dm.migration_to_replacement),
        *("net_migration", "replacement_migration"),
    ),
    _entry(
        "superfluous_migration",
        "Net migration that makes fertility superfluous",
        PERSONS,
        "M POP / P1",
        _scaled(dm.superfluous_migration),
        *("net_migration", _POP, "tsp_first_generation"),
    ),
    _entry(
        "migration_to_superfluous",
        "Net migration against its fertility-superfluous level",
        RATIO,
        "P1 / POP",
        _scaled(dm.migration_to_superfluous),
        *("tsp_first_generation", _POP),
    ),
    _entry(
        "births_index",
        "Births per net migrant and unit of TFR",
        RATIO,
        "births to migrant women / (M TFR)",
        lambda m: derived(dm.births_index, m.stationary, assumes=[m.profile]),
        *("net_migration", "tfr"),
    ),
    _entry(
        "tfr_after_migration",
        "TFR after net migration",
        PER_WOMAN,
        "the mean, over net migrant women, of the sum of f(y) above their age",
        _per_migrant(_tfr_after, fertility),
    ),
    _entry(
        "tfr_after_migration_index",
        "Index of TFR after net migration",
        RATIO,
        "TFR after net migration / TFR",
        _per_migrant(_tfr_after_index, fertility),
        *("tfr_after_migration", "tfr"),
    ),
    _entry(
        "life_expectancy_after_migration",
        "Life expectancy after net migration",
        YEARS,
        "P1 / M",
        _per_migrant(dm.life_expectancy_after_migration, life_tables),
        *("tsp_first_generation", "net_migration"),
    ),
    _entry(
        "life_expectancy_after_migration_index",
        "Index of life expectancy after net migration",
        RATIO,
        "life expectancy after net migration / e0, the sexes weighted by their net migration",
        _per_migrant(dm.life_expectancy_index, life_tables),
        *("life_expectancy_after_migration", "e0_female", "e0_male"),
    ),
    *_by_sex(FEMALE, "female"),
    *_by_sex(MALE, "male"),
    _entry(
        "mar_tfr_model_1",
        "Replacement TFR by the first rule of thumb",
        PER_WOMAN,
        "2.0849 - 0.1142 x net migration per 1,000",
        lambda m: derived(dm.mar_tfr_model_1, m.total, reference_population),
        *("net_migration", _POP),
    ),
    _entry(
        "mar_tfr_model_2",
        "Replacement TFR by the second rule of thumb",
        PER_WOMAN,
        "the formula of mar_tfr with the mean indexes of Parr's 22 countries",
        lambda m: derived(_model_2, m.total, reference_population, e0_female, e0_male),
        *("net_migration", _POP, "e0_female", "e0_male"),
    ),
)
