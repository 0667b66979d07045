"""The catalogue of indicators. Each entry names its inputs and calls ``popaudit.demography``."""

from . import birth_replacement, classical, net_migration, zero_growth
from .cohort_replacement import COHORT_INDICATORS
from .indicator import BASES, Basis, CohortIndicator, Indicator
from .net_migration import VERDICT

INDICATORS: dict[str, Indicator] = {
    indicator.name: indicator
    for module in (classical, net_migration, zero_growth, birth_replacement)
    for indicator in module.INDICATORS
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
