"""Add rows to the league table, and rename or remove them."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from pages.common.display import errors_shown
from pages.common.editor import table_editor
from pages.common.sidebar import cohort_choice
from pages.common.text import md
from pages.common.uploads import upload
from pages.common.widgets import choice
from pages.common.workspace import Workspace
from qast_core.inputs.policy.league import read_league
from qast_core.inputs.source import StoredTable
from qast_core.policy.league.entry import Entry
from qast_core.project.cohort.editing import split_columns
from qast_core.project.compare.editing import following_renames
from qast_core.project.league import editing
from qast_core.project.league.spec import LeagueSpec

_ROWS = {
    "own": "Computed and own rows",
    "both": "Over the published table",
    "published": "Published table (Taiwan)",
}
_TYPED_COLUMNS = {
    "name": st.column_config.TextColumn("Name"),
    "health": st.column_config.NumberColumn("Health", help="QALE or life expectancy"),
    "cost": st.column_config.NumberColumn("Cost", help="Lifetime cost per patient"),
    "unit": st.column_config.SelectboxColumn("Unit", options=["QALY", "life year"], default="QALY"),
    "loss": st.column_config.NumberColumn("Loss", help="Health lost for each case"),
    "discount": st.column_config.NumberColumn("Discount", help="As a proportion, such as 0.03"),
    "price_year": st.column_config.NumberColumn("Price year", format="%d"),
}


def sources(workspace: Workspace) -> None:
    """Which rows are on show, and the ways to add one's own."""
    spec = workspace.project.league
    stored = (
        "own"
        if not spec.published
        else "both"
        if spec.own_rows and (spec.cohorts or spec.typed or spec.scenarios)
        else "published"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        shown = choice(
            "Rows",
            "league_rows",
            stored,
            _ROWS,
            st.segmented_control,
            required=True,
            label_visibility="collapsed",
            wrap=True,
        )
        listed = {row.cohort for row in spec.cohorts}
        for one in [one for one in workspace.project.cohorts if not one.credit and one.name not in listed][
            -3:
        ]:
            if st.button(md(f"Add {one.name[:40]}"), key=f"league_add:{one.name}", type="primary"):
                _store(workspace, editing.with_groups(workspace.analysis, one.name, one.group_by))
        adding = st.toggle("Add your own rows", key="league_add")
    if shown != stored:
        _store(workspace, editing.with_published(spec, shown != "own", shown == "published"))
    if adding:
        ways = {"From a cohort": cohort_adder, "From a file": _upload, "Type them": _typed}
        with st.container(border=True), errors_shown():
            text = "Your first rows take the place of the example's."
            ways[st.radio("Add rows", list(ways), key="league_way", horizontal=True, help=text)](workspace)


def cohort_adder(workspace: Workspace) -> None:
    cohort_choice(workspace)
    spec = workspace.project.active_cohort
    offered = list(dict.fromkeys([*split_columns(workspace.analysis), *spec.group_by]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        columns = st.multiselect(
            md(f"Split {spec.name} by"),
            offered,
            list(spec.group_by),
            key=f"league:split:{spec.name}:{offered}",
            placeholder="No groups: one row for everyone",
            help="Each group becomes a row.",
        )
        added = st.button(
            "Add every group" if columns else "Add the cohort", key="league:add", type="primary"
        )
    if spec.costs is None and not any(group.costs for group in spec.groups):
        st.caption(
            "This cohort has no costs yet, so its rows will show the health lost but no ratio. Add them "
            "under Lifetime costs."
        )
    if added:
        _store(workspace, editing.with_groups(workspace.analysis, spec.name, columns))


def _update(workspace: Workspace, spec: LeagueSpec) -> None:
    project = workspace.project
    workspace.update(
        league=spec, compare=following_renames(project.compare, project.league.typed, spec.typed)
    )


def _store(workspace: Workspace, spec: LeagueSpec) -> None:
    if spec != workspace.project.league:
        _update(workspace, spec)
        st.rerun()


def _upload(workspace: Workspace) -> None:
    def use(table: StoredTable) -> None:
        rows = read_league(table.upload, table.options).record
        workspace.update(league=editing.with_typed(workspace.project.league, rows))

    upload.panel(
        workspace,
        "league",
        "League table",
        None,
        read_league,
        use,
        template="league_table.csv",
        help="One row each, with name, health and cost. They join the typed rows, where you can edit them.",
        use_label="Add these rows",
    )


def _typed(workspace: Workspace) -> None:
    spec = workspace.project.league
    frame = editing.typed_frame(spec)
    titles = {field: field.replace("_", " ").capitalize() for field in frame.columns}
    st.caption("Name, health and cost are enough. You can paste from a spreadsheet.")
    edited = table_editor(
        "league_typed", frame, num_rows="dynamic", column_config=titles | _TYPED_COLUMNS, placeholder=""
    )
    _update(workspace, editing.with_typed_frame(spec, edited))


def failures(workspace: Workspace, listed: Sequence[Entry], faults: Sequence[str]) -> None:
    for fault in faults:
        st.warning(md(fault), icon=":material/warning:")
    if faults and st.button("Remove the rows that are left out", key="league_remove_failed"):
        _store(workspace, editing.without_failed(workspace.project.league, listed))


def edit(workspace: Workspace, listed: Sequence[Entry]) -> None:
    if not listed:
        st.info("There are no rows yet. Add your own, or switch on the published ones.")
        return
    st.caption("Double-click a name to change it. Yearly cases give the totals under Prevention.")
    edited = names_editor(workspace, listed, "league_names", ["Name", "Yearly cases", "Remove"])
    spec, keys = workspace.project.league, editing.ticked(listed, edited)
    with st.container(horizontal=True):
        if st.button(
            "Remove the ticked rows", key="league_remove", disabled=not keys, icon=":material/delete:"
        ):
            _store(workspace, editing.without_rows(spec, keys))
        computed = [row.key for row in spec.cohorts]
        if st.button("Remove all computed rows", key="league_clear", disabled=not computed):
            _store(workspace, editing.without_rows(spec, computed))


def names_editor(workspace: Workspace, listed: Sequence[Entry], key: str, columns: list[str]) -> pd.DataFrame:
    config = {
        "Name": st.column_config.TextColumn(width="large", max_chars=250),
        "Yearly cases": st.column_config.NumberColumn(min_value=0, format="localized"),
    }
    frame = editing.names_frame(listed)
    # Edits go by position, so other rows need another editor.
    key = f"{key}:{hash(tuple(entry.key for entry in listed))}"
    edited = table_editor(key, frame, column_order=columns, column_config=config, placeholder="")
    _store(workspace, editing.with_names(workspace.project.league, listed, edited))
    return edited
