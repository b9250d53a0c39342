"""Dates, errors and sizes that the reading libraries pass over."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt

from qast_core.inputs import limits
from qast_core.inputs.column_dates import dates
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.table import read_table
from qast_core.records.errors import InputError, Question
from tests.inputs.files import PLAIN, csv, upload
from tests.inputs.test_faults import FAULTS

# 31 July 2010 is 18,474 days after 1 January 1960, and 156,249 after 14 October 1582.
DAYS, SPSS_SECONDS = 18_474, 156_249 * 86_400


def first_date(source, **options):
    return str(dates(read_table(source, ReadOptions.of(**options)).require("day"))[0])


@pytest.mark.parametrize(
    ("kind", "shown_as", "number", "expected"),
    [
        *(("dta", name, DAYS, "2010-07-31") for name in ("%td", "%tdnn/dd/CCYY", "%dD_m_Y", "%-td", "%9.0g")),
        *(("dta", name, DAYS * 86_400_000 + 5000, "2010-07-31") for name in ("%tc", "%tCHH:MM", "%15.0f")),
        ("dta", "%tm", 50 * 12 + 6, "2010-07-15"),
        ("dta", "%tq", 50 * 4 + 2, "2010-08-16"),
        ("dta", "%tdCCYY", -3653, "1949-12-31"),
        ("dta", "%9.0g", 40_390, "2010-07-31"),
        *(
            ("xport", name, DAYS, "2010-07-31")
            for name in ("MONYY7", "WORDDATE18", "NLDATE20", "DEUDFDD8", "BEST12")
        ),
        *(
            ("xport", name, DAYS * 86_400 + 60, "2010-07-31")
            for name in ("DATETIME20", "NLDATM30", "DTDATE9", "BEST12")
        ),
        *(("sav", name, SPSS_SECONDS, "2010-07-31") for name in ("EDATE10", "MOYR8", "QYR8", "F12.0")),
    ],
)
def test_a_packages_own_epoch_and_unit_hold(tmp_path, kind, shown_as, number, expected):
    path = tmp_path / f"file.{kind}"
    getattr(pyreadstat, f"write_{kind}")(
        pd.DataFrame({"day": [float(number), np.nan], "n": 1.0}), path, variable_format={"day": shown_as}
    )
    assert first_date(path) == expected


def test_day_numbers_in_text_are_asked_about_only_if_another_origin_is_possible():
    assert first_date(upload("n,day\n1,40390\n")) == "2010-07-31"
    assert first_date(upload("n,day\n1,18474\n2,2010-01-01\n")) == "2010-07-31"
    assert first_date(upload("n,day\n1,14821\n"), date_origin="1970") == "2010-07-31"
    with pytest.raises(Question) as caught:
        first_date(upload("n,day\n1,18474\n"))
    assert caught.value.choices == ("1900", "1960", "1970")


def test_births_in_the_1950s_as_excel_serials_raise_no_question():
    text = "dob,sex,diagnosis_date,time_months,event\n18264,f,2000-01-01,5,1\n21916,f,2000-01-01,5,1\n"
    assert read_cohort(upload(text)).record.age == pytest.approx([50, 40], abs=0.01)


def xlsx(cell, change=lambda sheet: None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in (["n", "day"], [1, cell], [2, "2010-07-31"]):
        book.active.append(row)
    change(book.active)
    book.save(out)
    return out.getvalue()


def xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for row, column, cell in ((0, 0, "n"), (0, 1, "day"), (1, 0, 1), (2, 0, 2), (2, 1, "2010-07-31")):
        sheet.write(row, column, cell)
    sheet.row(1).set_cell_error(1, 0x17)
    book.save(out)
    return out.getvalue()


def ods(cell):
    def text(words):
        return f'<table:table-cell office:value-type="string"><text:p>{words}</text:p></table:table-cell>'

    rows = "".join(
        f"<table:table-row>{row}</table:table-row>" for row in (text("n") + text("day"), text(1) + cell)
    )
    out = io.BytesIO()
    with zipfile.ZipFile(FAULTS / "corner80.ods") as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "content.xml":
                data = (
                    data[: data.index(b"<table:table-row>")]
                    + rows.encode()
                    + data[data.index(b"</table:table>") :]
                )
            new.writestr(name, data)
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (lambda: xlsx("#DIV/0!"), "#DIV/0!"),
        (lambda: xlsx("=A2+40000"), "a formula with no saved result"),
        (xls, "#REF!"),
        (
            lambda: ods(
                '<table:table-cell office:value-type="string" office:string-value="">'
                "<text:p>#VALUE!</text:p></table:table-cell>"
            ),
            "#VALUE!",
        ),
        (
            lambda: ods(
                '<table:table-cell office:value-type="float" office:value="0"><text:p>Err:502</text:p></table:table-cell>'
            ),
            "Err:502",
        ),
        (lambda: ods('<table:table-cell table:formula="of:=1+1"/>'), "a formula with no saved result"),
    ],
)
def test_an_error_cell_is_named_and_not_taken_for_a_blank(make, shown):
    with pytest.raises(InputError, match=f"row 2: '.?{shown}.?' is not a date"):
        first_date(upload(make()))


def test_merged_cells_and_hidden_rows_are_mentioned():
    def change(sheet):
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[3].hidden = True

    said = " ".join(read_table(upload(xlsx("2010-07-31", change))).notices)
    assert "row 3 are merged" in said
    assert "hidden or filtered rows" in said


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (bytes([3, 9, *bytes(9)]), "row 1,?048,?576: a cell holds an error"),
        (bytes([2, 12, 99, *bytes(11)]), "too large"),
    ],
)
def test_a_binary_workbook_is_checked_too(record, words):
    last_row = bytes([0, 4]) + (2**20 - 1).to_bytes(4, "little")
    with pytest.raises(InputError, match=words):
        read_table(upload(zipped(**{"xl/worksheets/sheet1.bin": last_row + record})))


PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda data: zipped(**{"a/t.csv": data, "__MACOSX/._t.csv": "x"}),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_table_is_read_within_the_limit(pack, monkeypatch):
    packed = pack(csv(PLAIN).encode())
    assert read_cohort(upload(packed)).record.time_months.tolist() == [12, 24, 36]
    assert first_date(upload(pack(xlsx("2010-07-31")))) == "2010-07-31"
    with pytest.raises(InputError, match="may be damaged"):
        read_table(upload(packed[:-20]))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 50)
    with pytest.raises(InputError, match="too large"):
        read_table(upload(packed))


def test_an_archive_of_two_tables_names_them():
    with pytest.raises(InputError, match="holds 'a', 'b'"):
        read_table(upload(zipped(a="x", b="y")))
