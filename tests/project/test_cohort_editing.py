import pytest

from qast_core.policy.prevention.scenario import LossSource
from qast_core.project.analysis import Analysis
from qast_core.project.cohort import editing
from qast_core.project.league.spec import CohortRow
from qast_core.records.errors import InputError
from tests import projects


def test_what_names_a_cohort_follows_its_renaming():
    project = projects.by_hand("Old")
    scenario = project.prevention.active_scenario
    project = project.replace(
        league=project.league.replace(cohorts=[CohortRow(cohort="Old")]),
        report=project.report.replace(cohorts=["Old"]),
        prevention=project.prevention.with_active(
            scenario.replace(name="Old", loss_from=LossSource(kind="cohort", name="Old"))
        ),
    )
    renamed = editing.renamed(project, " New ")
    assert (renamed.active, renamed.report.cohorts, renamed.league.cohorts[0].cohort) == (
        "New",
        ("New",),
        "New",
    )
    scenario = renamed.prevention.active_scenario
    assert (scenario.name, scenario.loss_from.name) == ("Old", "New")


def test_a_new_cohort_never_overwrites_another():
    project = projects.by_hand("patients")
    assert editing.suggested_name(project, "patients.csv") == "patients (2)"
    with pytest.raises(InputError, match="already a cohort named 'patients'"):
        editing.with_new_cohort(Analysis(project), "patients", project.active_cohort.patients, "us")


def test_another_patient_file_keeps_the_groups_only_if_it_has_them():
    analysis = Analysis(projects.awkward())
    same = analysis.project.active_cohort.patients
    assert editing.with_patients(analysis, same).active_cohort.group_by
    other = projects.stored("other.csv", projects.PATIENTS)
    assert editing.with_patients(analysis, other).active_cohort.group_by == ()
