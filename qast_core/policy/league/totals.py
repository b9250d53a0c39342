"""A cohort's lifetime totals at every discount rate on offer. They are small, so the fit need not be kept."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qast_core.lifetime.caveats import Caveats
from qast_core.lifetime.discount import Discount, Valuation
from qast_core.lifetime.fit import LifetimeFit, average_ratio
from qast_core.policy.league.entry import Entry, Unit, discounting_text
from qast_core.policy.league.lead_time import Referents
from qast_core.records.arrays import FloatArray
from qast_core.records.estimate import Estimate
from qast_core.records.units import MAX_AGE

CHARTED_RATES = tuple(round(0.005 * step, 3) for step in range(21))
HEALTH: dict[Unit, tuple[str, str]] = {
    "QALY": ("qale", "loss_of_qale"),
    "life year": ("life_expectancy", "loss_of_life_expectancy"),
}


def rates_for(valuation: Valuation) -> tuple[float, ...]:
    return tuple(sorted({*CHARTED_RATES, valuation.health.rate, valuation.cost.rate}))


@dataclass(frozen=True, eq=False)
class Totals:
    """`figures` are (rates, rows), within one horizon: the point estimate, then one entry a replicate."""

    rates: tuple[float, ...]
    figures: dict[str, FloatArray]
    currency: str
    price_year: int | None
    caveats: Caveats
    referents: Referents | None = None

    @classmethod
    def of(cls, fit: LifetimeFit, valuation: Valuation, paid_months: float | None = None) -> Self:
        """`months_paid` among the figures is the time alive within `paid_months`, for a monthly price."""
        followup, alive, rates = fit.survival.followup, fit.survival.years_alive, rates_for(valuation)
        discounts = (Discount(rate, valuation.yearly_steps, valuation.horizon_months) for rate in rates)
        for_life = np.array(
            [discount.factors(max(12 * MAX_AGE, followup.n_months)) for discount in discounts]
        )
        factors = for_life[:, : followup.n_months]
        referents = Referents.of(
            followup.cohort,
            followup.onset_weight,
            fit.life_table,
            fit.reference.norms,
            followup.matched.calendar_advances,
            for_life[:, : 12 * MAX_AGE],
        )
        figures = {"life_expectancy": factors @ alive.T}
        figures["loss_of_life_expectancy"] = (
            factors @ followup.reference_years_alive.T - figures["life_expectancy"]
        )
        paid = np.clip((np.inf if paid_months is None else paid_months) - np.arange(followup.n_months), 0, 1)
        figures["months_paid"] = 12 * (factors * paid) @ alive.T
        if fit.quality is not None:
            figures["qale"] = factors @ (alive * fit.quality.value).T
            reference = (factors * fit.reference.value) @ followup.reference_years_alive.T
            figures["loss_of_qale"] = reference - figures["qale"]
        if fit.costs is None:
            return cls(rates, figures, "", None, fit.caveats, referents)
        figures["lifetime_cost"] = factors @ fit.costs.flow.T
        return cls(
            rates, figures, fit.costs.settings.currency, fit.costs.settings.prices_of, fit.caveats, referents
        )

    def rows(self, valuation: Valuation) -> dict[str, FloatArray]:
        health, cost = self.rates.index(valuation.discount_rate), self.rates.index(valuation.cost_rate)
        return {
            name: rows[cost if name in ("lifetime_cost", "months_paid") else health]
            for name, rows in self.figures.items()
        }

    def entry(
        self, key: str, name: str, weighings: dict[float, Valuation], rate: float, life_years: bool
    ) -> Entry:
        """`weighings` gives the valuation at each position of the discount slider, which stands at `rate`."""
        unit: Unit = "life year" if life_years or "qale" not in self.figures else "QALY"
        health, loss = HEALTH[unit]
        rows = self.rows(weighings[rate])
        cost = rows.get("lifetime_cost")
        ratio = None if cost is None else average_ratio(cost, rows[health])
        by_rate = dict.fromkeys(weighings, np.nan)
        if cost is not None:
            gained, spent = (self.figures[figure][:, 0].tolist() for figure in (health, "lifetime_cost"))
            for position, valuation in weighings.items():
                if (divisor := gained[self.rates.index(valuation.discount_rate)]) > 0:
                    by_rate[position] = spent[self.rates.index(valuation.cost_rate)] / divisor
        return Entry(
            key=key,
            name=name,
            origin="cohort",
            health=Estimate.from_replicates(rows[health]),
            cost=None if cost is None else Estimate.from_replicates(cost),
            ratio=None if ratio is None else Estimate.from_replicates(ratio),
            loss=Estimate.from_replicates(rows[loss]),
            unit=unit,
            currency=self.currency,
            price_year=self.price_year,
            discounting=discounting_text(weighings[rate]),
            by_rate=by_rate,
            life_table=self.caveats.life_table,
            norms=self.caveats.norms,
            made_from=self.caveats.made_from,
            notices=self.caveats.of(weighings[rate], self.rows(weighings[rate].undiscounted()), rows),
        )
