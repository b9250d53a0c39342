"""The figures and charts of the Lifetime costs page."""

from dataclasses import replace

import streamlit as st

from pages.common.display import Headline, chart, folded, headlines, table, when_slow
from pages.common.text import md
from pages.common.workspace import Workspace
from qast_core.charts.costs import before_death_chart, cumulative_chart, monthly_chart
from qast_core.lifetime.costs.fit import CostFit
from qast_core.lifetime.costs.phases import Phases
from qast_core.lifetime.costs.summary import RATIOS, assumptions_table, costs_by_group, extrapolated_sentence
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.result import Result
from qast_core.lifetime.terms import FIGURES
from qast_core.project.cohort.spec import group_title


def figures(result: Result, costs: CostFit) -> None:
    basis = result.valuation.title.lower()
    shown = [
        ("lifetime_cost", result.discounted, f"discounted at {100 * result.valuation.cost.rate:g}%"),
        ("lifetime_cost", result.undiscounted, "undiscounted"),
        *((name, result.discounted, basis) for name in RATIOS),
    ]
    headlines(
        [
            Headline(term.title, block[name], f"{costs.money or 'Cost'}, {note}", term.meaning, term.spec)
            for name, block, note in shown
            for term in [FIGURES[name]]
            if name in block
        ]
    )


def since_onset(fit: LifetimeFit, costs: CostFit, result: Result) -> None:
    chart(
        cumulative_chart(fit.survival, costs, result.valuation),
        "cumulative-cost",
        extrapolated_sentence(costs, result),
    )
    panels = {
        "Month by month": lambda: chart(monthly_chart(fit.survival, costs), "monthly-cost", costs.description)
    }
    if (phases := costs.phases) is not None and phases.decedents.any():
        panels["Before death"] = lambda: _before_death(costs, phases)
    folded("costs", panels)


def _before_death(costs: CostFit, phases: Phases) -> None:
    caption = (
        "Cost often rises before death. K is the number of last months whose extra cost is carried past follow-up; the "
        f"suggestion is where any rise levels off. The first {phases.earliest_month} months after onset are left out."
    )
    chart(before_death_chart(phases, costs.money), "cost-before-death", caption)
    if len(assumed := assumptions_table(costs)):
        table(assumed, "cost-phases", height="content")


def by_group(workspace: Workspace) -> None:
    analysis, spec, valuation = (
        workspace.analysis,
        workspace.project.active_cohort,
        workspace.project.valuation,
    )
    results = [
        replace(analysis.result(spec.replace(group=label)), group=group_title(spec.group_by, label))
        for label in when_slow(analysis.groups(spec))
    ]
    st.markdown(md(f"{valuation.title}, {valuation.span}, with 95% intervals."))
    table(costs_by_group(results), "costs-by-group", height="content")
