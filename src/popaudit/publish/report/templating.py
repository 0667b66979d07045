"""The Jinja environment, and the filters that turn figures into words."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from jinja2.ext import Extension

from popaudit.results.problems import year_ranges

from ..words import counted, listed

_MOST_STRETCHES = 10


def whole(count: int) -> str:
    return f"{count:,}"


def decimal(value: float, digits: int = 2) -> str:
    return "none" if math.isnan(value) else f"{value:,.{digits}f}".replace("-", "\N{MINUS SIGN}")


def percent(part: float, total: float) -> str:
    """Rounded, but never to "none" or "all" when that is not so."""
    share = 100 * part / total
    if 0 < share < 1:
        return "under 1%"
    return "over 99%" if 99 < share < 100 else f"{share:.0f}%"


def dashed(text: str) -> str:
    return text.replace("-", "\N{EN DASH}")


def years(found: Sequence[int]) -> str:
    """Stretches of years, or their count and span if they are too many to read."""
    ranges = dashed(year_ranges(found))
    if ranges.count(",") < _MOST_STRETCHES:
        return ranges
    return f"{len(set(found))} years from {min(found)} to {max(found)}"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", text, maxsplit=1)[0]


def in_sentence(title: str) -> str:
    """A title without its capital, unless it opens with an abbreviation."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def setting(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(setting, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value) or "none"


def without(mapping: Mapping[str, object], *keys: str) -> dict[str, object]:
    return {key: value for key, value in mapping.items() if key not in keys}


class _Unindent(Extension):
    """Templates are indented for their readers. Thousands of pages need not be."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        return re.sub(r"(?m)^ +", "", source)


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        extensions=[_Unindent],
        keep_trailing_newline=True,
        auto_reload=False,
        optimized=False,  # Folding constants takes longer than it saves.
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    filters = (
        counted,
        dashed,
        decimal,
        first_sentence,
        in_sentence,
        listed,
        percent,
        sentence,
        setting,
        whole,
        without,
        years,
    )
    jinja.filters |= {function.__name__: function for function in filters}
    return jinja
