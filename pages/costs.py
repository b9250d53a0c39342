"""Lifetime costs, and any other monthly measure."""

import streamlit as st

from pages.common.cohort_result import fitted
from pages.common.display import answer, errors_shown, lazy_tabs, notes, warnings
from pages.common.navigation import begin
from pages.parts.costs import inputs, measures, views
from qast_core.lifetime.costs.summary import cost_sentence

workspace = begin("costs")
top = st.container()
# The inputs come first in the script, so that one that fails can still be changed.
inputs.show(workspace)

with top:
    fit, result = fitted(workspace)
    if fit.costs is None:
        st.info(
            "These patients have no costs yet. Add claims or type costs below, or choose the registry in the sidebar."
        )
    else:
        answer(cost_sentence(result))
        warnings(result.notices)
        views.figures(result, fit.costs)

tab = lazy_tabs([*views.tabs(workspace, fit), "Other measures"], "costs_tab")
with st.container(), errors_shown():
    if tab == "Other measures":
        measures.show(workspace)
    elif fit.costs is not None:
        views.show(tab, workspace, fit, fit.costs, result)
if fit.costs is not None and tab != "Other measures":
    notes(result.notices)
