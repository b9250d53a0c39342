"""What a group has of its own. In each of two stages, patients die at 1, 2, 3 and 4 years: 30 months on average."""

import pandas as pd
import pytest

from qast_core.export.project_file import open_project, save_project
from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.knowledge import evidence_frame, with_evidence_frame, with_knowledge
from qast_core.project.costs import typed_frame, with_assumptions, with_typed_frame
from qast_core.records.errors import InputError
from tests import projects

STAGES = ("Distant", "Localised")


def staged(group="Distant", **changes):
    rows = "".join(f"{stage}{k},60,f,2000,{12 * k},1,{stage}\n" for stage in STAGES for k in range(1, 5))
    patients = projects.stored("patients.csv", f"id,age,sex,year,time_months,event,stage\n{rows}")
    project = projects.by_hand()
    return project.with_cohort(
        project.active_cohort.replace(
            patients=patients, survey=None, group_by=("stage",), group=group, **changes
        )
    )


def typed(project, **monthly):
    frame = typed_frame(Analysis(project)).set_index("patients")
    for group, amount in monthly.items():
        frame.loc[group, ["first", "continuing", "last"]] = amount
    return with_typed_frame(Analysis(project), frame.reset_index())


def costs(project):
    results = (Analysis(project).result(project.active_cohort.replace(group=stage)) for stage in STAGES)
    return [getattr(result.undiscounted.get("lifetime_cost"), "value", None) for result in results]


def test_typed_costs_belong_to_their_group_and_are_saved():
    project = typed(staged(), Distant=100)
    assert costs(project) == [pytest.approx(3000), None]
    project = open_project(save_project(typed(project, Localised=10)), "p.qast").project
    assert costs(project) == pytest.approx([3000, 300])


def test_a_group_with_a_blank_row_takes_the_costs_of_all():
    assert costs(typed(staged(costs=PhaseCosts(onset=7)), Distant=100)) == pytest.approx([3000, 7])


def test_editors_that_change_nothing_leave_the_project_as_it_is():
    project = typed(staged(costs=PhaseCosts(onset=7)), Distant=100)
    assert typed(project) == project
    assert with_assumptions(Analysis(project), age_rise=None) == project
    assert (
        with_evidence_frame(project, "published_ratio", evidence_frame(project, "published_ratio")) == project
    )


def test_a_course_evidence_and_assumptions_stay_with_the_group_on_show():
    project = with_knowledge(staged(), course="chronic")
    project = with_evidence_frame(
        project,
        "later_survival",
        pd.DataFrame([{"from_years": 5, "to_years": 10, "patients": 90, "alive": 40}]),
    )
    spec = with_assumptions(Analysis(project), dying_cost=5).active_cohort
    mine, other = (spec.replace(group=stage).in_effect() for stage in STAGES)
    found = [
        (one.survival.method.course, len(one.survival.method.later_survival), one.costing.dying_cost)
        for one in (mine, other)
    ]
    assert found == [("chronic", 1, 5), ("unstated", 0, None)]


def test_half_a_row_of_evidence_is_not_used():
    with pytest.raises(InputError, match="Row 1 is not used"):
        with_evidence_frame(staged(), "later_survival", pd.DataFrame([{"to_years": 10}]))
