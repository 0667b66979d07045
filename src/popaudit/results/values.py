"""The indicators, computed for every row that has their inputs and passed through the gate."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from popaudit.audit.covers import Touches
from popaudit.audit.evidence import ERROR, PASSED, WARNING
from popaudit.demography.answer import Answer, Bools, Ints
from popaudit.demography.stationary import VERDICTS
from popaudit.indicators import COHORT_INDICATORS, INDICATORS, VERDICT, CohortIndicator
from popaudit.indicators.indicator import Indicator, Measure, evaluate
from popaudit.indicators.scales import Scale
from popaudit.model.panel import NO_ROW
from popaudit.model.quantity import Account, Calculation, available
from popaudit.model.slices import SEXES
from popaudit.results.gate import STATUSES

from .selection import Gated
from .trials import trial_accounts

_CHUNK = 1024  # Rows at a time: their life tables then stay small, however many regions there are.
_FEW = 100


class Entry(NamedTuple):
    """An indicator on one basis, or at one sex and age, and the rows that get a value."""

    labels: dict[str, Any]
    measure: Measure
    scale: Scale
    rows: Bools


def observed_tables(gated: Gated) -> dict[str, pd.DataFrame]:
    """The indicators, the cohort measures and the long-run verdicts."""
    indicators, cohorts, verdicts = value_tables(
        gated,
        _period_entries(gated, INDICATORS.values()),
        _cohort_entries(gated),
        _period_entries(gated, [VERDICT]),
    )
    named = verdicts.pop("value").map(dict(enumerate(VERDICTS))).astype("str").fillna("")
    return {
        "indicators": indicators,
        "cohort_replacement": cohorts.rename(columns={"year": "cohort"}),
        "verdicts": verdicts.assign(verdict=named),
    }


def _period_entries(gated: Gated, indicators: Iterable[Indicator]) -> list[Entry]:
    wanted = gated.selected & gated.account.panel.is_kind("country", "region")
    return [
        Entry(
            {"indicator": indicator.name, "basis": basis},
            measure,
            indicator.scale,
            indicator.known(gated.account, basis) & wanted,
        )
        for indicator in indicators
        for basis, measure in indicator.bases.items()
    ]


def _cohort_entries(gated: Gated) -> list[Entry]:
    return [
        Entry(
            {"sex": sex, "age": age, "indicator": indicator.name},
            measure,
            indicator.scale,
            available(gated.account, measure) & gated.with_cohorts,
        )
        for indicator, sex, age, measure in cohort_measures(gated)
    ]


def cohort_measures(gated: Gated) -> Iterator[tuple[CohortIndicator, str, int, Measure]]:
    cohorts = gated.settings.cohorts
    for sex in sorted(set(cohorts.sexes)):
        for age in sorted(set(cohorts.ages)):
            for indicator in COHORT_INDICATORS.values():
                if sex in indicator.sexes:
                    yield indicator, sex, age, indicator.at(SEXES.index(sex), age)


def value_tables(gated: Gated, *tables: list[Entry]) -> list[pd.DataFrame]:
    """A table for each list of entries. They are worked out together, since they share their
    life tables and their trial accounts."""
    entries = [entry for table in tables for entry in table]
    rows = [np.flatnonzero(each.rows) for each in entries]
    answers = _evaluate(gated.account, entries, rows)
    touches = [
        gated.gate.touching(each.measure.inputs, at) for each, at in zip(entries, rows, strict=True)
    ]
    harmless = _harmless(gated, entries, rows, answers, touches)
    judged = (
        _judged(gated, *each)
        for each in zip(entries, rows, answers, touches, harmless, strict=True)
    )
    return [_table(gated, table, list(islice(judged, len(table)))) for table in tables]


def _table(gated: Gated, entries: list[Entry], judged: list[dict[str, Any]]) -> pd.DataFrame:
    """Ordered by population and year, and then as the entries are."""
    rows = [np.flatnonzero(each.rows) for each in entries]
    row: Ints = np.concatenate(rows)
    order = np.argsort(row, kind="stable")
    entry = np.repeat(np.arange(len(entries)), [len(each) for each in rows])[order]
    keys = pd.DataFrame([each.labels for each in entries])
    keys = keys.astype(dict.fromkeys(keys.select_dtypes("str").columns, "category"))

    def numbers(name: str) -> np.ndarray:
        return np.concatenate([each[name] for each in judged])[order]

    def texts(name: str) -> pd.Series:
        text = pa.concat_arrays([each[name] for each in judged])
        return pd.Series(text.dictionary_encode().take(order).to_pandas())

    return pd.DataFrame(
        {
            **gated.located(row[order]),
            **keys.iloc[entry].reset_index(drop=True),
            "value": numbers("value"),
            "status": pd.Categorical.from_codes(numbers("status"), pd.Index(STATUSES)),
            "reason": texts("reason"),
            "findings": texts("findings"),
            **gated.assurance.of(numbers("known"), numbers("doubted")),
        }
    )


def _judged(
    gated: Gated, entry: Entry, rows: Ints, result: Answer, touches: Touches, harmless: Ints
) -> dict[str, Any]:
    judged = gated.gate.judge(touches, entry.scale.meaningful(result), harmless)
    return judged | {"known": gated.assurance.known_of(entry.measure.inputs, rows)}


def _harmless(
    gated: Gated,
    entries: list[Entry],
    rows: list[Ints],
    answers: list[Answer],
    touches: list[Touches],
) -> list[Ints]:
    """For each value: the severity of the findings that cannot move it beyond its tolerance."""
    hinges = [gated.gate.hinges_on(each, len(at)) for each, at in zip(touches, rows, strict=True)]
    panel = gated.account.panel
    for severity in (WARNING, ERROR):
        weighed = [np.flatnonzero(each == severity) for each in hinges]
        doubted = panel.mask(np.concatenate(list(map(np.take, rows, weighed))))
        for trial, in_trial in trial_accounts(gated.audit, severity, doubted):
            place = panel.places(in_trial)
            tried = [at[place[own[at]] != NO_ROW] for own, at in zip(rows, weighed, strict=True)]
            there = [place[each] for each in map(np.take, rows, tried)]
            for entry, given, moved, hinge, at in zip(
                entries, answers, _evaluate(trial, entries, there), hinges, tried, strict=True
            ):
                hinge[at[~entry.scale.tolerates(given.value[at], moved.value)]] = PASSED
    return hinges


def _evaluate(account: Account, entries: list[Entry], rows: list[Ints]) -> list[Answer]:
    """Each entry's answers in the given rows."""
    answers = [Answer(np.empty(len(each)), np.empty(len(each), object)) for each in rows]
    for chunk, wanted in _chunks(entries, rows):
        calculation, place = Calculation(account, chunk), account.panel.places(chunk)
        for at in wanted:
            if (here := place[rows[at]] != NO_ROW).any():
                result, there = evaluate(calculation, entries[at].measure), place[rows[at][here]]
                answers[at].value[here] = result.value[there]
                answers[at].reason[here] = result.reason[there]
    return answers


def _chunks(entries: list[Entry], rows: list[Ints]) -> Iterator[tuple[Ints, list[int]]]:
    """Rows to work out together, and the entries to work out in them.

    So that little is computed in vain, periods are kept apart from cohorts and rare entries from
    common ones, and the rows that have the same entries stay together.
    """
    alike = defaultdict(list)
    for at, (entry, own) in enumerate(zip(entries, rows, strict=True)):
        alike[tuple(entry.labels), len(own) < _FEW].append(at)
    for wanted in alike.values():
        count = np.bincount(np.concatenate([rows[at] for at in wanted]))
        order = np.argsort(count, kind="stable")[(count == 0).sum() :]
        for start in range(0, len(order), _CHUNK):
            yield order[start : start + _CHUNK], wanted
