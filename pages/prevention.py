import streamlit as st

from pages.common.display import errors_shown, lazy_tabs, notes, whose_data
from pages.common.navigation import begin
from pages.parts.prevention import files, inputs, tables
from pages.parts.prevention import views as prevention_views

workspace = begin("prevention")

files.chooser(workspace)
credit, lead = st.container(), st.container()
inputs.sliders(workspace)
inputs.loss(workspace)
views = st.container()

st.subheader("Change the scenario", anchor=False)
inputs.numbers(workspace)
tables.show(workspace)
files.manage(workspace)

with credit:
    whose_data(workspace.project.prevention.active_scenario.credit or "Your own scenario.")
result = None
with lead, errors_shown():
    result = prevention_views.lead(workspace)
if result is not None:
    with views, errors_shown():
        prevention_views.VIEWS[lazy_tabs(list(prevention_views.VIEWS), "prevention:view")](workspace, result)
    notes(result.notices)
