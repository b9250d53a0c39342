"""The active cohort's answer, and the way to one's own."""

import streamlit as st

from pages.common.cohort_result import figures, fitted, show_verdict
from pages.common.display import answer, chart, notes, open_expander, table, warnings
from pages.common.navigation import begin, link
from qast_core.charts.quality import loss_chart
from qast_core.lifetime.evidence import verdict
from qast_core.lifetime.result import summary_table
from qast_core.lifetime.sentences import loss_caption, quality_sentence, survival_sentence

workspace = begin("overview")
spec = workspace.project.active_cohort
if spec.credit:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            "QAST shows how much life and health a disease or injury takes, what it costs, and what prevention "
            "would gain. This is a worked example. For your own result you need one file with a row for each "
            "patient: age, sex, year of onset, follow-up time, and whether they died.",
            width="stretch",
        )
        link("data", "Upload your own data")

fit, result = fitted(workspace)
answer(survival_sentence(result) + ("" if fit.quality is None else f" {quality_sentence(result)}"))
warnings(result.notices)
years = ["life_expectancy", "loss_of_life_expectancy"]
figures(result, years, years if fit.quality is None else ["qale", "loss_of_qale"])
chart(
    loss_chart(fit, result.valuation),
    "loss",
    f"{loss_caption(result)} A QALY is one year in full health; QALE, quality-adjusted life expectancy, is the "
    "QALYs that a person can expect.",
)
show_verdict(verdict(workspace.analysis.study(spec)), with_reasons=False)
if fit.quality is None:
    link("data", "Add a quality-of-life file to see the QALE")

all_figures = open_expander("All figures, with 95% intervals", "overview:figures", "table")
if all_figures.open:
    with all_figures:
        table(summary_table(result), "results", height="content")
notes(result.notices)
link("survival", "Next: check how far the extrapolation can be trusted")
