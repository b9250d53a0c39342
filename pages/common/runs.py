"""What one tab knows of its earlier runs. Widgets need it to tell a user's edit from a change made elsewhere."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from pages.common.workspace import Workspace
from qast_core.records.notices import Notices

_KEY = "runs"


@dataclass
class Runs:
    """`number` counts this tab's runs, and `revision` is the workspace's when the last of them ended.

    `last_whole` is the last run that a newer one did not interrupt: only such a run clears widgets from the browser.
    `warnings` are those under the answer that this run drew last.
    """

    workspace: Workspace
    revision: int
    number: int = 0
    last_whole: int = 0
    changed_in_another_tab: bool = False
    warnings: Notices = ()

    @property
    def project_changed(self) -> bool:
        """Since the last run ended, in this tab or another."""
        return self.workspace.revision != self.revision


def current() -> Runs:
    runs: Runs = st.session_state[_KEY]
    return runs


@contextmanager
def counted(workspace: Workspace) -> Iterator[None]:
    runs = st.session_state.setdefault(_KEY, Runs(workspace, workspace.revision))
    runs.number = number = runs.number + 1
    runs.changed_in_another_tab, runs.warnings = runs.project_changed, ()
    try:
        yield
    except Exception:
        # An interruption is not an Exception. Nor is st.stop, so pages must not call it.
        runs.last_whole = number
        raise
    else:
        runs.last_whole = number
    finally:
        runs.revision = workspace.revision
