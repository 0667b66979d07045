"""What a table's title, sheet name and file name say that its columns do not."""

import re

from popaudit.sources.column import Column
from popaudit.sources.harmonise.request import Request
from popaudit.sources.headings import is_other
from popaudit.sources.places import known_code
from popaudit.sources.problems import Unreadable, listed, quoted
from popaudit.sources.raw import RawTable
from popaudit.sources.vocabulary import fold, mentions

UNNAMED = "unnamed"
"""The population of a table that names none."""

_SCALED = re.compile(
    r"\b(?:thousands?|millions?|tausend|milliers|miles|migliaia|milhares|tusental|tys|"
    r"mio|mln|mn|tsd|"
    r"per (?:1[ ,.']?0+|100[ ,.']?000|mille))\b"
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
    r"\b31(?:st|\.)? ?(?:of )?(?:de )?(?:de[cz]|dic|12\b|xii\b)|"
    r"\bdec\w* 31\b|\byear[- ]end\b|"
    r"\bend of (?:the )?(?:year|period)|jahresende"
)
_AGE_REACHED = re.compile(r"\bage (?:reached|attained|at (?:the )?end of (?:the )?year)")
_BY_OTHER_COUNTRY = re.compile(
    r"\bby\b.*\b(?:destination|origin|citizenship|nationality|country of birth|"
    r"(?:previous|next) (?:usual )?residence)\b"
)


def titles_of(raw: RawTable) -> list[str]:
    return [caption for caption in raw.about.captions if not _ABOUT_THE_FILE.search(caption)]


def columns_to_map(raw: RawTable) -> str:
    """The line of a mapping for the dimensions that no column was recognised to give."""
    spare = [name[1:-1] for name in raw.labels if is_other(name)]
    lacking = [name for name in ("geo", "year", "sex", "age") if name not in raw.labels]
    if not spare or not lacking:
        return ""
    pairs = ", ".join(f'{name} = "HEADING"' for name in lacking)
    return f"\ncolumns = {{ {pairs} }}  # from {listed(spare, 12)}; leave out what it lacks"


def fill_from_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Take what has no column from the title, and say that it was done."""
    titles = titles_of(raw)
    captions = [*titles, request.name.rpartition("/")[2]]
    if "year" not in raw.labels:
        years = next(filter(None, (set(_YEAR.findall(text)) for text in captions)), set())
        if len(years) != 1:
            columns = columns_to_map(raw).lstrip() or 'columns = { year = "HEADING" }'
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
    is_reached = "population" not in tables and any(_AGE_REACHED.search(fold(t)) for t in titles)
    if is_reached and "agedef" not in raw.labels:
        raw.labels["agedef"] = Column.constant("REACH")
        request.note("took the ages to be those reached during the year, from its title")
    if "geo" not in raw.labels and (places := [t for t in titles if len(t) > 3 and known_code(t)]):
        raw.labels["geo"] = Column.constant(places[0])
        request.note(f"took the population {places[0]} from its title or the name of a sheet")
    if "geo" not in raw.labels:
        raw.labels["geo"] = Column.constant(UNNAMED)
        request.note(f'it names no population, so geo is "{UNNAMED}"; fixed.geo would name it')


def check_captions(raw: RawTable, tables: list[str], request: Request) -> None:
    """Refuse a table whose title says that its numbers are not what they seem."""
    if raw.about.table:
        return
    if request.mapping.scale is None:
        _check_scale(raw)
    if "population" in tables:
        _check_date(raw, request)
    if not raw.about.coded and not {"geo", "partner"} & request.mapping.columns.keys():
        _check_countries(raw)


def _check_scale(raw: RawTable) -> None:
    notes = [note for note in raw.about.notes if re.search(r"\bin (?:thousa|milli)", fold(note))]
    others = [raw.texts(name) for name in raw.labels if is_other(name)]
    constants = [texts[0] for texts in others if len(texts) == 1]
    for caption in (*raw.about.captions, *notes, *constants):
        if _SCALED.search(fold(caption)):
            mapping = "scale = 1000  # 0.001 for rates per thousand, 1 to read them as they are"
            raise Unreadable(f"{quoted(caption)} suggests that the values are scaled", "", mapping)


def _check_date(raw: RawTable, request: Request) -> None:
    for caption in raw.about.captions:
        if _MID_YEAR.search(fold(caption)):
            request.note(f"read as the population on 1 January, although it says {quoted(caption)}")
        if request.mapping.year_end is None and _YEAR_END.search(fold(caption)):
            cause = f"{quoted(caption)} suggests a population at the end of the year"
            raise Unreadable(cause, mapping="year_end = true")


def _check_countries(raw: RawTable) -> None:
    """Under "Emigration by destination", a column "Country" is not where the people lived."""
    has_own_column = "partner" in raw.labels or any(map(is_other, raw.labels))
    if has_own_column or raw.about.regional or not any(map(known_code, raw.texts("geo"))):
        return
    for title in titles_of(raw):
        if _BY_OTHER_COUNTRY.search(fold(title)):
            raise Unreadable(
                f"{quoted(title)} suggests that its countries are not the populations counted",
                mapping='columns = { partner = "HEADING" }  # or geo = "HEADING" if they are',
            )
