"""Utility norms in their publishers' layouts."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.norms import read_norms
from qast_core.inputs.source import Upload
from qast_core.population.builtin import load_norms
from qast_core.records.errors import InputError, Question
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.records.stored import Blob


def read(text, **options):
    return read_norms(
        Upload(name="n.csv", blob=Blob(text.replace("|", "\n").encode())), ReadOptions.of(**options)
    ).record


BY_SEX = [
    "sex,age_start,age_end,utility|female,18,44,0.9|female,45,74,0.8|female,75,,0.7|male,18,44,0.95|male,45,74,0.85|male,75,,0.75",
    "Age group,Males,Females,Total|18-44,0.95,0.9,0.92|45-74,0.85,0.8,0.82|75+,0.75,0.7,0.72|All ages,0.86,0.81,0.83",
    "Age;Men;Women|18–44;0,95 (0,01);0,90 (0,01)|45–74;0,85 (0,02);0,80 (0,02)|75 and over;0,75 ± 0,03;0,70*",
    "Table 2|,Women,,,Men,,|Age,n,Mean,SD,n,Mean,SD|"
    "18 to 44,50,0.9,0.1,60,0.95,0.1|45 to 74,50,0.8,0.1,60,0.85,0.1|≥75,5,0.7,0.2,6,0.75,0.2",
    "age,utility_female,utility_male|18,0.9,0.95|45,0.8,0.85|75,0.7,0.75",
    "Sex,18-44,45-74,75+,Total|Male,0.95,0.85,0.75,0.86|Female,0.9,0.8,0.7,0.81",
    "Sex,18–44,45–74,75+|M,0.95,0.85,0.75|F,0.9,0.8,0.7",
    "Age,Mean|Women,|18-44,0.9|45-74,0.8|75+,0.7|Men,|18-44,0.95|45-74,0.85|75+,0.75",
    "gender,age,EQ-5D|2,18,0.9|2,45,0.8|2,75,0.7|1,18,0.95|1,45,0.85|1,75,0.75",
]


@pytest.mark.parametrize("text", BY_SEX, ids=range(len(BY_SEX)))
def test_every_layout_reads_as_the_same_norms(text):
    norms = read(text)
    assert norms.first_age == 18
    assert norms.utility[:2, [18, 44, 45, 74, 75, 119]].tolist() == [
        [0.9, 0.9, 0.8, 0.8, 0.7, 0.7],
        [0.95, 0.95, 0.85, 0.85, 0.75, 0.75],
    ]


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        ("age,utility|18,90|45,80", "utility_scale", {"utility_scale": "100"}),
        ("age,EQ-5D,HUI3|18,0.8,0.9|45,0.7,0.8", "column utility=NAME", {"columns": {"utility": "HUI3"}}),
        (
            "Country,18-44,45-74,75+|A,0.7,0.6,0.5|B,0.9,0.8,0.7",
            "where COLUMN=VALUE",
            {"where": {"Country": "B"}},
        ),
        ("sex,age,utility|0,18,0.9|0,45,0.8|1,18,0.7|1,45,0.6", "female_code", {"female_code": "0"}),
    ],
)
def test_an_ambiguity_is_a_question_that_an_option_settles(text, option, answer):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.option == option
    assert read(text, **answer).utility[0, [20, 50]].tolist() == [0.9, 0.8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,utility|18,0.9|45,|75,0.7", "column 'utility', row 3: the blank cell"),
        ("age,utility|18,0.9|45,999|75,0.7", "row 3: '999' is not a mean utility"),
        ("age,utility|18-64,0.9|45-74,0.8", "row 2: its ages overlap"),
        ("age,utility|18,0.9|18,0.8", "age 18 stands twice"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_gap_between_bands_is_held_with_a_notice():
    norms = read("age,utility|18-24,0.9|35-44,0.8")
    assert norms.utility[0, 30] == 0.9
    assert "no band for age 25" in norms.notices[0]


@given(
    st.dictionaries(st.integers(0, 110), st.integers(1, 1000), min_size=1, max_size=12), st.sampled_from(".,")
)
def test_any_bands_read_back(values, mark):
    norms = read(
        "Age;Utility|"
        + "|".join(f"{age};{value / 1000:.3f}".replace(".", mark) for age, value in values.items())
    )
    np.testing.assert_allclose(norms.utility[2, list(values)], np.array(list(values.values())) / 1000)


@given(st.sampled_from(BY_SEX), st.integers(0, 120), st.integers(0, 30), st.text(",|019.-+ mf", max_size=8))
def test_a_damaged_file_gives_norms_or_our_own_error(text, start, length, patch):
    try:
        norms = read(text[:start] + patch + text[start + length :])
    except InputError:
        return
    assert ((norms.utility > 0) & (norms.utility <= 1)).all()


def test_the_template_is_the_built_in_us_set():
    norms = read_norms(SAMPLE_FOLDER / "templates" / "norms.csv").record
    np.testing.assert_array_equal(norms.utility[:2], load_norms("us").utility[:2])


def test_published_files_ask_which_set_and_then_give_it(validation):
    figures = validation.parent / "figures"
    for path, where in {
        validation / "quality" / "england_mcnamara2022.csv": {"value_set": "UK 3L via van Hout crosswalk"},
        figures / "norms_us_fryback2007.csv": {"instrument": "HUI3"},
        figures / "norms_janssen_szende2014.csv": {"country": "Denmark", "value_set": "national TTO"},
    }.items():
        with pytest.raises(Question, match=f"Which '{next(iter(where))}'"):
            read_norms(path)
        norms, theirs = read_norms(path, ReadOptions(where=where)).record, pd.read_csv(path)
        theirs = theirs[(theirs[list(where)] == pd.Series(where)).all(axis=1)]
        sex = theirs["sex"].map({"female": 0, "male": 1, "both": 2})
        for ages in (theirs["age_start"], theirs["age_end"].fillna(119).astype(int)):
            np.testing.assert_allclose(norms.utility[sex, ages], theirs["utility"])
