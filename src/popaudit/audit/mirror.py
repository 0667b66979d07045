"""Mirror flows: what one country reports leaving against what the other reports arriving."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from popaudit.demography.answer import Floats, divide
from popaudit.model.geography import OVERLAPS
from popaudit.model.panel import NO_ROW
from popaudit.model.quantity import Data, remembered

_BY_PARTNER = {"emigration": "emigration_by_destination", "immigration": "immigration_by_origin"}


class Mirror(NamedTuple):
    """By row; NaN where no partner can be compared."""

    own: Floats
    seen_by_partners: Floats
    partners: Floats

    @property
    def ratio(self) -> Floats:
        return divide(self.own, self.seen_by_partners)


@remembered
def mirror(data: Data, flow: str, partners: tuple[str, ...]) -> Mirror:
    """A flow to or from the reference partners, as far as both sides report it.

    If none of them reports at all, as outside Europe, every partner that does is taken.
    """
    seen = _seen_by_partners(data, flow)
    if seen["partner"].isin(partners).any():
        seen = seen[seen["partner"].isin(partners)]
    pairs = data.reported.by_partner[_BY_PARTNER[flow]].merge(seen, on=["row", "partner"])
    return Mirror(*(_sum(data, pairs, column) for column in ("value", "seen", "one")))


@remembered
def seen_anywhere(data: Data, flow: str) -> Floats:
    """What all partners together report of a flow: a lower bound, as many do not report."""
    return _sum(data, _seen_by_partners(data, flow), "seen")


@remembered
def _seen_by_partners(data: Data, flow: str) -> pd.DataFrame:
    """The opposite flow, turned round: row (whose flow it is), partner (who saw it), seen."""
    panel = data.panel
    opposite = data.reported.by_partner[
        _BY_PARTNER["immigration" if flow == "emigration" else "emigration"]
    ]
    reporter = opposite["row"].to_numpy()
    seen = pd.DataFrame(
        {
            "row": panel.rows(panel.positions(opposite["partner"].tolist()), panel.year[reporter]),
            "partner": pd.Series(panel.geo[reporter], dtype="str").replace(OVERLAPS),
            "seen": opposite["value"].to_numpy(),
            "one": 1,
        }
    )
    abroad = seen["partner"].to_numpy() != opposite["partner"].replace(OVERLAPS).to_numpy()
    counts: pd.Series = (seen["row"] != NO_ROW) & abroad & panel.is_kind("country")[reporter]
    return seen[counts].drop_duplicates(["row", "partner"])


def _sum(data: Data, pairs: pd.DataFrame, column: str) -> Floats:
    sums = pairs.groupby("row")[column].sum().reindex(range(len(data.panel)))
    return sums.to_numpy(dtype=np.float64)
