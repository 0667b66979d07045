"""Mirror flows: what one country reports leaving against what the other reports arriving.

Countries count as migrants those who stay for different lengths of time. The audit asks how much
of the twelve-month flow a country reports, so it converts the partners' counts to that rule and
leaves the country's own as they are: a move lost to a definition is missing all the same.
"""

import tomllib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from popaudit.demography.answer import Floats, divide, floats
from popaudit.model.geography import OVERLAPS
from popaudit.model.panel import NO_ROW
from popaudit.model.quantity import Account, remembered

_BY_PARTNER = {"emigration": "emigration_by_destination", "immigration": "immigration_by_origin"}
_OPPOSITE = {"emigration": "immigration", "immigration": "emigration"}
_DURATIONS = tomllib.loads(Path(__file__).with_name("durations.toml").read_text(encoding="utf-8"))
_USUAL_MONTHS = 12


class Mirror(NamedTuple):
    """By row; NaN where no partner can be compared."""

    own: Floats
    seen_by_partners: Floats
    """By the twelve-month rule."""
    partners: Floats

    @property
    def ratio(self) -> Floats:
        return divide(self.own, self.seen_by_partners)


@remembered
def mirror(account: Account, flow: str, partners: tuple[str, ...]) -> Mirror:
    pairs = _pairs(account, flow, partners)
    return Mirror(*(_sum(account, pairs, column) for column in ("value", "seen", "one")))


def mirror_ratios(account: Account, flow: str, partners: tuple[str, ...]) -> pd.DataFrame:
    """By row: the ratio as counted, with both sides converted, and as the audit judges it."""
    audited = mirror(account, flow, partners)
    counted = _sum(account, _pairs(account, flow, partners), "counted")
    ratios = pd.DataFrame(
        {
            "flow": flow,
            "partners": audited.partners,
            "minimum_stay": _minimum_stay(account, flow),
            "uncorrected": divide(audited.own, counted),
            "corrected": audited.ratio * _to_twelve_months(account, flow),
            "completeness": audited.ratio,
        }
    )
    return ratios.dropna()


@remembered
def seen_anywhere(account: Account, flow: str) -> Floats:
    """What all partners together counted of a flow: a lower bound, as many do not report."""
    return _sum(account, _seen_by_partners(account, flow), "counted")


@remembered
def _pairs(account: Account, flow: str, partners: tuple[str, ...]) -> pd.DataFrame:
    """A flow to or from the reference partners, as far as both sides report it.

    If none of them reports at all, as outside Europe, every partner that does is taken.
    """
    seen = _seen_by_partners(account, flow)
    if seen["partner"].isin(partners).any():
        seen = seen[seen["partner"].isin(partners)]
    return account.reported.by_partner[_BY_PARTNER[flow]].merge(seen, on=["row", "partner"])


@remembered
def _seen_by_partners(account: Account, flow: str) -> pd.DataFrame:
    """The opposite flow, turned round: row (whose flow it is) and partner (who saw it), with what
    the partner counted, and what it would have seen by the twelve-month rule."""
    panel = account.panel
    opposite = account.reported.by_partner[_BY_PARTNER[_OPPOSITE[flow]]]
    reporter, counted = opposite["row"].to_numpy(), opposite["value"].to_numpy()
    seen = pd.DataFrame(
        {
            "row": panel.rows(panel.positions(opposite["partner"].tolist()), panel.year[reporter]),
            "partner": pd.Series(panel.geo[reporter], dtype="str").replace(OVERLAPS),
            "counted": counted,
            "seen": counted * _to_twelve_months(account, _OPPOSITE[flow])[reporter],
            "one": 1,
        }
    )
    abroad = seen["partner"].to_numpy() != opposite["partner"].replace(OVERLAPS).to_numpy()
    counts: pd.Series = (seen["row"] != NO_ROW) & abroad & panel.is_kind("country")[reporter]
    return seen[counts].drop_duplicates(["row", "partner"])


def _minimum_stay(account: Account, flow: str) -> Floats:
    """By row, in months."""
    panel = account.panel
    rules = [_DURATIONS[flow].get(OVERLAPS.get(geo, geo), {}) for geo in panel.geos]
    months = np.array([rule.get("months", _USUAL_MONTHS) for rule in rules], dtype=np.float64)
    until = np.array([rule.get("until", np.inf) for rule in rules])
    return np.where(panel.year <= until[panel.geo_index], months[panel.geo_index], _USUAL_MONTHS)


def _to_twelve_months(account: Account, flow: str) -> Floats:
    months, factors = np.array(list(_DURATIONS["factors"].items()), dtype=np.float64).T
    return floats(np.interp(_minimum_stay(account, flow), months, factors))


def _sum(account: Account, pairs: pd.DataFrame, column: str) -> Floats:
    rows, panel = pairs["row"].to_numpy(), account.panel
    sums = np.bincount(rows, pairs[column].to_numpy(), minlength=len(panel))
    return np.where(panel.mask(rows), sums, np.nan)
