"""The catalogue of indicators. Each entry names its inputs and calls ``popaudit.demography``."""

from . import birth_replacement, classical, long_run, migrant_indexes, net_migration, zero_growth
from .cohort_replacement import COHORT_INDICATORS
from .indicator import BASES, Basis, CohortIndicator, Indicator
from .long_run import VERDICT

_MODULES = (classical, net_migration, long_run, migrant_indexes, zero_growth, birth_replacement)
INDICATORS: dict[str, Indicator] = {
    indicator.name: indicator for module in _MODULES for indicator in module.INDICATORS
}

__all__ = [
    "BASES",
    "COHORT_INDICATORS",
    "INDICATORS",
    "VERDICT",
    "Basis",
    "CohortIndicator",
    "Indicator",
]
