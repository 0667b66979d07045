"""Quantities that know what they read.

An ``Input`` is taken from the reported tables and says which slices it read. A ``Derived``
quantity is a formula over other quantities, row by row. The gate, ``explain``, sensitivity and
scenarios all work from this one graph.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Generic, Protocol, TypeAlias, TypeVar, TypeVarTuple, cast

import numpy as np

from popaudit.demography.answer import Bools, Ints
from popaudit.settings.conventions import Conventions

from .age_table import AgeTable
from .panel import Panel
from .reported import Reported
from .slices import Slice

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Holder = TypeVar("Holder", bound="_HasMemo")

POOLED = " (pooled over the window)"
"""Ends the name of a pooled input."""


@dataclass(frozen=True, eq=False)
class Account:
    """The reported tables under a set of conventions, with all that has been worked out of them."""

    reported: Reported
    conventions: Conventions
    memo: dict[object, Any] = field(default_factory=dict, repr=False)

    @property
    def panel(self) -> Panel:
        return self.reported.panel

    def table(self, name: str) -> AgeTable:
        return self.reported.tables[name]

    def narrowed(self, wanted: Bools) -> tuple["Account", Ints]:
        """The account of some populations and years, and where its rows stand in this one."""
        reported, rows = self.reported.narrowed(wanted)
        return Account(reported, self.conventions), rows

    def with_tables(self, tables: Mapping[str, AgeTable]) -> "Account":
        return Account(
            replace(self.reported, tables={**self.reported.tables, **tables}), self.conventions
        )

    def assuming(self, changes: Mapping["Input[Any]", Any]) -> "Account":
        """The same account with other yearly values for some inputs, pooled afresh."""
        memo = {key: value for key, value in self.memo.items() if not isinstance(key, _Pooled)}
        memo |= {each: replace(each(self), value=value) for each, value in changes.items()}
        return replace(self, memo=memo)


class _HasMemo(Protocol):
    @property
    def memo(self) -> dict[object, Any]: ...


def remembered(work: Callable[[Holder, *Arguments], T]) -> Callable[[Holder, *Arguments], T]:
    """Do the work once for each account. Callers must not change the result."""

    @wraps(work)
    def once(account: Holder, *arguments: *Arguments) -> T:
        key = (work, *arguments)
        if key not in account.memo:
            account.memo[key] = work(account, *arguments)
        return cast(T, account.memo[key])

    return once


@dataclass(frozen=True, eq=False)
class Reading(Generic[T]):
    value: T
    """An array, or a named tuple of arrays, whose first axis is the panel."""
    available: Bools
    """Where the input was given at all. A hole in it is NaN in ``value``, and has a finding."""
    reads: Sequence[Slice]


@dataclass(frozen=True)
class Input(Generic[T]):
    name: str
    """Identifies the input, and completes the sentence "It needs ..."."""
    read: Callable[[Account], Reading[T]] = field(compare=False)

    def __call__(self, account: Account) -> Reading[T]:
        if self not in account.memo:
            account.memo[self] = self.read(account)
        return cast(Reading[T], account.memo[self])

    @property
    def inputs(self) -> tuple["Input[Any]", ...]:
        return (self,)


class _Pooled(Input[T]):
    """An input that is a mean of another over several years."""


@dataclass(frozen=True, eq=False)
class Derived(Generic[T]):
    formula: Callable[..., T]
    arguments: tuple["Quantity[Any]", ...]
    assumes: tuple[Input[Any], ...] = ()
    """Inputs that the formula relies on without taking their value."""

    @cached_property
    def inputs(self) -> tuple[Input[Any], ...]:
        found = [each for argument in self.arguments for each in argument.inputs]
        return tuple(dict.fromkeys([*found, *self.assumes]))


Quantity: TypeAlias = Input[T] | Derived[T]


def input_of(name: str) -> Callable[[Callable[[Account], Reading[T]]], Input[T]]:
    return lambda read: Input(name, read)


def derived(
    formula: Callable[..., T], *arguments: Quantity[Any], assumes: Sequence[Input[Any]] = ()
) -> Derived[T]:
    return Derived(formula, arguments, tuple(assumes))


def premise(name: str, *reads: Slice) -> Input[Bools]:
    """Something that a formula takes for granted, and that a finding can dispute."""

    def read(account: Account) -> Reading[Bools]:
        everywhere = np.ones(len(account.panel), dtype=bool)
        return Reading(everywhere, everywhere, reads)

    return Input(name, read)


def pooled(annual: Input[Any]) -> Input[Any]:
    """The mean over the window of years. It reads all of them, and needs all of them."""

    def read(account: Account) -> Reading[Any]:
        reading, panel, reach = annual(account), account.panel, account.conventions.window // 2
        if not reach:
            return reading
        offsets = range(-reach, reach + 1)
        return Reading(
            sum(panel.shift(reading.value, offset) for offset in offsets) / len(offsets),
            panel.all_of(reading.available, -reach, reach),
            [part.shifted(panel, offset) for offset in offsets for part in reading.reads],
        )

    return _Pooled(annual.name + POOLED, read)


def available(account: Account, *quantities: Quantity[Any]) -> Bools:
    """The rows for which every input of the quantities was given."""
    given = [each(account).available for quantity in quantities for each in quantity.inputs]
    return np.asarray(np.all(given, axis=0))


@dataclass(eq=False)
class Calculation:
    """Evaluates quantities for some rows, as reported or with some of them changed."""

    account: Account
    rows: Ints
    changes: Mapping[Quantity[Any], Any] = field(default_factory=dict)
    original: "Calculation | None" = None
    """The one that it varies. What the two share, such as life tables, is worked out once."""
    _values: dict[Quantity[Any], Any] = field(default_factory=dict, init=False)

    def __getitem__(self, quantity: Quantity[T]) -> T:
        if quantity not in self._values:
            self._values[quantity] = self._worked_out(quantity)
        return cast(T, self._values[quantity])

    def assuming(self, changes: Mapping[Quantity[Any], Any]) -> "Calculation":
        """The same rows with other values for some quantities."""
        return replace(self, changes={**self.changes, **changes}, original=self.original or self)

    def under(self, account: Account) -> "Calculation":
        """The same rows in an account that ``Account.assuming`` made of this one."""
        return replace(self, account=account, original=self.original or self)

    def _worked_out(self, quantity: Quantity[Any]) -> Any:
        if quantity in self.changes:
            return self.changes[quantity]
        if self.original and not self._differs(quantity, self.original.account):
            return self.original[quantity]
        if isinstance(quantity, Input):
            return _select(quantity(self.account).value, self.rows)
        return quantity.formula(*(self[argument] for argument in quantity.arguments))

    def _differs(self, quantity: Quantity[Any], original: Account) -> bool:
        changed = {each for other in self.changes for each in other.inputs}
        return any(
            each in changed or each(self.account) is not each(original) for each in quantity.inputs
        )


def _select(value: Any, rows: Ints) -> Any:
    if isinstance(value, tuple):
        return type(value)(*(part[rows] for part in value))
    return value[rows]


def first_available(*choices: Reading[Any]) -> Reading[Any]:
    """In each row, the first of several readings that is available there."""
    value, taken = choices[0].value, choices[0].available
    reads = [part.only(taken) for part in choices[0].reads]
    for choice in choices[1:]:
        used = choice.available & ~taken
        if used.any():
            value = _merge(used, choice.value, value)
            reads += [part.only(used) for part in choice.reads]
            taken = taken | used
    return Reading(value, taken, reads)


def only(rows: Bools, reading: Reading[T]) -> Reading[T]:
    """The reading, as if it were available in these rows alone."""
    return Reading(reading.value, reading.available & rows, reading.reads)


def _merge(rows: Bools, chosen: Any, other: Any) -> Any:
    if chosen is other:
        return other
    if isinstance(other, tuple):
        return type(other)(*(_merge(rows, *pair) for pair in zip(chosen, other, strict=True)))
    return np.where(rows.reshape(-1, *[1] * (other.ndim - 1)), chosen, other)
