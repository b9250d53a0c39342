import pandas as pd
import pytest

from qast_core.inputs import limits
from qast_core.inputs.patients.cohort.grouping import groupable
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.records.errors import InputError, Question
from qast_core.records.units import BOTH, FEMALE, MALE
from tests.inputs.files import DATED, DAY, PLAIN, UNDATED, asked, patients, said, upload


def test_whole_ages_and_years_stand_for_their_middles():
    cohort = patients().record
    assert (list(cohort.age), list(cohort.year)) == ([60.5, 70.5, 80.5], [2000.5, 2001.5, 2002.5])
    assert (list(cohort.sex), list(cohort.event), list(cohort.ids)) == ([0, 1, 0], [1, 0, 1], [1, 2, 3])
    exact = patients(exact_ages=True, exact_years=True).record
    assert (exact.age[0], exact.year[0]) == (60, 2000)
    assert list(patients({"age": [60, 70.25, 80]}).record.age) == [60, 70.25, 80]


def test_a_frame_reads_like_its_file():
    frame = pd.DataFrame(PLAIN).astype({"event": bool, "sex": "category", "age": float}).set_index("id")
    cohort = read_cohort(frame).record
    assert (list(cohort.ids), list(cohort.event), cohort.age[0]) == ([1, 2, 3], [1, 0, 1], 60.5)


@pytest.mark.parametrize(
    "header",
    [
        "Patient ID,Age at Diagnosis,GENDER,Year of diagnosis,OS_MONTHS,OS_STATUS",
        "編號,年齡,性別,診斷年,存活月數,死亡",
        " pid , AGE (years) ,Sex,dx.year,Survival (months),Status",
    ],
)
def test_usual_headers_are_known(header):
    cohort = read_cohort(upload(f"{header}\n7,60,F,2000,12,1\n8,70,M,2001,24,0\n")).record
    assert (list(cohort.ids), cohort.age[1], cohort.year[1]) == ([7, 8], 70.5, 2001.5)
    assert (list(cohort.time_months), list(cohort.event), list(cohort.sex)) == ([12, 24], [1, 0], [0, 1])


@pytest.mark.parametrize(
    ("column", "options", "first"),
    [
        ({"time_days": [365.25, 1, 1]}, {}, 12),
        ({"survyears": [1, 2, 3]}, {}, 12),
        ({"fu_weeks": [1, 2, 3]}, {}, 7 * DAY),
        ({"futime": [2, 2, 3]}, {"time_unit": "years"}, 24),
        ({"time": ["10 days", "2 days", "3 days"]}, {}, 10 * DAY),
        ({"time": ["2 years", "2 months", "3 d"]}, {}, 24),
        ({"time": [4000, 5000, 6000]}, {}, 4000 * DAY),
        ({"x": [5, 2, 3]}, {"columns": {"time_months": "x"}}, 5),
    ],
)
def test_units_of_time(column, options, first):
    assert patients(column, "time_months", **options).record.time_months[0] == pytest.approx(first)


def test_a_time_with_no_unit_is_a_question():
    question = asked({"futime": [12, 240, 360]}, "time_months")
    assert question.option == "time_unit"
    assert {"days", "months"} <= set(question.choices)


def test_a_code_for_missing_does_not_pass_for_evidence_of_days():
    frame = pd.DataFrame(PLAIN).drop(columns=["id", "time_months"]).iloc[[0] * 20]
    with pytest.raises(Question, match="unit"):
        read_cohort(frame.assign(time=[12] * 15 + [9999] * 5))


@pytest.mark.parametrize(
    "column",
    [
        {"status": ["Dead", "alive", "DIED"]},
        {"status": ["1:DECEASED", "0:LIVING", "1:DECEASED"]},
        {"status": ["Dead: cancer", "Lost to follow-up", "Died of other causes"]},
        {"status": ["DOD", "NED", "DOC"]},
        {"status": ["death", "not dead", "death"]},
        {"status": ["dead", "Alive, no evidence of disease", "dead"]},
        {"存活狀態": ["死亡", "存活", "死亡"]},
        {"died": ["Yes", "no", "Y"]},
        {"dead": ["TRUE", "FALSE", "TRUE"]},
        {"event": ["1.0", "0.0", "1.0"]},
        {"alive": [0, 1, 0]},
        {"censored": ["no", "yes", "no"]},
        {"Status (1=alive, 2=dead)": [2, 1, 2]},
        {"Status (0=dead)": [0, 1, 0]},
    ],
)
def test_status_in_words_and_codes(column):
    assert list(patients(column, "event").record.event) == [True, False, True]


