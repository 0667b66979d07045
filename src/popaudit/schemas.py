"""Access to the Table Schemas, which are the one declaration of every input and output table."""

import json
from pathlib import Path
from typing import Any, Literal

TableSchema = dict[str, Any]
Side = Literal["inputs", "outputs"]

# A wheel carries the schemas inside the package; a checkout keeps them at its root.
_IN_WHEEL = Path(__file__).with_name("_schemas")
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2] / "schemas"


def table_names(side: Side) -> list[str]:
    return sorted(path.stem for path in (FOLDER / side).glob("*.json"))


def table_schema(side: Side, name: str) -> TableSchema:
    """A fresh copy of one table's schema."""
    schema: TableSchema = json.loads((FOLDER / side / f"{name}.json").read_text(encoding="utf-8"))
    return schema


def field_names(schema: TableSchema) -> list[str]:
    return [field["name"] for field in schema["fields"]]
