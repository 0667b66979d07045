"""Findings that an office has accepted, with its reasons."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field, StringConstraints

from popaudit.section import Names, Section, Years


class Waiver(Section):
    """The finding stays, and the values that it touches become `caveat`."""

    check: str
    """The check's id."""
    geo: Annotated[Names, Field(min_length=1)]
    """One population, or a list."""
    years: Years | None = None
    """A year, or a range such as "2010-2014". By default, every year."""
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """Why the finding is accepted. It is published with the finding."""

    def __str__(self) -> str:
        years = "" if self.years is None else " in {}-{}".format(*self.years)
        return f"{self.check} for {', '.join(self.geo)}{years}"


def apply_waivers(
    findings: pd.DataFrame, waivers: Sequence[Waiver]
) -> tuple[pd.Series, list[Waiver]]:
    """Each finding's reason for being waived, or "", and the waivers that match no finding."""
    reasons, unused = np.full(len(findings), "", dtype=object), []
    for waiver in waivers:
        matches = (findings["check"] == waiver.check) & findings["geo"].isin(waiver.geo)
        if waiver.years:
            matches &= findings["year"].between(*waiver.years)
        reasons[matches.to_numpy() & (reasons == "")] = waiver.reason
        if not matches.any():
            unused.append(waiver)
    return pd.Series(reasons, index=findings.index, dtype="str"), unused
