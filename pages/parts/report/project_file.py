"""Save the project, open one, or clear it from the server."""

import streamlit as st

from pages.common import session
from pages.common.store import EXPIRY_HOURS
from pages.common.text import md
from pages.common.workspace import Workspace
from qast_core.export.project_file import open_project, save_project
from qast_core.records.errors import InputError

_MESSAGE = "project_message"


def show(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        _save(workspace)
        _clear(workspace)
    with right:
        _open(workspace)
    if message := st.session_state.pop(_MESSAGE, None):
        box, text = message
        box(md(text))


def _save(workspace: Workspace) -> None:
    st.subheader("Save your project", anchor=False)
    st.markdown(
        "A project file holds your files, choices and seed, and gives the same numbers when opened again. "
        "**It contains patient rows**, unencrypted: keep it as you keep the files themselves."
    )
    st.download_button(
        "Save project (.qast)",
        lambda: save_project(workspace.project),
        "project.qast",
        "application/octet-stream",
        on_click="ignore",
        icon=":material/save:",
    )


def _open(workspace: Workspace) -> None:
    st.subheader("Open a project", anchor=False)
    key = f"project_file:{st.session_state.get('generation', 0)}"
    file = st.file_uploader("Project file", type="qast", key=key)

    def replace_work() -> None:
        assert file is not None
        try:
            opened = open_project(file.getvalue(), file.name)
            workspace.project = opened.project
        except InputError as error:
            st.session_state[_MESSAGE] = (st.error, f"{error} Your open work is unchanged.")
            return
        session.forget_widgets()
        st.session_state[_MESSAGE] = (
            st.info if opened.notices else st.success,
            " ".join([f"Opened {file.name}.", *opened.notices]),
        )

    st.button("Open, replacing the present work", disabled=file is None, on_click=replace_work)


def _clear(workspace: Workspace) -> None:
    st.caption(
        "Until you save it, your work lives in the server's memory only, for this browser alone. It survives a "
        f"refresh, and goes when you close the browser, the server stops, or {EXPIRY_HOURS} hours pass without use."
    )

    def clear() -> None:
        workspace.clear()
        session.forget_widgets()
        st.session_state[_MESSAGE] = (st.success, "Your data is cleared. The worked examples are back.")

    with st.popover(
        "Clear my data", icon=":material/delete:", key=f"clear:{st.session_state.get('generation', 0)}"
    ):
        st.markdown("This removes every file and setting from the server. It cannot be undone.")
        st.button("Yes, clear everything", on_click=clear)
