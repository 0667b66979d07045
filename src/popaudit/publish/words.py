"""Numbers and lists in running text."""

import math
from collections.abc import Sequence


def figure(value: float) -> str:
    """Whole persons, or six significant digits."""
    if math.isnan(value):
        return "no value"
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.6g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 8) -> str:
    """As in "a, b and c", or "a, b and 7 more"."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
