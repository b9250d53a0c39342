"""From a patient file to a new cohort."""

import pandas as pd
import streamlit as st

from pages.common import countries, course
from pages.common.text import md
from pages.common.uploads import upload
from pages.common.uploads.draft import Draft
from pages.common.workspace import Workspace
from pages.parts.data import cohort
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.inputs.report import Loaded
from qast_core.inputs.source import StoredTable
from qast_core.project.cohort.editing import suggested_name, with_new_cohort
from qast_core.project.cohort.summary import cohort_sentence
from qast_core.records.cohort import Cohort
from qast_core.records.errors import InputError
from qast_core.survival.settings import Course

TAB = "New cohort"
NEXT_TAB = "data:next_tab"
_FILES, _OWN = "new:life_table_files", "own"
_NEEDED = (
    "Upload a file with one row for each patient, as it is. QAST shows how it reads the file, and asks about "
    "whatever it cannot tell."
)
_COLUMNS = (
    ("age", "Age at onset (diagnosis or injury)", "Bands of age, or a date of birth"),
    ("sex", "Female or male, as words or codes", "One sex for everyone"),
    ("year", "Calendar year of onset", "A date of onset, or one year for everyone"),
    (
        "time_months",
        "Time from onset to death or last contact",
        "Days or years, or dates of death and last contact",
    ),
    ("event", "1 for died, 0 for alive when last seen", "Words, other codes, or a date of death"),
    ("id", "Links quality of life and costs to the patient", "May be left out"),
)


def show(workspace: Workspace) -> None:
    chosen: dict[str, str | None] = {}
    answers: list[Course | None] = []
    tables = _life_tables(workspace)
    options = [_OWN, *tables]
    last_used = next(
        (spec.life_table for spec in reversed(workspace.project.cohorts) if not spec.credit), None
    )

    def describe(loaded: Loaded[Cohort]) -> None:
        st.markdown(md(cohort_sentence(loaded.record)))
        left, right = st.columns(2)
        suggested = suggested_name(workspace.project, loaded.report.name)
        chosen["name"] = left.text_input(
            "Name of the cohort",
            suggested,
            max_chars=120,
            key=f"new:name:{suggested}",
            persist_state="session",
        )
        chosen["table"] = right.selectbox(
            "Life table to compare with",
            options,
            next(
                (options.index(option) for option, (_, table) in tables.items() if table == last_used), None
            ),
            lambda option: tables[option][0] if option in tables else countries.OWN_FILE,
            key=f"new:life_table_choice:{len(workspace.project.cohorts)}",
            placeholder="Choose the patients' country",
            help=countries.HELP,
            filter_mode="contains",
            persist_state="session",
        )
        if chosen["table"] == _OWN:
            _own_life_table(workspace)
        answers.append(
            st.radio(
                course.QUESTION,
                list(course.ANSWERS),
                None,
                course.ANSWERS.__getitem__,
                key=f"new:course:{len(workspace.project.cohorts)}",
                horizontal=True,
                persist_state="session",
            )
        )
        st.caption(course.EXAMPLES)

    def add(patients: StoredTable) -> None:
        option = chosen["table"]
        life_table = tables[option][1] if option in tables else option and st.session_state.get(_FILES)
        if not life_table:
            raise InputError("Choose a life table to compare the patients with, or add your own.")
        workspace.project = with_new_cohort(
            workspace.analysis, chosen["name"] or "", patients, life_table, answers[-1] or "unstated"
        )
        st.session_state.pop(_FILES, None)
        st.session_state[NEXT_TAB] = cohort.TAB

    upload.panel(
        workspace,
        "new",
        "Patient file",
        None,
        read_cohort,
        add,
        template="patients.csv",
        help=_NEEDED,
        preview=describe,
        use_label="Add this cohort",
    )
    if not Draft("new", None).is_open:
        st.markdown(
            "**What the file needs.** Other names for the columns will do, and any further column can be a group."
        )
        st.table(pd.DataFrame(_COLUMNS, columns=["Column", "Holds", "Or instead"]), hide_index=True)


def _life_tables(workspace: Workspace) -> dict[str, tuple[str, str | tuple[StoredTable, ...]]]:
    """The built-in tables and those already uploaded, each with its title."""
    own = [spec.life_table for spec in workspace.project.cohorts if not isinstance(spec.life_table, str)]
    uploaded = [files for place, files in enumerate(own) if files not in own[:place]]
    return {
        f"uploaded {place}": (", ".join(file.upload.name for file in files), files)
        for place, files in enumerate(uploaded)
    } | {name: (line, name) for name, line in countries.menu().items()}


def _own_life_table(workspace: Workspace) -> None:
    files: tuple[StoredTable, ...] = st.session_state.get(_FILES, ())

    def keep(table: StoredTable) -> None:
        read_life_table([(file.upload, file.options) for file in (*files, table)])
        st.session_state[_FILES] = (*files, table)

    if files:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(md(f"Life table: {', '.join(file.upload.name for file in files)}."), width="content")
            st.button("Start again", type="tertiary", on_click=st.session_state.pop, args=(_FILES,))
    upload.panel(
        workspace,
        "new:life_table",
        "The other sex's file, if it has its own" if files else "Life table",
        None,
        lambda source, options: read_life_table([(source, options)]),
        keep,
        template="life_table.csv",
        by_age=True,
        help=countries.WHERE_TO_GET,
        use_label="Use this life table",
    )
