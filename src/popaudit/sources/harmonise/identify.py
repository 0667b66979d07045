"""Which table a raw table is."""

from popaudit.schemas import table_names
from popaudit.sources.column import Column
from popaudit.sources.datasets import TABLE_OF, dataset_in_name
from popaudit.sources.harmonise.captions import columns_to_map, titles_of
from popaudit.sources.harmonise.request import Request
from popaudit.sources.problems import NotData, Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import (
    exact_table,
    life_table_function,
    meaning,
    mentions,
    table_named,
    words,
)

_LEFT_OUT = "\0"
_BY_PARTNER = {"immigration": "immigration_by_origin", "emigration": "emigration_by_destination"}


def identify(raw: RawTable, request: Request) -> Column:
    """The table of each cell.

    A mapping outranks what the file states, that outranks ``--table``, and a guess from the words
    of a heading, a title or the file's name comes last.
    """
    about = raw.about
    if not about.dataset and not about.table and "table" not in raw.labels:
        code = dataset_in_name(request.name)
        if code in TABLE_OF or about.producer == "eurostat":
            about.dataset = code
    stated = about.table or TABLE_OF.get(about.dataset)
    if not stated and not about.coded:
        _look_at_indicators(raw, request)
    if "table" in raw.labels:
        known = {words(name): name for name in table_names("inputs")}
        tables = raw.labels.pop("table").map(
            lambda label: known.get(words(label)) or table_named(label) or label
        )
        if (unknown := ~tables.where({*known.values(), _LEFT_OUT}.__contains__)).any():
            label, place = raw.first(tables, unknown)
            raise Unreadable(f"{quoted(label)} is not a table that popaudit knows", place)
        tables = tables.map(lambda table: "" if table == _LEFT_OUT else table)
    else:
        table = request.mapping.table or stated or _unstated(raw, request)
        if request.named and request.table not in (None, table):
            request.note(f"read as {table}, since --table is only for files that do not say")
        tables = Column.constant(table)
    if "balance" in tables.texts and "measure" not in raw.labels and _says_net_migration(raw):
        raw.labels["measure"] = tables.map(lambda name: "net_migration" * (name == "balance"))
    if "partner" in raw.labels and not raw.labels["partner"].equals("").any():
        return tables.map(lambda table: _BY_PARTNER.get(table, table))
    return tables


def _look_at_indicators(raw: RawTable, request: Request) -> None:
    """An office's "Indicator" column names the table, or a different table in different rows."""
    if "measure" not in raw.labels or "table" in raw.labels:
        return
    indicators = [text for text in raw.labels["measure"].texts if text]
    raw.about.captions[:0] = indicators if len(indicators) == 1 else []
    named = {text: table for text in indicators if (table := exact_table(text))}
    if len(indicators) > 1 and named and not request.mapping.table and not _by_life_table(raw):
        if others := [text for text in indicators if text not in named]:
            request.note(f"left out the indicators {listed(others)}")
        raw.about.captions += list(named)
        raw.labels["table"] = raw.labels.pop("measure").map(lambda text: named.get(text, _LEFT_OUT))


def _says_net_migration(raw: RawTable) -> bool:
    return any("net migration" in words(text) for text in raw.about.captions)


def _by_life_table(raw: RawTable) -> bool:
    return any(map(life_table_function, raw.texts("measure")))


def _unstated(raw: RawTable, request: Request) -> str:
    about = raw.about
    if about.dataset and about.producer == "eurostat" and not (request.named and request.table):
        title = next((f" ({caption})" for caption in about.captions if caption), "")
        raise NotData(f"Eurostat's data set {about.dataset}{title} is not one that popaudit uses")
    guess = _by_dimensions(raw) or _by_captions([*titles_of(raw), request.name.rpartition("/")[2]])
    # In a folder, --table must not turn the births.csv next to an unclear file into deaths.
    if table := (request.table or guess) if request.named else (guess or request.table):
        return table
    if about.coded and not {"age", "sex", "measure"} & set(raw.labels):
        raise NotData("it is a Eurostat table with no age, sex or demographic indicator")
    is_demographic = {"year", "age", "sex"} & set(raw.labels)
    raise (Unreadable if is_demographic else NotData)(
        "it does not say what it holds, and no --table was given",
        mapping=f'table = "population"  # one of {", ".join(table_names("inputs"))}'
        + columns_to_map(raw),
    )


def _by_captions(captions: list[str]) -> str | None:
    """What the first caption to speak of it says, unless another makes that "infant deaths"."""
    spoken = [mentions("table", caption) for caption in captions]
    table = next((table_named(c) for c, said in zip(captions, spoken, strict=True) if said), None)
    return None if any({table, "doubt"} <= said for said in spoken) else table


def _by_dimensions(raw: RawTable) -> str | None:
    """Population and deaths have the same dimensions, as do the two flows. Others stand out."""
    labels = raw.labels
    if _by_life_table(raw):
        by_cohort = any("cohort" in words(caption) for caption in raw.about.captions)
        return "cohort_life_table" if by_cohort else "life_table"
    if "age" not in labels and any(meaning("balance", text) for text in raw.texts("measure")):
        return "balance"
    if (
        raw.about.producer == "eurostat"
        and {"age", "agedef"} <= set(labels)
        and "sex" not in labels
    ):
        return "fertility"
    return None
