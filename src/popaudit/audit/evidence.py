"""What a check is, and what it hands back. How checks are run is not said here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from popaudit.demography.answer import Bools, Floats, Ints
from popaudit.model.geography import Kind
from popaudit.model.slices import ALL_AGES, SEXES
from popaudit.section import Section

if TYPE_CHECKING:
    from .context import Context

PASSED, INFO, WARNING, ERROR = range(4)
SEVERITIES = ("", "info", "warning", "error")

POPULATIONS: tuple[Kind, ...] = ("country", "region")
WITH_AGGREGATES: tuple[Kind, ...] = ("country", "region", "aggregate")


@dataclass(frozen=True, eq=False)
class Cover:
    """A part of the data that a finding casts doubt on."""

    table: str
    sexes: str = SEXES
    ages: tuple[int | Ints, int | Ints] = ALL_AGES
    """The first and last age, for all rows or for each."""
    year: int = 0
    """The year, as an offset from the finding's."""
    at_most: int = ERROR
    """The severity with which it touches this part, if that is lower than its own."""
    where: Bools | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    """One kind of evidence, for every row of the panel."""

    table: str
    tested: Bools
    severity: Ints
    """From PASSED to ERROR. It counts only where ``tested``."""
    says: Callable[[int], str]
    """A sentence on what was seen in a row."""
    observed: ArrayLike = np.nan
    limit: ArrayLike = np.nan
    unit: str = ""
    sex: str = ""
    ages: tuple[int | Ints, int | Ints] = ALL_AGES
    covers: Sequence[Cover] | None = None
    """By default, the table, sex and ages above."""

    def covered(self) -> Sequence[Cover]:
        own = Cover(self.table, self.sex or SEXES, self.ages)
        return [own] if self.covers is None else self.covers


Sigmas = Annotated[float, Field(gt=0, description="Standard errors that chance is allowed.")]


class Limits(Section):
    """The settings of one check. A limit without a description shares that of the one above."""

    enabled: bool = True
    """A check that is switched off is reported as not assessable."""


@dataclass(frozen=True, kw_only=True)
class Check:
    id: str
    code: str
    """The start of its findings' ids."""
    title: str
    level: int
    """The ESS validation level: 0 structure, 1 one table, 2 across tables, 3 another source."""
    explanation: str
    advice: str
    """The likely cause and what to do; it ends the message of every warning and error."""
    source: str
    limits: type[Limits] = Limits
    run: Callable[["Context", Any], Iterable[Evidence]]
    kinds: tuple[Kind, ...] = POPULATIONS
    spoils: bool = False
    """Whether later checks leave alone what its errors cover, so that one cause is found once."""
    explains_undefined: bool = False
    """Whether its findings are the reason why a formula has no answer, and not a doubt on it."""


def check(**description: Any) -> Callable[[Callable[["Context", Any], Iterable[Evidence]]], Check]:
    """Make a ``Check`` of a function. The arguments are the fields of that class."""
    return lambda run: Check(run=run, **description)


def graded(error: ArrayLike = False, warning: ArrayLike = False, info: ArrayLike = False) -> Ints:
    """The highest severity whose condition holds."""
    return np.where(error, ERROR, np.where(warning, WARNING, np.where(info, INFO, PASSED)))


def limit_of(severity: Ints, warning: ArrayLike, error: ArrayLike) -> Floats:
    """The limit that was crossed."""
    return np.where(severity == ERROR, error, warning).astype(np.float64)
