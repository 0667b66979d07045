"""Real downloads. The expected cells were looked up in the files with other tools."""

import gzip

import pandas as pd
import pytest

from popaudit.errors import InputError
from popaudit.sources import read_inputs


@pytest.fixture(scope="module")
def everything(real_data):
    lines = []
    results = read_inputs([real_data], progress=lines.append)
    return {result.source.name: result for result in results}, lines


def test_every_file_is_read_but_the_price_index(real_data, everything):
    results, _ = everything
    unread = {path.name for path in real_data.rglob("*.*")} - set(results)
    assert unread == {"README.md", "tec00118_page_linear.csv"}
    with pytest.raises(InputError, match="data set tec00118 is not one that popaudit uses"):
        read_inputs([real_data / "formats" / "tec00118_page_linear.csv"])


def test_a_tsv_agrees_with_a_plain_reading(real_data, everything):
    plain = []
    with gzip.open(real_data / "eurostat" / "estat_migr_imm8.tsv.gz", "rt") as file:
        for line in list(file)[1:]:
            for cell in line.rstrip("\n").split("\t")[1:]:
                number, _, flags = cell.partition(" ")
                if number != ":" or flags:
                    plain.append((-1 if number == ":" else float(number), flags))
    frame = everything[0]["estat_migr_imm8.tsv.gz"].frame
    assert list(zip(frame["value"].fillna(-1), frame["flags"], strict=True)) == plain


def test_the_swiss_table_is_emigration_by_canton_sex_and_age(real_data, everything):
    result = everything[0]["swiss_cantons_emigration.csv.gz"]
    plain = pd.read_csv(real_data / "formats" / result.source.name, encoding="latin-1")
    assert result.table == "emigration"
    assert list(result.frame["geo"]) == list(plain["Canton"])
    assert list(result.frame["sex"]) == list(plain["Sex"].str[0])
    assert list(result.frame["value"]) == list(plain.iloc[:, -1])
    assert set(result.frame["age"]) == {*map(str, range(100)), "100+"}
