"""The league table: cost per QALY across conditions."""

import streamlit as st

from pages.common.display import answer, errors_shown, lazy_tabs, notes, warnings, whose_data
from pages.common.navigation import begin
from pages.common.text import md
from pages.parts.league import compare, rows, views
from qast_core.project.league import results

workspace = begin("league")
top = st.container()
# The rows come first in the script, so that what follows shows this run's changes.
rows.add(workspace)
listed, faults = rows.computed(workspace)
with errors_shown():
    views.settings(workspace, listed)
league = results.filtered(listed, faults, workspace.project.league.shown)

with top:
    whose_data(" ".join(results.sources(workspace.project, league)) or "No rows are on show.")
    answer(league.sentence)
    warnings(league.notices)
    views.figures(league)
    if league.rows:
        st.caption(md(results.basis(workspace.project, league)))
    rows.failures(workspace, listed, faults)

tabs = {
    "Scatter": lambda: views.scatter(workspace, league),
    "Table": lambda: views.ranked_table(league),
    "Ranking": lambda: views.ranking(workspace, league),
    "Discount rates": lambda: views.rates(workspace, league),
    "Prevention": lambda: views.prevention(workspace, league),
    "Two cohorts": lambda: compare.two_cohorts(workspace),
    "Exclusive options": lambda: compare.options(workspace, listed),
    "Edit rows": lambda: rows.edit(workspace, listed),
}
tab = lazy_tabs(list(tabs), "league_tab")
with st.container(), errors_shown():
    tabs[tab]()
notes(league.notices)
