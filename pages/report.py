"""The report and the workbook; saving, opening and clearing the project."""

import streamlit as st

from pages.common.display import errors_shown
from pages.common.navigation import begin
from pages.parts.report import downloads, project_file

workspace = begin("report")
with errors_shown():
    downloads.show(workspace)
st.divider()
project_file.show(workspace)
