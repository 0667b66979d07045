"""The papers' printed figures beside popaudit's: a module for each, and its tables in printed/."""

import pandas as pd

from popaudit.model.reported import Reported

from . import ortega, parr, wilson, zero_growth
from .comparison import COLUMNS, explained

_PAPERS = (parr, zero_growth, wilson, ortega)
_PLAIN_SUMMARIES = ("tfr", "mean_age_at_birth", "mean_age_at_immigration", "mean_age_at_emigration")


def replication_table(reported: Reported) -> pd.DataFrame:
    """One row for each printed figure, table by table."""
    tables = [table for paper in _PAPERS for table in paper.tables(reported)]
    figures = pd.concat(tables, ignore_index=True)
    other_source = "This only sums up one input table, so the paper had another release or source."
    figures = explained(figures, other_source, _PLAIN_SUMMARIES)
    return explained(figures, "The cause is not known.").reindex(columns=COLUMNS)
