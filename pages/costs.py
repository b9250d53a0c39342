"""Lifetime costs, and any other monthly measure."""

import streamlit as st

from pages.common.cohort_result import fitted
from pages.common.display import answer, errors_shown, folded, lazy_tabs, notes, warnings
from pages.common.navigation import begin, link
from pages.parts.costs import inputs, measures, views
from qast_core.lifetime.costs.summary import cost_sentence

workspace = begin("costs")
top = st.container()
# The inputs come first in the script, so that one that fails can still be changed.
inputs.show(workspace)

with top:
    fit, result = fitted(workspace)
    if fit.costs is None:
        st.info("These patients have no costs yet. Add them below.")
    else:
        answer(cost_sentence(result))
        warnings(result.notices)
        views.figures(result, fit.costs)

if (costs := fit.costs) is None:
    folded("costs", {"Other measures: disability, work or earnings": lambda: measures.show(workspace)})
else:
    tabs = ["Since onset", *["By group"] * bool(workspace.project.active_cohort.group_by), "Other measures"]
    with st.container(), errors_shown():
        match lazy_tabs(tabs, "costs_tab"):
            case "By group":
                views.by_group(workspace)
            case "Other measures":
                measures.show(workspace)
            case _:
                views.since_onset(fit, costs, result)
    link("league", "Rank it in the league table")
    notes(result.notices)
