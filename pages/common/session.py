"""Tie a browser to its workspace by a cookie, so that a refresh keeps the work and an address does not."""

import gc
import secrets
import sys
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.common import keeping
from pages.common.store import Store
from pages.common.workspace import Workspace

_KEY, _SECRET, _GENERATION = "workspace_key", "secret", "generation"
# Else the collector walks every library's objects, which stalls one move of a slider in several. No work exists yet.
gc.freeze()
store = Store()
store.start_sweeping()
# Streamlit's web server would pass any upload over 1 MB through a temporary file.
MultiPartParser.spool_max_size = sys.maxsize


def _name(cookie: str) -> str:
    """Cookies ignore the port, so two servers on one machine need different names."""
    return f"qast_{st.get_option('server.port')}_{cookie}"


def _cookie(name: str) -> str | None:
    """As it was when this tab connected."""
    return st.context.cookies.get(_name(name))


def current() -> Workspace:
    state = st.session_state
    key, workspace = store.fetch(state.get(_KEY) or _cookie("key"), had_work=_cookie("work") == "1")
    if state.get(_GENERATION, workspace.generation) != workspace.generation:
        _forget_widgets()
    workspace.check_keeping()
    if workspace.declined_keeping is None:
        workspace.declined_keeping = _cookie("declined") == "1"
    state[_KEY], state["workspace"], state[_GENERATION] = key, workspace, workspace.generation
    for given in (_cookie(_SECRET), st.query_params.pop(_SECRET, None)):
        if keeping.is_secret(given):
            state[_SECRET] = given
    return workspace


def trusted() -> bool:
    """Whether this browser holds the launcher's secret. Its address proves nothing: proxies use loopback too."""
    return keeping.is_secret(st.session_state.get(_SECRET))


def drafts() -> dict[str, Any]:
    workspace: Workspace = st.session_state["workspace"]
    return workspace.drafts


def token() -> str:
    """For the keys of widgets that must start afresh with a new project, or after a lost connection."""
    return str(st.session_state.setdefault("token", secrets.token_hex(4)))


def for_browser(workspace: Workspace) -> dict[str, Any]:
    """What `browser.js` needs. Streamlit cannot set a cookie from the server, so that script does."""
    cookies = {
        "key": st.session_state[_KEY],
        "work": str(int(workspace.has_work or workspace.unsaved or workspace.lost)),
    }
    cookies |= {_SECRET: st.session_state[_SECRET]} if trusted() else {}
    return {
        "cookies": {_name(name): value for name, value in cookies.items()},
        "key": _name("key"),
        "declined": {_name("declined"): "1" if workspace.declined_keeping else ""},
        "fresh": not workspace.has_work,
        "added": len(workspace.project.cohorts) + len(workspace.project.prevention.scenarios),
        "generation": workspace.generation,
    }


def _forget_widgets() -> None:
    """Drop all that this tab's widgets hold, uploads too."""
    state = st.session_state
    for name in set(state) - {_KEY, _SECRET, "workspace", "message"}:
        del state[name]
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)
