"""What the ages of a table say together that no label says alone."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from popaudit.sources import limits
from popaudit.sources.column import Column, Mask
from popaudit.sources.problems import Unreadable, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import age_label

_CLOSED = re.compile(r"(?:(\d{1,3})-)?(\d{1,3})")


def check_age_limit(raw: RawTable, ages: Column, cells: Mask) -> None:
    def is_too_old(age: str) -> bool:
        bounds = re.fullmatch(r"(?:\d+-)?(\d{1,80})\+?", age)
        return bounds is not None and int(bounds[1]) > limits.OLDEST_AGE

    if (too_old := ages.where(is_too_old)).any() and (too_old & cells).any():
        label, place = raw.first(raw.labels["age"], too_old & cells)
        raise Unreadable(f"age {quoted(label)} is above the limit of {limits.OLDEST_AGE}", place)


def check_age_groups(raw: RawTable, ages: Column) -> None:
    """Refuse "0, 5, 10" and "0-5, 5-10": both nearly always mean 0-4, 5-9 and so on."""
    bounds = [match.groups() for match in map(_CLOSED.fullmatch, set(ages.texts)) if match]
    singles = sorted(int(last) for first, last in bounds if first is None)
    groups = sorted((int(first), int(last)) for first, last in bounds if first is not None)
    if len(singles) > 3 and all(age % 5 == 0 or age == 1 for age in singles):
        cause = "look like the starts of age groups"
        meant = {str(age): f"{age}-{end - 1}" for age, end in pairwise([*singles, singles[-1] + 5])}
    elif len(groups) > 2 and all(below[1] == above[0] for below, above in pairwise(groups)):
        cause = "overlap"
        meant = {f"{first}-{last}": f"{first}-{last - 1}" for first, last in groups}
    else:
        return
    written = {age_label(label): label for label in raw.texts("age")}
    pairs = ", ".join(f'{quoted(written.get(age, age))} = "{to}"' for age, to in meant.items())
    raise Unreadable(
        f"the ages {', '.join(list(meant)[:3])}, ... {cause}",
        mapping=f'labels.age = {{ {pairs} }}  # write an open age as "85+"',
    )


def resolve_open_ages(frame: pd.DataFrame) -> pd.DataFrame:
    """Replace the age ``open`` by ``N+`` wherever its series shows an age.

    Eurostat's Y_OPEN starts after the last age with a value, which varies from series to series.
    """
    labels = list(frame["age"].cat.categories)
    if "open" not in labels:
        return frame
    codes = frame["age"].cat.codes.to_numpy()
    ends = np.array([int(m[2]) if (m := _CLOSED.fullmatch(age)) else -1 for age in labels], "i2")
    # A confidential cell has a value, though it is not shown.
    flags = frame["flags"].cat
    withheld = np.array(["c" in text for text in flags.categories])[flags.codes.to_numpy()]
    end_of_row = np.where(frame["value"].notna().to_numpy() | withheld, ends[codes], -1)

    series = _series(frame)
    last = np.full(series.max() + 1, -1, "i2")
    np.maximum.at(last, series, end_of_row)
    is_open = codes == labels.index("open")
    lasts, position = np.unique(last[series[is_open]], return_inverse=True)
    resolved = [f"{age + 1}+" if age >= 0 else "open" for age in lasts]
    categories = sorted({*labels, *resolved} - ({"open"} - set(resolved)))
    recoded = pd.Index(categories).get_indexer(pd.Index(labels)).astype("i4")[codes]
    recoded[is_open] = pd.Index(categories).get_indexer(pd.Index(resolved))[position]
    return frame.assign(age=pd.Categorical.from_codes(recoded, pd.Index(categories)))


def _series(frame: pd.DataFrame) -> np.ndarray:
    """A number for each run of ages: the rows that agree in every key but age."""
    years = frame["year"].to_numpy()
    series: np.ndarray = (years - years.min()).astype(np.int64)
    for name in frame.columns.difference(["year", "age", "value", "flags"]):
        column = frame[name].cat
        if len(column.categories) > 1:
            series = series * len(column.categories) + column.codes.to_numpy()
            if series.max() > len(frame):
                series = pd.factorize(series)[0]
    return series
