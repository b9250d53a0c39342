"""Widgets that show a stored setting. The project, not the widget, holds the truth."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from pages.common import runs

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
    return stored if shown == percent else round(shown / 100, 12)


def percent_input(label: str, key: str, stored: float | None, **options: Any) -> float | None:
    """A box in percent for a proportion, which may be left empty."""
    percent = None if stored is None else round(100 * stored, 10)
    shown = bound(st.number_input, label, key, percent, **options)
    return stored if shown == percent else None if shown is None else round(shown / 100, 12)


def table_editor(key: str, stored: pd.DataFrame, **options: Any) -> pd.DataFrame:
    """Edit a stored table, and return it as edited.

    Streamlit keeps edits as changes to the frame that it was first given, so that frame is held until the
    stored table changes by some other way than this editor.
    """
    state = st.session_state
    base, last_stored, last_shown, revision = state.get(f"{key}:seen", (stored, stored, stored, 0))
    changed = runs.current().changed_in_another_tab or not stored.equals(last_stored)
    changed_elsewhere = changed and not _same_cells(stored, last_shown)
    if changed_elsewhere or f"{key}:{revision}" not in state:
        base, revision = stored, revision + 1
    shown: pd.DataFrame = st.data_editor(base, key=f"{key}:{revision}", hide_index=True, **options)
    state[f"{key}:seen"] = (base, stored, shown, revision)
    return shown


def _same_cells(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    def cells(frame: pd.DataFrame) -> list[list[Any]]:
        return [
            [None if pd.isna(cell) or cell == "" else cell for cell in row] for row in frame.to_numpy(object)
        ]

    return cells(one) == cells(other)
