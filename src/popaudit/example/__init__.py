"""A simulator of invented populations, and the built-in example that is made with it.

conditions.py gives each ``Population`` its rates, year by year, from the age profiles of
schedules.py; faults.py plants problems in them; history.py draws the people who live under them;
datasets.py and export.py publish the result as Eurostat would. countries.py is the example.
"""

from popaudit.example.conditions import Population
from popaudit.example.countries import (
    PLANTED,
    REFERENCE_PARTNERS,
    Planted,
    built_in,
    write_example,
)
from popaudit.example.simulation import Simulation, simulate

__all__ = [
    "PLANTED",
    "REFERENCE_PARTNERS",
    "Planted",
    "Population",
    "Simulation",
    "built_in",
    "simulate",
    "write_example",
]
