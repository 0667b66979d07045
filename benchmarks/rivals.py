"""What popaudit's speed is set against: python -m benchmarks.rivals NAME FOLDER.

Each imports only what it needs, since the whole process is timed. The validators get the
observations as long CSV, and check the same Table Schemas' constraints and keys.
"""

import json
import os
import sys
from pathlib import Path

import pandas as pd


def floor(folder: Path) -> None:
    for path in sorted(folder.iterdir()):
        pd.read_csv(path, dtype=str, sep="\t" if ".tsv" in path.suffixes else ",")


def pandera(folder: Path) -> None:
    import pandera.pandas as pa

    checks = {
        "minimum": pa.Check.ge,
        "maximum": pa.Check.le,
        "enum": pa.Check.isin,
        "pattern": lambda pattern: pa.Check.str_matches(f"(?:{pattern})$"),
    }
    for table, schema in _tables(folder):
        columns = {
            name: pa.Column(
                checks=[checks[kind](limit) for kind, limit in limits.items() if kind in checks],
                nullable=not limits.get("required"),
            )
            for name, limits in _constraints(schema).items()
        }
        pa.DataFrameSchema(columns, unique=schema["primaryKey"]).validate(table, lazy=True)


def great_expectations(folder: Path) -> None:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    import great_expectations.expectations as expect

    rules = {
        "required": lambda column, _: expect.ExpectColumnValuesToNotBeNull(column=column),
        "minimum": lambda column, low: expect.ExpectColumnValuesToBeBetween(
            column=column, min_value=low
        ),
        "maximum": lambda column, high: expect.ExpectColumnValuesToBeBetween(
            column=column, max_value=high
        ),
        "enum": lambda column, codes: expect.ExpectColumnValuesToBeInSet(
            column=column, value_set=codes
        ),
        "pattern": lambda column, pattern: expect.ExpectColumnValuesToMatchRegex(
            column=column, regex=f"^(?:{pattern})$"
        ),
    }
    source = gx.get_context(mode="ephemeral").data_sources.add_pandas("long")
    for table, schema in _tables(folder):
        expectations = [
            rules[kind](name, limit)
            for name, limits in _constraints(schema).items()
            for kind, limit in limits.items()
        ]
        expectations.append(
            expect.ExpectCompoundColumnsToBeUnique(column_list=schema["primaryKey"])
        )
        batches = source.add_dataframe_asset(schema["name"]).add_batch_definition_whole_dataframe(
            "all"
        )
        suite = gx.ExpectationSuite(schema["name"], expectations)
        if not batches.get_batch({"dataframe": table}).validate(suite).success:
            sys.exit(f"{schema['name']} is not valid")


def _tables(folder: Path):
    for resource in json.loads((folder / "datapackage.json").read_text("utf-8"))["resources"]:
        schema = resource["schema"]
        text = {field["name"]: str for field in schema["fields"] if field["type"] == "string"}
        options = {"dtype": text, "keep_default_na": False, "na_values": [""]}
        yield pd.read_csv(folder / resource["path"], **options), schema


def _constraints(schema: dict) -> dict[str, dict]:
    return {field["name"]: field.get("constraints", {}) for field in schema["fields"]}


if __name__ == "__main__":
    rivals = {rival.__name__: rival for rival in (floor, pandera, great_expectations)}
    rivals[sys.argv[1]](Path(sys.argv[2]))
