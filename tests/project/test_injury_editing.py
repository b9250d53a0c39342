"""Editing a set of injury cases as two tables."""

import pandas as pd
import pytest

from qast_core.export.csv_text import csv_download
from qast_core.policy.injury.cases import Phase
from qast_core.project.analysis import Analysis
from qast_core.project.injury import editing, results
from qast_core.project.injury.spec import CaseSet, example_case_set
from qast_core.project.prevention import results as prevention_results
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER
from tests import projects

ANALYSIS = Analysis(projects.by_hand())
TEXT = "case,weight,age,fatal,phase,duration_days,utility\n007,2,30,0,acute,10,0.2\n007,2,30,0,after,,0.9\nb,1,50,1,,,\n"


def case_set(text=TEXT):
    return CaseSet(name="Mine", cases=projects.stored("mine.csv", text), life_table="us", year=2000)


def read(chosen):
    return results.cases(ANALYSIS, chosen)


def rows(frame):
    return [
        {name: cell for name, cell in row.items() if not pd.isna(cell) and cell != ""}
        for row in frame.to_dict("records")
    ]


def edit(cases=lambda rows: rows, phases=lambda rows: rows, chosen=None):
    chosen = chosen or case_set()
    tables = editing.case_table(read(chosen)), editing.phase_table(read(chosen))
    return read(editing.edited(chosen, read(chosen), cases(rows(tables[0])), phases(rows(tables[1])))).cases


@pytest.mark.parametrize(
    "chosen",
    [
        example_case_set(),
        case_set(),
        case_set((SAMPLE_FOLDER / "templates" / "injury_cases.csv").read_text()),
    ],
)
def test_cases_come_back_unchanged_from_the_editor_and_from_a_saved_file(chosen):
    assert edit(chosen=chosen) == read(chosen).cases
    saved = csv_download(editing.plain_rows(read(chosen))).decode()
    assert read(case_set(saved)).cases == read(chosen).cases


def test_a_phase_added_at_the_end_comes_before_the_rest_of_life():
    new = {"case": "007", "phase": "rehabilitation", "duration_days": 20, "utility": 0.5}
    first, _ = edit(phases=lambda rows: [*rows, new])
    assert first.courses["Utility"] == (
        Phase("acute", 10, 0.2),
        Phase("rehabilitation", 20, 0.5),
        Phase("after", None, 0.9),
    )


def test_a_renamed_case_keeps_its_phases_and_a_removed_one_takes_them_along():
    first, _ = edit(lambda rows: [rows[0] | {"case": "Fracture"}, rows[1]])
    assert (first.name, len(first.courses["Utility"])) == ("Fracture", 2)
    assert [case.name for case in edit(lambda rows: rows[1:])] == ["b"]


def test_a_refused_edit_names_the_case_and_the_phase():
    with pytest.raises(InputError, match=r"Case 007, acute, column 'utility': '80.0' is not a utility"):
        edit(phases=lambda rows: [rows[0] | {"utility": 80}, rows[1]])


def test_a_scenario_follows_the_renaming_of_its_cases():
    project = ANALYSIS.project
    source = {"kind": "injury", "name": project.injury.active_set.name, "part": "HUI2"}
    scenario = project.prevention.active_scenario.replace(loss_from=source)
    project = editing.renamed(
        project.replace(prevention=project.prevention.with_active(scenario)), "Children"
    )
    result = prevention_results.result(Analysis(project), project.prevention.active_scenario)
    # The report's 8,305 QALYs among 1,752 injured, for each of Table 4's 1,300 cases.
    assert result.figures["qalys_gained"].value == pytest.approx(1300 * 8305 / 1752, rel=0.02)
