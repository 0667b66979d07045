"""The catalogue of checks, in the order in which they run.

Those that find unusable figures come first, so that the later ones need not trip over them.
"""

from .above_at_risk import above_at_risk
from .across_tables import (
    fertility_against_births,
    life_expectancy_against_published,
    mixed_vintages,
)
from .age_detail import age_definitions, assumed_female_share, grouped_ages, open_age, unknown_age
from .aggregates import parts_against_whole
from .cohort_swing import cohort_swing
from .copied_year import copied_year
from .discontinuity import discontinuity
from .emigration_undercount import emigration_undercount
from .female_migration import negative_cumulative_female_migration
from .heaping import age_heaping
from .holes import holes
from .implausible import implausible_rates, migration_age_profile
from .incomplete_registration import incomplete_registration
from .mirror_flows import immigration_undercount
from .other_producer import hmd_against_eurostat
from .revisions import revision
from .schema import schema
from .sexes import sex_ratio, sexes_swapped
from .source_flags import source_flags
from .statistical_adjustment import statistical_adjustment
from .totals import ages_against_total, sexes_against_total
from .unit_slip import unit_slip
from .unstable_profile import unstable_migration_profile

_IN_ORDER = (
    schema,
    holes,
    ages_against_total,
    sexes_against_total,
    unit_slip,
    copied_year,
    sexes_swapped,
    age_heaping,
    cohort_swing,
    incomplete_registration,
    implausible_rates,
    above_at_risk,
    unknown_age,
    open_age,
    grouped_ages,
    age_definitions,
    assumed_female_share,
    source_flags,
    sex_ratio,
    migration_age_profile,
    revision,
    mixed_vintages,
    fertility_against_births,
    life_expectancy_against_published,
    parts_against_whole,
    hmd_against_eurostat,
    discontinuity,
    statistical_adjustment,
    emigration_undercount,
    immigration_undercount,
    negative_cumulative_female_migration,
    unstable_migration_profile,
)
CHECKS = {check.id: check for check in _IN_ORDER}
