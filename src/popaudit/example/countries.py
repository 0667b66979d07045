"""The built-in example: five invented countries, four of them with one planted problem each."""

import os
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from popaudit.errors import InputError
from popaudit.example import faults
from popaudit.example.conditions import Conditions, Population
from popaudit.example.simulation import Simulation, simulate

YEARS = (1980, 2023)
FLOWS_FROM = 2000
SEED = 1

COUNTRIES = (
    # Size, TFR, immigration and emigration per 1,000.
    Population("XA", 8_300_000, 1.75, 8.0, 4.0),
    Population("XB", 5_000_000, 1.45, 7.5, 4.0, relative_mortality=1.35),
    Population("XC", 10_200_000, 1.4, 6.5, 3.0, relative_mortality=1.15),
    Population("XD", 6_400_000, 1.55, 10.0, 5.0, relative_mortality=0.9),
    Population("XE", 3_100_000, 1.6, 9.5, 4.0, relative_mortality=1.25),
)

REFERENCE_PARTNERS = ("XA", "XC", "XD", "XE")
"""The countries whose arrivals the mirror check may trust."""


@dataclass(frozen=True)
class Planted:
    """A problem in the example, and the check that should find it."""

    geo: str
    check: str
    years: tuple[int, int]
    """The first and the last year, both included."""
    description: str
    fault: Callable[..., Conditions]
    """A function of faults.py that still lacks the conditions and the years."""


PLANTED = (
    Planted(
        "XB",
        "emigration_undercount",
        (2010, 2019),
        "Only a fifth of the departures are reported. The population figures stay true.",
        partial(faults.undercount_emigration, reported=0.2),
    ),
    Planted(
        "XC",
        "discontinuity",
        (1991, 1991),
        "A census lowers the population by 3% at all ages, and earlier years are not revised.",
        partial(faults.shift_stock, change=-0.03),
    ),
    Planted(
        "XD",
        "statistical_adjustment",
        (2015, 2015),
        "Immigrants aged 18 to 40 enter the population, but not the immigration figures.",
        partial(faults.shift_stock, change=0.026, ages=(18, 40)),
    ),
    Planted(
        "XE",
        "negative_cumulative_female_migration",
        (2012, 2015),
        "More young women leave than arrive. The figures are true.",
        partial(faults.drive_women_away, ages=(16, 29), factor=3.5),
    ),
)


def built_in() -> Simulation:
    """The example's simulation."""
    countries = [_with_faults(country) for country in COUNTRIES]
    return simulate(countries, YEARS, SEED, flows_from=FLOWS_FROM)


def write_example(folder: str | os.PathLike[str]) -> list[Path]:
    """Write the example's input files and a README.txt.

    Raises InputError, before anything is written, if one of them exists with another content.
    """
    files = {Path(folder, name): content for name, content in built_in().files()}
    files[Path(folder, "README.txt")] = _readme().encode()
    try:
        for path, content in files.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(path, "it exists and is not the example's; choose another folder")
        Path(folder).mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        cause = f"the example cannot be written there ({error.strerror})"
        raise InputError(error.filename or folder, cause) from None
    return list(files)


def _with_faults(country: Population) -> Population:
    own = [partial(each.fault, years=each.years) for each in PLANTED if each.geo == country.geo]
    return replace(country, faults=tuple(own))


def _readme() -> str:
    planted = {problem.geo: _describe(problem) for problem in PLANTED}
    introduction = (
        "These files describe no real place. popaudit's simulator made them, in the layout of "
        f"Eurostat's downloads. They cover {YEARS[0]}-{YEARS[1]}, with migration from "
        f"{FLOWS_FROM}. The reference partners for the mirror check are "
        f"{', '.join(REFERENCE_PARTNERS)}. This is what was planted:"
    )
    countries = [f"{each.geo}  {planted.get(each.geo, 'Nothing.')}" for each in COUNTRIES]
    return "\n\n".join(["SIMULATED DATA", textwrap.fill(introduction, 88), *countries]) + "\n"


def _describe(problem: Planted) -> str:
    years = "-".join(str(year) for year in sorted(set(problem.years)))
    return f"{problem.check} in {years}\n    {problem.description}"
