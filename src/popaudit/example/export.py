"""A simulated data set as a Eurostat TSV file, or as the observations that such a file holds."""

import hashlib
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popaudit.demography.answer import Ints
from popaudit.example.datasets import Dataset
from popaudit.schemas import field_names, table_schema
from popaudit.sources.datasets import TABLE_OF
from popaudit.sources.observations import Observations, Source


def name_of(dataset: Dataset) -> str:
    """The readers know the table by its code, and that it is simulated by the first word."""
    return f"simulated_{dataset.code}"


def as_tsv(dataset: Dataset) -> bytes:
    corner = ",".join(dimension.name for dimension in dataset.dimensions) + "\\TIME_PERIOD"
    header = "\t".join([corner, *(f"{year} " for year in dataset.years)])
    keys = [",".join(key) for key in product(*(each.codes for each in dataset.dimensions))]
    number = pa.decimal128(18, dataset.decimals) if dataset.decimals else pa.int64()
    columns = [
        pa.array(values, from_pandas=True).cast(number).cast(pa.string()).fill_null(":")
        for values in dataset.values.T
    ]
    # The space after each value is where Eurostat puts its flags.
    rows = pc.binary_join_element_wise(*columns, " \t").to_pylist()
    lines = (f"{key}\t{row} \n" for key, row in zip(keys, rows, strict=True))
    return f"{header}\n{''.join(lines)}".encode()


def as_observations(dataset: Dataset) -> Observations:
    """What reading ``as_tsv`` gives, without the detour through text."""
    table = TABLE_OF[dataset.code]
    filled = ~np.isnan(dataset.values)
    values, per_row = dataset.values[filled], filled.sum(axis=1)
    blank = _repeat([""], np.zeros_like(per_row), per_row)
    columns: dict[str, object] = dict.fromkeys(field_names(table_schema("inputs", table)), blank)
    columns["year"] = np.broadcast_to(dataset.years.astype(np.int16), filled.shape)[filled]
    columns["value"] = values
    positions = np.indices([len(each.codes) for each in dataset.dimensions])
    for dimension, position in zip(dataset.dimensions, positions, strict=True):
        for field, labels in dimension.fields.items():
            columns[field] = _repeat(labels, position.ravel(), per_row)

    name, sha256 = name_of(dataset), hashlib.sha256(values.data).hexdigest()
    source = Source(name, sha256, "eurostat", "simulation", dataset.code, simulated=True)
    return Observations(source, table, pd.DataFrame(columns))


def _repeat(labels: Sequence[str], of_row: Ints, per_row: Ints) -> "pd.Series[str]":
    """Each row's label once for each of its values, with no category left unused."""
    rows = pd.Series(labels, dtype="category").take(of_row[per_row > 0])
    used = rows.cat.remove_unused_categories().cat
    codes = used.codes.to_numpy().repeat(per_row[per_row > 0])
    return pd.Series(pd.Categorical.from_codes(codes, used.categories))
