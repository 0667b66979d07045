"""What the heading of a column says that it holds."""

import re

from popaudit.sources.options import FileMapping
from popaudit.sources.vocabulary import fold, meaning

# In "geo: Geopolitical entity" the code comes first. In "geo\time" the second part runs across.
_QUALIFIER = re.compile(r"[:\\]|/(?=[A-Z_]+$)")


def role_of(heading: str, mapping: FileMapping) -> str | None:
    """A dimension, ``value``, ``flags`` or another meaning under [heading] in vocabulary.toml."""
    for role, mapped in mapping.columns.items():
        if fold(mapped) == fold(heading):
            return role
    role = meaning("heading", heading) or meaning("heading", _QUALIFIER.split(heading)[0])
    overruled = ("geo" if role == "region" else role) in mapping.columns
    return None if overruled else role


def dimension_of(heading: str, mapping: FileMapping) -> str:
    """The name under which a column's labels go into a raw table."""
    role = role_of(heading, mapping)
    return role if role and role != "breakdown" else other_dimension(heading)


def other_dimension(heading: str) -> str:
    """The name of a dimension that popaudit does not use, which no known one can share."""
    return f"[{_QUALIFIER.split(heading)[0].strip()}]"
