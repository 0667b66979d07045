"""pandera schemas, derived from the Table Schemas, that guard the way in and the way out.

pandera's own importer is not used: it needs frictionless 4, and coerces 1.7 to 1.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from numpy.typing import NDArray

from popaudit.schemas import TableSchema

_TYPES: dict[str, Callable[[pd.Series], bool]] = {
    "integer": pd.api.types.is_integer_dtype,
    "number": pd.api.types.is_numeric_dtype,
    "boolean": pd.api.types.is_bool_dtype,
    "string": lambda column: column.dtype in ("category", "str"),
}
_NO_VIOLATIONS = pd.DataFrame({"position": 0, "field": "", "problem": ""}, index=[])


def contract(schema: TableSchema, rules: Sequence[pa.Check] = ()) -> pa.DataFrameSchema:
    """The pandera form of a Table Schema. Each check's ``error`` says what is wrong, in words."""
    columns = {
        field["name"]: pa.Column(checks=_checks(field), nullable=True) for field in schema["fields"]
    }
    key = schema.get("primaryKey")
    unique = [row_rule(lambda frame: is_unique(frame[key]), "repeats a key")] if key else []
    return pa.DataFrameSchema(columns, checks=[*unique, *rules], strict=True, ordered=True)


def violations(
    frame: pd.DataFrame, schema: TableSchema, rules: Sequence[pa.Check] = ()
) -> pd.DataFrame:
    """Every row that breaks the schema, once: its position, the field and the problem.

    Raises:
        TypeError: if a whole column is missing or of the wrong type, which is a fault in the code.
    """
    found = []
    try:
        contract(schema, rules).validate(frame.reset_index(drop=True), lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        for error in errors.schema_errors:
            if not isinstance(error.check_output, pd.Series):
                raise TypeError(f"table {schema['name']}: {error}") from None
            field = error.schema.name or ""
            failed = np.flatnonzero(~error.check_output.to_numpy(dtype=bool))
            found.append(
                pd.DataFrame({"position": failed, "field": field, "problem": error.check.error})
            )
    return pd.concat(found).drop_duplicates("position") if found else _NO_VIOLATIONS.copy()


def _checks(field: dict[str, Any]) -> list[pa.Check]:
    limits = field.get("constraints", {})
    rules: dict[str, Callable[[pd.Series], Any]] = {
        f"is not of type {field['type']}": _TYPES[field["type"]]
    }
    if field["type"] == "number":
        rules["is infinite"] = lambda column: ~np.isinf(column)
    if limits.get("required"):
        rules["is empty"] = lambda column: ~_is_empty(column)
    if "minimum" in limits:
        rules[f"is below {limits['minimum']:,}"] = lambda column: ~(column < limits["minimum"])
    if "maximum" in limits:
        rules[f"is above {limits['maximum']:,}"] = lambda column: ~(column > limits["maximum"])
    if "enum" in limits:
        rules["is not a known code"] = _by_label(lambda labels: labels.isin(limits["enum"]))
    if "pattern" in limits:
        rules["is not a valid code"] = _by_label(
            lambda labels: labels.str.fullmatch(f"(?:{limits['pattern']})")
        )
    return [row_rule(rule, problem) for problem, rule in rules.items()]


def row_rule(rule: Callable[[Any], Any], problem: str) -> pa.Check:
    """A check from a function that says which rows of a column or a table pass."""

    def outcome(cells: Any) -> Any:
        passed = rule(cells)
        return True if np.all(passed) else passed  # Of a plain True, pandera gathers no failures.

    return pa.Check(outcome, error=problem, ignore_na=False)


def _is_empty(column: pd.Series) -> pd.Series:
    return (
        column.isna() if pd.api.types.is_numeric_dtype(column) else column.isna() | (column == "")
    )


def _by_label(rule: Callable[[pd.Index], Any]) -> Callable[[pd.Series], pd.Series]:
    """Apply a rule to each distinct label instead of each row. Empty cells pass."""

    def check(column: pd.Series) -> pd.Series:
        labels = _categorical(column)
        distinct = labels.categories.astype("str")
        passed = np.append(np.asarray(rule(distinct), dtype=bool) | (distinct == ""), True)
        return pd.Series(passed[labels.codes], index=column.index)

    return check


def _categorical(column: pd.Series) -> pd.Categorical:
    return column.array if isinstance(column.array, pd.Categorical) else pd.Categorical(column)


def is_unique(keys: pd.DataFrame) -> pd.Series:
    """Whether each row's key stands once."""
    codes = [_codes(column) for _, column in keys.items()]
    shape = [int(each.max(initial=0)) + 1 for each in codes]
    # Most tables nearly fill a grid. Ticking off its cells proves "yes" far faster than hashing.
    if math.prod(shape) < 50 * len(keys):
        ticked = np.zeros(math.prod(shape), dtype=bool)
        ticked[np.ravel_multi_index(codes, shape)] = True
        if np.count_nonzero(ticked) == len(keys):
            return pd.Series(True, index=keys.index)
    return ~keys.duplicated(keep=False)


def _codes(column: pd.Series) -> NDArray[np.int64]:
    codes = column.to_numpy() if column.dtype.kind in "ib" else _categorical(column).codes
    return np.subtract(codes, codes.min() if len(codes) else 0, dtype=np.int64)
