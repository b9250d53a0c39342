"""Other people's files, as they saved them."""

import numpy as np
import pandas as pd
import pytest

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.patients.survey import read_survey
from qast_core.records.errors import InputError, Question

STROKE = {"columns": {"diagnosis_date": "DSTR"}, "closing_date": "1996-01-01", "male_code": 1}


@pytest.mark.parametrize(
    ("name", "options", "patients", "deaths", "left_out"),
    [
        ("stroke.csv", STROKE, 829, 485, 0),
        ("metabric_data_clinical_patient.txt", {"sex": "female", "year": 1995}, 1981, 1144, 528),
        ("colon.dta", {}, 15564, 10918, 0),
        ("whas500.sas7bdat", {"year": 1999, "female_code": 1}, 500, 215, 0),
        ("pbc.sav", {"year": 1980, "female_code": 1}, 418, 161, 0),
    ],
)
def test_cohorts_as_saved(validation, name, options, patients, deaths, left_out):
    path = validation / "as_saved" / name
    loaded = read_cohort(path, ReadOptions.of(**options))
    assert (loaded.record.n, loaded.record.deaths) == (patients, deaths)
    assert len(loaded.report.left_out_rows()) == left_out
    for needed in options:
        with pytest.raises(Question):
            read_cohort(
                path, ReadOptions.of(**{key: value for key, value in options.items() if key != needed})
            )


def test_value_labels_name_the_groups(validation):
    cohort = read_cohort(validation / "as_saved" / "colon.dta").record
    assert list(cohort.group_rows(("stage",))) == ["Unknown", "Localised", "Regional", "Distant"]
    plain = pd.read_csv(validation / "cohorts" / "biostat3_colon.csv")
    assert np.count_nonzero(cohort.sex == 0) == (plain.sex == "female").sum()
    assert cohort.time_months.sum() == pytest.approx(plain.time_months.sum())


def test_every_plain_cohort_reads_as_it_is(validation):
    paths = sorted((validation / "cohorts").glob("*.csv"))
    assert len(paths) >= 10
    for path in paths:
        cohort, frame = read_cohort(path).record, pd.read_csv(path)
        assert np.allclose(cohort.time_months, frame.time_months)
        assert (cohort.event == frame.event).all()
        assert (cohort.sex == (frame.sex == "male")).all()
        assert (np.floor(cohort.age) == np.floor(frame.age)).all()


def test_trial_utilities_with_visit_numbers_and_blanks(validation):
    path = validation / "quality" / "pbs_utility_cost.csv"
    loaded, frame = read_survey(path, None, ReadOptions(columns={"utility": "e"})), pd.read_csv(path)
    assert loaded.record.utility == pytest.approx(frame.e.dropna().to_numpy())
    assert (set(loaded.record.time_months), loaded.report.rows_left_out) == ({0, 6, 12}, frame.e.isna().sum())


def test_palliative_scores_are_not_taken_for_utilities(validation):
    with pytest.raises(InputError, match=r"column 'qol'.*run from 56 to 183"):
        read_survey(validation / "quality" / "jmp_palliative.csv", None)


def test_questionnaires_with_codes_for_missing(validation):
    frame = pd.read_csv(validation / "quality" / "eq5dsuite_proms.csv")
    frame["time_months"] = frame.time.map({"Pre-op": 0, "Post-op": 6})
    loaded = read_survey(frame, None, ReadOptions(instrument="eq5d-3l", value_set="uk"))
    assert loaded.report.rows_left_out == (frame[["mo", "sc", "ua", "pd", "ad"]] == 9).any(axis=1).sum()
    # State 22331 under Dolan 1997.
    assert loaded.record.utility[0] == pytest.approx(1 - 0.081 - 0.269 - 0.069 - 0.104 - 0.094 - 0.386)
    with pytest.raises(Question, match="full health 100"):
        read_survey(frame, None, ReadOptions(columns={"utility": "vas"}))
    with pytest.raises(Question, match="'999' cannot be a utility"):
        read_survey(frame, None, ReadOptions(columns={"utility": "vas"}, utility_scale="100"))
