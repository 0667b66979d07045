"""Labels that run across a table: ``2020``, ``85+``, ``Males``, ``Deaths``, ``women_2020``."""

import re
from collections import Counter
from functools import lru_cache

from popaudit.sources import limits
from popaudit.sources.options import FileMapping
from popaudit.sources.vocabulary import (
    age_label,
    fold,
    is_total,
    life_table_function,
    meaning,
    table_named,
    without_footnote,
    without_phrases,
    year_label,
)

Reading = dict[str, str]
"""A label for each dimension that a heading gives. Three further keys: TOTAL, ROLE and REST."""

TOTAL = "total"
"""The heading is the total of whichever dimension its neighbours give."""
ROLE = "role"
"""``value`` or ``flags``, as in ``2020_flag``."""
REST = "[heading]"
"""Words that are not understood."""

_YEAR = re.compile(r"(?<![\d.-])(?:1[5-9]|2[0-2])\d\d(?![\d.-])")


def read_heading(heading: str, mapping: FileMapping) -> Reading:
    for dimension, meanings in mapping.labels.items():
        if dimension not in ("value", "flags") and fold(heading) in map(fold, meanings):
            return {dimension: heading}
    return dict(_read(heading[:200]))


def leading_dimension(readings: list[Reading]) -> str | None:
    """The dimension that most headings give, the one that varies most if there is a tie."""
    counts = Counter(name for reading in readings for name in reading.keys() - {TOTAL, ROLE, REST})

    def rank(name: str) -> tuple[int, int, str]:
        return counts[name], len({reading.get(name) for reading in readings}), name

    return max(counts, key=rank, default=None)


@lru_cache(maxsize=4096)
def _read(heading: str) -> Reading:
    if not heading:
        return {}
    if whole := _single(heading):
        return whole
    reading: Reading = {}
    rest = without_footnote(heading).replace("_", " ")
    if len(years := _YEAR.findall(rest)) == 1:
        reading["year"], rest = years[0], _YEAR.sub(" ", rest)
    rest = rest.strip(" ,;:-/")
    if part := _single(rest):
        return part | reading
    tokens = re.findall(r"[^\W\d]+", rest)
    sexes = [token for token in tokens if meaning("sex", token) in ("F", "M")]
    if len(sexes) == 1:
        reading["sex"], rest = sexes[0], re.sub(rf"(?<![^\W\d]){sexes[0]}(?![^\W\d])", " ", rest)
    if table := table_named(rest):
        # What else it says is looked at with the titles: "on 31 December", "in thousands".
        age = without_phrases("table", rest).strip(" ,;:()")
        return reading | {"table": table} | ({"age": age} if _is_age(age) else {})
    rest = " ".join(rest.split()).strip(" ,;:-/()")
    return (_single(rest) or {REST: rest} if rest else {}) | reading


def _single(text: str) -> Reading:
    """The reading of a text that is one label and nothing else."""
    if (role := meaning("heading", text)) in ("value", "flags"):
        return {ROLE: role}
    if is_total(text):
        return {TOTAL: text}
    if year_label(text) and _YEAR.search(text.replace("-", " ").replace(".", " ")):
        return {"year": text}
    if meaning("sex", text):
        return {"sex": text}
    if _is_age(age := re.sub(r"^X(?=\d+$)", "", text)):  # R puts an X before a number
        return {"age": age}
    is_item = meaning("balance", text) and not table_named(text)
    return {"measure": text} if is_item or life_table_function(text) or fold(text) == "lx" else {}


def _is_age(text: str) -> bool:
    age = age_label(text)
    return bool(age) and all(int(n) <= limits.OLDEST_AGE for n in re.findall(r"\d+", age or ""))
