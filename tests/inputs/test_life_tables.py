"""Life tables in their publishers' layouts."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.inputs.ages import Band, age_band
from qast_core.inputs.population.headings import period_in, sex_in, sex_in_title
from qast_core.population.abridged import single_year_hazards
from qast_core.population.life_table import life_expectancy
from qast_core.population.summary import expectancies
from qast_core.records.errors import InputError, Question
from tests.life_table_files import (
    AGES,
    LAYOUTS,
    PLAIN,
    STARTS,
    F,
    H,
    L,
    M,
    Q,
    assert_is_the_law,
    lines,
    long,
    read,
)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_as_the_same_table(layout):
    table = read(LAYOUTS[layout])
    assert table.last_year == 2010
    assert_is_the_law(table)


def test_a_file_a_sex_is_told_by_title_or_by_option():
    women = lines("Life table for females, 2010\nage,qx", lambda a: f"{a},{F[a]}")
    men = lines("Life table for males, 2010\nage,qx", lambda a: f"{a},{M[a]}")
    assert_is_the_law(read(women, men))
    with pytest.raises(InputError, match="same sex and year"):
        read(women, women)
    bare = lines("age,qx", lambda a: f"{a},{M[a]}")
    with pytest.raises(Question) as asked:
        read(bare)
    assert asked.value.option == "sex"
    assert read(bare, sex="male", year=1999).first_year == 1999
    assert_is_the_law(read(bare, name="table_M_2005.csv"), ["male"])


def test_months_of_infancy_are_not_years():
    rows = lines("Males 2010\nX,qx\n0M,0.002\n1M,0.0003\n6M,0.0001", lambda a: f"{a},{M[a]}")
    table = read(rows)
    assert_is_the_law(table, ["male"])
    assert "3 of 104 rows left out" in table.notices[0]


def workbook(**sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return stream.getvalue()


def test_sheets_join_unless_they_are_for_the_same_people():
    men, women = (pd.DataFrame({"age": AGES, "qx": q}) for q in (M, F))
    notes = pd.DataFrame({"Note": [1, 2], "Text": ["a", "b"]})
    assert_is_the_law(read(workbook(Notes=notes, Males=men, Females=women), name="2010.xlsx"))
    two = workbook(England=men.assign(sex="male"), Wales=women.assign(sex="male"))
    with pytest.raises(Question, match="England") as asked:
        read(two, name="t.xlsx")
    assert asked.value.option == "sheet"
    assert_is_the_law(read(two, name="t.xlsx", sheet="England"), ["male"])


@pytest.mark.parametrize("measure", ["qx", "lx", "mx"])
@pytest.mark.parametrize("label", [lambda a, b: a, lambda a, b: f"{a}-{b - 1}", lambda a, b: f"{a} to {b}"])
def test_abridged_bands_give_back_the_single_years(measure, label):
    alive, ends = L["male"], dict(pairwise(STARTS))

    def row(a):
        if a == 100:
            return f"100+,{ {'qx': 1, 'lx': alive[a], 'mx': 0.45}[measure] }"
        b = ends[a]
        years = sum(alive[a:b] * M[a:b] / H["male"][a:b])
        figures = {"qx": 1 - alive[b] / alive[a], "lx": alive[a], "mx": (alive[a] - alive[b]) / years}
        return f"{label(a, b)},{figures[measure]}"

    table = read(lines(f"age,{measure}", row, STARTS), sex="male")
    assert_is_the_law(table, ["male"], slice(5, 100), rtol=0.012)
    assert expectancies(table).iloc[0, 0] == pytest.approx(
        life_expectancy(4e-5 * np.exp(0.092 * np.arange(120))), abs=0.01
    )


@given(st.lists(st.floats(0, 0.6), min_size=3, max_size=15), st.booleans())
def test_spreading_keeps_each_bands_own_figure(rates, central):
    hazard = single_year_hazards(np.full(len(rates), 5), np.array(rates), central).reshape(-1, 5)
    deaths = 1 - np.exp(-hazard.sum(axis=1))
    np.testing.assert_allclose(
        deaths / life_expectancy(hazard) if central else hazard.mean(axis=1), rates, atol=1e-4
    )


def test_an_open_group_lives_as_long_as_its_rate_or_its_ex_says():
    young = AGES[:85]
    by_rate = read(lines("age,mx", lambda a: f"{a},{H['male'][a]}", young) + "85+,0.2\n", sex="male")
    by_ex = read(lines("age,qx,ex", lambda a: f"{a},{M[a]},", young) + "85 and over,,6.5\n", sex="male")
    assert life_expectancy(by_rate.hazard[1, 0, 85:]) == pytest.approx(5, abs=1e-4)
    assert life_expectancy(by_ex.hazard[1, 0, 85:]) == pytest.approx(6.5, abs=1e-4)


def test_a_patient_older_than_the_table_has_years_left():
    table = read(lines("age,qx", lambda a: f"{a},{M[a]}", AGES[:85]) + "85,1\n", sex="male")
    assert table.last_age == 84
    assert 1 < life_expectancy(table.hazard[1, 0, 104:]) < 4
    assert any("can be a year out" in notice for notice in table.notices)


def test_rates_rounded_to_zero_give_way_to_survivors():
    table = read(long("year,sex,age,qx,lx", lambda s, a: f"2010,{s},{a},{Q[s][a]:.3f},{L[s][a]}"))
    assert_is_the_law(table)


def test_whole_survivors_are_not_trusted_once_they_are_few():
    alive = np.exp(-np.cumsum([0, *4e-5 * np.exp(0.092 * np.arange(119))]))
    table = read(lines("age,lx", lambda a: f"{a},{1e5 * alive[a]:.0f}", range(120)), sex="male")
    assert 100 < table.last_age < 110
    assert expectancies(table).iloc[0, 0] == pytest.approx(alive.sum() - 0.5, abs=0.01)


def changed(age, cell):
    return PLAIN.replace(f"2010,male,{age},{M[age]}\n", cell and f"{cell}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(50, "2010,male,50,"), "column 'qx', row 153: the blank cell must hold a number"),
        (changed(50, "2010,male,50,high"), "column 'qx', row 153: 'high' is not a number"),
        (changed(50, "2010,male,50,5.2"), "row 153: '5.2' must be a probability"),
        (changed(50, "2010,male,50,-0.1"), "row 153: '-0.1' is negative"),
        (changed(70, "2010,male,70,1"), "row 173: '1' says that nobody survives"),
        (changed(50, ""), "row 153: age 50 is missing"),
        (changed(50, "2010,male,49,0.004"), "age 49 stands twice .* row 152"),
        (changed(50, "2010,male,fifty,0.004"), "column 'age', row 153: 'fifty' is not an age"),
        (changed(50, "2010,,50,0.004"), "column 'sex', row 153: the blank cell must be filled in"),
        (changed(50, "2010,mael,50,0.004"), "column 'sex', row 153: 'mael'"),
        (changed(50, "10,male,50,0.004"), "column 'year', row 153: '10' is not a year"),
        (lines("sex,age,qx", lambda a: f"m,{a},{M[a]}", [a for a in STARTS if a != 50]), "is missing"),
        (lines("sex,age,qx", lambda a: f"m,{a}-{a + 1},{M[a]}", np.delete(AGES, 50)), "age 50 is missing"),
        (lines("sex,age,qx", lambda a: f"m,{a},{1 - M[a]}"), "Is it really qx"),
        (
            lines("sex,age,lx", lambda a: f"m,{a},{1e5 - 900 * a + 2000 * (a == 9)}"),
            "row 11: .* more survivors",
        ),
        (lines("sex,age,qx", lambda a: f"m,{a},{M[a]}", AGES[:40]), "must reach age 65"),
    ],
    ids=range(16),
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "option", "answer"),
    [
        (lines("age,Male,Female", lambda a: f"{a},{M[a]},{F[a]}"), "measure", {"measure": "qx"}),
        (
            long("sex,age,risk", lambda s, a: f"{s},{a},{Q[s][a]}"),
            "column qx=NAME",
            {"columns": {"qx": "risk"}},
        ),
        (
            long("sex,age,qx", lambda s, a: f"{1 + (s == 'male')},{a},{Q[s][a]}"),
            "female_code",
            {"female_code": "1"},
        ),
        (
            long("sex,age,qx", lambda s, a: f"{'xy'[s == 'male']},{a},{Q[s][a]}"),
            "female_code",
            {"female_code": "x"},
        ),
        (
            long("region,sex,age,qx", lambda s, a: f"North,{s},{a},{Q[s][a]}\nSouth,{s},{a},{Q[s][a] / 2}"),
            "where COLUMN=VALUE",
            {"where": {"region": "North"}},
        ),
    ],
    ids=range(5),
)
def test_an_ambiguity_is_a_question_that_an_option_settles(text, option, answer):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.option == option
    assert_is_the_law(read(text, **answer))


def test_a_scale_that_could_be_percent_or_per_thousand_is_asked_for():
    text = lines("sex,age,qx", lambda a: f"f,{a},{1000 * F[a]}", AGES[:80])
    with pytest.raises(Question) as asked:
        read(text)
    assert (asked.value.option, asked.value.choices) == ("per", ("100", "1000"))
    assert_is_the_law(read(text, per="1000"), ["female"], slice(0, 80))


def test_yearly_risks_by_band_do_not_pass_for_the_bands_own():
    text = lines("sex,age,qx", lambda a: f"m,{a}-{a + 4},{M[a + 2]}", range(0, 95, 5))
    with pytest.raises(Question, match="yearly rates"):
        read(text)
    assert read(text, measure="mx").hazard[1, 0, 62] == pytest.approx(H["male"][62], rel=0.02)


def test_a_life_expectancy_that_is_off_gets_a_notice():
    daily = read(lines("sex,age,rate", lambda a: f"m,{a},{H['male'][a] / 365}"))
    unlike = read(lines("sex,age,qx,ex", lambda a: f"m,{a},{M[a]},{60 - a / 2}"))
    assert any("Check that the figures are yearly" in notice for notice in daily.notices)
    assert any("its own life expectancy is 60" in notice for notice in unlike.notices)


def test_labels():
    bands = {
        "&lt;1 year": Band(0, 1),
        "Y_GE85": Band(85, np.inf),
        "85歲以上": Band(85, np.inf),
        "[5,10)": Band(5, 5),
    }
    assert {label: age_band(label)[:2] for label in bands} == {
        label: band[:2] for label, band in bands.items()
    }
    assert [age_band(label) for label in ("2010", "1.5", "9-5", "young")] == [None] * 4
    assert [period_in(text) for text in ("2017/19", "2010-07-01", "110")] == [
        (2017, 2019),
        (2010, 2010),
        None,
    ]
    assert [sex_in(text) for text in ("Females", "Total", "Men and women", "mx")] == [
        "female",
        "both",
        "both",
        None,
    ]
    assert [sex_in_title(text) for text in ("Isle of Man", "All males", "Total deaths")] == [
        None,
        "male",
        None,
    ]


@given(
    st.floats(1e-5, 1e-4),
    st.floats(0.07, 0.09),
    st.sampled_from(["qx", "mx", "px", "lx"]),
    st.sampled_from(",;\t"),
    st.booleans(),
    st.randoms(),
)
def test_any_law_in_any_measure_and_order_reads_back(level, slope, measure, mark, wide, random):
    hazard = np.array([[level], [1.3 * level]]) * np.exp(slope * AGES)
    values = {
        "mx": hazard,
        "qx": -np.expm1(-hazard),
        "px": np.exp(-hazard),
        "lx": np.exp(hazard - hazard.cumsum(1)),
    }[measure]
    if wide:
        header, rows = ["age", f"female {measure}", f"male {measure}"], [[a, *values[:, a]] for a in AGES]
    else:
        header, rows = (
            ["age", "sex", measure],
            [[a, s, values[k, a]] for k, s in enumerate("FM") for a in AGES],
        )
    random.shuffle(rows)
    table = read("\n".join(mark.join(map(str, row)) for row in [header, *rows]))
    np.testing.assert_allclose(table.hazard[:2, 0, :100], hazard[:, :100], rtol=1e-6)


@given(
    st.sampled_from(list(LAYOUTS.values())),
    st.integers(0, 400),
    st.integers(0, 40),
    st.text(',\n0123456789.-+ mqx"', max_size=12),
)
def test_a_damaged_file_gives_a_table_or_our_own_error(text, start, length, patch):
    try:
        table = read(text[:start] + patch + text[start + length :])
    except InputError:
        return
    assert np.isfinite(table.hazard[list(table.sexes)]).all()
