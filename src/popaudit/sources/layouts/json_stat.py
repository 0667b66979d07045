"""JSON-stat 2.0 as Eurostat serves it, and the 2.0 and 1.x of PX-Web."""

import json
from collections import Counter
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import BaseModel, ValidationError

from popaudit.sources.column import Column
from popaudit.sources.datasets import bare_code
from popaudit.sources.headings import other_dimension, role_of
from popaudit.sources.options import FileMapping
from popaudit.sources.problems import NotData, Unreadable, quoted
from popaudit.sources.raw import Description, RawTable
from popaudit.sources.sheets import cell_text
from popaudit.sources.vocabulary import date_of

_Cells = list[Any] | dict[str, Any]


class _Category(BaseModel):
    index: list[str] | dict[str, int] | None = None
    label: dict[str, str] = {}
    unit: dict[str, dict[str, Any]] = {}


class _Dimension(BaseModel):
    label: str = ""
    category: _Category


class _Dataset(BaseModel):
    id: list[str]
    size: list[int]
    dimension: dict[str, _Dimension]
    value: _Cells
    status: _Cells | str | None = None
    role: dict[str, list[str]] | None = None
    label: str | None = None
    source: str | None = None
    updated: str | None = None
    extension: dict[str, Any] | None = None


def parse(content: bytes, mapping: FileMapping) -> RawTable:
    dataset = _load(content)
    about = _describe(dataset)
    cells = prod(dataset.size)
    if len(dataset.id) != len(dataset.size) or not dataset.id or not 0 <= cells < 2**62:
        raise Unreadable('"id" and "size" do not describe a table')
    values = _by_position(dataset.value, cells, "value")
    status = dataset.status or {}
    if isinstance(status, str) or (isinstance(status, list) and len(status) == 1):
        flags = dict.fromkeys(values, status if isinstance(status, str) else cell_text(status[0]))
    else:
        flags = _by_position(status, cells, "status")
    positions = sorted(values.keys() | flags.keys())
    if not positions:
        raise Unreadable("the data set has no values")

    # Cells are numbered with the last dimension running fastest.
    labels: dict[str, Column] = {}
    rest = np.array(positions)[:, np.newaxis]
    for code, size in reversed(list(zip(dataset.id, dataset.size, strict=True))):
        name, texts = _dimension(dataset, code, size, about, mapping)
        if name in labels:
            raise Unreadable(f"two dimensions give the {name}")
        rest, index = np.divmod(rest, size)
        labels[name] = Column(index, pa.array(texts, pa.string())).compact()

    def column(texts: dict[int, str]) -> Column:
        return Column.of([texts.get(at, "") for at in positions]).take((slice(None), np.newaxis))

    def place(row: int, _: int) -> str:
        return f"value {positions[row]}"

    return RawTable(about, labels, column(values), place, [column(flags)], ".")


def _load(content: bytes) -> _Dataset:
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"the JSON is truncated or damaged ({error.msg})"
        raise Unreadable(cause, f"line {error.lineno}, column {error.colno}") from None
    except (ValueError, RecursionError):
        raise Unreadable("the JSON is nested too deeply or has too long a number") from None
    if not isinstance(document, dict):
        raise NotData("it is JSON, but not JSON-stat")
    if reply := document.get("error") or document.get("warning"):
        raise Unreadable(f"it is a server's error reply, not data: {quoted(json.dumps(reply))}")
    if len(document) == 1 and isinstance(inner := next(iter(document.values())), dict):
        document = inner  # version 1 wraps the data set, and keeps these among its dimensions
        if isinstance(dimensions := document.get("dimension"), dict):
            document |= {
                key: dimensions.pop(key) for key in ("id", "size", "role") if key in dimensions
            }
    if not {"dimension", "size"} & document.keys():
        raise NotData("it is JSON, but not a JSON-stat data set")
    try:
        return _Dataset.model_validate(document)
    except ValidationError as error:
        problem = error.errors()[0]
        place = quoted(".".join(map(str, problem["loc"])))
        raise Unreadable(f"it is not valid JSON-stat ({problem['msg']})", place) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise Unreadable(f"the key {quoted(key)} appears twice in one JSON object")
    return members


def _describe(dataset: _Dataset) -> Description:
    extension = dataset.extension or {}
    about = Description("JSON-stat", captions=[cell_text(dataset.label)])
    about.updated = date_of(dataset.updated or "")
    makers = {cell_text(name).lower() for name in (dataset.source, extension.get("agencyId"))}
    about.simulated = "simulated" in makers
    about.coded = bool(makers & {"estat", "eurostat", "simulated"})
    if about.coded:
        about.producer = "other" if about.simulated else "eurostat"
        about.dataset = bare_code(cell_text(extension.get("id") or extension.get("datasetId")))
    return about


def _by_position(cells: _Cells, count: int, name: str) -> dict[int, str]:
    if isinstance(cells, list):
        if len(cells) != count:
            raise Unreadable(f'"{name}" has {len(cells):,} entries, and "size" implies {count:,}')
        return {at: cell_text(cell) for at, cell in enumerate(cells) if cell is not None}
    texts = {}
    for key, cell in cells.items():
        if not (key.isdecimal() and len(key) < 20 and int(key) < count) or int(key) in texts:
            raise Unreadable(f'"{name}" has the key {quoted(key)}, which is no cell of the table')
        texts[int(key)] = cell_text(cell)
    return texts


def _dimension(
    dataset: _Dataset, code: str, size: int, about: Description, mapping: FileMapping
) -> tuple[str, list[str]]:
    """A dimension's name and its labels in order: Eurostat's codes, or another office's words."""
    if code not in dataset.dimension:
        raise Unreadable(f"the dimension {quoted(code)} is not described")
    dimension = dataset.dimension[code]
    category = dimension.category
    index = category.label if category.index is None else category.index
    codes = list(index)
    if isinstance(category.index, dict):
        codes.sort(key=category.index.__getitem__)
        is_sound = sorted(category.index.values()) == list(range(len(codes)))
    else:
        is_sound = len(set(codes)) == len(codes) and (category.index is not None or size == 1)
    if not is_sound or len(codes) != size:
        raise Unreadable(f"the index of {quoted(code)} does not number its {size:,} categories")

    roles = {name: role for role, names in (dataset.role or {}).items() for name in names}
    role = role_of(code, mapping) or role_of(dimension.label, mapping)
    role = role or {"time": "year", "geo": "region", "metric": "measure"}.get(roles.get(code, ""))
    about.regional |= role == "region"
    about.captions += [cell_text(unit.get("base")) for unit in category.unit.values()]
    if role in (None, "breakdown", "remark", "value", "flags"):
        role = other_dimension(code if about.coded else cell_text(dimension.label or code))
    texts = codes if about.coded else [category.label.get(code, code) for code in codes]
    if len(set(texts)) < len(texts):  # two municipalities can share a name
        texts = [f"{code} {text}" for code, text in zip(codes, texts, strict=True)]
    return "geo" if role == "region" else role or "", list(map(cell_text, texts))
