"""``read`` and ``fetch``, and how the other functions get their inputs."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from popaudit.audit.evidence import Check
from popaudit.errors import SettingsError
from popaudit.results.analysis import Analysis, Progress, Selection, analyse
from popaudit.settings import Config, Settings, load_settings, validated
from popaudit.sources.observations import Observations
from popaudit.sources.reading import Input, read_inputs

Inputs: TypeAlias = Input | Sequence[Input] | None
Geos: TypeAlias = str | Sequence[str] | None
YearRange: TypeAlias = int | str | tuple[int, int] | None


def silent(line: str) -> None:
    """The default for ``progress``."""


def read(
    inputs: Input | Sequence[Input],
    *,
    table: str | None = None,
    config: Config = None,
    progress: Progress = silent,
) -> pd.DataFrame:
    """The inputs as popaudit understands them, before any check.

    The columns are table, geo, year, sex, age, value and flags, followed by those that only some
    tables have: agedef, partner, measure and territory. If any input is simulated, a last column
    says so, and marks whatever is made from the result. The arguments are ``run``'s.
    """
    parts = observations(inputs, load_settings(config), table, progress)
    frame = pd.concat([part.frame.assign(table=part.table) for part in parts], ignore_index=True)
    labels = frame.columns.difference(["year", "value"])
    frame = frame.astype({"year": "int64", **dict.fromkeys(labels, "str")}).fillna(
        dict.fromkeys(labels, "")
    )
    if any(simulated := [part.source.simulated for part in parts]):
        frame["simulated"] = np.repeat(simulated, [len(part.frame) for part in parts])
    return frame[["table", *frame.columns.drop("table")]]


def fetch(
    out: str | os.PathLike[str],
    *,
    geo: Geos = None,
    years: YearRange = None,
    config: Config = None,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Download the Eurostat tables that ``run`` needs. Returns each file's URL, date and hash."""
    from popaudit.sources import eurostat_api

    wanted, options = _selection(geo, years), load_settings(config).fetch
    return eurostat_api.fetch(
        out, geo=wanted.geo, years=wanted.years, options=options, progress=progress
    )


def observations(
    inputs: Inputs, settings: Settings, table: str | None, progress: Progress
) -> list[Observations]:
    if inputs is None:
        from popaudit.example import built_in

        progress("No input is given, so this is the built-in example, of simulated data")
        with TemporaryDirectory() as folder:
            return read_inputs(built_in().write(Path(folder)), progress=progress)
    given = [inputs] if isinstance(inputs, str | os.PathLike | pd.DataFrame) else list(inputs)
    if not given:
        raise SettingsError("the list of inputs is empty; pass None for the built-in example")
    return read_inputs(given, settings.read, table=table, progress=progress)


def audited(
    inputs: Inputs,
    geo: Geos,
    years: YearRange,
    config: Config,
    overrides: Mapping[str, Any],
    table: str | None,
    extra_checks: Sequence[Check],
    progress: Progress,
) -> Analysis:
    settings = load_settings(config, **overrides)
    return analyse(
        lambda: observations(inputs, settings, table, progress),
        *(settings, _selection(geo, years), extra_checks, config, progress),
    )


def _selection(geo: Geos, years: YearRange) -> Selection:
    return validated(Selection, {"geo": geo, "years": years}, "argument")
