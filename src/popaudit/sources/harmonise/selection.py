"""Which cells of a raw table are read: the mapping's choices, and the totals of breakdowns."""

from functools import partial

import numpy as np
import pandas as pd

from popaudit.sources.column import Column, Mask
from popaudit.sources.harmonise.request import Request
from popaudit.sources.headings import dimension_of, is_other
from popaudit.sources.problems import Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import age_label, fold, is_total, meaning

_SCALES = ("unit", "unit_mult", "freq")


def apply_mapping(raw: RawTable, request: Request) -> Mask:
    """Put the mapping's labels in place of the file's. Gives the cells that it leaves in."""
    mapping = request.mapping
    wanted = np.ones((1, 1), bool)
    for heading, label in mapping.keep.items():
        name = dimension_of(heading, mapping)
        name = next((known for known in raw.labels if fold(known) == fold(name)), name)
        if name not in raw.labels:
            raise Unreadable(f"the mapping's keep names {quoted(heading)}, which is no column")
        kept = raw.labels[name].map(fold).equals(fold(label))
        if not kept.any():
            found = listed(raw.labels[name].texts)
            raise Unreadable(f"{quoted(heading)} is never {quoted(label)}; it has {found}")
        request.note(f"kept only the rows where {heading} is {quoted(label)}")
        wanted = wanted & kept
        if is_other(name):
            del raw.labels[name]
        elif name in ("measure", *_SCALES):
            raw.labels[name] = Column.constant(label)
    for role, meanings in mapping.labels.items():
        if role == "value":
            raw.values = _relabel(raw.values, meanings)
        elif role == "flags":
            raw.flags = [_relabel(flags, meanings) for flags in raw.flags]
        elif role in raw.labels:
            if unwanted := [label for label, meant in meanings.items() if not meant]:
                request.note(f"left out {role} {listed(unwanted)}, as the mapping says")
                folded = raw.labels[role].map(fold)
                wanted = wanted & ~folded.where(set(map(fold, unwanted)).__contains__)
            raw.labels[role] = _relabel(raw.labels[role], meanings).compact()
    for name, constant in mapping.fixed.items():
        if name in raw.labels and len(raw.labels[name].labels) > 1:
            raise Unreadable(f"the mapping fixes {name}, but the file has several")
        raw.labels[name] = Column.constant(str(constant))
    return wanted


def _relabel(column: Column, meanings: dict[str, str]) -> Column:
    folded = {fold(label): meant for label, meant in meanings.items()}
    return column.map(lambda label: folded.get(fold(label), label))


def select(raw: RawTable, table: str, wanted: Mask, fields: set[str], request: Request) -> Mask:
    """Narrow ``wanted`` to one label of each dimension that is not among the table's fields."""
    spare = {}
    for name in [name for name in raw.labels if name not in fields]:
        labels = raw.labels.pop(name)
        heading = name.strip("[]")
        kept = labels.where(partial(_is_plain, table, name))
        if not (dropped := ~kept & wanted).any():
            continue
        others = labels.take(labels.touched_by(dropped)).compact().texts
        has_total = (kept & wanted).any()
        if name in _SCALES and (has_total or len(others) > 1):
            choice = f"keep = {{ {_pair(heading, labels.texts[0])} }}"
            raise Unreadable(
                f"{heading} varies: {listed(labels.texts)}", raw.place_of(dropped), choice
            )
        if has_total and not _is_remark(raw, name, labels) and not _may_be_ages(raw, name, others):
            request.note(f"left out the values where {heading} is {listed(others)}")
            wanted = wanted & kept
        elif name in ("unit", "unit_mult"):
            _check_unit(heading, others[0], request)
        elif _is_breakdown(raw, name) and not has_total:
            cause = f"{heading} is {listed(others)}, and popaudit needs {_needed(name)}"
            raise Unreadable(cause, mapping=f"keep = {{ {_pair(heading, others[0])} }}")
        else:
            spare[heading] = labels
    if spare:
        _check_spare(raw, wanted, spare, request)
    return wanted


