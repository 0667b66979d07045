"""What the heading of a column says that it holds."""

import re

from popaudit.sources.options import FileMapping
from popaudit.sources.vocabulary import fold, meaning, one_line, without_footnote

DIMENSIONS = ("geo", "region", "year", "sex", "age")
"""The roles by which a row is known to be a header."""

# "geo: Geopolitical entity", "Sex [SEX]", "GEO (Labels)", "GEO(L)", "AGE_LABEL", "sex_code"
_QUALIFIER = re.compile(
    r":.*|\s*\[\w+\]$|\s*\((?:labels?|codes?|l)\)|[ _](?:label|code|name)$", re.I
)
_UNNAMED = re.compile(r"unnamed: \d+|\.\.\.\d+|__index_level_\d+__", re.I)


def corner(heading: str) -> tuple[str, str]:
    """What runs down and what runs across, from ``geo\\time`` or ``GEO/AGE``."""
    down, *rest = map(str.strip, re.split(r"[\\/]", heading, maxsplit=1))
    is_corner = rest and ("\\" in heading or heading.isupper() or meaning("heading", rest[0]))
    is_twice_named = (
        rest and _known(down) in ("geo", "region") and _known(rest[0]) in ("geo", "region")
    )
    return (down, rest[0]) if is_corner and not is_twice_named else (heading, "")


def _known(heading: str) -> str | None:
    bare = _QUALIFIER.sub("", without_footnote(heading[:200]))
    return meaning("heading", heading) or meaning("heading", bare)


def role_of(heading: str, mapping: FileMapping) -> str | None:
    """A dimension, ``value``, ``flags`` or another meaning under [heading] in vocabulary.toml."""
    for mapped_role, mapped in mapping.columns.items():
        if fold(mapped) in (fold(heading), fold(corner(heading)[0])):
            return mapped_role
    role = _known(heading) or _known(corner(heading)[0]) or _known(heading.partition("/")[0])
    overruled = ("geo" if role == "region" else role) in mapping.columns
    return None if overruled else role


def dimension_of(heading: str, mapping: FileMapping) -> str:
    """The name under which a column's labels go into a raw table."""
    role = role_of(heading, mapping)
    return role if role and role not in ("breakdown", "remark") else other_dimension(heading)


def other_dimension(heading: str) -> str:
    """The name of a dimension that popaudit does not use, which no known one can share."""
    return f"[{one_line(_QUALIFIER.sub('', corner(heading)[0][:200]))}]"


def is_other(dimension: str) -> bool:
    return dimension.startswith("[")


def is_blank(heading: str) -> bool:
    """Empty, or what pandas and R put in the place of an empty heading."""
    return not heading or bool(_UNNAMED.fullmatch(heading))
