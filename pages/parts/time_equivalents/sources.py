"""Where the Time equivalents page takes its coefficients from: typed, or a choice survey."""

from typing import Any

import streamlit as st

from pages.common.display import open_expander
from pages.common.fields import field_input, redrawn
from pages.common.uploads import upload
from pages.common.widgets import bound, choice
from pages.common.workspace import Workspace
from pages.parts.time_equivalents import typed
from pages.parts.time_equivalents.inputs import store
from qast_core.inputs.policy.time_equivalents.choices import read_episode_survey
from qast_core.inputs.report import ReadReport
from qast_core.inputs.source import StoredTable
from qast_core.policy.time_equivalents.duration import FORM_TITLES
from qast_core.policy.time_equivalents.settings import SEVERITY_TITLES
from qast_core.project.time_equivalents import results
from qast_core.project.time_equivalents.spec import SurveySpec

_SOURCES = {"typed": "Typed coefficients", "survey": "A choice survey"}


def show(workspace: Workspace) -> None:
    spec = workspace.project.time_equivalents
    source = choice("Take them from", "equivalents:source", spec.source, _SOURCES, st.radio, horizontal=True)
    if source == "typed" or spec.survey is not None:
        store(workspace, source=source)
    if source == "survey":
        with redrawn(workspace):
            _survey(workspace)
        return
    expander = open_expander("Coefficients", "equivalents:open:typed", "edit")
    if expander.open:
        with expander, redrawn(workspace):
            typed.show(workspace)


def _survey(workspace: Workspace) -> None:
    survey, sample = workspace.project.time_equivalents.survey, results.sample_survey()

    def use(table: StoredTable) -> None:
        same_file = survey is not None and survey.table.upload == table.upload
        chosen = survey.replace(table=table) if survey and same_file else SurveySpec(table=table)
        workspace.update(time_equivalents=results.with_survey(workspace.analysis, chosen))

    model = st.container()
    if survey is None and st.button("Try the synthetic survey", type="primary"):
        workspace.update(time_equivalents=results.with_survey(workspace.analysis, sample))
    loaded = upload.panel(
        workspace,
        "equivalents:survey",
        "Choice survey",
        survey.table if survey else None,
        read_episode_survey,
        use,
        on_remove=lambda: store(workspace, source="typed", survey=None),
        template="choice_survey.csv",
        help="One row for each option of each question: the choice set, whether it was chosen, its state, its days "
        "and its cost."
        + " The results above are from the typed coefficients until a survey is in use."
        * (not survey),
    )
    if survey and loaded:
        with model:
            _model(workspace, survey, loaded.report)


def _model(workspace: Workspace, survey: SurveySpec, report: ReadReport) -> None:
    free = [header for header in report.headers if header not in report.roles.values()]
    has_respondent = any(header for role, header in report.roles.items() if role.name == "respondent")
    changes: dict[str, Any] = {}
    left, right = st.columns(2, gap="medium")
    with left:
        forms = {"best": "The best by AIC"} | {str(name): title for name, title in FORM_TITLES.items()}
        form = choice("Form of duration", "equivalents:fit_form", survey.fit.form, forms)
        help = (
            "An intercept is the loss from having the illness at all. A slope is how it grows with duration."
        )
        severity = choice(
            "States differ by", "equivalents:severity", survey.fit.severity, SEVERITY_TITLES, help=help
        )
        changes["cluster"] = has_respondent and bound(
            st.checkbox,
            "Cluster the errors by respondent",
            "equivalents:cluster",
            survey.cluster,
            disabled=not has_respondent,
            help="Right whenever a person answered several questions. It needs a respondent column.",
        )
    with right:
        for field, label, help in (
            ("attributes", "Other attributes of an option", "Such as how the treatment is taken."),
            ("characteristics", "Characteristics of the person", "Such as age. They change the slope."),
        ):
            stored = [header for header in getattr(survey, field) if header in free]
            # The key follows the headers, since a list of another file's would not be on offer.
            key = f"equivalents:{field}:{hash(tuple(free))}"
            changes[field] = bound(
                st.multiselect, label, key, stored, options=free, help=help, placeholder="None"
            )
    survey = survey.replace(fit=survey.fit.replace(form=form, severity=severity), **changes)
    store(workspace, survey=survey)
    with right:
        field_input(
            st.text_input,
            "Currency",
            "equivalents:survey_currency",
            survey.currency,
            lambda text: store(workspace, survey=survey.replace(currency=text)),
        )
