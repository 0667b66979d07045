"""The wording that findings share."""

from popaudit.demography.answer import Ints
from popaudit.model.slices import BOTH, age_label

_TABLES = {
    "population.before": "population before the change of territory",
    "fertility.other": "fertility by the other age definition",
    "immigration.other": "immigration by the other age definition",
    "emigration.other": "emigration by the other age definition",
    "balance.population": "population in the balance",
    "balance.births": "births in the balance",
    "balance.deaths": "deaths in the balance",
}


def subject(table: str, sex: int = BOTH) -> str:
    """What a sentence is about: "Female emigration"."""
    name = _TABLES.get(table, table.partition(".")[0].replace("_", " "))
    who = "" if table.startswith("fertility") else ("female ", "male ", "")[sex]
    return f"{who}{name}".capitalize()


def figure(value: float) -> str:
    """A count in whole persons, or a rate with its leading digits."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.4g}"


def at_ages(span: tuple[Ints, Ints], row: int) -> str:
    first, last = int(span[0][row]), int(span[1][row])
    return f"at age {first}" if first == last else f"within ages {age_label(first, last)}"
