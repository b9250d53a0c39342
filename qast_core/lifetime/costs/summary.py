"""A lifetime cost in plain words, and as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from qast_core.lifetime.costs.fit import CostFit
from qast_core.lifetime.costs.observed import ObservedCosts
from qast_core.lifetime.result import Result
from qast_core.lifetime.terms import FIGURES, RATIO_OF
from qast_core.records.estimate import Estimate
from qast_core.records.notices import with_warnings

RATIOS = tuple(RATIO_OF)
COST_FIGURES = ("lifetime_cost", *RATIOS)


def amount_text(amount: float, currency: str) -> str:
    return f"{amount:,.0f} {currency}".strip()


def cost_sentence(result: Result) -> str:
    figures, rate = result.discounted, result.valuation.cost.rate
    discounted = f", discounted at {100 * rate:g}% a year" if rate else ""
    text = (
        f"A patient costs {amount_text(figures['lifetime_cost'].value, result.currency)} on average "
        f"{result.valuation.span}{discounted}"
    )
    for name, unit in zip(RATIOS, ("QALY", "year"), strict=True):
        if name in figures:
            return f"{text}: {amount_text(figures[name].value, result.currency)} for each {unit} lived."
    return f"{text}."


def extrapolated_sentence(costs: CostFit, result: Result) -> str:
    flow = costs.flow[0] * result.valuation.cost.factors(costs.flow.shape[1])
    if flow.sum() <= 0:
        return ""
    share = flow[result.join_months :].sum() / flow.sum()
    return f"{share:.0%} of the cost lies after month {result.join_months}, where extrapolation starts."


def phases_table(observed: ObservedCosts) -> pd.DataFrame:
    """The monthly costs that are carried past follow-up."""
    names = ["1, the month of death", *map(str, range(2, observed.last_months + 1))]
    costs = np.column_stack([observed.last_phase, observed.continuing]).T
    return pd.DataFrame(
        {
            "Month, counted back from death": [*names, "Any earlier month"],
            "Mean cost, with 95% interval": [Estimate.from_replicates(rows).text(",.0f") for rows in costs],
            "Deaths behind it": pd.array([*observed.decedents[: observed.last_months], None], dtype="Int64"),
        }
    )


def costs_by_group(results: Sequence[Result]) -> pd.DataFrame:
    """For reading: the discounted figures, one row a group."""
    rows = [
        {"Group": result.group, "Patients": result.n}
        | {
            f"{FIGURES[name].title} {f'({result.currency})' * bool(result.currency)}".strip(): estimate.text(
                ",.0f"
            )
            for name, estimate in result.discounted.items()
            if name in COST_FIGURES
        }
        for result in results
    ]
    return with_warnings(pd.DataFrame(rows), [result.notices for result in results])
