"""The cost of every month of a lifetime, for each patient who started out."""

from dataclasses import dataclass

import numpy as np

from qast_core.lifetime.costs.observed import ObservedCosts
from qast_core.lifetime.costs.settings import CostSettings, PhaseCosts, money_title
from qast_core.lifetime.discount import Discount, discounted_total
from qast_core.records.arrays import FloatArray
from qast_core.records.notices import Notices, note
from qast_core.survival.fit import SurvivalFit


@dataclass(frozen=True, eq=False)
class CostFit:
    """`flow` is (rows, months): time alive times its cost, already multiplied, since the cost of the month
    of death does not shrink with the part of it that is lived. `observed` is None for typed costs."""

    flow: FloatArray
    observed: ObservedCosts | None
    settings: CostSettings
    description: str
    notices: Notices

    @property
    def money(self) -> str:
        return money_title(self.settings.currency, self.settings.prices_of)

    def total(self, discount: Discount) -> FloatArray:
        return discounted_total(self.flow, 1.0, discount)


def from_claims(
    survival: SurvivalFit, observed: ObservedCosts, settings: CostSettings, notices: Notices
) -> CostFit:
    """Past the join, someone alive at a month's start costs sum(p_k c_k) + (1 - sum(p_k)) c_0, where p_k is
    the chance of dying in the k-th month from then. Times survival, that is a weighted sum of later survival."""
    join, alive, last = survival.followup.join_months, survival.survival, observed.last_months
    flow = np.empty_like(survival.years_alive)
    flow[:, :join] = alive[:, :join] * observed.per_starter
    flow[:, 0] += observed.onset
    if join < flow.shape[1]:
        by_phase = np.column_stack([observed.last_phase, observed.continuing])
        later = np.pad(alive[:, join:-1], ((0, 0), (0, last)))
        windows = np.lib.stride_tricks.sliding_window_view(later, flow.shape[1] - join, axis=1)
        np.einsum("rkm,rk->rm", windows, np.diff(by_phase, axis=1, prepend=0.0), out=flow[:, join:])
    description = (
        f"To month {join}, a month's cost is the observed cost over the observed time alive, with months without "
        "a claim as zero."
    )
    if alive[0, join] > 0:
        final = f"each of the last {last} months" if last > 1 else "the last month"
        description += (
            f" After it, {final} of life costs what it did for those who died after month "
            f"{observed.first_months}, and any other month costs {observed.continuing[0]:,.0f}, the mean of such "
            f"months after month {observed.late_from}."
        )
    return CostFit(flow, observed, settings, description, (*notices, *observed.notices))


def from_phases(survival: SurvivalFit, phases: PhaseCosts, settings: CostSettings) -> CostFit:
    """The last phase takes precedence, so someone who dies early has a short first phase or none."""
    months_alive = 12 * survival.years_alive
    # Time alive more than K months before death is the time alive K months later.
    earlier = np.pad(months_alive, ((0, 0), (0, phases.last_months)))[:, phases.last_months :]
    monthly = np.where(np.arange(earlier.shape[1]) < phases.first_months, phases.first, phases.continuing)
    flow = earlier * monthly + (months_alive - earlier) * phases.last
    flow[:, 0] += phases.onset
    description = (
        f"Costs are typed: {phases.onset:,.0f} at onset, then {phases.first:,.0f} a month for {phases.first_months} "
        f"months and {phases.continuing:,.0f} a month after that, but {phases.last:,.0f} a month in the last "
        f"{phases.last_months} months of life."
    )
    notice = "Typed costs are taken as exact and as the same for every group, so their interval reflects survival only."
    return CostFit(flow, None, settings, description, (note("cost", notice),))
