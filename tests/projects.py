"""A project small enough to solve by hand.

Four patients die at 1, 2, 3 and 4 years: a life expectancy of 2.5 years, and at a utility of 0.8 a QALE of 2.
"""

from qast_core.inputs.source import StoredTable, Upload
from qast_core.project.cohort.spec import CohortSpec
from qast_core.project.model import Project
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.stored import Blob

AWKWARD_TEXTS = ("=1+1", "<b>x</b>", "$a$", "![i](picture.png)", "肺癌", "</script><i>y</i>")
PATIENTS = "id,age,sex,year,time_months,event\n" + "".join(
    f"patient-{number},60,female,2000,{12 * number},1\n" for number in range(1, 5)
)
ANSWERS = "id,time_months,utility\n" + "".join(
    f"patient-{number},{12 * number - 1},0.8\n" for number in range(1, 5)
)


def stored(name, text):
    return StoredTable(upload=Upload(name=name, blob=Blob(text.encode())))


def by_hand(name="Four patients"):
    spec = CohortSpec(
        name=name,
        patients=stored("patients.csv", PATIENTS),
        survey=stored("answers.csv", ANSWERS),
        life_table="us",
        reference_utility=1.0,
    )
    return Project(cohorts=(spec,), active=name, bootstrap=BootstrapSettings(replicates=20))


def awkward():
    """The title, the cohort, its file, a column and that column's groups all have awkward names."""
    name, column = " ".join(AWKWARD_TEXTS), "<b>x</b> $a$"
    rows = "".join(
        f"patient-{number},60,female,2000,{number + 1},{int(number % 5 > 0)},{AWKWARD_TEXTS[number % 6]}\n"
        for number in range(72)
    )
    patients = stored("![i](picture.png).csv", f"id,age,sex,year,time_months,event,{column}\n{rows}")
    project = by_hand(name)
    spec = project.active_cohort.replace(patients=patients, survey=None, group_by=(column,))
    return project.with_cohort(spec).replace(title=name)


def warned():
    """Four patients, whose utility of 0.8 lies far above a norm of 0.05: few patients, and a gain of QALYs."""
    project = by_hand()
    return project.with_cohort(project.active_cohort.replace(reference_utility=0.05))
