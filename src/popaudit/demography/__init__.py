"""The mathematics: plain functions on NumPy arrays, batched over any leading axes.

The last axis of a schedule is single completed age from 0, and its last age is open. Where both
sexes are needed, the axis before it is sex, female first. A formula that can lack an answer
returns an ``Answer``, which gives the reason in place of an infinity or a bare NaN.
"""

from .ages import completed_ages
from .answer import FEMALE, MALE, Answer
from .balance import cumulative_migration, ipr_tfr, residual_migration, statistical_adjustment
from .birth_replacement import (
    brr,
    cohort_survival,
    etfr,
    mean_generation,
    nbrr,
    net_migration_factor,
)
from .cohort_replacement import best_fitting_range, gre, mean_mothers, orr, rm
from .life_tables import LifeTable, andreev_kingkade_a0, central_rates, life_expectancy, life_table
from .projection import Projection, project, project_constant_size
from .reproduction import grr, mean_age_at_birth, nrr, nrr_with_migration, replacement_tfr, tfr
from .rules_of_thumb import mar_tfr_model_1, mar_tfr_model_2
from .stationary import (
    VERDICTS,
    Stationary,
    births_index,
    generation,
    life_expectancy_after_migration,
    life_expectancy_after_migration_by_sex,
    life_expectancy_index,
    long_run_verdict,
    mar_tfr,
    mean_age_at_migration,
    migration_to_replacement,
    migration_to_superfluous,
    replacement_migration,
    stationary_population,
    superfluous_migration,
    tfr_after_migration,
    tsp,
    tsp_ratio,
)
from .what_if import scale_fertility, scale_mortality, shift_fertility

__all__ = [
    "FEMALE",
    "MALE",
    "VERDICTS",
    "Answer",
    "LifeTable",
    "Projection",
    "Stationary",
    "andreev_kingkade_a0",
    "best_fitting_range",
    "births_index",
    "brr",
    "central_rates",
    "cohort_survival",
    "completed_ages",
    "cumulative_migration",
    "etfr",
    "generation",
    "gre",
    "grr",
    "ipr_tfr",
    "life_expectancy",
    "life_expectancy_after_migration",
    "life_expectancy_after_migration_by_sex",
    "life_expectancy_index",
    "life_table",
    "long_run_verdict",
    "mar_tfr",
    "mar_tfr_model_1",
    "mar_tfr_model_2",
    "mean_age_at_birth",
    "mean_age_at_migration",
    "mean_generation",
    "mean_mothers",
    "migration_to_replacement",
    "migration_to_superfluous",
    "nbrr",
    "net_migration_factor",
    "nrr",
    "nrr_with_migration",
    "orr",
    "project",
    "project_constant_size",
    "replacement_migration",
    "replacement_tfr",
    "residual_migration",
    "rm",
    "scale_fertility",
    "scale_mortality",
    "shift_fertility",
    "stationary_population",
    "statistical_adjustment",
    "superfluous_migration",
    "tfr",
    "tfr_after_migration",
    "tsp",
    "tsp_ratio",
]
