"""The way out for a table by age that cannot be read: the analyst points at its ages and figures."""

from typing import Any

import streamlit as st

from pages.common.display import errors_shown
from pages.common.text import md
from pages.common.uploads.draft import Draft
from pages.common.workspace import Workspace
from qast_core.inputs.blocks import selected_range
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.pointed import SHOWN_ROWS, sheet_view
from qast_core.inputs.source import StoredTable

_SEXES = {"female": "Women", "male": "Men", "both": "Both sexes"}
_PARTS = {
    "ages": ("Ages", "A5:A95"),
    "figures": ("Figures", "F5:F95"),
    "years": ("Year, if you like", "2019, or a row of years"),
}


def show(workspace: Workspace, draft: Draft, table: StoredTable, failed: bool) -> None:
    wanted = failed or bool(table.options.cells)
    box = st.expander(
        "Point out the cells",
        wanted,
        icon=":material/grid_on:",
        key=f"upload:{draft.key}:pointing:{wanted}",
        on_change="rerun",
    )
    if not box.open:
        return
    with box, errors_shown():
        st.markdown(
            "Drag over the ages and press **Use the selection**, then do the same for one sex's figures. Or type their "
            "addresses. Add each sex, and each block of a table that comes in several."
        )
        key = f"upload:{draft.key}:{table.upload.blob.sha256[:8]}"
        _form(draft, key, _grid(workspace, table, key))
        for place, block in enumerate(table.options.cells):
            st.button(
                md(f"Remove {block}"),
                key=draft.widget_key(f"block:{place}"),
                type="tertiary",
                icon=":material/delete:",
                on_click=draft.change,
                args=(
                    lambda options, gone=block: options.replace(
                        cells=[one for one in options.cells if one != gone]
                    ),
                ),
            )


def _grid(workspace: Workspace, table: StoredTable, key: str) -> str:
    """Draw a sheet, and give the range that is selected in it."""
    sheet = st.session_state.get(f"{key}:sheet")
    layout = ReadOptions(encoding=table.options.encoding, separator=table.options.separator)
    frame, sheets = workspace.memo.get(
        ("sheet", table.upload, layout, sheet), lambda: sheet_view(table.upload, layout, sheet)
    )
    if len(sheets) > 1:
        sheet = st.selectbox("Sheet to show", sheets, key=f"{key}:sheet", width=300)
    shown: Any = st.dataframe(
        frame, height=350, on_select="rerun", selection_mode="multi-cell", key=f"{key}:grid:{sheet}"
    )
    if len(frame) == SHOWN_ROWS:
        st.caption(f"Only the first {SHOWN_ROWS:,} rows are shown. Type the addresses of later ones.")
    return selected_range(sheet, shown.selection.cells)


def _form(draft: Draft, key: str, selection: str) -> None:
    state = st.session_state
    for place, (part, (label, example)) in zip(st.columns(len(_PARTS)), _PARTS.items(), strict=True):
        place.text_input(label, key=f"{key}:{part}", placeholder=example)
        place.button(
            "Use the selection",
            key=f"{key}:{part}:take",
            disabled=not selection,
            on_click=state.__setitem__,
            args=(f"{key}:{part}", selection),
        )

    def add(options: ReadOptions) -> ReadOptions:
        block = {part: state[f"{key}:{part}"].strip() for part in ("sex", *_PARTS)}
        return options.replace(cells=[*options.cells, block])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.radio(
            "They are for", list(_SEXES), format_func=_SEXES.__getitem__, horizontal=True, key=f"{key}:sex"
        )
        st.button("Add these cells", key=f"{key}:add", on_click=draft.change, args=(add,))
