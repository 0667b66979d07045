"""The indicators, computed for every row that has their inputs and passed through the gate."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from popaudit.audit.gate import STATUSES
from popaudit.demography.answer import Answer, Bools, Ints
from popaudit.demography.stationary import VERDICTS
from popaudit.indicators import COHORT_INDICATORS, INDICATORS, VERDICT, CohortIndicator, Indicator
from popaudit.indicators.indicator import Measure, evaluate
from popaudit.model.quantity import Case, available
from popaudit.model.slices import SEXES

from .analysis import Analysis

_CHUNK = 1024  # Rows at a time: their life tables then stay small, however many regions there are.


def indicator_tables(analysis: Analysis) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The indicators, and the long-run verdicts."""
    wanted = analysis.selected & analysis.data.panel.is_kind("country", "region")
    entries = [
        ({"indicator": indicator.name, "basis": basis}, measure, rows & wanted)
        for indicator in (*INDICATORS.values(), VERDICT)
        for basis, measure, rows in _bases(analysis, indicator)
    ]
    table = _table(analysis, entries)
    is_verdict = table["indicator"] == VERDICT.name
    verdicts = table[is_verdict].drop(columns="indicator").rename(columns={"value": "verdict"})
    verdicts["verdict"] = (
        verdicts["verdict"].map(dict(enumerate(VERDICTS))).astype("str").fillna("")
    )
    return table[~is_verdict], verdicts


def cohort_table(analysis: Analysis) -> pd.DataFrame:
    entries = [
        (
            {"sex": sex, "age": age, "indicator": indicator.name},
            measure,
            available(analysis.data, measure) & analysis.with_cohorts,
        )
        for indicator, sex, age, measure in cohort_measures(analysis)
    ]
    return _table(analysis, entries).rename(columns={"year": "cohort"})


def cohort_measures(analysis: Analysis) -> Iterator[tuple[CohortIndicator, str, int, Measure]]:
    cohorts = analysis.settings.cohorts
    for sex in sorted(set(cohorts.sexes)):
        for age in sorted(set(cohorts.ages)):
            for indicator in COHORT_INDICATORS.values():
                if sex in indicator.sexes:
                    yield indicator, sex, age, indicator.at(SEXES.index(sex), age)


def _bases(analysis: Analysis, indicator: Indicator) -> Iterator[tuple[str, Measure, Bools]]:
    known = {basis: available(analysis.data, measure) for basis, measure in indicator.bases.items()}
    if "estimated" in known:  # Nothing is borrowed where the population's own figures suffice.
        known["estimated"] = known["estimated"] & ~known["reported"]
    return ((basis, indicator.bases[basis], rows) for basis, rows in known.items())


def _table(
    analysis: Analysis, entries: list[tuple[dict[str, Any], Measure, Bools]]
) -> pd.DataFrame:
    """One table for all entries, ordered by population and year, and then as the entries are."""
    answers = _evaluate(analysis, [(measure, rows) for _, measure, rows in entries])
    rows = [np.flatnonzero(selected) for *_, selected in entries]
    judged = [
        analysis.gate.judge(measure.inputs, where, result)
        for (_, measure, _), where, result in zip(entries, rows, answers, strict=True)
    ]
    row: Ints = np.concatenate(rows)
    order = np.argsort(row, kind="stable")
    entry = np.repeat(np.arange(len(entries)), [len(each) for each in rows])[order]
    keys = pd.DataFrame([labels for labels, *_ in entries])
    keys = keys.astype(dict.fromkeys(keys.select_dtypes("str").columns, "category"))

    def numbers(name: str) -> np.ndarray:
        return np.concatenate([each[name] for each in judged])[order]

    def texts(name: str) -> pd.Series:
        text = pa.concat_arrays([each[name] for each in judged])
        return pd.Series(text.dictionary_encode().take(order).to_pandas())

    return pd.DataFrame(
        {
            **analysis.located(row[order]),
            **keys.iloc[entry].reset_index(drop=True),
            "value": numbers("value"),
            "status": pd.Categorical.from_codes(numbers("status"), pd.Index(STATUSES)),
            "reason": texts("reason"),
            "findings": texts("findings"),
        }
    )


def _evaluate(analysis: Analysis, entries: list[tuple[Measure, Bools]]) -> list[Answer]:
    # Rows that have the same inputs go into the same chunks, so that few are computed in vain.
    count = np.sum([rows for _, rows in entries], axis=0)
    order = np.argsort(count, kind="stable")[(count == 0).sum() :]
    answers = [
        Answer(np.full(len(count), np.nan), np.full(len(count), "", object)) for _ in entries
    ]
    for start in range(0, len(order), _CHUNK):
        case = Case(analysis.data, order[start : start + _CHUNK])
        for (measure, rows), (value, reason) in zip(entries, answers, strict=True):
            if rows[case.rows].any():
                value[case.rows], reason[case.rows] = evaluate(case, measure)
    return [
        Answer(each.value[rows], each.reason[rows])
        for each, (_, rows) in zip(answers, entries, strict=True)
    ]
