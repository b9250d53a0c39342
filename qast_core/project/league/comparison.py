"""The two cohorts that a project compares."""

import numpy as np

from qast_core.inputs.roles import SEX
from qast_core.policy.league.comparison import Comparison, compare
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.editing import split_columns
from qast_core.project.league.results import row_spec, totals
from qast_core.project.league.spec import CohortRow
from qast_core.records.errors import InputError
from qast_core.records.notices import note


def candidates(analysis: Analysis) -> dict[CohortRow, str]:
    """By name: the league's computed rows, the active cohort's groups, and every whole cohort.

    A column with two values, such as stage or treatment, is the likeliest to be compared by.
    """
    project, active = analysis.project, analysis.project.active_cohort
    groups = [
        CohortRow(cohort=active.name, group_by=by, group=label)
        for by in (*_splits_in_two(analysis), active.group_by)
        for label in reversed(analysis.groups(active.replace(group_by=by)))
    ]
    whole = [CohortRow(cohort=spec.name) for spec in project.cohorts]
    rows = [*groups, *project.league.cohorts, *whole, *(project.league.compared or ())]
    present = {spec.name for spec in project.cohorts}
    return {
        row: row.cohort if row.group is None else f"{row.name} · {row.cohort}"
        for row in rows
        if row.cohort in present
    }


def _splits_in_two(analysis: Analysis) -> list[tuple[str]]:
    names = [name for name, count in split_columns(analysis).items() if count == 2]
    return [(name,) for name in sorted(names, key=lambda name: bool(SEX.matches([name])))]


def chosen_pair(analysis: Analysis) -> tuple[CohortRow, CohortRow]:
    """The analyst's, or else the first two on offer."""
    rows, pair = list(candidates(analysis)), analysis.project.league.compared
    if pair is not None and all(row in rows for row in pair):
        return pair
    if len(rows) < 2:
        raise InputError(
            "There is only one cohort to compare. Add another, or add its groups to the league table."
        )
    return rows[0], rows[1]


def comparison(analysis: Analysis) -> Comparison:
    project, spec = analysis.project, analysis.project.league
    first, second = pair = chosen_pair(analysis)
    if first == second:
        raise InputError("Choose two different cohorts or groups to compare.")
    names = (first.name, second.name)
    if first.name == second.name:
        names = (candidates(analysis)[first], candidates(analysis)[second])
    notices = [
        "The cohorts were not randomised: the losses adjust for age, sex and calendar year, and nothing else."
    ]
    if _share_patients(analysis, first, second):
        notices.append(
            "The two share patients, but the intervals treat them as separate samples, and so are too wide."
        )
    notices += [credit for row in pair if (credit := project.cohort(row.cohort).credit)]
    fitted = totals(analysis, first), totals(analysis, second)
    return compare(
        names,
        *fitted,
        project.valuation,
        spec.adjusted,
        spec.life_years,
        tuple(note("comparison", text) for text in notices),
    )


def _share_patients(analysis: Analysis, first: CohortRow, second: CohortRow) -> bool:
    one, other = (row_spec(analysis.project, row) for row in (first, second))
    if one.patients != other.patients:
        return False
    if one.group is None or other.group is None:
        return True
    members = (analysis.groups(spec).get(spec.group or "", np.empty(0, int)) for spec in (one, other))
    return bool(np.isin(next(members), next(members)).any())
