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
    tables = {"indicators": INDICATORS, "cohort_replacement": COHORT_INDICATORS}
    return pd.DataFrame(
        {
            **{
                name: getattr(each, name) for name in ("name", "title", "unit", "formula", "source")
            },
            "bases": " ".join(getattr(each, "bases", ["reported"])),
            "table": table,
        }
        for table, catalogue in tables.items()
        for each in catalogue.values()
    )
