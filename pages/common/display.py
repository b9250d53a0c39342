"""How pages show answers, charts, tables, notices and errors. Every text passed in is plain text."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit import runtime

from pages.common import runs
from pages.common.plot import plot
from pages.common.text import md
from qast_core.charts.data import chart_data
from qast_core.export.csv_text import csv_download
from qast_core.export.number_format import column_format
from qast_core.records.cells import as_text
from qast_core.records.errors import InputError
from qast_core.records.estimate import Estimate
from qast_core.records.notices import (
    Notice,
    notes_in,
    warnings_in,
)

IMAGE_FORMAT_KEY = "image_format"
_WARNINGS_SHOWN, _LONG_LIST = 3, 30
_KINDS = {
    "csv": "text/csv",
    "html": "text/html",
    "toml": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@dataclass(frozen=True)
class Headline:
    """A figure at the top of a page. `help` explains its term; `spec` formats the number."""

    label: str
    estimate: Estimate
    unit: str
    help: str | None = None
    spec: str = ",.2f"


def whose_data(text: str) -> None:
    st.caption(f":material/database: {md(text)}")


def answer(sentence: str) -> None:
    """The plain sentence that a page leads with."""
    st.markdown(f"**{md(sentence)}**")


def headlines(figures: Sequence[Headline]) -> None:
    """A row of cards, which wraps on a narrow screen."""
    with st.container(horizontal=True):
        for figure in figures:
            with st.container(border=True, width="stretch", height="stretch"):
                value = f"{figure.estimate.value:{figure.spec}}"
                st.metric(md(figure.label), md(value), help=figure.help and md(figure.help), width="content")
                interval = figure.estimate.interval_text(figure.spec)
                st.caption(md(figure.unit) + (f"  \n95% interval {md(interval)}" if interval else ""))


def warnings(notices: Iterable[Notice]) -> None:
    """The warnings among these, the worst first. They belong directly under the answer, and go into its downloads."""
    found = runs.current().warnings = warnings_in(notices)
    if not found:
        return
    with st.container(gap="xsmall"):
        for text in found[:_WARNINGS_SHOWN]:
            st.warning(md(text), icon=":material/warning:")
        if rest := found[_WARNINGS_SHOWN:]:
            _folded(f"{len(rest)} more warning{'s' * (len(rest) > 1)}", "warning", rest)


def notes(notices: Iterable[Notice], label: str = "Assumptions and notes") -> None:
    """The notes among these, folded."""
    if found := notes_in(notices):
        _folded(f"{label} ({len(found)})", "info", found)


def _folded(label: str, icon: str, texts: Sequence[str]) -> None:
    # A long list is written only while it is open, which takes a rerun.
    box = st.expander(
        label, icon=f":material/{icon}:", on_change="rerun" if len(texts) > _LONG_LIST else "ignore"
    )
    if box.open is not False:
        box.markdown("\n".join(f"- {md(text)}" for text in texts))


def chart(figure: go.Figure, name: str, caption: str = "") -> None:
    """A chart with its data to download. `name` is unique on the page and names the files."""
    plot(figure, name, st.session_state.get(IMAGE_FORMAT_KEY, "png"))
    if caption:
        st.caption(md(caption))
    _csv_button("Chart data (CSV)", lambda: chart_data(figure), name, f"chart-data-{name}")


def table(frame: pd.DataFrame, name: str, **options: Any) -> None:
    """A sortable table with a download. Its cells and headers are never read as Markdown."""
    frame = as_text(frame)
    formats = {
        str(header): st.column_config.NumberColumn(format=f"%{spec}")
        for header, column in frame.items()
        if (spec := column_format(column))
    }
    config = formats | dict(options.pop("column_config", None) or {})
    st.dataframe(frame, hide_index=True, placeholder="", column_config=config, **options)
    _csv_button("Table (CSV)", lambda: frame, name, f"table-data-{name}")


def lazy_tabs(labels: Sequence[str], key: str) -> str:
    """A row of tabs. It returns the open one's label, so that the page computes and draws only that.

    The address holds that label, so it survives a refresh.
    """
    tabs = st.container(key=f"bar-{key}").tabs(labels, key=key, on_change="rerun", bind="query-params")
    return next((label for label, tab in zip(labels, tabs, strict=True) if tab.open), labels[0])


def open_expander(label: str, key: str, icon: str) -> Any:
    """An expander whose `open` tells whether its contents need drawing."""
    return st.expander(label, key=key, on_change="rerun", icon=f":material/{icon}:")


def folded(key: str, panels: Mapping[str, Callable[[], object]]) -> None:
    """Panels by their labels, each computed and drawn only while it is open."""
    for label, panel in panels.items():
        box = st.expander(label, key=f"{key}:{label}", on_change="rerun")
        if box.open:
            with box, errors_shown():
                panel()


def with_progress(steps: Iterable[str], after_seconds: float = 0.0) -> Iterator[str]:
    """Yield the steps of slow work, with a bar that goes away at the end."""
    names, bar, start = list(steps), st.empty(), time.monotonic()
    try:
        for done, name in enumerate(names):
            if time.monotonic() - start >= after_seconds:
                bar.progress(done / len(names), md(f"Working: {name}"))
            yield name
    finally:
        bar.empty()


def when_slow(steps: Iterable[str]) -> Iterator[str]:
    """The bar shows only once the work proves slow, so that it does not flash at each move of a slider."""
    return with_progress(steps, 0.15)


@contextmanager
def errors_shown() -> Iterator[None]:
    """Show bad input as a message, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        st.error(md(error), icon=":material/error:")


def download(label: str, make: Callable[[], bytes | str], name: str, **options: Any) -> None:
    """The file is made only at the click, and never from work that has since been cleared."""
    workspace = runs.current().workspace
    generation = workspace.generation

    def data() -> bytes | str:
        if workspace.generation != generation:
            raise InputError("This work has been cleared or replaced.")
        return make()

    defaults = {
        "on_click": "ignore",
        "icon": ":material/download:",
        "mime": _KINDS.get(name.rpartition(".")[2], "application/octet-stream"),
    }
    st.download_button(label, data, name, **defaults | options)


def drop_downloads() -> None:
    """Streamlit serves a download at its address until it has twice been found unused."""
    for _ in range(2 * runtime.exists()):
        runtime.get_instance().media_file_mgr.remove_orphaned_files()


def _csv_button(label: str, frame: Callable[[], pd.DataFrame], name: str, key: str) -> None:
    warned = runs.current().warnings
    download(label, lambda: csv_download(frame(), warned), f"{name}.csv", key=key, type="tertiary")
