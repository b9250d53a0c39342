"""The active cohort's quality-of-life file, and how those surveyed compare with the rest."""

import streamlit as st

from pages.common.display import table
from pages.common.navigation import link
from pages.common.text import md
from pages.common.uploads import upload
from pages.common.workspace import Workspace
from qast_core.inputs.patients.survey import read_survey
from qast_core.project.cohort.summary import survey_sentence, surveyed_against_rest

_NEEDED = (
    "Give one row for each answer: the time since onset or a date, and a utility (1 for full health, 0 for dead) or "
    "raw EQ-5D or HUI answers. With an id, each answer is tied to its patient."
)


def show(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    cohort = workspace.analysis.cohort(spec)
    if spec.credit:
        st.caption(
            "These patients are a worked example. For your own answers, first add your patients as a new cohort."
        )
    loaded = upload.panel(
        workspace,
        f"survey:{spec.name}",
        "Quality-of-life file",
        spec.survey,
        lambda source, options: read_survey(source, cohort, options),
        lambda table: workspace.update_cohort(survey=table),
        on_remove=lambda: workspace.update_cohort(survey=None),
        depends=(spec.patients,),
        template="quality_of_life.csv",
        help=_NEEDED,
        preview=lambda loaded: st.markdown(md(survey_sentence(loaded.record))),
    )
    if loaded is None:
        return
    st.subheader("Who was surveyed", anchor=False)
    st.markdown(md(survey_sentence(loaded.record)))
    if (surveyed := surveyed_against_rest(cohort, loaded.record)) is not None:
        st.markdown(md(surveyed.sentence))
        table(surveyed.table, "surveyed-against-rest", height="content")
        st.caption(
            "p is from Pearson's chi-squared test, with thin levels merged. The layout is Tsauo's (1999, Table 1)."
        )
    link("quality", "See quality of life and the QALE")
