"""Long tables of observations, and their indicators through the whole pipeline."""

import numpy as np
import pandas as pd

import popaudit


def long_table(table, values, first_year, geo="XA", sexes="FM"):
    """Values by year, sex and single age, the last of which is open."""
    years, _, ages = np.shape(values)
    labels = [*map(str, range(ages - 1)), f"{ages - 1}+"]
    keys = [first_year + np.arange(years), list(sexes), labels]
    index = pd.MultiIndex.from_product(keys, names=["year", "sex", "age"])
    return (
        pd.DataFrame({"value": np.ravel(values)}, index).reset_index().assign(table=table, geo=geo)
    )


def totals(table, values, first_year, sex="T"):
    years = first_year + np.arange(len(values))
    return pd.DataFrame({"year": years, "value": values}).assign(
        table=table, geo="XA", sex=sex, age="total"
    )


def run(*tables, **options):
    return popaudit.run(pd.concat(tables, ignore_index=True), gate="off", **options)


def wide(package, basis="reported", column="value"):
    rows = package.indicators[package.indicators["basis"] == basis].astype({"indicator": str})
    return rows.pivot(index=["geo", "year"], columns="indicator", values=column)
