"""SDMX-CSV 1.0 and 2.0: with codes, with labels, with ``code:label``, or with both in pairs."""

import re

from popaudit.sources.column import Column
from popaudit.sources.datasets import bare_code
from popaudit.sources.headings import dimension_of, is_blank, role_of
from popaudit.sources.melt import Plan, melt
from popaudit.sources.options import FileMapping
from popaudit.sources.problems import Note, Unreadable, listed
from popaudit.sources.raw import Description, RawTable
from popaudit.sources.sheets import Row, Sheet, sheet_row
from popaudit.sources.vocabulary import date_of, words

_ABOUT = {
    "dataflow": "identifier",
    "structure id": "identifier",
    "structure name": "title",
    "last update": "updated",
    "action": "action",
}
_CODE_AND_LABEL = re.compile(r"([\w$@.+-]+) ?:.*", re.S)


def parse(sheet: Sheet, mapping: FileMapping, note: Note) -> RawTable | None:
    if (index := sheet_row(sheet, _is_header)) is None:
        return None
    row = sheet.head[index]
    codes = _codes(row)
    plan = Plan(index, {}, [codes.index("obs value")])
    # With paired columns, each code after STRUCTURE_NAME is followed by its label.
    first = codes.index("structure name") + 1 if "structure name" in codes else len(row)
    first += codes[first : first + 1] == ["action"]
    is_paired = _is_paired(row[first:])
    for position, code in enumerate(codes):
        is_label = is_paired and position > first and (position - first) % 2 == 1
        if is_label or is_blank(row[position]) or code in ("structure", "obs value"):
            continue
        name = _ABOUT.get(code) or dimension_of(row[position], mapping)
        if role_of(row[position], mapping) == "flags":
            plan.flags.append([position])
        elif name in plan.labels:
            raise Unreadable(f"two columns give the {name}")
        else:
            plan.labels[name] = position

    raw = melt(sheet, plan, Description("SDMX-CSV"), note)
    _describe(raw)
    raw.labels = {name: labels.map(_code) for name, labels in raw.labels.items()}
    raw.flags = [flags.map(_code) for flags in raw.flags]
    return raw


def _codes(header: Row) -> list[str]:
    return [words(re.split(r"[:\[]", cell)[0]) for cell in header]


def _is_header(row: Row) -> bool:
    codes = _codes(row)
    return "obs value" in codes and ("dataflow" in codes or "structure id" in codes)


def _is_paired(headings: list[str]) -> bool:
    """Codes have no spaces and come in one letter case; the labels between them do not."""
    return any(" " in heading and ":" not in heading for heading in headings[1::2]) and not any(
        " " in heading for heading in headings[::2]
    )


def _describe(raw: RawTable) -> None:
    """Move the columns that describe the data set from the labels to the description."""
    identifiers, titles, dates, actions = (
        raw.labels.pop(name, Column.constant(""))
        for name in ("identifier", "title", "updated", "action")
    )
    datasets = {bare_code(text.partition(")")[0]) for text in identifiers.texts}
    if len(datasets) > 1:
        raise Unreadable(f"it mixes the data sets {listed(sorted(datasets))}")
    if (deleted := actions.where(lambda action: action.upper() == "D")).any():
        raise Unreadable("the row deletes an observation (ACTION is D)", raw.place_of(deleted))
    about = raw.about
    about.dataset = datasets.pop()
    about.captions = [titles.texts[0], identifiers.texts[0].partition(")")[2]]
    about.updated = max(filter(None, map(date_of, dates.texts)), default=None)
    agency = identifiers.texts[0].upper().partition(":")[0]
    about.simulated = agency == "SIMULATED"
    about.coded = agency in ("ESTAT", "SIMULATED")
    about.producer = "eurostat" if agency == "ESTAT" else "other"


def _code(label: str) -> str:
    match = _CODE_AND_LABEL.fullmatch(label)
    return match[1] if match and not label.endswith(":00") else label
