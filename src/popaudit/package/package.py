"""A package in memory, as ``run``, ``check`` and ``load`` return it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from popaudit._version import __version__
from popaudit.errors import InputError, PopauditError, SettingsError
from popaudit.schemas import TableSchema

FORMAT_VERSION = 2
DESCRIPTOR = "datapackage.json"
README = "data/README.md"
REPORT = "reports/index.html"

FORMAT_1_DIALECT = {"delimiter": ",", "doubleQuote": True, "skipInitialSpace": False}
SIMULATED = "Simulated data: these figures describe no real population."
RECONCILED = "The inputs are estimates: they were reconciled, and are not the reported figures."

CSV_RESOURCE = {
    "profile": "tabular-data-resource",
    "format": "csv",
    "mediatype": "text/csv",
    "encoding": "utf-8",
    "dialect": FORMAT_1_DIALECT | {"lineTerminator": "\n"},
}
"""What the descriptor says of every table's file."""

VALUE_TABLES = ("indicators", "cohort_replacement", "verdicts")
"""The tables whose rows have passed the gate, and have a status."""

_WIDE_ROWS = {"indicators": ["geo", "year"], "cohort_replacement": ["geo", "sex", "cohort", "age"]}
_TYPES = {"string": "str", "integer": "int64", "number": "float64", "boolean": "boolean"}


@dataclass(frozen=True, eq=False, repr=False)
class Package:
    """The result tables as DataFrames, with the Frictionless descriptor that documents them."""

    descriptor: dict[str, Any]
    tables: Mapping[str, pd.DataFrame]
    """Every table, by the name of its resource."""
    path: Path | None = None
    """The package's folder, if it was written or loaded."""

    @property
    def indicators(self) -> pd.DataFrame:
        return self._table("indicators")

    @property
    def cohort_replacement(self) -> pd.DataFrame:
        return self._table("cohort_replacement")

    @property
    def verdicts(self) -> pd.DataFrame:
        return self._table("verdicts")

    @property
    def findings(self) -> pd.DataFrame:
        return self._table("findings")

    @property
    def coverage(self) -> pd.DataFrame:
        return self._table("coverage")

    @property
    def sensitivity(self) -> pd.DataFrame:
        return self._table("sensitivity")

    @property
    def accounts(self) -> pd.DataFrame:
        """Reported beside reconciled stocks and flows. A package of format 1 has none."""
        return self._table("accounts")

    @property
    def simulated(self) -> bool:
        """Whether any of the inputs was simulated."""
        return bool(self.descriptor["popaudit"]["simulated"])

    @property
    def notices(self) -> list[str]:
        """What must be said wherever its figures appear: that its inputs are not reported ones."""
        reconciled = any(source.get("reconciled") for source in self.descriptor["sources"])
        return [SIMULATED] * self.simulated + [RECONCILED] * reconciled

    def wide(
        self,
        table: Literal["indicators", "cohort_replacement"] = "indicators",
        *,
        status: bool = False,
    ) -> pd.DataFrame:
        """The values with a column for each indicator, and NaN where none is published.

        A basis other than reported is added to the column's name, as in ``mar_tfr_residual``.
        With ``status``, each is followed by its status and assurance, as ``tfr_status`` and
        ``tfr_assurance``. Without, a value with a caveat looks like any other.
        """
        if table not in _WIDE_ROWS:
            raise SettingsError(f"only {' and '.join(_WIDE_ROWS)} have a wide form, not {table}")
        long = self._table(table)
        across = [name for name in ("indicator", "basis") if name in long]
        fields = ["value", *(name for name in ("status", "assurance") if status and name in long)]
        wide = pd.DataFrame(long.set_index([*_WIDE_ROWS[table], *across])[fields].unstack(across))
        wide = wide.sort_index().sort_index(axis="columns", level=across, sort_remaining=False)
        names = wide.columns.to_frame().astype("str").itertuples(index=False)
        wide.columns = pd.Index(
            f"{'_'.join(name).removesuffix('_reported')}_{field}".removesuffix("_value")
            for field, *name in names
        )
        return (wide.assign(simulated=True) if self.simulated else wide).reset_index()

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(table):,}" for name, table in self.tables.items())
        return f"<Package {self.descriptor['name']} {self.descriptor['version']} ({sizes})>"

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            why = (
                "is of an earlier format" if "indicators" in self.tables else "holds an audit alone"
            )
            raise PopauditError(f"this package {why}, and has no {name}: use run")
        return self.tables[name]


def typed(table: pd.DataFrame, schema: TableSchema) -> pd.DataFrame:
    """The types that users get: a code list is a categorical, and empty text is ""."""
    types: dict[str, Any] = {}
    for field in schema["fields"]:
        limits = field.get("constraints", {})
        if "enum" in limits:
            codes = limits["enum"] if limits.get("required") else [*limits["enum"], ""]
            types[field["name"]] = pd.CategoricalDtype(codes)
        else:
            types[field["name"]] = _TYPES[field["type"]]
    columns = {name: _as(table[name], dtype) for name, dtype in types.items()}
    return pd.DataFrame(columns, copy=False)


def require_known_format(descriptor: Mapping[str, Any], folder: Path) -> None:
    if (version := descriptor["popaudit"]["format_version"]) > FORMAT_VERSION:
        raise InputError(
            folder,
            f"the package has format {version}, and popaudit {__version__} knows formats up to "
            f"{FORMAT_VERSION}; upgrade popaudit",
        )


def schemas_of(descriptor: Mapping[str, Any]) -> dict[str, TableSchema]:
    return {resource["name"]: resource["schema"] for resource in descriptor["resources"]}


def _as(column: pd.Series, dtype: Any) -> pd.Series:
    if column.dtype != "category":
        return column.astype(dtype)
    if isinstance(dtype, pd.CategoricalDtype):
        return column.cat.set_categories(dtype.categories)
    # Taking from the labels is many times faster than converting each row.
    labels = column.cat.categories.astype(dtype)
    return pd.Series(labels.take(column.cat.codes.to_numpy()), index=column.index)
