"""Two cohorts compared, with the lead time taken out (Wang et al. 2024, section 12)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from qast_core.lifetime.costs.settings import money_title
from qast_core.lifetime.costs.summary import amount_text
from qast_core.lifetime.discount import Valuation
from qast_core.policy.league.entry import Unit
from qast_core.policy.league.likeness import notices_of
from qast_core.policy.league.totals import HEALTH, Totals
from qast_core.records.arrays import FloatArray
from qast_core.records.estimate import Estimate
from qast_core.records.notices import (
    Notices,
    distinct,
)

_NAMES: dict[Unit, str] = {"life year": "life expectancy", "QALY": "QALE"}
_NEGLIGIBLE_YEARS = 0.1


@dataclass(frozen=True, eq=False)
class Gain:
    """Of the first cohort over the second: the point estimate, then one entry a replicate.

    `apparent` is the difference in health, and `adjusted` the difference of the two losses against the
    matched population. What lies between them is the gap between those two populations: the lead time, as far as
    being younger at diagnosis causes it, and an `other_gap` from sex, calendar year, life table or norms.
    """

    apparent: FloatArray
    adjusted: FloatArray
    other_gap: float

    @classmethod
    def of(cls, first: Totals, second: Totals, valuation: Valuation, unit: Unit) -> Self:
        (health, loss), one, other = HEALTH[unit], first.rows(valuation), second.rows(valuation)
        apparent, adjusted = one[health] - other[health], other[loss] - one[loss]
        lead = gap = float(apparent[0] - adjusted[0])
        if first.referents is not None and second.referents is not None:
            lead = first.referents.lead_over(
                second.referents, first.rates.index(valuation.health.rate), unit == "QALY"
            )
        return cls(apparent, adjusted, gap - lead)

    @property
    def lead_time(self) -> FloatArray:
        return self.apparent - self.adjusted - self.other_gap


@dataclass(frozen=True, eq=False)
class Comparison:
    """`health` and `cost` are the discounted differences behind the ICER. `cost` is None if `no_cost` says why."""

    names: tuple[str, str]
    valuation: Valuation
    undiscounted: dict[Unit, Gain]
    discounted: dict[Unit, Gain]
    unit: Unit
    adjusted: bool
    cost: FloatArray | None
    currency: str
    no_cost: str = ""
    notices: Notices = ()
    other_cause: str = ""

    @property
    def health(self) -> FloatArray:
        gain = self.discounted[self.unit]
        return gain.adjusted if self.adjusted else gain.apparent

    @property
    def icer(self) -> Estimate | None:
        """None when one cohort dominates. It has no interval when the gain in health may be nil."""
        if self.cost is None or self.health[0] == 0 or self.cost[0] * self.health[0] < 0:
            return None
        sign = np.sign(self.health[0])
        health, cost = sign * self.health, sign * self.cost
        ratios = np.divide(cost, health, out=np.where(cost > 0, np.inf, -np.inf), where=health > 0)
        if len(ratios) < 3 or np.mean(health[1:] <= 0) >= 0.025:
            return Estimate(float(ratios[0]))
        low, high = np.percentile(ratios[1:], [2.5, 97.5], method="nearest")
        return Estimate(
            float(ratios[0]), None, *((float(low), float(high)) if np.isfinite(high - low) else ())
        )

    def acceptability(self, thresholds: FloatArray) -> FloatArray:
        """The share of replicates in which the first cohort has the greater net benefit, at each value of health."""
        assert self.cost is not None
        share: FloatArray = (thresholds[:, None] * self.health[1:] > self.cost[1:]).mean(axis=1)
        return share

    @property
    def sentence(self) -> str:
        gain, (first, second) = self.undiscounted["life year"], self.names
        apparent, adjusted = gain.apparent[0], gain.adjusted[0]
        lead, other = gain.lead_time[0], gain.other_gap
        causes = [
            f"{abs(lead):.1f} years of lead time for ‘{first if lead > 0 else second}’, who are younger at onset",
            f"{abs(other):.1f} years for ‘{first if other > 0 else second}’ from {self.other_cause}",
        ]
        named = [
            cause
            for cause, years in zip(causes, (lead, other), strict=True)
            if abs(years) >= _NEGLIGIBLE_YEARS
        ]
        return (
            f"Patients in ‘{first}’ live {abs(apparent):.1f} years {'longer' if apparent >= 0 else 'less'} than those in "
            f"‘{second}’. Against people of their own age and sex, they lose {abs(adjusted):.1f} years "
            f"{'fewer' if adjusted >= 0 else 'more'}."
        ) + f" The two figures differ by {', and '.join(named)}." * bool(named)

    @property
    def verdict(self) -> str:
        if self.cost is None:
            return self.no_cost
        (first, second), health, icer = self.names, self.health[0], self.icer
        if health == 0:
            return "The two have the same health, so there is no ICER."
        better, worse = (first, second) if health > 0 else (second, first)
        if icer is None:
            return f"‘{better}’ dominates ‘{worse}’: more health for less money, so there is no ICER."
        text = f"Each {self.unit} that ‘{better}’ gains over ‘{worse}’ costs {amount_text(icer.value, self.currency)}"
        if icer.low is not None:
            return f"{text} (95% interval {icer.interval_text(',.0f')})."
        return f"{text}." + " The difference in health may be nil, so the ratio has no interval." * (
            len(self.health) > 2
        )

    def table(self) -> pd.DataFrame:
        rows = []
        for unit, plain in self.undiscounted.items():
            parts = {
                "apparent": f"Difference in {_NAMES[unit]}",
                "adjusted": f"Difference of the losses of {_NAMES[unit]}",
                "lead_time": "Lead time, from age at onset",
            }
            for part, title in parts.items():
                texts = [
                    Estimate.from_replicates(getattr(gain, part)).text()
                    for gain in (plain, self.discounted[unit])
                ]
                rows.append([title, f"{unit}s", *texts])
            gaps = (f"{gain.other_gap:z,.2f}" for gain in (plain, self.discounted[unit]))
            rows.append([f"From {self.other_cause}", f"{unit}s", *gaps])
        if self.cost is not None:
            rows.append(
                [
                    "Difference in lifetime cost",
                    self.currency,
                    "",
                    Estimate.from_replicates(self.cost).text(",.0f"),
                ]
            )
        return pd.DataFrame(rows, columns=["Figure", "Unit", "Undiscounted", self.valuation.title])


def compare(
    names: tuple[str, str],
    first: Totals,
    second: Totals,
    valuation: Valuation,
    adjusted: bool = True,
    life_years: bool = False,
    notices: Notices = (),
) -> Comparison:
    """The two cohorts' replicates are independent, and are paired in order."""
    units = [unit for unit in _NAMES if all(HEALTH[unit][0] in totals.figures for totals in (first, second))]
    undiscounted, discounted = (
        {unit: Gain.of(first, second, weighing, unit) for unit in units}
        for weighing in (valuation.undiscounted(), valuation)
    )
    costs = [totals.rows(valuation).get("lifetime_cost") for totals in (first, second)]
    money = [
        money_title(totals.currency.upper(), totals.price_year) or "unstated money"
        for totals in (first, second)
    ]
    cost, no_cost = None, ""
    if costs[0] is None or costs[1] is None:
        no_cost = f"There is no ICER, since {names[costs[0] is not None]} has no costs."
    elif money[0] != money[1]:
        no_cost = f"There is no ICER, since one cost is in {money[0]} and the other in {money[1]}."
    else:
        cost = costs[0] - costs[1]
    unit = units[0 if life_years else -1]
    rate = valuation.discount_rate
    entries = [
        totals.entry(name, name, {rate: valuation}, rate, unit == "life year")
        for name, totals in zip(names, (first, second), strict=True)
    ]
    notices = distinct([*notices, *notices_of(entries, "The two")])
    return Comparison(
        names,
        valuation,
        undiscounted,
        discounted,
        unit,
        adjusted,
        cost,
        first.currency,
        no_cost,
        notices,
        _other_cause(first, second),
    )


def _other_cause(first: Totals, second: Totals) -> str:
    shares = [totals.referents.male_share for totals in (first, second) if totals.referents is not None]
    causes = ["the sex gap"] * bool(shares and np.ptp(shares) > 0.1)
    causes += ["their different life tables"] * (first.caveats.life_table != second.caveats.life_table)
    return " and ".join(causes) or "their calendar years and mix of sexes"
