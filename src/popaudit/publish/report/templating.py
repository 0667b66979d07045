"""The Jinja environment, and the filters that turn figures into words."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from popaudit.indicators import COHORT_INDICATORS, INDICATORS
from popaudit.results.problems import year_ranges


def whole(count: int) -> str:
    return f"{count:,}"


def many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def decimal(value: float, digits: int = 2) -> str:
    return "none" if math.isnan(value) else f"{value:,.{digits}f}".replace("-", "\N{MINUS SIGN}")


def percent(part: float, total: float) -> str:
    """Rounded, but never to "none" or "all" when that is not so."""
    share = 100 * part / total
    if 0 < share < 1:
        return "under 1%"
    return "over 99%" if 99 < share < 100 else f"{share:.0f}%"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def dashed(text: str) -> str:
    return text.replace("-", "\N{EN DASH}")


def years(found: Sequence[int]) -> str:
    return dashed(year_ranges(found))


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def in_sentence(title: str) -> str:
    """A title without its capital, unless it opens with an abbreviation."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def setting(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(setting, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value) or "none"


def without(mapping: Mapping[str, object], *keys: str) -> dict[str, object]:
    return {key: value for key, value in mapping.items() if key not in keys}


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    jinja.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    jinja.globals |= {"INDICATORS": INDICATORS, "COHORT_INDICATORS": COHORT_INDICATORS}
    filters = (dashed, decimal, in_sentence, listed, many, percent, sentence, setting, whole, without, years)
    jinja.filters |= {function.__name__: function for function in filters}
    return jinja
