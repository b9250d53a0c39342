"""Any other monthly measure, summed over a lifetime as utility is: years with a disability, or earnings."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from qast_core.lifetime.discount import Valuation, discounted_total
from qast_core.lifetime.quality import fit_quality
from qast_core.population.norms import constant_norms
from qast_core.quality.settings import QualitySettings
from qast_core.quality.smoothing import Keep, afresh
from qast_core.records.arrays import FloatArray
from qast_core.records.cells import Shown
from qast_core.records.errors import InputError
from qast_core.records.estimate import Estimate
from qast_core.records.notices import Noticed, Notices, note, notices_json
from qast_core.records.population import UtilityNorms
from qast_core.records.stored import Stored
from qast_core.records.survey import UtilitySurvey
from qast_core.records.units import MAX_AGE, SEX_NAMES
from qast_core.survival.fit import SurvivalFit

Kind = Literal["share", "monthly", "yearly"]
KINDS: dict[Kind, str] = {
    "share": "A share, or yes and no (disabled, in work)",
    "monthly": "An amount of money a month",
    "yearly": "An amount of money a year",
}
_TITLES = {"total": "Patients", "reference": "General population", "difference": "Patients minus population"}


class MeasureSettings(Stored):
    """Past the last observation the measure falls to zero at `until_age`, as work does at retirement."""

    name: str = Field("Measure", min_length=1, max_length=120)
    kind: Kind = "share"
    until_age: int | None = Field(None, ge=1, le=MAX_AGE)
    bandwidth: float = Field(0.05, gt=0, le=1)


@dataclass(frozen=True, eq=False)
class MeasureInputs:
    """The values stand where a survey has utilities. `reference` is a constant, or is by age and sex."""

    settings: MeasureSettings
    survey: UtilitySurvey
    reference: float | UtilityNorms | None = None


@dataclass(frozen=True)
class MeasureResult(Noticed):
    """Each block holds `total` and, with a reference, `reference` and `difference` (patients minus reference)."""

    name: str
    unit: str
    undiscounted: dict[str, Estimate]
    discounted: dict[str, Estimate]
    notices: Notices

    @property
    def spec(self) -> str:
        return ",.2f" if self.unit == "years" else ",.0f"

    def sentence(self, valuation: Valuation) -> str:
        figures = self.undiscounted
        text = f"{self.name}: {figures['total'].value:{self.spec}} {self.unit} {valuation.span}, undiscounted"
        if "difference" not in figures:
            return f"{text}."
        gap = figures["difference"].value
        return f"{text}. That is {abs(gap):{self.spec}} {'more' if gap > 0 else 'less'} than in the general population."

    def table(self, valuation: Valuation) -> pd.DataFrame:
        return pd.DataFrame(
            {
                self.name: _TITLES[name],
                "Unit": self.unit,
                "Undiscounted": Shown(estimate, self.spec),
                valuation.title: Shown(self.discounted[name], self.spec),
            }
            for name, estimate in self.undiscounted.items()
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | notices_json(self.notices)


def measures_table(groups: dict[str, MeasureResult]) -> pd.DataFrame:
    """For reading: the undiscounted totals, one row a group."""
    return pd.DataFrame(
        {"Group": group}
        | {_TITLES[name]: Shown(estimate, one.spec) for name, estimate in one.undiscounted.items()}
        for group, one in groups.items()
    )


@dataclass(frozen=True, eq=False)
class MeasureFit:
    """`value` is (rows, months) and `reference` is (months,): the mean among the living, as the file has it."""

    settings: MeasureSettings
    survival: SurvivalFit
    value: FloatArray
    reference: FloatArray | None
    last_month: int
    description: str
    notices: Notices

    def result(self, valuation: Valuation, currency: str = "") -> MeasureResult:
        unit = "years" if self.settings.kind == "share" else f"{currency} per patient".strip()
        undiscounted, discounted = (self._figures(one) for one in (valuation.undiscounted(), valuation))
        return MeasureResult(self.settings.name, unit, undiscounted, discounted, self.notices)

    def _figures(self, valuation: Valuation) -> dict[str, Estimate]:
        discount = valuation.health if self.settings.kind == "share" else valuation.cost
        a_year = 12 if self.settings.kind == "monthly" else 1
        rows = {"total": a_year * discounted_total(self.survival.years_alive, self.value, discount)}
        if self.reference is not None:
            alive = self.survival.followup.reference_years_alive
            rows["reference"] = a_year * discounted_total(alive, self.reference, discount)
            rows["difference"] = rows["total"] - rows["reference"]
        return {name: Estimate.from_replicates(values) for name, values in rows.items()}


def fit_measure(
    survival: SurvivalFit, inputs: MeasureInputs, cut_months: float | None = None, keep: Keep = afresh
) -> MeasureFit:
    """Past the last observation the mean keeps its ratio to the reference as the survivors age."""
    followup, settings = survival.followup, inputs.settings
    smoothing = QualitySettings(bandwidth=settings.bandwidth, after_last="hold")
    held = fit_quality(followup, inputs.survey, constant_norms(1.0), smoothing, cut_months, keep=keep)
    by_age, last = _by_age(inputs), held.last_month
    value = held.value
    if last < followup.n_months:
        survivors = followup.survivor_weights(min(last, followup.join_months))
        shape = followup.matched.mean_by_age(
            survivors, by_age if by_age.any() else _before_the_end(settings)
        )[last:]
        value[:, last:] *= shape / shape[0] if shape[0] > 0 else float(shape.any())
    if settings.kind == "share":
        np.minimum(value, 1.0, out=value)
    reference = None
    if inputs.reference is not None:
        reference = followup.matched.mean_by_age(followup.onset_weight, by_age)
    by_table = isinstance(inputs.reference, UtilityNorms)
    after = f"After month {last}, the last with a value, the mean starts from its late level and "
    after += "keeps its ratio to the reference as the survivors age" if by_table else "is held"
    if settings.until_age is not None:
        after += f", and is zero from age {settings.until_age}."
    else:
        after += "." if by_table else " for life. For work or earnings, set the age at which it ends."
    own = [notice for notice in held.notices if notice not in held.description]
    theirs = inputs.reference.notices if isinstance(inputs.reference, UtilityNorms) else ()
    return MeasureFit(
        settings,
        survival,
        value,
        reference,
        last,
        f"{held.smoothed.description if held.smoothed else ''} {after}",
        (*own, *theirs, note("quality", after)),
    )


def _before_the_end(settings: MeasureSettings) -> FloatArray:
    return np.tile((np.arange(MAX_AGE) < (settings.until_age or MAX_AGE)).astype(float), (len(SEX_NAMES), 1))


def _by_age(inputs: MeasureInputs) -> FloatArray:
    given = 1.0 if inputs.reference is None else inputs.reference
    values = given.utility if isinstance(given, UtilityNorms) else np.asarray(given)
    if values.min() < 0 or not np.isfinite(values).all():
        raise InputError(f"{inputs.settings.name}: the reference must be zero or more.")
    if inputs.settings.kind == "share" and values.max() > 1:
        raise InputError(
            f"{inputs.settings.name}: the reference for a share must be from 0 to 1, not {values.max():g}. "
            "For 60%, write 0.6."
        )
    return values * _before_the_end(inputs.settings)
