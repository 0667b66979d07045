"""From a check's evidence to its findings, what they cover, and how much was tested."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from popaudit.demography.answer import Bools, Ints
from popaudit.model.panel import Panel
from popaudit.model.reported import input_table
from popaudit.model.slices import age_label

from .covers import NO_COVERS, CoverTable, cover_table, sex_bits
from .evidence import INFO, PASSED, WARNING, Check, Evidence
from .words import at, sentence

_MOST_SENTENCES = 4


class Finding(NamedTuple):
    """A row of the findings table with severity as a number, and what the gate needs of it."""

    id: str
    check: str
    row: int
    severity: int
    table: str
    sex: str
    age: str
    observed: float
    limit: float
    unit: str
    message: str
    title: str
    kind: str


@dataclass(frozen=True)
class Outcome:
    """What one check found. All the evidence on a population and year makes one finding."""

    check: Check
    tested: Bools
    severity: Ints
    findings: list[Finding]
    covers: CoverTable
    """``finding`` is here a position in this check's own findings."""
    untested: Mapping[str, Bools]
    """For each table that the check guards: the rows in which it could not test it."""
    corroborated: Mapping[str, Bools]


def outcome(check: Check, evidence: Sequence[Evidence], panel: Panel, least: int) -> Outcome:
    applies = panel.is_kind(*check.kinds)
    tested, grades = np.zeros(len(panel), dtype=bool), [np.full(len(panel), PASSED)]
    for each in evidence:
        tested |= each.tested & applies
        grades.append(np.where(each.tested & applies, each.severity, PASSED))
    severity = np.max(grades, axis=0)
    rows = np.flatnonzero(severity >= least)
    grade = np.stack([each[rows] for each in grades])[1:]
    return Outcome(
        check,
        tested,
        severity,
        _findings(check, evidence, grade, rows, panel),
        _covers(evidence, grade, rows, panel),
        {table: applies & ~_tested_in(table, evidence) for table in check.guards},
        {
            table: agrees & (severity < WARNING)
            for each in evidence
            for table, agrees in each.corroborates.items()
        },
    )


def _tested_in(table: str, evidence: Sequence[Evidence]) -> Bools:
    about = [each for each in evidence if table in (each.table, *(c.table for c in each.covered()))]
    return np.asarray(np.any([each.tested for each in about or evidence], axis=0))


def _findings(
    check: Check, evidence: Sequence[Evidence], grade: Ints, rows: Ints, panel: Panel
) -> list[Finding]:
    # The first of the gravest pieces of evidence speaks for the finding.
    order = np.argsort(-grade, axis=0, kind="stable").T
    counts, severities = (grade > PASSED).sum(axis=0), grade.max(axis=0, initial=PASSED)
    findings = []
    for row, ranked, count, severity in zip(
        *(each.tolist() for each in (rows, order, counts, severities)), strict=True
    ):
        pieces = [evidence[index] for index in ranked[:count]]
        lead, geo, year = pieces[0], panel.geo[row], panel.year[row]
        sentences = list(dict.fromkeys(sentence(piece, row) for piece in pieces))
        if len(sentences) > _MOST_SENTENCES:
            sentences[_MOST_SENTENCES:] = [f"And {len(sentences) - _MOST_SENTENCES} more."]
        sexes = {piece.sex for piece in pieces if piece.table == lead.table}
        advice = [check.advice] if severity >= WARNING else []
        findings.append(
            Finding(
                id=f"{check.code}-{quote(geo, safe='')}-{year}",
                check=check.id,
                row=row,
                severity=severity,
                table=input_table(lead.table),
                sex=lead.sex if len(sexes) == 1 else "",
                age=age_label(*(int(at(age, row)) for age in lead.ages)),
                observed=float(at(lead.observed, row)),
                limit=at(lead.limit, row) if severity > INFO else np.nan,
                unit=lead.unit,
                message=" ".join(sentences + advice).strip(),
                title=check.title,
                kind=check.kind,
            )
        )
    return findings


def _covers(evidence: Sequence[Evidence], grade: Ints, rows: Ints, panel: Panel) -> CoverTable:
    parts = [NO_COVERS]
    for each, severity in zip(evidence, grade, strict=True):
        failed = np.flatnonzero(severity >= WARNING)
        for cover in each.covered() if len(failed) else ():
            finding = failed if cover.where is None else failed[cover.where[rows[failed]]]
            found_in, (first, last) = rows[finding], cover.ages
            parts.append(
                cover_table(
                    panel.rows(panel.geo_index[found_in], panel.year[found_in] + cover.year),
                    finding=finding,
                    table=cover.table,
                    sexes=sex_bits(cover.sexes),
                    first_age=at(first, found_in),
                    last_age=at(last, found_in),
                    severity=np.minimum(severity[finding], cover.at_most),
                    off_by=at(cover.off_by, found_in),
                )
            )
    return np.concatenate(parts, dtype=NO_COVERS.dtype)
