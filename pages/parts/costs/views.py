"""The figures and charts of the Lifetime costs page."""

import streamlit as st

from pages.common.display import Headline, chart, headlines, table, with_progress
from pages.common.navigation import link
from pages.common.text import md
from pages.common.workspace import Workspace
from qast_core.charts.costs import before_death_chart, cumulative_chart, monthly_chart
from qast_core.lifetime.costs.fit import CostFit
from qast_core.lifetime.costs.summary import RATIOS, assumptions_table, costs_by_group, extrapolated_sentence
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.result import Result
from qast_core.lifetime.terms import FIGURES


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


def tabs(workspace: Workspace, fit: LifetimeFit) -> list[str]:
    if fit.costs is None:
        return []
    phases = fit.costs.phases
    before_death = ["Before death"] * (phases is not None and bool(phases.decedents.any()))
    return [
        "Since onset",
        *before_death,
        "Cumulative",
        *["By group"] * bool(workspace.project.active_cohort.group_by),
    ]


def show(tab: str, workspace: Workspace, fit: LifetimeFit, costs: CostFit, result: Result) -> None:
    if tab == "Since onset":
        chart(monthly_chart(fit.survival, costs), "monthly-cost", costs.description)
    elif tab == "Before death" and costs.phases is not None:
        caption = (
            "Cost often rises before death. K is the number of last months whose extra cost is carried past follow-up; the "
            f"suggestion is where any rise levels off. The first {costs.phases.earliest_month} months after onset are "
            "left out."
        )
        chart(before_death_chart(costs.phases, costs.money), "cost-before-death", caption)
        if len(assumed := assumptions_table(costs)):
            table(assumed, "cost-phases", height="content")
    elif tab == "Cumulative":
        figure = cumulative_chart(fit.survival, costs, result.valuation)
        chart(figure, "cumulative-cost", extrapolated_sentence(costs, result))
    else:
        analysis, spec = workspace.analysis, workspace.project.active_cohort
        results = [
            analysis.result(spec.replace(group=label)) for label in with_progress(analysis.groups(spec))
        ]
        st.markdown(md(f"{result.valuation.title}, {result.valuation.span}, with 95% intervals."))
        table(costs_by_group(results), "costs-by-group", height="content")
        link("league", "Rank these groups in the league table")
