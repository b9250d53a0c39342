"""From a cohort's validated inputs to its fitted curves. The dashboard, the API and the commands all use this."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self, TypeVar

from qast_core.lifetime.costs.fit import CostFit, from_claims, from_phases
from qast_core.lifetime.costs.observed import (
    ObservedCosts,
    observe_costs,
    with_claimed_exits,
    within_follow_up,
)
from qast_core.lifetime.costs.phases import Phases, find_phases
from qast_core.lifetime.costs.prices import priced
from qast_core.lifetime.costs.settings import CostSettings, PhaseCosts
from qast_core.lifetime.costs.survivors import cost_of_survivors
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.measure import MeasureFit, MeasureInputs, fit_measure
from qast_core.lifetime.quality import NoAnswersError, QualityFit, fit_quality, typed_quality, uncovered
from qast_core.lifetime.reference import against_scale, reference_utility
from qast_core.population.norms import constant_norms
from qast_core.quality.settings import QualitySettings
from qast_core.quality.typed import TypedUtility
from qast_core.records.arrays import IntArray
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.cache import Cache, NoCache
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.notices import (
    Notice,
    Notices,
    note,
    warning,
)
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.survey import UtilitySurvey
from qast_core.survival.fit import SurvivalFit, fit_survival
from qast_core.survival.followup import Followup, follow
from qast_core.survival.late_entry import in_period
from qast_core.survival.settings import SurvivalSettings
from qast_core.survival.treatment import HazardRatio, treated

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Study:
    """Inputs and settings. Fitting goes in stages, and with a `cache` a change refits only those it touches.

    `origins` says, for the cache's keys, where each input came from, by the input's field name. `members` are
    a group's positions in the whole cohort, by which `costs` names its patients. A typed `utility` outranks the survey.
    """

    cohort: Cohort
    life_table: LifeTable
    norms: UtilityNorms = field(default_factory=lambda: constant_norms(1.0))
    survey: UtilitySurvey | None = None
    survival: SurvivalSettings = field(default_factory=SurvivalSettings)
    quality: QualitySettings = field(default_factory=QualitySettings)
    bootstrap: BootstrapSettings = field(default_factory=BootstrapSettings)
    group: str | None = None
    cache: Cache = field(default_factory=NoCache)
    origins: dict[str, Any] = field(default_factory=dict)
    costs: CostRecords | PhaseCosts | None = None
    costing: CostSettings = field(default_factory=CostSettings)
    members: IntArray | None = None
    utility: TypedUtility | None = None
    treatment: HazardRatio | None = None

    def for_group(self, label: str, rows: IntArray, notices: Notices = ()) -> Self:
        cohort = self.stage(
            "group",
            (label,),
            lambda: replace(
                self.cohort.take(rows),
                name=f"{self.cohort.name} ({label})",
                notices=(*self.cohort.notices, *notices),
            ),
        )
        members = rows if self.members is None else self.members[rows]
        return replace(self, cohort=cohort, group=label, members=members)

    def patients(self) -> tuple[IntArray | slice, Cohort]:
        """Those that a period analysis keeps, if there is one, and their follow-up within it."""
        if (period := self.survival.observation.period) is None:
            return slice(None), self.cohort
        return self.stage("period", (), lambda: in_period(self.cohort, *period))

    def uncached(self) -> Self:
        """For a fit that is used once, and should not push others out of the cache."""
        return replace(self, cache=NoCache())

    def stage(self, name: str, depends_on: tuple[object, ...], compute: Callable[[], T]) -> T:
        """Cache a result that depends on these patients, their follow-up's settings, and `depends_on`."""
        patients = (self.origins.get("cohort"), self.origins.get("life_table"), self.group)
        return self.cache.get(
            (name, patients, self.survival.observation, self.bootstrap, depends_on), compute
        )

    def followup(self) -> Followup:
        return self.stage(
            "followup",
            (),
            lambda: follow(self.patients()[1], self.life_table, self.survival.observation, self.bootstrap),
        )

    def fit(self) -> LifetimeFit:
        followup = self.followup()
        norms = self.origins.get("norms")
        reference = self.stage("reference", (norms,), lambda: reference_utility(followup, self.norms))
        notices: list[Notice] = []
        quality = None
        if self.survey is not None and self.utility is None:
            try:
                quality = self._quality(followup, self.survey, reference.norms)
            except NoAnswersError as error:
                if self.group is None:
                    raise
                notices.append(note("quality", f"{error} This group has no QALE."))
            else:
                notices += against_scale(self.norms, self.survey.scale)
            if self.group is not None and not self.survey.linked:
                notices.append(
                    warning(
                        "quality",
                        "The survey is not linked to the patients, so every group takes the same "
                        "utilities, and differences in QALE are understated. Give both files the patients' ids.",
                    )
                )
        survival = self.survival_fit(followup)
        if (typed := self.utility) is not None:
            quality = self.stage(
                "typed utility",
                (typed, norms, self.survival.method, self.treatment),
                lambda: typed_quality(survival, typed, reference),
            )
            notices += against_scale(self.norms, typed.scale)
        elif quality is not None and quality.survey is not None:
            notices += uncovered(quality.survey, survival.years_alive[0])
        costs = self._costs(survival)
        if costs is None and self.costs is not None:
            notices.append(
                note(
                    "cost",
                    "None of these patients has a row in the cost file, so this group has no lifetime cost.",
                )
            )
        return LifetimeFit(self.group, self.life_table, survival, reference, quality, tuple(notices), costs)

    def measure_fit(self, inputs: MeasureInputs, origin: object = None) -> MeasureFit:
        """`origin` says, for the cache's key, where the inputs came from."""
        keep = partial(self.stage, "measure's values", (origin, inputs.settings.kind))
        return self.stage(
            "measure",
            (origin, inputs.settings, self.survival.method),
            lambda: fit_measure(
                self.survival_fit(self.followup()), inputs, self.survival.observation.cut_months, keep
            ),
        )

    def survival_fit(self, followup: Followup) -> SurvivalFit:
        method = self.survival.method
        fit = self.stage("survival", (method,), lambda: fit_survival(followup, method))
        if (effect := self.treatment) is None:
            return fit
        return self.stage("treated", (method, effect), lambda: treated(fit, effect))

    def _quality(self, followup: Followup, survey: UtilitySurvey, norms: UtilityNorms) -> QualityFit:
        keep = partial(self.stage, "answers", (self.origins.get("survey"), self.quality.drop_recalled))
        return self.stage(
            "quality",
            (self.origins.get("survey"), self.origins.get("norms"), self.quality),
            lambda: fit_quality(
                followup, survey, norms, self.quality, self.survival.observation.cut_months, keep=keep
            ),
        )

    def _costs(self, survival: SurvivalFit) -> CostFit | None:
        source = self.costs
        if source is None:
            return None
        depends_on = (self.origins.get("costs"), self.costing)

        def compute() -> CostFit | None:
            if isinstance(source, PhaseCosts):
                return from_phases(survival, source, self.costing)
            followup, course = survival.followup, self.survival.method.course
            if (seen := self.stage("claims", depends_on, lambda: self._claims(followup, source))) is None:
                return None
            care = self.stage(
                "care", (*depends_on, course), lambda: cost_of_survivors(followup, seen[1].continuing, course)
            )
            return from_claims(survival, *seen, care, self.costing)

        return self.stage("costs", (*depends_on, self.survival.method, self.treatment), compute)

    def _claims(self, followup: Followup, records: CostRecords) -> tuple[ObservedCosts, Phases] | None:
        if self.members is not None:
            records = records.of_patients(self.members)
        rows, whole = self.patients()[0], self.cohort
        if not isinstance(rows, slice):
            records, whole = records.of_patients(rows), whole.take(rows)
        if not records.n:
            return None
        records = priced(records, whole, self.costing)
        if whole.time_step_months and followup.cohort.entry_months is None:
            records, whole = with_claimed_exits(records, whole)
            cut = self.survival.observation.cut_months
            followup = replace(followup, cohort=whole if cut is None else whole.cut(cut))
        records = within_follow_up(records, followup.cohort, whole)
        observed = observe_costs(followup, records, self.survival.observation.estimator == "actuarial")
        return observed, find_phases(followup, records, self.costing)
