"""Which table a raw table is, and what its title says that its columns do not."""

import re

from popaudit.schemas import table_names
from popaudit.sources.column import Column
from popaudit.sources.datasets import TABLE_OF, dataset_in_name
from popaudit.sources.harmonise.request import Request
from popaudit.sources.places import known_code
from popaudit.sources.problems import NotData, Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import (
    fold,
    life_table_function,
    meaning,
    mentions,
    table_named,
    words,
)

UNNAMED = "unnamed"
"""The population of a table that names none."""

_LEFT_OUT = "\0"
_BY_PARTNER = {"immigration": "immigration_by_origin", "emigration": "emigration_by_destination"}
_SCALED = re.compile(
    r"\b(?:thousands?|millions?|tausend|milliers|per (?:1[ ,.']?0+|100[ ,.']?000|mille))\b"
    r"|(?:\bin |\bx ?|\()1[ ,.']?000\b|[('\u2019]000s?\b|‰|%"
)
_YEAR = re.compile(r"(?<!\d)(?:1[89]|20)\d\d(?!\d|-\d\d-\d\d)")
_ABOUT_THE_FILE = re.compile(
    r"\b(?:source|updated?|extracted|exported|generated|created|published|downloaded)\b|©", re.I
)
_SOME_AGES = re.compile(
    r"\b(?:aged?|under|over|at) \d{1,3}\b(?! jan|st| de[cz])|\b\d\d(?:\+| (?:years|and over))"
)
_MID_YEAR = re.compile(r"mid-? ?year|\b1(?:st)? july|\b30(?:th)? june")
_YEAR_END = re.compile(
    r"\b31(?:st|\.)? ?(?:of )?(?:de[cz]|12\b)|\bdec\w* 31\b|\byear[- ]end\b|"
    r"\bend of (?:the )?(?:year|period)|jahresende"
)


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
    named = {text: table for text in indicators if (table := meaning("table", text))}
    named = {text: table for text, table in named.items() if table != "doubt"}
    if len(indicators) > 1 and named and not request.mapping.table and not _by_life_table(raw):
        if others := [text for text in indicators if text not in named]:
            request.note(f"left out the indicators {listed(others)}")
        raw.about.captions += list(named)
        raw.labels["table"] = raw.labels.pop("measure").map(lambda text: named.get(text, _LEFT_OUT))


def _says_net_migration(raw: RawTable) -> bool:
    return any("net migration" in words(text) for text in raw.about.captions)


def _by_life_table(raw: RawTable) -> bool:
    return "measure" in raw.labels and any(map(life_table_function, raw.labels["measure"].texts))


def _unstated(raw: RawTable, request: Request) -> str:
    about = raw.about
    if about.dataset and about.producer == "eurostat" and not (request.named and request.table):
        title = next((f" ({caption})" for caption in about.captions if caption), "")
        raise NotData(f"Eurostat's data set {about.dataset}{title} is not one that popaudit uses")
    guess = _by_dimensions(raw) or _by_captions([*_titles(raw), request.name.rpartition("/")[2]])
    # In a folder, --table must not turn the births.csv next to an unclear file into deaths.
    if table := (request.table or guess) if request.named else (guess or request.table):
        return table
    if about.coded and not {"age", "sex", "measure"} & set(raw.labels):
        raise NotData("it is a Eurostat table with no age, sex or demographic indicator")
    is_demographic = {"year", "age", "sex"} & set(raw.labels)
    raise (Unreadable if is_demographic else NotData)(
        "it does not say what it holds, and no --table was given",
        mapping=f'table = "population"  # one of {", ".join(table_names("inputs"))}'
        + _columns_to_map(raw),
    )


def _titles(raw: RawTable) -> list[str]:
    return [caption for caption in raw.about.captions if not _ABOUT_THE_FILE.search(caption)]


def _by_captions(captions: list[str]) -> str | None:
    """What the first caption to speak of it says, unless another makes that "infant deaths"."""
    spoken = [mentions("table", caption) for caption in captions]
    table = next((table_named(c) for c, said in zip(captions, spoken, strict=True) if said), None)
    return None if any({table, "doubt"} <= said for said in spoken) else table


