"""``list_checks`` and ``list_indicators``."""

import pandas as pd

from popaudit.audit.checks import CHECKS
from popaudit.indicators import COHORT_INDICATORS, INDICATORS


def list_checks() -> pd.DataFrame:
    """The built-in checks, in the order in which they run."""
    fields = ("id", "code", "level", "title", "explanation", "advice", "source")
    return pd.DataFrame(
        [{name: getattr(each, name) for name in fields} for each in CHECKS.values()]
    )


def list_indicators() -> pd.DataFrame:
    """The indicators, with the table that each is published in."""
    fields = ("name", "title", "unit", "formula", "source")
    entries = [
        *((each, " ".join(each.bases), "indicators") for each in INDICATORS.values()),
        *((each, "reported", "cohort_replacement") for each in COHORT_INDICATORS.values()),
    ]
    return pd.DataFrame(
        {name: getattr(each, name) for name in fields} | {"bases": bases, "table": table}
        for each, bases, table in entries
    )
