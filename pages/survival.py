"""Lifetime survival, and the evidence for its extrapolation."""

import streamlit as st

from pages.common.cohort_result import figures, fitted, show_verdict
from pages.common.display import answer, chart, errors_shown, lazy_tabs, notes, warnings
from pages.common.navigation import begin
from pages.parts.survival import evidence, groups, knowledge, settings
from qast_core.charts.survival import survival_chart
from qast_core.lifetime.evidence import verdict
from qast_core.lifetime.sentences import survival_sentence

workspace = begin("survival")
top = st.container()
# The settings come first in the script, so that a method that fails can still be changed.
with errors_shown():
    knowledge.ask_course(workspace)
knowledge.outside_evidence(workspace)
with st.expander("Method and settings", icon=":material/tune:"), errors_shown():
    settings.show(workspace)

with top:
    fit, result = fitted(workspace)
    notices = fit.bearing_on(result, "survival")
    answer(survival_sentence(result))
    warnings(notices)
    figures(
        result,
        ["life_expectancy", "reference_life_expectancy", "loss_of_life_expectancy"],
        ["loss_of_life_expectancy"],
    )

study = workspace.analysis.study(workspace.project.active_cohort)
tab = lazy_tabs(["Survival", "Hazard and logit W", "All methods", "Backtest", "By group"], "survival_tab")
with errors_shown():
    if tab == "Survival":
        chart(survival_chart(fit.survival), "survival", fit.survival.tail.description)
        with st.spinner("Backtesting…"):
            show_verdict(verdict(study))
    elif tab == "Hazard and logit W":
        evidence.diagnostics(study, fit.survival)
    elif tab == "All methods":
        evidence.methods(study, fit.survival)
    elif tab == "Backtest":
        evidence.backtest_panel(study)
    else:
        groups.show(workspace)
notes(notices)