def _is_plain(table: str, name: str, label: str) -> bool:
    """Whether a label is the one to keep of a dimension that popaudit does not use."""
    if not label or is_total(label):
        return True
    if name == "measure":
        return table in (
            meaning("table", label),
            (meaning("balance", label) or "").removesuffix(" T"),
        )
    if name == "agedef":
        return meaning("agedef", label) == "COMPLET"
    return name in _SCALES and bool(meaning(name, label))


def _is_remark(raw: RawTable, name: str, labels: Column) -> bool:
    """Whether a column comments on some rows or names their codes, and does not divide them."""
    if not is_other(name) or meaning("heading", name) == "breakdown":
        return False
    keys = [raw.labels[key] for key in ("geo", "sex", "age") if key in raw.labels]
    is_name = any(key.determines(labels) and labels.determines(key) for key in keys)
    return is_name or not any(map(is_total, labels.texts))


def _may_be_ages(raw: RawTable, name: str, labels: list[str]) -> bool:
    """Whether keeping only the total of an unknown column would lose the table's ages."""
    is_unknown = is_other(name) and not _is_breakdown(raw, name) and "age" not in raw.labels
    return is_unknown and _are_ages(labels)


def _are_ages(labels: list[str]) -> bool:
    return 2 * sum(bool(age_label(label)) for label in labels) > len(labels)


def _is_breakdown(raw: RawTable, name: str) -> bool:
    """Whether a dimension's labels select a part of the population. All of Eurostat's do."""
    role = meaning("heading", name)
    is_eurostats = raw.about.coded and role != "remark"
    return is_eurostats or role == "breakdown" or name in ("freq", "agedef", "partner")


def _needed(name: str) -> str:
    needs = {"freq": "annual data", "unit": "plain numbers", "agedef": "completed ages"}
    return needs.get(name, "the total")


def _check_unit(heading: str, unit: str, request: Request) -> None:
    if request.mapping.scale is None:
        mapping = "scale = 1  # what to multiply the values by: 1000 if they are in thousands"
        raise Unreadable(f"{heading} is {quoted(unit)}, which popaudit does not know", "", mapping)


def _check_spare(raw: RawTable, wanted: Mask, spare: dict[str, Column], request: Request) -> None:
    """A further column can go only if it does not tell apart rows that are otherwise alike."""
    shape = np.broadcast_shapes(
        wanted.shape, *(labels.codes.shape for labels in [*raw.labels.values(), *spare.values()])
    )
    cells = np.broadcast_to(wanted, shape)

    def flat(labels: Column) -> np.ndarray:
        return np.broadcast_to(labels.codes, shape)[cells]

    keys = pd.DataFrame({name: flat(labels) for name, labels in raw.labels.items()})
    repeats = keys.duplicated().sum()
    for heading, labels in spare.items():
        if repeats and keys.assign(_spare=flat(labels)).duplicated().sum() < repeats:
            raise _unclear_column(raw, heading, labels.texts)
        request.note(f"left out the column {quoted(heading)} ({listed(labels.texts, 3)})")


def _unclear_column(raw: RawTable, heading: str, labels: list[str]) -> Unreadable:
    """The error, with a mapping for the dimension that the column most likely gives."""
    lacking = [name for name in ("geo", "sex", "age") if _is_absent(raw, name)]
    hint = fold(heading) + " age" * (len(labels) > 3 and _are_ages(labels))
    lacking = [name for name in lacking if name in hint] or lacking
    mapping = f"keep = {{ {_pair(heading, labels[0])} }}  # the rows to read"
    if lacking:
        role = f"columns = {{ {lacking[0]} = {quoted(heading)} }}"
        mapping = f"{role}  # if it gives the {' or '.join(lacking)}\n# or: {mapping}"
    cause = f"it is not clear what the column {quoted(heading)} is ({listed(labels)})"
    return Unreadable(cause, mapping=mapping)


def _is_absent(raw: RawTable, name: str) -> bool:
    return name not in raw.labels or raw.labels[name].codes.size == 1


def _pair(heading: str, label: str) -> str:
    return f"{quoted(heading)} = {quoted(label)}"
