"""Reading injury cases, their norms and regulatory options."""

import pytest

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury.cases import read_injury_cases
from qast_core.inputs.policy.injury.norms import injury_setting, read_instrument_norms
from qast_core.inputs.policy.injury.options import read_options
from qast_core.inputs.source import Upload
from qast_core.policy.injury.cases import Phase
from qast_core.population.builtin import load_life_table
from qast_core.records.errors import InputError, Question
from qast_core.records.stored import Blob
from qast_core.records.units import BOTH, FEMALE

HEADER = "case,age,fatal,phase,duration_days,utility\n"


def upload(text):
    return Upload(name="cases.csv", blob=Blob(text.encode()))


def read(text, **options):
    return read_injury_cases(upload(text), ReadOptions(**options)).record


def test_raters_give_their_median():
    rows = "a,30,A,acute,10,0.1\na,30,B,acute,50,0.9\na,30,C,acute,20,0.3\n"
    (case,) = read("case,age,rater,phase,duration_days,utility\n" + rows).cases
    assert case.courses == {"Utility": (Phase("acute", 20, 0.3),)}


def test_states_are_scored_before_the_median():
    text = "case,age,instrument,value_set,rater,duration_days,state\na,30,EQ-5D-3L,uk,A,,11112\na,30,EQ-5D-3L,uk,B,,21111\n"
    (phase,) = read(text).cases[0].courses["EQ-5D-3L"]
    assert phase.utility == pytest.approx((0.848 + 0.850) / 2)


def test_a_state_that_cannot_be_scored_is_named():
    text = "case,age,instrument,value_set,duration_days,state\na,30,EQ-5D-3L,uk,,11111\nb,30,EQ-5D-3L,uk,,11511\n"
    with pytest.raises(InputError, match="column 'state', row 3"):
        read(text)
    with pytest.raises(InputError, match="QWB"):
        read(text.replace("EQ-5D-3L", "QWB"))


def test_a_case_is_described_once_and_a_death_counts_under_every_instrument():
    text = (
        "case,weight,age,sex,fatal,instrument,duration_months,utility\n"
        "a,2.5,30,F,no,HUI2,12,0.5\na,,,,,hui-2,lifetime,0.9\na,,,,,QWB,,0.7\nb,1,60,,yes,,,\n"
    )
    first, second = read(text).cases
    assert (first.weight, first.sex, second.sex) == (2.5, FEMALE, BOTH)
    assert first.courses["HUI2"] == (Phase("phase 1", 365.25, 0.5), Phase("phase 2", None, 0.9))
    assert (second.fatal, second.courses) == (True, {"HUI2": (), "QWB": ()})


def test_a_duration_with_no_unit_is_a_question():
    text = "case,age,duration,utility\na,30,2,0.5\n"
    with pytest.raises(Question, match="days, weeks"):
        read(text)
    assert read(text, time_unit="weeks").cases[0].courses["Utility"][0].days == 14


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "a,30,0,after,,0.9\na,30,0,acute,5,0.2",
            "'duration_days', row 2: case a has phases that do not fit",
        ),
        ("a,90,0,acute,20000,0.2", "'duration_days', row 2.*past age 120"),
        ("a,30,0,acute,-5,0.2", "'duration_days', row 2.*negative"),
        ("a,30,0,acute,5,80", "'utility', row 2.*not a utility"),
        ("a,30,0,acute,5,", "'utility', row 2: case a has no utility"),
        ("a,30,0,acute,5,0.2\na,31,0,after,,0.9", "'age', row 3: case a has 31"),
        ("a,,0,acute,5,0.2", "'age', row 2: case a has no age"),
        ("a,30,0,acute,5,0.2\na,30,0,acute,6,0.3", "'phase', row 3.*rater column"),
        ("a,30,1,after,,0.9", "is fatal, so 'after' needs a duration"),
        ("a,30,0,death,,0", "'fatal', row 2: case a is not marked as fatal"),
    ],
)
def test_a_fault_names_its_column_and_row(rows, message):
    with pytest.raises(InputError, match=message):
        read(HEADER + rows + "\n")


def test_raters_must_rate_the_same_phases():
    with pytest.raises(InputError, match="same phases"):
        read("case,age,rater,phase,duration_days,utility\na,30,A,acute,10,0.1\na,30,B,acute,,0.9\n")


def test_norms_are_matched_by_instrument():
    text = "instrument,age_start,utility\nEQ5D,0,0.9\nEQ5D,50,0.8\nHUI 2,0,0.7\nHUI 2,50,0.6\n"
    norms = read_instrument_norms(upload(text)).record
    cases = "case,age,instrument,duration_days,utility\na,30,HUI2,,0.5\na,30,EQ-5D-3L,,0.5\n"
    table = load_life_table("denmark")
    matched = injury_setting(read(cases), table, norms, "average", 2000).norms
    assert {name: each.utility[BOTH, 60] for name, each in matched.items()} == {"HUI2": 0.6, "EQ-5D-3L": 0.8}
    with pytest.raises(InputError, match="no set for the instrument 'HUI3'"):
        injury_setting(read(cases.replace("HUI2", "HUI3")), table, norms, "average", 2000)


def test_options_name_the_columns_that_they_do_not_use():
    loaded = read_options(upload("Option;Annual cost;Lives saved;MAIS 2;grazes\nbelts;1500,5;3;;9\n"))
    (option,) = loaded.record
    assert (option.cost, option.deaths, option.mais_2) == (1500.5, 3, 0)
    assert any("not used: grazes" in notice for notice in loaded.report.notices)


def test_each_instrument_scores_its_own_states():
    # Dolan's 11112 is 1 - 0.081 - 0.071. HUI2's first state is full health. A utility wins over a state.
    text = (
        "case,age,instrument,duration_days,state,utility\n"
        "a,30,EQ-5D-3L,,11112,\na,30,HUI2,,1111111,\na,30,QWB,,no such state,0.6\n"
    )
    courses = read(text, value_set="uk").cases[0].courses
    assert [phases[0].utility for phases in courses.values()] == pytest.approx([0.848, 1, 0.6])


@pytest.mark.parametrize(
    ("instrument", "option"), [("EQ-5D-3L", "value_set"), ("EQ-5D", "instrument"), ("", "instrument")]
)
def test_what_a_state_needs_is_asked(instrument, option):
    text = f"case,age,instrument,duration_days,state\na,30,{instrument},,11112\n"
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.option == option
    (phases,) = read(text, instrument="eq5d-3l", value_set="uk").cases[0].courses.values()
    assert phases[0].utility == pytest.approx(0.848)


def test_a_value_set_that_is_not_built_in_is_named():
    with pytest.raises(InputError, match=r"column 'value_set', row 2: 'mars' is not a built-in value set"):
        read("case,age,instrument,value_set,duration_days,state\na,30,EQ-5D-3L,mars,,11112\n")


def test_spacing_does_not_make_a_new_case():
    (case,) = read(HEADER + "hip\u00a0fracture,80,0,acute,5,0.2\nhip  fracture,80,0,after,,0.9\n").cases
    assert (case.name, len(case.courses["Utility"])) == ("hip fracture", 2)


def test_a_blank_row_between_cases_loses_none():
    cases = read(HEADER + "hip fracture,80,0,after,,0.9\n\nhead injury,20,0,after,,0.5\n").cases
    assert [case.name for case in cases] == ["hip fracture", "head injury"]


def test_an_unknown_duration_is_not_taken_for_the_rest_of_life():
    with pytest.raises(InputError, match="row 2: 'unknown' is not a number"):
        read(HEADER + "a,30,0,acute,unknown,0.5\n")
