import io

import pandas as pd
import pytest

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.time_equivalents.choices import read_choices, read_episode_survey
from qast_core.inputs.source import Upload
from qast_core.records.errors import InputError
from qast_core.records.stored import Blob

SURVEY = """respondent,case,chosen,state,days,cost,route,age
1,1,1,Flu,3,0,pill,30
1,1,0,None,0,90,,30
1,2,0,Cold,7,10,needle,30
1,2,1,Flu,1,20,pill,30
2,3,0,Cold,14,0,pill,60
2,3,1,,,50,,60
"""


def upload(text):
    return Upload(name="s.csv", blob=Blob(text.encode()))


def read(text=SURVEY, **more):
    return read_episode_survey(upload(text), **more).record


def test_states_durations_and_terms():
    survey = read(attributes=["route"], characteristics=["age"], cluster=True)
    assert survey.states == ("Cold", "Flu")
    assert survey.state.tolist() == [1, -1, 0, 1, 0, -1]
    assert survey.days.tolist() == [3, 0, 7, 1, 14, 0]
    assert [(term.name, term.usual) for term in survey.terms] == [("route = pill", 0), ("age", 37.5)]
    assert survey.values[:, 0].tolist() == [1, 0, 0, 1, 1, 0]
    assert survey.sets.cluster.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("header", "options", "first_days", "notice"),
    [
        ("Duration (hours)", None, 0.125, "from hours"),
        ("weeks", None, 21, "from weeks"),
        ("duration", None, 3, "taken to be in days"),
        ("duration", ReadOptions(time_unit="weeks"), 21, "from weeks"),
    ],
)
def test_durations_become_days(header, options, first_days, notice):
    survey = read(SURVEY.replace("days", header), options=options)
    assert survey.days[0] == first_days
    assert any(notice in text for text in survey.sets.notices)


def test_questions_numbered_within_each_respondent():
    survey = read(SURVEY.replace("2,3,", "2,1,"))
    assert survey.sets.case.tolist() == [0, 0, 1, 1, 2, 2]
    assert "one value for one 'respondent'" in survey.sets.notices[0]


def test_a_blank_leaves_out_its_whole_choice_set():
    loaded = read_episode_survey(upload(SURVEY.replace("7,10", "7,")))
    assert loaded.report.left_out_rows()["row"].tolist() == [4, 5]
    assert loaded.record.sets.case.tolist() == [0, 0, 1, 1]


def test_a_state_that_is_wholly_left_out_is_not_in_the_model():
    survey = read(SURVEY.replace("Cold,7,10", "Ache,7,"))
    assert (survey.states, survey.state.tolist()) == (("Cold", "Flu"), [1, -1, 0, -1])


def test_a_lone_option_is_left_out():
    assert "the only option" in read(SURVEY + "2,4,1,Flu,2,0,pill,60\n").sets.notices[0]


def test_capitals_do_not_make_a_new_state():
    assert len(read(SURVEY.replace("Flu,1", "FLU,1")).states) == 2


def test_yes_and_no_are_one_and_zero():
    survey = read(SURVEY.replace("pill", "no").replace("needle", "Yes"), attributes=["route"])
    assert (survey.terms[0].name, survey.values[:, 0].tolist()) == ("route", [0, 0, 1, 0, 0, 0])


@pytest.mark.parametrize(
    ("old", "new", "more", "message"),
    [
        ("1,2,1,Flu", "1,2,0,Flu", {}, "column 'case', row 4: '2' is a choice set with no chosen option"),
        ("1,2,0,Cold", "1,2,1,Cold", {}, "row 4: '2' is a choice set with more than one chosen option"),
        ("1,2,0,Cold", "1,2,2,Cold", {}, "column 'chosen', row 4: '2' is not yes or no"),
        ("1,2,0,Cold", "1,,0,Cold", {}, "row 4: the blank cell must name its choice set"),
        ("Cold,7", "Cold,-7", {}, "row 4: '-7' is a negative duration"),
        ("Cold,7", ",7", {}, "column 'state', row 4"),
        ("needle,30", "needle,3o", {"characteristics": ["age"]}, "row 4: '3o' is not a number"),
        ("needle", "pill", {"attributes": ["route"]}, "'route' never varies"),
        ("1,2,1,Flu", "9,2,1,Flu", {"cluster": True}, "row 5: '9' differs from the rest of its choice set"),
        ("route", "way", {"attributes": ["route"]}, "no column 'route'"),
        ("", "", {"attributes": ["cost"]}, "'cost' is in the model twice"),
        ("respondent", "x", {"cluster": True}, "Which column holds the respondent"),
    ],
)
def test_a_fault_is_named(old, new, more, message):
    with pytest.raises(InputError, match=message):
        read(SURVEY.replace(old, new), **more)


def test_any_experiment_from_a_data_frame():
    frame = pd.read_csv(io.StringIO("case,chosen,mode\n1,True,air\n1,False,bus\n2,False,air\n2,True,car"))
    choices = read_choices(frame, ["mode"]).record
    assert choices.names == ("mode = bus", "mode = car")
    assert choices.attributes.tolist() == [[0, 0], [1, 0], [0, 0], [0, 1]]
