"""Text in any encoding, as UTF-8."""

import codecs
import re

import numpy as np
import pyarrow as pa

from popaudit.sources.problems import NoTable, Note, Unreadable

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = 'encoding = "cp1250"  # Central European; cp1251 Cyrillic, cp1253 Greek'
_SAMPLE_BYTES = 2**20


def to_utf8(content: bytes, encoding: str | None, note: Note) -> bytes:
    """The text as UTF-8 with no byte-order mark. What the file marks outranks ``encoding``."""
    if content.startswith(codecs.BOM_UTF8):
        content, encoding = content[3:], "utf-8"
    encoding = _wide_encoding(content) or encoding
    if encoding is None:
        if b"\0" in content[:1024]:
            raise NoTable("it is not text, a workbook, Parquet or an archive")
        if _is_utf8(content):
            return content
        encoding = _guess_code_page(content, note)
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Unreadable(f"the text is not valid {encoding}", f"line {line}", _CODE_PAGES) from None


def _guess_code_page(content: bytes, note: Note) -> str:
    """Windows-1252, unless the text is UTF-8 with a stray byte or is in another alphabet."""
    sample = content[:_SAMPLE_BYTES].decode(errors="replace")
    strays = sample.count("\ufffd")
    if len(sample) - len(sample.encode("ascii", "ignore")) >= 2 * strays > 0:
        return "utf-8"
    if word := re.search(rb"[\xc0-\xff]{4}", content):
        line = content.count(b"\n", 0, word.start()) + 1
        raise Unreadable("it is not clear which code page it is in", f"line {line}", _CODE_PAGES)
    note("read as Windows-1252; if names look wrong, set encoding in [[read.files]]")
    return "cp1252"


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    if re.match(rb"(?:[\t-~]\0){4}", content):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){4}", content) else None


def _is_utf8(content: bytes) -> bool:
    offsets = pa.py_buffer(np.array([0, len(content)], np.int64))
    whole = pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(content)])
    try:
        whole.validate(full=True)  # in place, where bytes.decode would copy gigabytes
    except pa.ArrowInvalid:
        return False
    return True
