"""Real downloads. The expected cells were looked up in the files with other tools."""

import gzip
import json
from itertools import product

import pandas as pd
import pytest

import popaudit
from popaudit.errors import InputError
from popaudit.sources.reading import read_inputs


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


@pytest.mark.parametrize(
    ("name", "shared"),
    [("demo_pjan_1_Data.csv", 2828), ("demo_pjan__custom_12038045_spreadsheet.xlsx", 300)],
)
def test_layouts_agree_where_the_data_were_not_revised_between_them(everything, name, shared):
    both = everything[0][name].frame.merge(everything[0]["estat_demo_pjan.tsv.gz"].frame)
    assert len(both) == len(everything[0][name].frame) == shared


def test_json_stat_agrees_with_a_plain_reading(real_data, everything):
    name = "demo_pjan_20251117T130232.json"
    document = json.loads((real_data / "formats" / name).read_bytes())
    indexes = [document["dimension"][code]["category"]["index"] for code in document["id"]]
    plain = set()
    for at, codes in enumerate(product(*(sorted(index, key=index.get) for index in indexes))):
        if (value := document["value"].get(str(at))) is not None:
            cell = dict(zip(document["id"], codes, strict=True))
            flags = document["status"].get(str(at), "")
            plain.add((cell["geo"], int(cell["time"]), cell["sex"], value, flags))
    frame = everything[0][name].frame.dropna()[["geo", "year", "sex", "value", "flags"]]
    assert set(frame.itertuples(index=False)) == plain


def test_no_two_regions_share_a_code(everything):
    frame = everything[0]["demo_r_pjangrp3.tsv.gz"].frame
    assert not frame.duplicated(["geo", "year", "sex", "age"]).any()


def test_what_read_prints_is_read_back(real_data, tmp_path):
    names = ["formats/tps00176_spreadsheet.xlsx", "formats/SWEbirthsRR.txt.gz", "vintages"]
    first = popaudit.read([real_data / name for name in names])
    first.to_csv(tmp_path / "printed.csv", index=False)
    second = popaudit.read(tmp_path / "printed.csv")
    ordered = [f.sort_values("table", kind="stable", ignore_index=True) for f in (first, second)]
    pd.testing.assert_frame_equal(*ordered, check_like=True)