@pytest.mark.parametrize(
    "column",
    [
        {"event": [2, 1, 2]},
        {"event": [2, 2, 2]},
        {"event": [2, 0, 1]},
        {"status": ["dead", "relapse", "alive"]},
        {"vital_status": [0, 1, 0]},
        {"status": ["dead", "not known to be dead", "dead"]},
        {"cnsr": [0, 1, 0]},
        {"event": [1, "", 1]},
    ],
)
def test_a_status_that_could_go_either_way_is_a_question(column):
    assert asked(column, "event").option == "death_code"


def test_the_answer_settles_the_status():
    assert list(patients({"event": [2, 1, 2]}, death_code=2).record.event) == [1, 0, 1]
    assert list(patients({"event": [2, 0, 1]}, death_code=[1, 2]).record.event) == [1, 0, 1]
    assert list(patients({"event": [1, "", 1]}, death_code=1).record.event) == [1, 0, 1]
    assert "no row has '5'" in str(asked(death_code=5))


def test_an_unknown_code_is_named_with_its_row():
    text = "age,sex,year,time_months,event\n" + "60,f,2000,1,0\n60,f,2000,1,1\n" * 2 + "60,f,2000,1,7\n"
    with pytest.raises(InputError, match=r"file\.csv, column 'event'.*'7' is first in row 6"):
        read_cohort(upload(text))


@pytest.mark.parametrize(
    ("column", "options"),
    [
        ({"sex": ["F", "m", "f"]}, {}),
        ({"sex": ["女", "男", "女性"]}, {}),
        ({"sex": ["Woman", "Man", "Female."]}, {}),
        ({"sexo": ["M", "H", "M"]}, {}),
        ({"sex": ["2 - Female", "1 - Male", "2 - Female"]}, {}),
        ({"sex": [2, 1, 2]}, {}),
        ({"Sex (1=F, 2=M)": [1, 2, 1]}, {}),
        ({"male": [0, 1, 0]}, {}),
        ({"female": ["T", "F", "T"]}, {}),
        ({"sex": [1, 0, 1]}, {"female_code": 1}),
        ({"sex": [0, 1, 0]}, {"male_code": 1}),
        ({"sex": [1, 2, 1]}, {"female_code": 1}),
    ],
)
def test_sex_in_words_letters_and_codes(column, options):
    assert list(patients(column, "sex", **options).record.sex) == [FEMALE, MALE, FEMALE]


def test_sex_that_is_coded_unknown_or_absent():
    assert asked({"sex": [0, 1, 0]}).option == "female_code"
    assert asked({"sex": [0, 0, 0]}, female_code=1).option == "male_code"
    assert "ISO 5218" in said(patients({"sex": [2, 1, 2]}))
    assert list(patients({"sex": ["f", "", "unknown"]}).record.sex) == [FEMALE, BOTH, BOTH]
    assert asked(without="sex").option == "sex"
    assert list(patients(without="sex", sex="male").record.sex) == [MALE] * 3


@pytest.mark.parametrize(
    ("cells", "ages"),
    [
        (["65-69 years", "90+", "<1"], [67.5, 92.5, 0.5]),
        (["067", "05 years", "85 and over"], [67.5, 5.5, 87.5]),
        (["70 to 79", "[60,65)", "40～44歲"], [75, 62.5, 42.5]),
        (["60,25", "70,5", "8,125"], [60.25, 70.5, 8.125]),
    ],
)
def test_ages_as_bands_and_padded(cells, ages):
    assert list(patients({"age": cells}).record.age) == ages


def test_ages_in_days():
    days = [3652.5, 7305, 14610]
    assert asked({"age": [520, 1040, 2080]}).option == "age_unit"
    assert patients({"age": days}).record.age == pytest.approx([10, 20, 40])
    assert patients({"age": days}, age_unit="days").record.age == pytest.approx([10, 20, 40])
    assert patients({"age_days": days}, "age").record.age == pytest.approx([10, 20, 40])


def test_a_year_and_its_middle_day_agree():
    cohort = patients({"year": ["2010-07-02"] * 3}).record
    assert cohort.year[0] == patients({"year": [2010] * 3}).record.year[0] == 2010.5


