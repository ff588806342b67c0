import gzip

import pytest
from openpyxl import Workbook

from realoptions.errors import InputError
from realoptions.waves import table as module
from realoptions.waves.table import Row, read_table, table_of
from tests.waves.helpers import save


def test_rows_keep_their_lines(tmp_path):
    table = read_table(save(tmp_path, 'a, b ,,\r\n\r\n"two\nlines",1\n,2\n'))
    assert list(table.rows()) == [Row(1, ("a", "b")), Row(3, ("two lines", "1")), Row(5, ("", "2"))]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('a,b\n0.5,"1,234"', 1234),
        ("a,b\n1,1.234", 1.234),
        ("a;b\n0,5;1,234", 1.234),
        ("a;b\n0,5;1.234", 1234),
        ("a;b\n1;1.234,5", 1234.5),
        ("a;b\n1;1\u00a0234,5", 1234.5),
        ("a\tb\n1\t1'234.5", 1234.5),
        ("sep=;\na;b\n1;−2,5E-1", -0.25),
        ("a b\n1,5   2,5\n3,5\t4,5", 4.5),
        ("a,b\n1,inf", None),
        ("a,b\n1,1e999", None),
    ],
)
def test_numbers(tmp_path, text, value):
    table = read_table(save(tmp_path, text))
    assert table.number(list(table.rows())[-1].cells[-1]) == value


def test_a_mark_that_could_be_either_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 2: '1,234' may hold .* Write 1234 or 1\.2340"):
        read_table(save(tmp_path, "a;b\n1;1,234")).number("1,234", 2)


def test_a_workbook_with_two_tables_needs_a_sheet(tmp_path):
    book = Workbook()
    book.active.append(["Only notes here"])
    book.create_sheet("North")["B3"] = 1.5
    book.save(tmp_path / "one.xlsx")
    assert list(read_table(tmp_path / "one.xlsx").rows()) == [Row(3, ("", "1.5"))]
    book.create_sheet("South")["A1"] = 2
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="North, South"):
        read_table(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="Did you mean 'South'"):
        read_table(tmp_path / "two.xlsx", "Suoth")
    assert list(read_table(tmp_path / "two.xlsx", "South").rows()) == [Row(1, ("2",))]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (gzip.compress(b"1,2\n" * 99)[:-9], "cut short"),
        (gzip.compress(b"1,2\n" * 300_000), "limit of 1 MB"),
        (b"PK\x03\x04broken", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx"),
        (b"\x89HDF\r\n\x1a\n\0\0", "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(module, "LIMIT_MB", 1)
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_table(tmp_path / "file")


@pytest.mark.parametrize("mark", [".", " ", "\xa0", "\u202f"])
def test_semicolons_between_numbers_that_all_have_thousands_marks(mark):
    table = table_of(f"date;price\n2000-01-01;1{mark}070,97\n2000-02-01;1{mark}100,5\n".encode(), "prices")
    assert [table.number(row.cells[1]) for row in table.rows()] == [None, 1070.97, 1100.5]
