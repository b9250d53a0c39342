import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from qast_core.inputs import limits
from qast_core.inputs.column_dates import dates
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.table import read_table
from qast_core.records.errors import InputError, Question
from tests.inputs.files import csv, upload


def table(content, **options):
    return read_table(upload(content), ReadOptions.of(**options))


def column(*cells, **options):
    return table(csv({"id": range(len(cells)), "x": cells}), header_row=1, **options).require("x")


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Registry extract\n\nid,cost\n1,5\n\n2,6\n\nSource: the registry, 2020\n", [4, 6]),
        ("# made by a program\n# a,b\nid,cost\n1,5\n2,6\n", [4, 5]),
        ("sep=;\nid;cost\n1;5\n2;6\n", [3, 4]),
        (",id,,cost,\n,1,,5,\n,,,,\n,2,,6,\n", [2, 4]),
        ("id,cost\n1,5\nid,cost\n2,6\n", [2, 4]),
        ("  id    cost\r   1       5\r   2       6\r", [2, 3]),
        ('"id" "cost"\n"1" 1 5\n"2" 2 6\n', [2, 3]),
        ("id,cost,note\n1,5,a\0\0\n2,6,b\n", [2, 3]),
    ],
)
def test_only_the_data_is_read_under_the_files_own_row_numbers(text, rows):
    read = table(text)
    assert (list(read.require("cost").numbers()), list(read.rows)) == ([5, 6], rows)


def test_a_named_record_with_a_blank_cell_is_data_even_after_a_gap():
    text = "name,health,cost,note\nCondition A,1,2,x\n\nCondition B,3,4,\n\nFrom the registry, 2010.\n"
    assert table(text).rows.tolist() == [2, 4]


def test_a_row_of_totals_is_set_aside_but_rows_for_both_sexes_are_not():
    read = table("id,cost\n1,5\n2,6\n3,1\nTotal,12\n")
    assert list(read.require("cost").numbers()) == [5, 6, 1]
    assert "row 5" in read.notices[0]
    assert len(table("who,age\nMale,0\nMale,1\nTotal,0\nTotal,1\n")) == 4


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "$12", "(3)", "1 000"], [1234.5, 12, -3, 1000]),
        (["1.234,5", "0,5", "−2", "12 €"], [1234.5, 0.5, -2, 12]),
        (["1e3", "５", "'7", "+.5"], [1000, 5, 7, 0.5]),
        ([".", "NA", "Blank(s)", "1"], [np.nan, np.nan, np.nan, 1]),
    ],
)
def test_numbers_as_people_write_them(cells, values):
    np.testing.assert_array_equal(column(*cells).numbers(), values)


def test_a_mark_that_could_be_either_is_a_question():
    text = "id;cost\n1;1,234\n2;5,678\n"
    with pytest.raises(Question, match=r"could be 1234 or 1\.234"):
        table(text).require("cost").numbers()
    assert table(text, decimal="comma").require("cost").numbers()[0] == 1.234


@pytest.mark.parametrize(
    "cell",
    [
        "2010-07-31",
        "31/07/2010",
        "7/31/10",
        "31.7.2010",
        "31JUL2010",
        "July 31st, 2010",
        "20100731",
        "40390",
        "2010年7月31日",
        "099/07/31",
        "2010-07-31T23:10:00Z",
        "31 juillet 2010",
    ],
)
def test_dates_as_people_write_them(cell):
    assert str(dates(column(cell))[0]) == "2010-07-31"


def test_a_day_that_does_not_exist():
    with pytest.raises(InputError, match="row 3: '2010-02-30' is not a date"):
        dates(column("2010-02-28", "2010-02-30"))


def test_a_stray_byte_does_not_garble_a_utf8_file():
    read = table(b"id,site\n" + "1,Côlon\n".encode() * 9 + "2,Côlon\n".encode("cp1252"))
    assert set(read.require("site").text()) == {"Côlon"}


def test_sheets():
    first, second, notes = [["id", "x"], [1, 5]], [["id", "x"], [1, 6]], [["About this file"]]
    assert table(workbook(Notes=notes, Data=first)).report.detected["sheet"] == "Data"
    with pytest.raises(Question) as caught:
        table(workbook(A=first, B=second))
    assert (caught.value.option, caught.value.choices) == ("sheet", ("A", "B"))
    assert table(workbook(A=first, B=second), sheet="b").require("x").numbers()[0] == 6


def test_rows_are_chosen_by_a_value():
    read = table("id,site\n1,Colon\n2,Lung\n", where={"Site": "lung"})
    assert list(read.kept) == [False, True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,cost\n", "no rows of data"),
        ("id,cost\n1,5\n2,6,7\n3,8\n", "row 3: it has 3 cells"),
        ('id,cost\n1,"5\n2,6\n3,8\n', "row 2: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_files_that_cannot_be_read(content, message):
    with pytest.raises(InputError, match=rf"^file\.csv.*{message}"):
        table(content)


@pytest.mark.parametrize("limit", ["MAX_UPLOAD_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="too large"):
        table("id,cost\n1,5\n2,6\n")


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "id")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="cells on a sheet"):
        table(buffer.getvalue())
    unpacked = sum(part.file_size for part in zipfile.ZipFile(buffer).infolist())
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", unpacked - 1)
    with pytest.raises(InputError, match="unpacked"):
        table(buffer.getvalue())


def test_a_large_file_keeps_its_row_numbers():
    """Past a megabyte, another parser takes over."""
    rows = [f"{number},{number / 4},site {number % 3}" for number in range(70_000)]
    rows[5], rows[69_000] = "", "69000,soon,site 0"
    read = table("\r\n".join(["A title", "id,x,site", *rows]))
    assert len(read) == 69_999
    with pytest.raises(InputError, match="row 69003: 'soon'"):
        read.require("x").numbers()
