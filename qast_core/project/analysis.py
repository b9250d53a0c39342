"""The results of a project, computed when asked for and cached."""

from dataclasses import dataclass, field, fields

from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.measure import MeasureFit
from qast_core.lifetime.result import Result
from qast_core.lifetime.study import Study
from qast_core.project.cohort.inputs import CohortInputs
from qast_core.project.cohort.spec import CohortSpec, MeasureSpec
from qast_core.project.memo import Memo
from qast_core.project.model import Project
from qast_core.records.arrays import IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.survey import UtilitySurvey


@dataclass(frozen=True)
class Analysis:
    """A `spec` need not be in the project, so a changed copy of one gives a what-if result."""

    project: Project
    memo: Memo = field(default_factory=Memo)

    def inputs(self, spec: CohortSpec) -> CohortInputs:
        own = {
            each.name: getattr(spec, each.name) for each in fields(CohortInputs) if hasattr(spec, each.name)
        }
        return CohortInputs(**own, bootstrap=self.project.bootstrap, cache=self.memo)

    def cohort(self, spec: CohortSpec) -> Cohort:
        """Every patient, whatever the spec's group."""
        return self.inputs(spec).cohort

    def survey(self, spec: CohortSpec) -> UtilitySurvey | None:
        return self.inputs(spec).answers

    def costs(self, spec: CohortSpec) -> CostRecords | PhaseCosts | None:
        return self.inputs(spec).cost_records

    def life_table(self, spec: CohortSpec) -> LifeTable:
        return self.inputs(spec).population

    def norms(self, spec: CohortSpec) -> UtilityNorms:
        return self.inputs(spec).norms

    def groups(self, spec: CohortSpec) -> dict[str, IntArray]:
        return self.inputs(spec).groups

    def study(self, spec: CohortSpec) -> Study:
        return self.inputs(spec.in_effect()).study(spec.group)

    def fit(self, spec: CohortSpec) -> LifetimeFit:
        return self.study(spec).fit()

    def measure_fit(self, spec: CohortSpec, measure: MeasureSpec) -> MeasureFit:
        read = self.inputs(spec).measure(measure.settings, measure.table, measure.reference)
        return self.study(spec).measure_fit(read, (measure.table, measure.reference))

    def result(self, spec: CohortSpec) -> Result:
        """At the project's discount rates and horizon."""
        project = self.project
        key = ("result", spec, project.bootstrap, project.valuation)
        return self.memo.get(key, lambda: self.fit(spec).result(project.valuation))

    def group_results(self, spec: CohortSpec) -> list[Result]:
        return [self.result(spec.replace(group=label)) for label in self.groups(spec)]
