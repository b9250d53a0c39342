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

# Each patient answers 0.8, and recalls 0.2 for that same time.
RECALLED = "id,time_months,utility,recalled\n" + "".join(
    f"patient-{number},{12 * number - 1},{answer}\n"
    for number in range(1, 5)
    for answer in ("0.8,0", "0.2,1")
)


def test_each_edit_reaches_the_cohort_its_measure_and_its_league_row():
    project, memo = projects.by_hand().replace(valuation=Valuation(discount_rate=0)), Memo()
    project = project.replace(league={"published": False, "cohorts": [CohortRow(cohort=project.active)]})
    for answers, drop_recalled, utility in [
        (projects.ANSWERS, False, 0.8),
        (projects.ANSWERS.replace("0.8", "0.4"), False, 0.4),
        (RECALLED, False, 0.5),
        (RECALLED, True, 0.8),
    ]:
        spec = project.active_cohort.replace(
            survey=projects.stored("answers.csv", answers), quality={"drop_recalled": drop_recalled}
        )
        values = projects.ANSWERS.replace("utility", "value").replace("0.8", str(utility))
        work = MeasureSpec(settings=MeasureSettings(name="Work"), table=projects.stored("work.csv", values))
        analysis = Analysis(project.with_cohort(spec), memo)
        assert analysis.fit(spec).quality.value[0, :48] == pytest.approx(utility)
        assert analysis.measure_fit(spec, work).value[0, :48] == pytest.approx(utility)
        assert results.league(analysis).rows[0].entry.health.value == pytest.approx(2.5 * utility)
