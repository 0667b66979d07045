"""What a catalogue entry holds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from popaudit.demography.answer import Answer, Floats, answer
from popaudit.model.quantity import Case, Quantity

Basis = Literal["reported", "residual", "estimated"]
BASES: tuple[Basis, ...] = ("reported", "residual", "estimated")

Measure: TypeAlias = Quantity[Answer] | Quantity[Floats]
Quantities = TypeVar("Quantities")

CLASSICAL = "Classical"
PARR = "Parr (2021, 2023)"
ZERO_GROWTH = "Zero-growth TFRs"
ORTEGA = "Ortega and del Rey (2007)"
WILSON = "Wilson and others (2013)"

PER_WOMAN = "births per woman"
PER_THOUSAND = "per 1,000"
PERSONS = "persons"
YEARS = "years"
RATIO = "ratio"


@dataclass(frozen=True)
class Indicator:
    """A measure of a population in a year."""

    name: str
    title: str
    unit: str
    formula: str
    source: str
    bases: Mapping[Basis, Measure]
    terms: tuple[str, ...] = ()
    """The indicators that appear in the formula, which ``explain`` shows beside it."""


@dataclass(frozen=True)
class Family(Generic[Quantities]):
    """A paper's indicators, where the same formulas apply to the quantities of several bases."""

    source: str
    bases: Mapping[Basis, Quantities]

    def indicator(
        self,
        name: str,
        title: str,
        unit: str,
        formula: str,
        measure: Callable[[Quantities], Measure],
        terms: tuple[str, ...] = (),
    ) -> Indicator:
        bases = {basis: measure(quantities) for basis, quantities in self.bases.items()}
        return Indicator(name, title, unit, formula, self.source, bases, terms)


@dataclass(frozen=True)
class CohortIndicator:
    """A measure of a birth cohort at an age."""

    name: str
    title: str
    unit: str
    formula: str
    source: str
    at: Callable[[int, int], Measure]
    """The measure for a sex and an age."""
    sexes: str = "FMT"


def evaluate(case: Case, measure: Quantity[Any]) -> Answer:
    """A measure as an ``Answer``, even if its formula always has one and returns bare numbers."""
    value = case[measure]
    return value if isinstance(value, Answer) else answer(value)
