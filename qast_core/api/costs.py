"""What `estimate` accepts for costs, prices and other measures."""

from collections.abc import Mapping
from typing import Any

from qast_core.api.sources import Options, TableLike, as_source, as_table
from qast_core.inputs.formats.files import source_name
from qast_core.inputs.patients.costs.reader import read_price_index
from qast_core.inputs.source import GivenTable
from qast_core.lifetime.costs.settings import CostAssumptions, CostSettings, PhaseCosts
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.measure import MeasureInputs, MeasureResult, MeasureSettings, fit_measure
from qast_core.lifetime.quality import NoAnswersError
from qast_core.project.cohort.inputs import CohortInputs
from qast_core.records.errors import InputError

_EXPERT = (*CostAssumptions.model_fields, "count_after_death")


def as_costing(
    currency: str,
    price_index: TableLike | Mapping[int, float] | None,
    price_year: int | None,
    settings: Mapping[str, Any] | None,
) -> tuple[CostSettings, dict[str, Any]]:
    """The settings for costs, and the expert settings that are left over."""
    others = dict(settings or {})
    own = {name: others.pop(name) for name in _EXPERT if name in others}
    if price_index is not None and not isinstance(price_index, Mapping):
        price_index = read_price_index(as_source(price_index)).record
    return CostSettings.of(
        currency=currency, price_index=price_index or {}, price_year=price_year, **own
    ), others


def as_costs(
    costs: TableLike | Mapping[str, float] | None, costing: CostSettings, options: Options
) -> GivenTable | PhaseCosts | None:
    if costs is None:
        return None
    if not isinstance(costs, Mapping):
        return as_table(costs, options)
    if costing.price_index:
        raise InputError("A price index needs claims. Give typed costs in the prices of one year.")
    if overruled := [
        name for name in ("continuing_cost", "age_rise", "dying_cost") if getattr(costing, name) is not None
    ]:
        raise InputError(
            f"The setting {overruled[0]} overrules what claims show, so it needs a file of claims."
        )
    lengths = costing.model_dump(include={"first_months", "last_months"}, exclude_none=True)
    return PhaseCosts.of(**{**lengths, **costs})


def as_measure(
    measure: TableLike | None,
    inputs: CohortInputs,
    kind: str,
    reference: float | TableLike | None,
    until_age: int | None,
    options: Options,
) -> MeasureInputs | None:
    if measure is None:
        return None
    table = as_table(measure, options)
    settings = MeasureSettings.of(name=source_name(table.upload)[:120], kind=kind, until_age=until_age)
    if reference is None or isinstance(reference, int | float):
        return inputs.measure(settings, table, reference)
    return inputs.measure(settings, table, as_table(reference))


def measure_result(
    fit: LifetimeFit, inputs: MeasureInputs, valuation: Valuation, cut_months: float | None, currency: str
) -> MeasureResult | None:
    """None for a group in which nobody was measured."""
    try:
        return fit_measure(fit.survival, inputs, cut_months).result(valuation, currency)
    except NoAnswersError:
        if fit.group is None:
            raise
        return None
