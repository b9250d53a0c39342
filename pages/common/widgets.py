"""Widgets that show a stored setting. The project, not the widget, holds the truth."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import streamlit as st

from pages.common import runs
from pages.common.text import md
from qast_core.inputs.typed import NumberKind, as_typed
from qast_core.records.errors import InputError

T = TypeVar("T")


def bound(widget: Callable[..., Any], label: str, key: str, stored: T, **options: Any) -> T:
    """Show `stored` in a widget, and return it or what the user has changed it to.

    The page saves what is returned. A value that it refused stays there to be mended, until the project
    changes. Otherwise the widget follows the project: another cohort, an opened file, another tab.
    """
    state, run = st.session_state, runs.current()
    last_stored, last_shown, drawn_in = state.get(f"{key}:seen", (None, None, -1))
    offered = options.get("options")
    stale = key not in state or (
        isinstance(offered, list) and isinstance(state[key], str) and state[key] not in offered
    )
    edited = not stale and state[key] != last_shown
    outdated = not stale and state[key] != stored and (stored != last_stored or run.project_changed)
    if stale or (outdated and not edited):
        state[key] = stored
    elif drawn_in < run.last_whole:
        # The browser forgets a widget that a run leaves out. Assigning its value sends that again.
        state[key] = state[key]
    shown: T = widget(label, key=key, **options)
    state[f"{key}:seen"] = (stored, shown, run.number)
    return shown


def choice(
    label: str, key: str, stored: T, names: Mapping[T, str], widget: Any = st.selectbox, **options: Any
) -> T:
    """Choose among `names`' keys. A select box shows names as plain text; a radio needs them escaped."""
    return bound(widget, label, key, stored, options=list(names), format_func=names.__getitem__, **options)


def percent_slider(
    label: str,
    key: str,
    stored: float,
    top: float = 100.0,
    step: float = 1.0,
    lowest: float = 0.0,
    **options: Any,
) -> float:
    """A slider in percent for a proportion. A stored value between two steps is kept until it is moved."""
    percent = round(100 * stored, 10)
    limits = {"min_value": min(lowest, percent), "max_value": max(top, percent), "step": step}
    shown = bound(
        st.slider, label, key, percent, format="%.1f%%" if step < 1 else "%.0f%%", **limits, **options
    )
    # No user can choose a value between two steps: that is an earlier stored one, which the browser sent late.
    late = abs(shown - percent) < step / 2 and shown % step and shown not in limits.values()
    return stored if shown == percent or late else round(shown / 100, 12)


def number_box(
    label: str,
    key: str,
    stored: Any,
    low: float | None = None,
    high: float | None = None,
    *,
    whole: bool = False,
    percent: bool = False,
    optional: bool = False,
    draft: bool = False,
    **options: Any,
) -> Any:
    """A box for a number, which gives None if it is `optional` and left empty. With `percent`, it shows a proportion.

    What cannot be read gets a message, and leaves `stored` as it is. A `draft` belongs to a form that is not yet stored:
    it keeps its text, and gives NaN for what cannot be read. Streamlit's own box would read 4,8 as 48.
    """
    text = as_typed(stored * 100 if percent and stored is not None else stored)
    with st.container(gap="xsmall", width=options.pop("width", "stretch")):
        if draft:
            typed = st.text_input(label, text, key=key, persist_state="session", **options)
        else:
            typed = bound(st.text_input, label, key, text, **options)
        if typed == text:
            return stored
        try:
            value = NumberKind(low, high, whole, percent or "%" in label).read(typed)
            if value is None and not (optional or draft):
                raise InputError("Type a number.")
        except InputError as error:
            st.error(
                md(f"{error} {'' if draft or stored is None else f'{text} is still in use.'}"),
                icon=":material/error:",
            )
            return math.nan if draft else stored
    return round(value / 100, 14) if percent and value is not None else value
