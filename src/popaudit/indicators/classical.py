"""Fertility, reproduction and life expectancy, and the quantities that later measures share."""

import numpy as np

from popaudit import demography as dm
from popaudit.demography.life_tables import per_thousand
from popaudit.model.inputs import accounts, births, cohorts, mortality, stocks
from popaudit.model.inputs.mortality import Mortality
from popaudit.model.quantity import derived, pooled

from .indicator import CLASSICAL, PER_THOUSAND, PER_WOMAN, PERSONS, RATIO, WILSON, YEARS, Indicator


def _life_table(given: Mortality) -> dm.LifeTable:
    return dm.life_table(given.rates, a0=given.a0)


def _side_by_side(women: Mortality, men: Mortality) -> Mortality:
    return Mortality(*(np.stack(pair, axis=1) for pair in zip(women, men, strict=True)))


fertility = pooled(births.fertility)
tfr = pooled(births.total_fertility)
both_sexes = derived(_side_by_side, mortality.female_mortality, mortality.male_mortality)
life_tables = derived(_life_table, both_sexes)
nrr = derived(
    dm.nrr, fertility, derived(_life_table, mortality.mothers_mortality), births.female_share
)
e0_female = derived(dm.life_expectancy, derived(_life_table, mortality.female_mortality))
e0_male = derived(dm.life_expectancy, derived(_life_table, mortality.male_mortality))

INDICATORS = (
    Indicator(
        "tfr",
        "Total fertility rate",
        PER_WOMAN,
        "sum of f(x); the published total where no ages are given",
        CLASSICAL,
        {"reported": tfr},
    ),
    Indicator(
        "grr",
        "Gross reproduction rate",
        "daughters per woman",
        "TFR x the share of girls among births",
        CLASSICAL,
        {"reported": derived(np.multiply, tfr, births.female_share)},
        ("tfr",),
    ),
    Indicator(
        "nrr",
        "Net reproduction rate",
        "daughters per woman",
        "the share of girls x the sum of f(x) L(x)",
        CLASSICAL,
        {"reported": nrr},
        ("tfr", "grr"),
    ),
    Indicator(
        "replacement_tfr",
        "Replacement TFR without migration",
        PER_WOMAN,
        "TFR / NRR",
        CLASSICAL,
        {"reported": derived(dm.replacement_tfr, tfr, nrr)},
        ("tfr", "nrr"),
    ),
    Indicator(
        "mean_age_at_birth",
        "Mean age at childbearing",
        YEARS,
        "sum of (x + 1/2) f(x) / TFR",
        CLASSICAL,
        {"reported": derived(dm.mean_age_at_birth, fertility)},
        ("tfr",),
    ),
    *(
        Indicator(
            f"e0_{sex}",
            f"Life expectancy at birth, {sex}",
            YEARS,
            "sum of L(x), from m(x) = deaths / exposure or from a given life table",
            CLASSICAL,
            {"reported": e0},
        )
        for sex, e0 in (("female", e0_female), ("male", e0_male))
    ),
    Indicator(
        "reference_population",
        "The population to be replaced (POP)",
        PERSONS,
        "the mean of two successive 1 January stocks, or the later one if so set",
        CLASSICAL,
        {"reported": stocks.reference_population},
    ),
    Indicator(
        "crude_birth_rate",
        "Crude birth rate",
        PER_THOUSAND,
        "1,000 x births / mean population",
        CLASSICAL,
        {
            "reported": derived(
                per_thousand, accounts.accounted_births, accounts.accounted_population
            )
        },
    ),
    Indicator(
        "growth_rate",
        "Rate of population change",
        PER_THOUSAND,
        "1,000 x the change between two 1 January stocks / mean population",
        CLASSICAL,
        {"reported": derived(per_thousand, accounts.growth, accounts.accounted_population)},
    ),
    Indicator(
        "nrr_with_migration",
        "Net reproduction rate with migration (Preston and Wang)",
        RATIO,
        "sum of v(x) exp(the growth rates of women, cumulated to the middle of age x)",
        WILSON,
        {
            "residual": derived(
                lambda rates, women: dm.nrr_with_migration(rates, *women),
                births.fertility,
                cohorts.women_by_age,
            )
        },
        ("nrr",),
    ),
)
