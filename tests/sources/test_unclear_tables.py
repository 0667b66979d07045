"""Tables that could be misread are refused, with the mapping to write where one would help."""

import tomllib

import pytest

from tests.sources.support import workbook
from tests.sources.test_office_tables import text

UNCLEAR = {
    "geo,year,sex,value / SE,2020,1,5": 'labels.sex = { "1" = "?" }',
    "geo,year,age,value / SE,2020,over 85,5": 'labels.age = { "over 85" = "?" }',
    "geo,2019,20z0,2021 / SE,1,2,3": 'labels.year = { "20z0" = "?" }',
    "geo,2O19,2020,2021 / SE,1,2,3": 'labels.year = { "2O19" = "?" }',
    "Infant deaths / geo,year,Deaths / SE,2020,5": 'table = "population"',
    "geo,year,Men,Women,Other / SE,2020,5,5,100": 'labels.sex = { "Other" = "?" }',
    "geo,year,value / SE,2020,-": 'labels.value = { "-" = "0" }',
    "geo,year,Type,value / SE,2020,a,1 / SE,2020,b,2": 'keep = { "Type" = "a" }',
    "geo,year,citizenship,value / SE,2020,Foreign,1": 'keep = { "citizenship" = "Foreign" }',
    "geo,year,Population (thousands) / SE,2020,5": "scale = 1000",
    "geo,year,value / SE,2020,5 / Note: in thousands": "scale = 1000",
    "geo,year,unit,value / SE,2020,THS,5": "scale = 1",
    "Population on 31 December / geo,year,value / SE,2020,5": "year_end = true",
    "geo,date,value / SE,2020-12-31,5": "year_end = true",
    "Population aged 65 and over / geo,year,value / SE,2020,5": 'fixed = { age = "65+" }',
    "geo,age,value / SE,0,5": "fixed = { year = 2020 }",
    "geo,year,Crude death rate / SE,2020,9.5": 'table = "population"',
    "geo,year,Scale,value / SE,2020,thousands,5": "scale = 1000",
    "Bevölkerung in Mio. / geo,year,value / SE,2020,5": "scale = 1000",
    "geo,Jg,2020 / SE,0,1 / SE,1,2 / SE,2,2 / SE,Total,5": '{ age = "Jg" }',
    "geo,year,0-5,5-10,10-15 / SE,2020,1,2,3": '"5-10" = "5-9"',
    "geo,age,2020 / SE,0,1 / SE,1,1 / SE,5,1 / SE,10,1": '"1" = "1-4", "5" = "5-9"',
    "Emigration by destination / Country,2019,2020 / Norway,1,2": '{ partner = "HEADING" }',
    "Births by age of father / geo,year,age,value / SE,2020,30,2": 'table = "population"',
    "geo,year,Value,Count / SE,2020,1,2": 'columns = { value = "Value" }',
}


@pytest.mark.parametrize("shape", UNCLEAR)
def test_what_is_unclear_is_refused_with_the_mapping_to_write(read, refusal, shape):
    message = refusal(text(shape))
    assert UNCLEAR[shape] in message
    (entry,) = tomllib.loads(message[message.index("[[read.files]]") :])["read"]["files"]
    assert entry["match"] == "population.csv"


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ("geo,year,value / SE,2020,1 / ,2021,2 / SE,2022,3", "line 3: the geo is empty"),
        ("Country,2019,2020 / SE,1,2 / Country,2021,2022 / SE,3,4", "line 3: a second table"),
        ("Country,2019,2020 / SE,1,2 / Females,, / SE,3,4", "line 3: a second table"),
        ("geo,2019,2020 / SE,1,2 / Deaths,, / geo,2019,2020 / SE,3,4", "line 3: a second table"),
        ("geo,sex,age,2020 / SE,Men,0,1 / SE,Total,,3", "the age is empty"),
        ("geo,2020,2020 / SE,1,2", "cannot be told apart"),
        ("geo,year,value,note / SE,2019,5, / SE,2020,1,234, / SE,2021,6,", "line 3: the row has 5"),
        ("geo,year,month,value / SE,2020,1,5 / SE,2020,2,6", "needs the total"),
        ("geo,year,value / SE,2020Q1,5", 'what year "2020Q1" is'),
        ("SE,2020,F,0,5 / SE,2020,F,1,6", "no table with a header"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(refusal, shape, cause):
    assert cause in refusal(text(shape))


def test_an_error_value_in_a_workbook_is_not_taken_for_an_empty_cell(refusal):
    content = workbook(
        {"Data": [["geo", 2020, 2021], ["SE", 5]]},
        finish=lambda sheet: sheet.write_formula("C2", "=1/0", None, "#DIV/0!"),
    )
    assert 'sheet "Data", row 2, column "2021": "#DIV/0!" is not' in refusal(content, "births.xlsx")


def test_a_header_past_the_limit_is_refused_before_its_columns_are_looked_at(refusal):
    message = refusal(f"geo,year{',1' * 20_000}\nSE,2020\n")
    assert "20,002 columns, and the limit is 5,000" in message