def _columns_to_map(raw: RawTable) -> str:
    """The line of a mapping for the dimensions that no column was recognised to give."""
    spare = [name[1:-1] for name in raw.labels if name.startswith("[")]
    lacking = [name for name in ("geo", "year", "sex", "age") if name not in raw.labels]
    if not spare or not lacking:
        return ""
    pairs = ", ".join(f'{name} = "HEADING"' for name in lacking)
    return f"\ncolumns = {{ {pairs} }}  # from {listed(spare, 12)}; leave out what it lacks"


def _by_dimensions(raw: RawTable) -> str | None:
    """Population and deaths have the same dimensions, as do the two flows. Others stand out."""
    labels = raw.labels
    measures = labels["measure"].texts if "measure" in labels else []
    if _by_life_table(raw):
        by_cohort = any("cohort" in words(caption) for caption in raw.about.captions)
        return "cohort_life_table" if by_cohort else "life_table"
    if "age" not in labels and any(meaning("balance", text) for text in measures):
        return "balance"
    if (
        raw.about.producer == "eurostat"
        and {"age", "agedef"} <= set(labels)
        and "sex" not in labels
    ):
        return "fertility"
    return None


def fill_from_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Take a year or a sex that has no column from the title, and say that it was done."""
    titles = _titles(raw)
    captions = [*titles, request.name.rpartition("/")[2]]
    if "year" not in raw.labels:
        years = next(filter(None, (set(_YEAR.findall(text)) for text in captions)), set())
        if len(years) != 1:
            columns = _columns_to_map(raw).lstrip() or 'columns = { year = "HEADING" }'
            mapping = f"{columns}\n# or: fixed = {{ year = 2020 }}"
            raise Unreadable("no column gives the year", mapping=mapping)
        raw.labels["year"] = Column.constant(year := years.pop())
        request.note(f"took the year {year} from its title or name")
    # In a title about births, "women" are the mothers, and the table's sex is the child's.
    if "sex" not in raw.labels and not {"births", "fertility", "balance"} & set(tables):
        sexes = next(filter(None, (mentions("sex", text) - {"T"} for text in captions)), set())
        if len(sexes) == 1:
            raw.labels["sex"] = Column.constant(sex := sexes.pop())
            request.note(f"took the sex {sex} from its title or name")
    if "age" not in raw.labels and not raw.about.table:
        if title := next((title for title in titles if _SOME_AGES.search(fold(title))), None):
            cause = f"{quoted(title)} suggests that the values are for some ages only"
            raise Unreadable(cause, mapping='fixed = { age = "65+" }  # or "total"')
        if tables == ["life_expectancy"]:
            raw.labels["age"] = Column.constant("0")
            request.note("it gives no age, so it is read as life expectancy at birth")
    if "geo" not in raw.labels and (places := [t for t in titles if len(t) > 3 and known_code(t)]):
        raw.labels["geo"] = Column.constant(places[0])
        request.note(f"took the population {places[0]} from its title or the name of a sheet")
    if "geo" not in raw.labels:
        raw.labels["geo"] = Column.constant(UNNAMED)
        request.note(f'it names no population, so geo is "{UNNAMED}"; fixed.geo would name it')


def check_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Refuse a table whose title says that its numbers are not what they seem."""
    notes = [
        note for note in raw.about.notes if re.search(r"\bin (?:thousands|millions)", fold(note))
    ]
    for caption in [] if raw.about.table else [*raw.about.captions, *notes]:
        if request.mapping.scale is None and _SCALED.search(fold(caption)):
            mapping = "scale = 1000  # 0.001 for rates per thousand, 1 to read them as they are"
            raise Unreadable(f"{quoted(caption)} suggests that the values are scaled", "", mapping)
        if "population" in tables and _MID_YEAR.search(fold(caption)):
            request.note(f"read as the population on 1 January, although it says {quoted(caption)}")
        undecided = request.mapping.year_end is None and "population" in tables
        if undecided and _YEAR_END.search(fold(caption)):
            cause = f"{quoted(caption)} suggests a population at the end of the year"
            raise Unreadable(cause, mapping="year_end = true")