def test_years_that_are_short_banded_or_absent():
    assert asked({"year": [1, 2, 3]}).option == "year_base"
    assert list(patients({"year": [99, 100, 101]}, year_base=1911).record.year) == [2010.5, 2011.5, 2012.5]
    assert list(patients({"year": [98, 99, 1]}, year_base=1900).record.year) == [1998.5, 1999.5, 2001.5]
    assert patients({"year": ["2010-2014"] * 3}).record.year[0] == 2012.5
    assert patients({"year": ["2013/14"] * 3}).record.year[0] == 2014
    assert asked(without="year").option == "year"
    assert patients(without="year", year=1995).record.year[0] == 1995.5


def test_diagnosis_codes_are_not_taken_for_dates():
    assert asked({"diagnosis": [25000, 41001, 15390]}, "year").option == "year"


@pytest.mark.parametrize(
    ("columns", "without", "message"),
    [
        ({"time_months": [1, -2, 3]}, "", "column 'time_months', row 3: '-2' is negative"),
        (
            {"time_months": [1, 2, 999]},
            "",
            "column 'time_months', row 4: '999' takes this patient past age 120",
        ),
        ({"time_months": [1, "soon", 3]}, "", "column 'time_months', row 3: 'soon' is not a number"),
        ({"age": [60, 999, 70]}, "", "column 'age', row 3: '999' is not an age"),
        ({"year": [2000, 201, 2002]}, "", "column 'year', row 3: '201' is not a calendar year"),
        ({"sex": ["f", "m", "q"]}, "", "column 'sex', row 4: 'q' is not female or male"),
        (
            DATED | {"date of death": ["1999-12-31"] * 3},
            UNDATED,
            "'date of death', row 2: '1999-12-31' is before",
        ),
        (DATED | {"event": [0, 0, 1]}, UNDATED, "column 'event', row 2: '0' is not a death"),
        ({}, "event", "no column is named 'event'"),
        ({}, "age", "no column is named 'age'"),
        ({}, "time_months", "no column is named 'time_months'"),
    ],
)
def test_faults_name_the_file_column_and_row(columns, without, message):
    with pytest.raises(InputError, match=rf"^file\.csv.*{message}"):
        patients(columns, without)


def test_rows_left_out_are_listed_by_row_and_reason():
    loaded = patients({"age": [60, 70, 999], "time_months": ["NA", 27, 2]}, missing_code="age=999")
    assert loaded.report.left_out_rows().to_numpy().tolist() == [
        ["file.csv", 2, "no follow-up time"],
        ["file.csv", 4, "no age"],
    ]
    assert list(loaded.record.ids) == [2]
    assert loaded.report.understood.loc[3].tolist() == [70.5, "male", "2001", 27, "censored"]


def test_repeated_and_blank_ids():
    assert "rows 2, 4" in str(asked({"id": [5, 6, 5]}))
    assert list(patients({"id": [5, 6, 5]}, duplicates="first").record.time_months) == [12, 24]
    assert patients({"id": [5, 6, 5]}, duplicates="keep").record.n == 3
    assert list(patients({"id": ["007", "7", "07"]}).record.ids) == ["007", "7", "07"]
    assert list(patients({"id": ["", 6, ""]}).record.positions(pd.Index([6]))) == [1]


def test_groups_keep_numbers_in_order_and_join_spellings():
    loaded = patients(
        {"stage": [10, 2, ""], "site": ["Colon", "colon.", "Colon"], "gene": ["AA", "Aa", "aa"]}
    )
    cohort = loaded.record
    assert list(cohort.group_rows(("stage",))) == ["2", "10", "(blank)"]
    assert list(cohort.group_rows(("site",))) == ["Colon"]
    assert len(cohort.group_rows(("gene",))) == 3
    assert "'colon.' joins the group" in cohort.grouping_notices(("site",))[0]
    assert "colon" not in said(loaded)


def test_the_outcome_is_not_offered_as_a_way_to_split():
    frame = pd.DataFrame(
        {"age": 60, "sex": "male", "year": 2000, "time_months": [1, 2, 3, 4], "event": [1, 0, 1, 0]}
    )
    cohort = read_cohort(frame.assign(stage=[1, 1, 2, 2], cause=["heart", None, "lung", None])).record
    assert groupable(cohort) == {"stage": 2}


def test_too_many_patients(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PATIENTS", 2)
    with pytest.raises(InputError, match="3 patients, and the limit is 2"):
        patients()


def test_a_column_that_could_have_been_meant_is_asked_about_or_named():
    assert "'age' and 'age at diagnosis' could each be meant" in str(
        asked({"age at diagnosis": [50, 60, 70]})
    )
    assert "taken from 'event', not 'dead'" in said(patients({"dead": [1, 0, 1]}))
    assert "each row is one patient" in said(patients({"count": [9, 1, 1]}))
