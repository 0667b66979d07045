"""Which table a raw table is, and what its title says that its columns do not."""

import re

from popaudit.schemas import table_names
from popaudit.sources.column import Column
from popaudit.sources.datasets import TABLE_OF, dataset_in_name
from popaudit.sources.harmonise.request import Request
from popaudit.sources.problems import NotData, Unreadable, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import fold, meaning, mentions

UNNAMED = "unnamed"
"""The population of a table that names none."""

_BY_PARTNER = {"immigration": "immigration_by_origin", "emigration": "emigration_by_destination"}
_SCALED = re.compile(
    r"\b(?:thousands?|millions?|tausend|milliers|per (?:1[ ,.']?0+|100[ ,.']?000|mille))\b"
    r"|(?:\bin |\bx ?|\()1[ ,.']?000\b|[('\u2019]000s?\b|‰|%"
)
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
    if "table" in raw.labels:
        tables = raw.labels.pop("table").map(lambda label: table_named(label) or label)
        if (unknown := tables.where(lambda table: table not in table_names("inputs"))).any():
            label, place = raw.first(tables, unknown)
            raise Unreadable(f"{quoted(label)} is not a table that popaudit knows", place)
    else:
        table = request.mapping.table or stated or _unstated(raw, request)
        if request.named and request.table not in (None, table):
            request.note(f"read as {table}, since --table is only for files that do not say")
        if table == "balance" and "measure" not in raw.labels and _says_net_migration(raw):
            raw.labels["measure"] = Column.constant("net_migration")
        tables = Column.constant(table)
    if "partner" in raw.labels and tables.codes.shape[0] == 1:
        return tables.map(lambda table: _BY_PARTNER.get(table, table))
    return tables


def table_named(caption: str) -> str | None:
    """The one table that a heading or a title names, if it leaves no doubt."""
    named = mentions("table", caption)
    if len(named) > 1:
        named.discard("population")  # as in "Emigration of the resident population"
    return named.pop() if len(named) == 1 and "doubt" not in named else None


def _says_net_migration(raw: RawTable) -> bool:
    return any("net migration" in fold(text).replace("_", " ") for text in raw.about.captions)


def _unstated(raw: RawTable, request: Request) -> str:
    about = raw.about
    if about.dataset and about.producer == "eurostat" and not (request.named and request.table):
        title = next((f" ({caption})" for caption in about.captions if caption), "")
        raise NotData(f"Eurostat's data set {about.dataset}{title} is not one that popaudit uses")
    if request.table:
        return request.table
    if table := _by_dimensions(raw):
        return table
    for caption in [*about.captions, request.name.rpartition("/")[2]]:
        if table := table_named(caption):
            return table
        if mentions("table", caption):
            break
    if about.coded and not {"age", "sex", "measure"} & set(raw.labels):
        raise NotData("it is a Eurostat table with no age, sex or demographic indicator")
    raise Unreadable(
        "it does not say what it holds, and no --table was given",
        mapping=f'table = "population"  # one of {", ".join(table_names("inputs"))}',
    )


def _by_dimensions(raw: RawTable) -> str | None:
    """Population and deaths have the same dimensions, as do the two flows. Others stand out."""
    labels = raw.labels
    measures = labels["measure"].texts if "measure" in labels else []
    if any(meaning("life_table", text) or text in ("qx", "lx", "Lx") for text in measures):
        return "life_table"
    if "age" not in labels and any(meaning("balance", text) for text in measures):
        return "balance"
    if raw.about.coded and {"age", "agedef"} <= set(labels) and "sex" not in labels:
        return "fertility"
    return None


def fill_from_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Take a year or a sex that has no column from the title, and say that it was done."""
    captions = [*raw.about.captions, request.name.rpartition("/")[2]]
    if "year" not in raw.labels:
        found = (set(re.findall(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)", text)) for text in captions)
        years = next(filter(None, found), set())
        if len(years) != 1:
            mapping = 'columns = { year = "HEADING" }  # or: fixed = { year = 2020 }'
            raise Unreadable("no column gives the year", mapping=mapping)
        raw.labels["year"] = Column.constant(year := years.pop())
        request.note(f"took the year {year} from its title or name")
    # In a title about births, "women" are the mothers, and the table's sex is the child's.
    if "sex" not in raw.labels and not {"births", "fertility", "balance"} & set(tables):
        sexes = next(filter(None, (mentions("sex", text) - {"T"} for text in captions)), set())
        if len(sexes) == 1:
            raw.labels["sex"] = Column.constant(sex := sexes.pop())
            request.note(f"took the sex {sex} from its title or name")
    if "geo" not in raw.labels:
        raw.labels["geo"] = Column.constant(UNNAMED)
        request.note(f'it names no population, so geo is "{UNNAMED}"; fixed.geo would name it')


def check_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Refuse a table whose title says that its numbers are not what they seem."""
    for caption in [] if raw.about.table else raw.about.captions:
        if request.mapping.scale is None and _SCALED.search(fold(caption)):
            mapping = "scale = 1000  # 0.001 for rates per thousand, 1 to read them as they are"
            raise Unreadable(f"{quoted(caption)} suggests that the values are scaled", "", mapping)
        undecided = request.mapping.year_end is None and "population" in tables
        if undecided and _YEAR_END.search(fold(caption)):
            cause = f"{quoted(caption)} suggests a population at the end of the year"
            raise Unreadable(cause, mapping="year_end = true")
