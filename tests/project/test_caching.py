"""A result that is kept between two edits never outlives what it was made from."""

import pytest

from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.measure import MeasureSettings
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.spec import MeasureSpec
from qast_core.project.league import results
from qast_core.project.league.spec import CohortRow
from qast_core.project.memo import Memo
from tests import projects


def answers(header, *cells):
    """Each patient gives every one of these at the same time, so that their mean is the smoothed value."""
    rows = (f"patient-{number},{12 * number - 1},{cell}\n" for number in range(1, 5) for cell in cells)
    return projects.stored("answers.csv", f"id,time_months,{header}\n{''.join(rows)}")


def test_each_edit_reaches_the_cohort_its_measure_and_its_league_row():
    project, memo = projects.by_hand().replace(valuation=Valuation(discount_rate=0)), Memo()
    project = project.replace(league={"published": False, "cohorts": [CohortRow(cohort=project.active)]})
    recalled = answers("utility,recalled", "0.7,0", "0.9,0", "0.1,1", "0.3,1")
    for survey, drop_recalled, utility in [
        (answers("utility", 0.7, 0.9), False, 0.8),
        (answers("utility", 0.3, 0.5), False, 0.4),
        (recalled, False, 0.5),
        (recalled, True, 0.8),
    ]:
        spec = project.active_cohort.replace(survey=survey, quality={"drop_recalled": drop_recalled})
        work = MeasureSpec(
            settings=MeasureSettings(name="Work"), table=answers("value", utility - 0.1, utility + 0.1)
        )
        analysis = Analysis(project.with_cohort(spec), memo)
        assert analysis.fit(spec).quality.value[0, :48] == pytest.approx(utility)
        assert analysis.measure_fit(spec, work).value[0, :48] == pytest.approx(utility)
        assert results.league(analysis).rows[0].entry.health.value == pytest.approx(2.5 * utility)
