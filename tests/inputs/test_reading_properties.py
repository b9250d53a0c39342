"""A cohort saved in any supported form reads back the same, and no bytes cause a crash."""

import contextlib
import datetime
import io
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.patients.survey import read_survey
from qast_core.records.errors import InputError
from tests.inputs.files import PLAIN, csv, patients, upload

SITES = {"cp1252": "Côlon", "big5": "肺癌", "gbk": "肺癌"}
ROWS = st.lists(
    st.tuples(
        st.integers(0, 8000).map(lambda hundredths: hundredths / 100 + 0.001),
        st.sampled_from(["female", "male"]),
        st.dates(datetime.date(1950, 1, 1), datetime.date(2020, 12, 31)),
        st.integers(0, 9000),
        st.integers(0, 1),
    ),
    min_size=1,
    max_size=12,
)


def frame_of(rows, site="Colon"):
    frame = pd.DataFrame(rows, columns=["age", "sex", "dx_date", "fu_days", "event"])
    return frame.assign(id=np.arange(len(frame)) + 1, site=site, age=frame.age.round(3))


def assert_same(data, frame, **options):
    loaded = read_cohort(upload(data), ReadOptions(**options))
    cohort = loaded.record
    assert cohort.age == pytest.approx(frame.age.to_numpy())
    assert cohort.time_months * 365.25 / 12 == pytest.approx(frame.fu_days.to_numpy())
    assert list(cohort.event) == list(frame.event)
    assert list(cohort.sex) == list(frame.sex == "male")
    assert list(cohort.onset_date.astype(object)) == list(frame.dx_date)
    assert list(cohort.ids) == list(frame.id)
    assert list(cohort.group_rows(("site",))) == [frame.site[0]]


@settings(max_examples=150)
@given(
    rows=ROWS,
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", *SITES]),
    separator=st.sampled_from([",", ";", "\t", "|", "   "]),
    decimal=st.sampled_from(".,"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    dates=st.sampled_from([("%Y-%m-%d", None), ("%d%b%Y", None), ("%d.%m.%Y", "dmy"), ("%m/%d/%Y", "mdy")]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    title=st.sampled_from([[], ["Registry extract", ""], ["# exported"]]),
    foot=st.sampled_from([[], ["", ""], ["", "Source: a registry"]]),
)
def test_text_reads_back(rows, encoding, separator, decimal, ending, dates, case, title, foot):
    frame = frame_of(rows, SITES.get(encoding, "肺癌é"))
    shown = frame.assign(dx_date=[day.strftime(dates[0]) for day in frame.dx_date], sex=frame.sex.map(case))
    text = shown.rename(columns=case).to_csv(sep=separator[0], decimal=decimal, index=False)
    lines = [*title, *text.replace(separator[0], separator).splitlines(), *foot]
    assert_same(ending.join(lines).encode(encoding), frame, date_order=dates[1])


def saved(frame, form):
    buffer = io.BytesIO()
    if form in ("xlsx", "ods"):
        frame.to_excel(
            buffer, index=False, startrow=2, startcol=1, engine={"ods": "odf"}.get(form, "xlsxwriter")
        )
    elif form == "xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        sheet = book.add_sheet("Data")
        for row, cells in enumerate([frame.columns, *frame.to_numpy().tolist()]):
            for place, cell in enumerate(cells):
                sheet.write(row, place, cell, *[dated] * isinstance(cell, datetime.date))
        book.save(buffer)
    elif form == "parquet":
        frame.to_parquet(buffer)
    else:
        with tempfile.TemporaryDirectory() as folder:
            path, labels = Path(folder) / "data", {}
            if form != "xport":
                frame = frame.assign(sex=(frame.sex == "female").astype(int))
                labels = {"variable_value_labels": {"sex": {0: "Male", 1: "Female"}}}
            getattr(pyreadstat, f"write_{form}")(frame, path, **labels)
            return path.read_bytes()
    return buffer.getvalue()


FORMS = ["xlsx", "xls", "ods", "parquet", "sav", "dta", "xport"]


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=8)
@given(rows=ROWS)
def test_other_formats_read_back(form, rows):
    frame = frame_of(rows)
    assert_same(saved(frame, form), frame)


def read_both(data):
    with contextlib.suppress(InputError):
        assert read_cohort(upload(data)).record.n > 0
    with contextlib.suppress(InputError):
        assert read_survey(upload(data), three_patients()).record.n > 0


@cache
def three_patients():
    return patients({"dx_date": ["2000-01-01"] * 3}).record


@cache
def whole_file(form):
    if form == "csv":
        return csv(PLAIN | {"utility": [0.5, 0.6, 0.7]}).encode()
    return saved(frame_of([(60.5, "male", datetime.date(2000, 1, 1), 10, 1)] * 3), form)


@settings(max_examples=150)
@given(st.binary(max_size=300) | st.text(',;\t"\n\r 01.a#性', max_size=80).map(str.encode))
def test_arbitrary_bytes_give_a_result_or_an_input_error(data):
    read_both(data)


@settings(max_examples=200)
@given(
    st.sampled_from(["csv", "csv", "xlsx", "ods", "parquet"]),
    st.floats(0, 1),
    st.binary(max_size=4),
    st.booleans(),
)
def test_a_damaged_file_gives_a_result_or_an_input_error(form, where, patch, cut):
    data = whole_file(form)
    at = int(where * len(data))
    read_both(data[:at] + patch + (b"" if cut else data[at + len(patch) :]))


SPELLINGS = "0 1 2 -1 60 2000 1e308 -1e308 999 0,5 1.234 NA f m dead 2000-01-01 03/04/05 40000 65-69 90+ 3d ² ٣ 2013/14"
CELLS = st.sampled_from(["", *SPELLINGS.split()])
OTHERS = ("time", "dx_date", "death_date", "exit_date", "dob", "birth_year", "utility", "date")
HEADERS = (*PLAIN, *OTHERS)


@settings(max_examples=150)
@given(
    st.dictionaries(st.sampled_from(HEADERS), st.lists(CELLS, min_size=3, max_size=3), max_size=3),
    st.sets(st.sampled_from(list(PLAIN)), max_size=2),
)
def test_any_cells_under_known_headers_give_a_result_or_an_input_error(columns, dropped):
    plain = PLAIN | {"utility": [0.5, 0.6, 0.7]}
    read_both(csv({name: cells for name, cells in plain.items() if name not in dropped} | columns).encode())
