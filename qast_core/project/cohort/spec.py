"""One cohort's files and settings."""

from pydantic import Field

from qast_core.inputs.source import StoredTable
from qast_core.lifetime.costs.settings import CostSettings, PhaseCosts
from qast_core.lifetime.measure import MeasureSettings
from qast_core.quality.settings import QualitySettings
from qast_core.records.stored import Stored
from qast_core.survival.settings import SurvivalSettings

MAX_MEASURES = 10


class MeasureSpec(Stored):
    """`reference` is the general population's value: a constant, or an upload by age and sex."""

    settings: MeasureSettings
    table: StoredTable
    reference: float | StoredTable | None = None


class CohortSpec(Stored):
    """`life_table` is a built-in name or uploaded files. `reference_utility` is a built-in name, a constant
    or an upload; None takes the norms that suit the survey and the life table.

    `credit` is set for the worked examples, and says whether they are synthetic. Pages show the `group` of
    the `group_by` columns, or all patients when it is None. `costs` are claims, or typed costs by phase.
    """

    name: str = Field(min_length=1, max_length=120)
    credit: str = ""
    patients: StoredTable
    survey: StoredTable | None = None
    life_table: str | tuple[StoredTable, ...]
    reference_utility: str | float | StoredTable | None = None
    group_by: tuple[str, ...] = ()
    group: str | None = None
    survival: SurvivalSettings = SurvivalSettings()
    quality: QualitySettings = QualitySettings()
    costs: StoredTable | PhaseCosts | None = None
    costing: CostSettings = CostSettings()
    measures: tuple[MeasureSpec, ...] = Field((), max_length=MAX_MEASURES)

    @property
    def label(self) -> str:
        return self.name if self.group is None else f"{self.name}: {self.group}"
