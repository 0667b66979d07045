"""One small table in every layout that Eurostat and its clients produce."""

import io
import json
from datetime import datetime

import pandas as pd
import pytest

from tests.sources.support import SDMX_HEADER, cells, json_stat, tsv, workbook

EXPECTED = {
    "EL 2020 F 0": (1200, "bep"),
    "EL 2021 F 0": 1300,
    "EL 2020 F 1+": 70,
    "EL 2021 F 1+": (None, "c"),
    "SE 2020 F 0": 0,
    "SE 2020 F 1+": (55, "p"),
}
LONG = [
    ("Y_LT1", "EL", 2020, "1200", "bep"),
    ("Y_LT1", "EL", 2021, "1300", ""),
    ("Y_OPEN", "EL", 2020, "70", ""),
    ("Y_OPEN", "EL", 2021, "", "c"),
    ("Y_LT1", "SE", 2020, "0", ""),
    ("Y_OPEN", "SE", 2020, "55", "p"),
]
LABEL = {
    "Y_LT1": "Less than 1 year",
    "Y_OPEN": "Open-ended age class",
    "EL": "Greece",
    "SE": "Sweden",
    "bep": "break in time series, estimated, provisional",
    "c": "confidential",
    "p": "provisional",
    "": "",
}
FLOW = "ESTAT:DEMO_PJAN(1.0),05/03/24 11:00:00"


def long(header, row):
    def line(age, geo, year, value, flag):
        labels = {"Age": LABEL[age], "Geo": LABEL[geo], "Flag": LABEL[flag]}
        grouped = f"{int(value):,}" if value else ":"
        codes = {"age": age, "geo": geo, "year": year, "value": value, "flag": flag}
        return row.format(**codes, **labels, grouped=grouped, na=value or "NA")

    return "\n".join([header, *(line(*observation) for observation in LONG), ""])


def browser_sheet(age, greece, sweden):
    return [
        ["Data extracted on 06/03/2024 10:00:00 from [ESTAT]"],
        ["Dataset: ", "Population on 1 January by age and sex [demo_pjan__custom_1]"],
        ["Last updated: ", "05/03/2024 11:00"],
        [],
        ["Time frequency", "", "Annual"],
        ["Age class", "", age],
        ["Sex", "", "Females"],
        [],
        ["TIME", "2020", "", "2021", ""],
        ["GEO (Labels)"],
        ["Greece", *greece],
        ["Sweden", *sweden],
        [],
        ["Special value"],
        [":", "not available"],
        ["Available flags:"],
        ["bep", LABEL["bep"]],
    ]


def explorer_slice(age, greece, sweden):
    return [
        ["SEX", "Females"],
        ["AGE", age],
        [],
        ["GEO/TIME", "2020", "Flags and footnotes", "2021", "Flags and footnotes"],
        ["Greece", *greece],
        ["Sweden", *sweden],
        [],
        ["Special value:"],
        [":", "not available"],
        [],
    ]


INFANTS = ("Less than 1 year", [1200, "bep", 1300, ""], [0, "", ":", ""])
OLDER = ("Open-ended age class", [70, "", ":", "c"], [55, "p", ":", ""])
EXPLORER_TITLE = [
    ["Population on 1 January by age and sex [demo_pjan]"],
    [],
    ["Last update", "05.03.24"],
    ["Source of data", "Eurostat"],
    [],
]
R_CLIENT = long(
    '"","unit","sex","age","geo","time","values","flags"',
    "7,NR,F,{age},{geo},{year}-01-01,{na},{flag}",
)

