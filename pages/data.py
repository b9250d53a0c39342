"""Bring one's own patients, their quality of life, and the population to compare them with."""

import streamlit as st

from pages.common.display import errors_shown, lazy_tabs
from pages.common.navigation import begin
from pages.parts.data import cohort, new, population, survey

TABS = {
    new.TAB: new.show,
    cohort.TAB: cohort.show,
    "Quality of life": survey.show,
    "Life table and norms": population.show,
    "Groups and name": cohort.manage,
}

workspace = begin("data")
with st.container(), errors_shown():
    cohort.lead(workspace)
if wanted := st.session_state.pop(new.NEXT_TAB, None):
    st.session_state["data_tab"] = wanted
tab = lazy_tabs(list(TABS), "data_tab")
with errors_shown():
    TABS[tab](workspace)
