"""Change the active cohort's costs and measures. A change that cannot be computed raises, and is not kept."""

from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.source import StoredTable
from qast_core.lifetime.costs.prices import claim_years, priced
from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.spec import MAX_MEASURES, CohortSpec, MeasureSpec
from qast_core.project.model import Project
from qast_core.records.costs import CostRecords
from qast_core.records.errors import InputError
from qast_core.records.stored import named_faults

EVERYONE = "All patients"
_AMOUNTS = ("onset", "first", "continuing", "last")


def with_costs(analysis: Analysis, table: StoredTable | None) -> Project:
    return _checked(analysis, analysis.project.active_cohort.replace(costs=table))


def with_costing(analysis: Analysis, **changes: Any) -> Project:
    spec = analysis.project.active_cohort
    return _checked(analysis, spec.replace(costing=spec.costing.replace(**changes)))


def with_assumptions(analysis: Analysis, **changes: Any) -> Project:
    """For the patients on show: one group, or the whole cohort and every group that has none of its own."""
    spec = analysis.project.active_cohort
    if spec.group is None:
        return with_costing(analysis, **changes)
    if (
        new := spec.in_effect().costing.assumptions.replace(**changes)
    ) == spec.in_effect().costing.assumptions:
        return analysis.project
    return analysis.project.with_cohort(
        spec.with_own(spec.group, cost_assumptions=None if new == spec.costing.assumptions else new)
    )


def typed_frame(analysis: Analysis) -> pd.DataFrame:
    """A row for all patients, then one for each group. A row with no typed costs is blank."""
    spec = analysis.project.active_cohort
    typed = [spec.costs, *(spec.own(group).costs for group in analysis.groups(spec))]
    rows = [dict(costs) if isinstance(costs, PhaseCosts) else {} for costs in typed]
    frame = pd.DataFrame(rows, columns=list(PhaseCosts.model_fields), dtype=float)
    return frame.assign(patients=[EVERYONE, *analysis.groups(spec)])[["patients", *frame.columns]]


def with_typed_frame(analysis: Analysis, frame: pd.DataFrame) -> Project:
    """Take the changes made to `typed_frame`. A blank amount is 0, and a row with no amount has no typed costs."""
    spec = analysis.project.active_cohort
    for place, cells in enumerate(frame.to_dict("records")):
        name = cells.pop("patients")
        given = {str(field): value for field, value in cells.items() if not pd.isna(value)}
        with named_faults(name):
            costs = PhaseCosts(**given) if given.keys() & set(_AMOUNTS) else None
        if place:
            spec = spec.with_own(name, costs=costs)
        elif not isinstance(spec.costs, StoredTable):
            spec = spec.replace(costs=costs)
        elif costs is not None:
            raise InputError(
                "These patients have a cost file. Remove it first, or type the costs of single groups."
            )
    return analysis.project.with_cohort(spec)


def _checked(analysis: Analysis, spec: CohortSpec) -> Project:
    if spec == analysis.project.active_cohort:
        return analysis.project
    if isinstance(records := analysis.costs(spec), CostRecords):
        priced(records, analysis.cohort(spec), spec.costing)
    return analysis.project.with_cohort(spec)


def index_frame(analysis: Analysis) -> pd.DataFrame:
    """The price index or, with none, a blank for each year that has claims."""
    spec = analysis.project.active_cohort
    index, records = dict(spec.costing.price_index), analysis.costs(spec)
    if not index and isinstance(records, CostRecords):
        years = analysis.memo.get(
            ("claim years", spec.patients, spec.costs),
            lambda: np.flatnonzero(np.bincount(claim_years(records, analysis.cohort(spec)))),
        )
        index = dict.fromkeys(map(int, years), np.nan)
    return pd.DataFrame(sorted(index.items()), columns=["Year", "Index"], dtype=float)


def with_index_frame(analysis: Analysis, frame: pd.DataFrame) -> Project:
    filled = frame.dropna()
    if (repeated := filled["Year"].duplicated()).any():
        raise InputError(f"The price index has {filled['Year'][repeated].iloc[0]:.0f} twice. Keep one.")
    return with_costing(analysis, price_index=dict(zip(filled["Year"], filled["Index"], strict=True)))


def with_measure(analysis: Analysis, position: int | None, measure: MeasureSpec | None) -> Project:
    """Add a measure (no position), replace one, or remove one (no measure)."""
    spec = analysis.project.active_cohort
    measures = list(spec.measures)
    if position is None and len(measures) >= MAX_MEASURES:
        raise InputError(f"A cohort holds at most {MAX_MEASURES} measures. Remove one first.")
    place = len(measures) if position is None else position
    measures[place : place + 1] = [] if measure is None else [measure]
    if tuple(measures) == spec.measures:
        return analysis.project
    if measure is not None:
        analysis.measure_fit(spec.replace(group=None), measure)
    return analysis.project.with_cohort(spec.replace(measures=measures))
