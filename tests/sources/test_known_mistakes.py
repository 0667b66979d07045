"""Mistakes that other readers of these formats have made.

Flags lost in one layout are in test_eurostat_layouts.py, and those of downloads in test_fetch.py.
"""

import pytest

from tests.sources.support import SDMX_HEADER, cells, hmd, tsv


def test_every_letter_of_a_flag_is_kept(read):
    text = tsv("A,NR,Y1,F,SE|5 bep|0n|: z|7 e@C", years="2018|2019|2020|2021")
    found = list(cells(read(text, "demo_pjan.tsv")).values())
    assert found == [(5, "bep"), (0, "n"), (None, "z"), (7, "ec")]


def test_confidentiality_in_a_column_of_its_own_joins_the_flags(read):
    text = f"{SDMX_HEADER},CONF_STATUS\nESTAT:DEMO_PJAN(1.0),,A,NR,Y1,F,SE,2020,,b,C\n"
    assert cells(read(text)) == {"SE 2020 F 1": (None, "bc")}


def test_minus_signs_are_kept(read):
    text = tsv("A,CNMIGRAT,LV|-1234 e", dimensions="freq,indic_de,geo")
    assert cells(read(text, "demo_gind.tsv")) == {"LV 2020 T total net_migration": (-1234, "e")}


@pytest.mark.parametrize(
    ("names", "geo"),
    [
        (["Czechia", "Czech Republic", "CZE"], "CZ"),
        (["Türkiye", "Turkey", "TURKIYE"], "TR"),
        (["GR", "Greece"], "EL"),
        (["GB", "United Kingdom"], "UK"),
        (["Germany including former GDR"], "DE_TOT"),
        (["Germany (until 1990 former territory of the FRG)"], "DE"),
        (["France (metropolitan)"], "FX"),
    ],
)
def test_countries_are_joined_by_code_and_not_by_name(read, names, geo):
    rows = "".join(f"{name},{2000 + n},1\n" for n, name in enumerate(names))
    assert set(read(f"country,year,value\n{rows}")[0].frame["geo"]) == {geo}


def test_na_is_namibia(read):
    text = tsv("NA,COMPLET,TOTAL,T,SE|3", dimensions="partner,agedef,age,sex,geo")
    assert cells(read(text, "migr_imm5prv.tsv")) == {"SE 2020 T total NA": 3}
    assert cells(read("geo,year,value\nNA,2020,3\nNA,2021,NA\n")) == {"NA 2020 T total": 3}


def test_the_first_and_the_open_age_are_kept_and_the_open_age_moves(read):
    rows = ["Y_LT1,F,SE|1|1", "Y1,F,SE|2|2", "Y2,F,SE|:|3", "Y_OPEN,F,SE|9|6", "Y_OPEN,M,SE|4|:"]
    found = cells(read(tsv(*rows, dimensions="age,sex,geo", years="2020|2021"), "demo_pjan.tsv"))
    assert found["SE 2020 F 0"] == 1
    assert (found["SE 2020 F 2+"], found["SE 2021 F 3+"], found["SE 2020 M open"]) == (9, 6, 4)


def test_an_empty_result_is_an_error_and_not_a_crash(refusal):
    assert "a header but no rows" in refusal(tsv(), "demo_pjan.tsv")
    assert "every cell of its table is empty" in refusal(tsv("A,NR,Y1,F,SE|: "), "demo_pjan.tsv")


def test_zero_deaths_are_a_value_and_a_table_may_start_at_age_20(read):
    text = tsv("A,NR,Y20,F,LI|0", "A,NR,Y21,F,LI|1", "A,NR,Y_OPEN,F,LI|8")
    expected = {"LI 2020 F 20": 0, "LI 2020 F 21": 1, "LI 2020 F 22+": 8}
    assert cells(read(text, "demo_magec.tsv")) == expected


def test_a_death_rate_above_one_is_read_as_it_stands(read):
    text = hmd(
        "Iceland, Death rates (period 1x1)", "Year Age Female Male Total", "1950 104 6.000 . ."
    )
    assert cells(read(text, "a.txt")) == {"IS 1950 F 104": 6}


def test_whole_numbers_beside_a_gap_stay_exact(read):
    (result,) = read("geo,year,age,value\nSE,2020.0,5.0,447319829\nSE,2021.0,5.0,\n")
    assert cells([result]) == {"SE 2020 T 5": 447319829}
    assert result.frame["year"].dtype == "int16"
