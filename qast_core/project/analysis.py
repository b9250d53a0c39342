"""The results of a project, computed when asked for and cached."""

from dataclasses import dataclass, field

from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.patients.costs.reader import read_costs
from qast_core.inputs.patients.measure import read_measure, read_measure_reference
from qast_core.inputs.patients.survey import read_survey
from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.inputs.population.norms import read_norms
from qast_core.inputs.source import StoredTable
from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.measure import MeasureFit, MeasureInputs
from qast_core.lifetime.result import Result
from qast_core.lifetime.study import Study
from qast_core.population.builtin import default_norms, load_life_table, load_norms
from qast_core.population.norms import constant_norms
from qast_core.project.cohort.spec import CohortSpec, MeasureSpec
from qast_core.project.memo import Memo
from qast_core.project.model import Project
from qast_core.records.arrays import IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.errors import InputError
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.survey import UtilitySurvey


@dataclass(frozen=True)
class Analysis:
    """A `spec` need not be in the project, so a changed copy of one gives a what-if result."""

    project: Project
    memo: Memo = field(default_factory=Memo)

    def cohort(self, spec: CohortSpec) -> Cohort:
        """Every patient, whatever the spec's group."""
        table = spec.patients
        return self.memo.get(("cohort", table), lambda: read_cohort(table.upload, table.options).record)

    def survey(self, spec: CohortSpec) -> UtilitySurvey | None:
        if (table := spec.survey) is None:
            return None
        return self.memo.get(
            ("survey", spec.patients, table),
            lambda: read_survey(table.upload, self.cohort(spec), table.options).record,
        )

    def costs(self, spec: CohortSpec) -> CostRecords | PhaseCosts | None:
        if not isinstance(table := spec.costs, StoredTable):
            return table
        after_death = spec.costing.count_after_death
        return self.memo.get(
            ("cost records", spec.patients, table, after_death),
            lambda: read_costs(table.upload, self.cohort(spec), table.options, after_death).record,
        )

    def life_table(self, spec: CohortSpec) -> LifeTable:
        if isinstance(files := spec.life_table, str):
            return load_life_table(files)
        sources = [(table.upload, table.options) for table in files]
        return self.memo.get(("life table", files), lambda: read_life_table(sources).record)

    def norms(self, spec: CohortSpec) -> UtilityNorms | None:
        chosen = spec.reference_utility
        if chosen is None:
            return default_norms(self.life_table(spec))
        if isinstance(chosen, StoredTable):
            return self.memo.get(("norms", chosen), lambda: read_norms(chosen.upload, chosen.options).record)
        return load_norms(chosen) if isinstance(chosen, str) else constant_norms(chosen)

    def groups(self, spec: CohortSpec) -> dict[str, IntArray]:
        """The patients of each group of `spec.group_by`, by label. Empty when it names no column."""
        if not spec.group_by:
            return {}
        return self.memo.get(
            ("groups", spec.patients, spec.group_by), lambda: self.cohort(spec).group_rows(spec.group_by)
        )

    def study(self, spec: CohortSpec) -> Study:
        study = Study(
            cohort=self.cohort(spec),
            life_table=self.life_table(spec),
            norms=self.norms(spec),
            survey=self.survey(spec),
            survival=spec.survival,
            quality=spec.quality,
            bootstrap=self.project.bootstrap,
            cache=self.memo,
            origins={
                "cohort": (spec.patients, spec.group_by if spec.group is not None else ()),
                "life_table": spec.life_table,
                "norms": spec.reference_utility,
                "survey": spec.survey,
                "costs": spec.costs,
            },
            costs=self.costs(spec),
            costing=spec.costing,
        )
        if spec.group is None:
            return study
        groups = self.groups(spec)
        if spec.group not in groups:
            raise InputError(f"{spec.name} no longer has the group '{spec.group}'. Choose another.")
        return study.for_group(spec.group, groups[spec.group])

    def fit(self, spec: CohortSpec) -> LifetimeFit:
        return self.study(spec).fit()

    def measure_fit(self, spec: CohortSpec, measure: MeasureSpec) -> MeasureFit:
        table, given, kind = measure.table, measure.reference, measure.settings.kind
        survey = self.memo.get(
            ("measure values", spec.patients, table, kind),
            lambda: read_measure(table.upload, self.cohort(spec), kind, table.options).record,
        )
        reference: float | UtilityNorms | None
        if isinstance(given, StoredTable):
            reference = self.memo.get(
                ("measure reference", given, kind),
                lambda: read_measure_reference(given.upload, kind, given.options).record,
            )
        else:
            reference = given
        return self.study(spec).measure_fit(MeasureInputs(measure.settings, survey, reference), measure)

    def result(self, spec: CohortSpec) -> Result:
        """At the project's discount rates and horizon."""
        project = self.project
        key = ("result", spec, project.bootstrap, project.valuation)
        return self.memo.get(key, lambda: self.fit(spec).result(project.valuation))

    def group_results(self, spec: CohortSpec) -> list[Result]:
        return [self.result(spec.replace(group=label)) for label in self.groups(spec)]