LAYOUTS = {
    "new TSV": tsv(
        "A,NR,Y_LT1,F,EL|1200 bep|1300 ",
        "A,NR,Y_OPEN,F,EL|70 |: @C",
        "A,NR,Y_LT1,F,SE|0 |: ",
        "A,NR,Y_OPEN,F,SE|55 p|: ",
        years="2020 |2021 ",
    ),
    "old TSV": "sex,age,geo\\time\t2021 \t2020 \nF,Y_LT1,EL\t1300 \t1200 bep\n"
    "F,Y_OPEN,EL\t: c\t70 \nF,Y_LT1,SE\t: \t0 \nF,Y_OPEN,SE\t: \t55 p\n",
    "SDMX-CSV 1": long(SDMX_HEADER, FLOW + ",A,NR,{age},F,{geo},{year},{value},{flag}"),
    "SDMX-CSV, labels": long(
        SDMX_HEADER, FLOW + ',Annual,Number,{Age},Females,{Geo},{year},{value},"{Flag}"'
    ),
    "SDMX-CSV, code:label": long(
        SDMX_HEADER,
        FLOW + ",A:Annual,NR:Number,{age}:{Age},F:Females,{geo}:{Geo},{year},{value},{flag}",
    ),
    "SDMX-CSV 2, pairs": long(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,age,Age class,sex,Sex,geo,Geopolitical entity,"
        "TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,Observation status (Flag)",
        "dataflow,ESTAT:DEMO_PJAN(1.0),Population,{age},{Age},F,Females,{geo},{Geo},"
        '{year},,{value},,{flag},"{Flag}"',
    ),
    "old explorer CSV": long(
        '"TIME","GEO","AGE","SEX","UNIT","Value","Flag and Footnotes"',
        '"{year}","{Geo}","{Age}","Females","Number","{grouped}","{flag}"',
    ),
    "old explorer CSV, codes and labels": long(
        "TIME,GEO,GEO_LABEL,AGE,AGE_LABEL,SEX,UNIT,Value,Flag and Footnotes",
        "{year},{geo},{Geo},{age},{Age},F,NR,{value},{flag}",
    ),
    "R client": R_CLIENT,
    "R client as Parquet": pd.read_csv(
        io.StringIO(R_CLIENT), parse_dates=["time"], index_col=0
    ).to_parquet(),
    "Python client, wide": ",freq,unit,age,sex,geo\\TIME_PERIOD,"
    "2020_value,2020_flag,2021_value,2021_flag\n"
    "0,A,NR,Y_LT1,F,EL,1200.0,bep,1300.0,\n1,A,NR,Y_OPEN,F,EL,70.0,,,: c\n"
    "2,A,NR,Y_LT1,F,SE,0.0,,,:\n3,A,NR,Y_OPEN,F,SE,55.0,p,,:\n",
    "JSON-stat, sparse": json.dumps(
        json_stat(
            {"6": 55, "0": 1200, "4": 70, "1": 1300, "2": 0}, {"6": "p", "5": "|C", "0": "bep"}
        )
    ),
    "JSON-stat, dense": json.dumps(
        json_stat(
            [1200, 1300, 0, None, 70, None, 55, None], ["bep", "", "", ":", "", "c", "p", None]
        )
    ),
    "Data Browser": workbook(
        {
            "Summary": [["Contents"]],
            "Sheet 1": browser_sheet(*INFANTS),
            "Sheet 2": browser_sheet(*OLDER),
        }
    ),
    "old explorer workbook": workbook(
        {"Data": EXPLORER_TITLE + explorer_slice(*INFANTS) + explorer_slice(*OLDER)}
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_values_and_flags(read, layout):
    (result,) = read(LAYOUTS[layout], "demo_pjan.dat")
    assert cells([result]) == EXPECTED
    assert (result.table, result.source.producer) == ("population", "eurostat")


@pytest.mark.parametrize("layout", ["SDMX-CSV 1", "JSON-stat, sparse", "Data Browser"])
def test_a_file_that_names_its_data_set_outranks_its_file_name(read, layout):
    (result,) = read(LAYOUTS[layout], "deaths.dat")
    assert (result.table, result.source.dataset) == ("population", "demo_pjan")
    assert result.source.updated == datetime(2024, 3, 5, 11)


def test_population_and_deaths_look_alike_so_an_unnamed_file_asks(read, refusal):
    assert "--table" in refusal(LAYOUTS["new TSV"], "download.tsv")
    assert read(LAYOUTS["new TSV"], "download.tsv", as_table="deaths")[0].table == "deaths"


def test_another_data_set_is_turned_down_by_name(refusal):
    prices = LAYOUTS["SDMX-CSV 1"].replace("DEMO_PJAN", "PRC_HICP_AIND")
    assert "prc_hicp_aind is not one that popaudit uses" in refusal(prices)


def test_simulated_data_say_so_by_name_or_by_agency(read):
    assert not read(LAYOUTS["SDMX-CSV 1"])[0].source.simulated
    assert read(LAYOUTS["new TSV"], "Simulated_demo_pjan.tsv")[0].source.simulated
    (result,) = read(LAYOUTS["SDMX-CSV 1"].replace("ESTAT", "SIMULATED"))
    assert (result.source.simulated, result.source.producer) == (True, "other")


def test_the_balance_splits_its_indicators_into_measure_and_sex(read):
    text = tsv("A,FJAN,SE|50", "A,LBIRTH,SE|7", "A,GROW,SE|-2", dimensions="freq,indic_de,geo")
    assert cells(read(text, "demo_gind.tsv")) == {
        "SE 2020 F total population": 50,
        "SE 2020 T total births": 7,
        "SE 2020 T total GROW": -2,
    }


@pytest.mark.parametrize("places", [["FR", "FRA", "FRA1"], ["FRA"], ["ITA"]])
def test_a_nuts_code_is_not_taken_for_the_iso_code_of_a_country(read, places):
    text = tsv(*(f"A,NR,UNK,T,{geo}|0" for geo in places))
    assert list(read(text, "demo_r_pjangrp3.tsv")[0].frame["geo"]) == places


def test_a_sheet_that_has_lost_its_description_is_not_left_out(refusal):
    content = workbook({"Sheet 1": browser_sheet(*INFANTS)[2:], "Sheet 2": browser_sheet(*OLDER)})
    assert 'sheet "Sheet 1", row 1: the lines that name its data set' in refusal(content, "a.xlsx")


def test_only_the_total_of_a_further_breakdown_is_read(read, refusal, lines):
    dimensions = "citizen,agedef,age,sex,geo"
    nationals = "NAT,REACH,TOTAL,T,SE|4"
    text = tsv("TOTAL,REACH,TOTAL,T,SE|9", nationals, dimensions=dimensions)
    assert cells(read(text, "migr_imm1ctz.tsv")) == {"SE 2020 T total REACH": 9}
    assert 'left out the values where citizen is "NAT"' in lines[-1]
    assert "needs the total" in refusal(tsv(nationals, dimensions=dimensions), "migr_imm1ctz.tsv")


def test_faults_that_the_audit_can_confine_are_passed_on(read):
    text = tsv("A,NR,Y1,F,SE|5", "A,NR,Y1,F,SE|-6", "A,NR,Y_ODD,Q,SE|7")
    frame = read(text, "demo_pjan.tsv")[0].frame
    assert frame[["sex", "age", "value"]].values.tolist() == [
        ["F", "1", 5],
        ["F", "1", -6],
        ["Q", "Y_ODD", 7],
    ]


def test_data_browser_with_codes_one_year_and_sexes_across(read):
    rows = [
        *browser_sheet(*INFANTS)[:4],
        ["Age class [AGE]", "", "Total [TOTAL]"],
        [],
        ["TIME", "TIME", "2020", "", "2020", ""],
        ["SEX (Labels)", "SEX (Labels)", "Males", "", "Females", ""],
        ["GEO (Codes)", "GEO (Labels)"],
        ["SE11", "Stockholm", 10, "", 11, "e"],
    ]
    assert cells(read(workbook({"Sheet 1": rows}), "a.xlsx")) == {
        "SE11 2020 M total": 10,
        "SE11 2020 F total": (11, "e"),
    }


def test_data_browser_with_places_across_keeps_the_name_of_a_region(read):
    rows = [
        *browser_sheet(*INFANTS)[:8],
        ["GEO (Labels)", "Sweden", "Övre Norrland"],
        ["TIME"],
        ["2020", 10, 3],
    ]
    assert cells(read(workbook({"Sheet 1": rows}), "a.xlsx")) == {
        "SE 2020 F 0": 10,
        "Övre Norrland 2020 F 0": 3,
    }


def test_json_stat_of_an_office_is_read_by_its_labels(read):
    def dimension(label, **labels):
        return {"label": label, "category": {"index": list(labels), "label": labels}}

    dimensions = {
        "id": ["Kon", "Reg", "Tid"],
        "size": [2, 1, 1],
        "role": {"time": ["Tid"], "geo": ["Reg"]},
        "Kon": dimension("sex", a="men", b="women"),
        "Reg": dimension("län", c="Uppsala"),
        "Tid": dimension("tid", d="2020"),
    }
    bundle = {"dataset": {"label": "Deaths by sex", "dimension": dimensions, "value": [1.234, 2]}}
    (result,) = read(json.dumps(bundle), "a.json")
    assert result.table == "deaths"
    assert cells([result]) == {"Uppsala 2020 M total": 1.234, "Uppsala 2020 F total": 2}


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (json.dumps(json_stat([1, 2, 3])), '"value" has 3 entries, and "size" implies 8'),
        (json.dumps(json_stat({"8": 1})), 'the key "8", which is no cell'),
        (json.dumps(json_stat({"0": 1}, size=[1, 3, 2, 2])), 'index of "age"'),
        (json.dumps(json_stat({"0": float("inf")})), 'value 0: "inf" is not a number'),
        (json.dumps(json_stat({"0": True})), '"True" is not a number'),
        (json.dumps(json_stat({"0": 1}))[:-20], "truncated or damaged"),
        (json.dumps(json_stat({"0": 1})).replace('"0": 1', '"0": 1, "0": 2'), "appears twice"),
        ('{"error": [{"status": 404}]}', "a server's error reply"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[-25:],
)
def test_damaged_json_stat_is_refused(refusal, document, cause):
    assert cause in refusal(document, "a.json")
