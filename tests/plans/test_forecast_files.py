"""Forecasts from CSV and xlsx, as people lay them out."""

import openpyxl
import pytest
import xlsxwriter

import realoptions as ro
from tests.language.test_dicts import plan

WANTED = 1000 * (1090.5 + 1070.5 + 1050.5)


def value(file, life_years=3, **keys):
    return ro.value(plan({"file": file, **keys}, life_years)).value


def saved(tmp_path, text):
    (tmp_path / "prices.csv").write_text(text, encoding="utf-8")
    return tmp_path / "prices.csv"


@pytest.mark.parametrize(
    "text",
    [
        "year,central\n2031,1090.5\n2032,1070.5\n2033,1050.5\n",
        "year,central\n2033,1050.5\n2031,1090.5\n",
        "Year;Low;Central\n;EUR/MWh;EUR/MWh\n2031;1;1.090,50 €\n2032;1;n/a\n2033;1;1.050,50 €\nSource: us\n",
        'Prices\n\ncentral,date\n"€1,090.50",2031-01-01\n"€1,050.50",2033-01-01\n',
        "Year,2031,2032,2033\ncentral,1090.5,,1050.5\n",
        "Curve of 2029\n,Unit,FY2031,2033E,Average\nPower\nLow,EUR,1,1,1\nCentral,EUR,1090.5,1050.5,9\n",
    ],
)
def test_each_layout_gives_the_same_forecast(tmp_path, text):
    assert value(saved(tmp_path, text), column="central") == WANTED


def test_a_lone_row_needs_no_heading_and_brackets_make_it_negative(tmp_path):
    assert value(saved(tmp_path, "2031,2032,2033\n50%,(2),4\n")) == 2500


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,p\n2031,1\n2032,2\n2031,3\n", "line 4: the year 2031 is given again, after line 2"),
        ("year,2031,2031\np,1,2\n", "the year 2031 is given again"),
        ("year,2031,2032,2033/34\np,1,2,3\n", "'2033/34' is not a year"),
        ("year,p\n2031,1\n2032;2\n2033,3\n", "line 3: '2032;2' is not a year"),
        ("year,p\n2031,1\n2032,1,200\n", "line 3: the row has more cells"),
        ("year,p\n2031,1\n2032,#REF!\n", "line 3: '#REF!', the value for 2032, is not a number"),
        ("year;p\n2031;1.200\n", "line 2: '1.200' may hold a decimal mark or a thousands mark"),
        ("year,a,b\n2031,1,2\n", "several columns hold values.*a, b"),
        ("year,2031,2032\na,1,2\nb,1,2\n", "several rows hold values.*a, b"),
        ("2031,2000\n2032,2001\n", "no years were found"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, words):
    with pytest.raises(ro.InputError, match=words):
        value(saved(tmp_path, text))


def test_a_flow_far_beyond_the_years_given_warns(tmp_path):
    with pytest.warns(ro.InputWarning, match="given for 2031 to 2033, but is read more than 5 years after"):
        assert value(saved(tmp_path, "year,p\n2031,1\n2033,1\n"), life_years=10) == 10_000


def test_a_workbooks_formula_needs_a_stored_result(tmp_path):
    file = tmp_path / "prices.xlsx"
    for stored in (1070.5, 0):  # XlsxWriter stores 0 unless it is given the result
        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Year", 2031, 2032, 2033])
            sheet.write_row(1, 0, ["Central", 1090.5, None, 1050.5])
            sheet.write_formula("C2", "=B2-20", None, stored)
        if stored:
            assert value(file) == WANTED
    for _ in range(2):
        with pytest.raises(ro.InputError, match="C2 is a formula with no stored result"):
            value(file)
        openpyxl.load_workbook(file).save(file)  # which stores no result at all


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2031,n/a\n2032,2\n2033,3\n", "line 2: 2031 has no value, so it takes that of 2032"),
        ("2031,2\n2032,2\n2033,3\n2034,\n", "line 5: 2034 has no value, so it takes that of 2033"),
    ],
)
def test_a_blank_at_either_end_is_warned_of(tmp_path, rows, words):
    with pytest.warns(ro.InputWarning, match=words):
        assert value(saved(tmp_path, f"year,p\n{rows}")) == 7000
