"""Tables as CSV that is the same on every run, and that no spreadsheet will execute."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

# A cell that starts like a formula gets an apostrophe, and so does one that would look guarded.
_FORMULA = r"^('*[=+\-@\t\r])"


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with LF line ends, quoting only what needs it. Whole numbers have no decimals."""
    header = ",".join(table.columns) + "\n"
    if table.empty:
        return header.encode()
    cells = [pc.fill_null(_cells(column), "") for _, column in table.items()]
    lines = pc.binary_join_element_wise(*cells, ",").cast(pa.large_string())
    whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    body = pc.binary_join(whole, pa.scalar("\n", pa.large_string()))[0]
    return b"".join([header.encode(), body.as_buffer(), b"\n"])


def unguarded(column: pd.Series) -> pd.Series:
    """Text as it was before ``to_csv`` protected it."""
    return column.str.replace(f"^'{_FORMULA[1:]}", r"\1", regex=True)


def _cells(column: pd.Series) -> pa.Array:
    if column.dtype == "category":
        codes = column.cat.codes.to_numpy()
        return _cells(pd.Series(column.cat.categories)).take(pa.array(codes, mask=codes < 0))
    values = pa.array(column)
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if pd.api.types.is_numeric_dtype(column):
        return values.cast(pa.string())
    text = pc.replace_substring_regex(values.cast(pa.string()), _FORMULA, r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, '[",\r\n]'), quoted, text)
