"""Where a cohort's costs come from, their prices, and the lengths of their phases."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.common.display import errors_shown
from pages.common.uploads import upload
from pages.common.widgets import bound, table_editor
from pages.common.workspace import Workspace
from qast_core.inputs.patients.costs.reader import read_costs, read_price_index
from qast_core.inputs.source import StoredTable
from qast_core.lifetime.costs.settings import MOST_LAST_MONTHS, PhaseCosts
from qast_core.project.costs import index_frame, with_costing, with_costs, with_index_frame

_AMOUNTS = {
    "onset": "Once, at onset",
    "first": "A month, first phase",
    "continuing": "A month, continuing",
    "last": "A month, last phase",
}
_LENGTHS = {"first_months": "Months in the first phase", "last_months": "Months in the last phase"}


def show(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    box = st.expander(
        "Cost data, prices and phases",
        spec.costs is None,
        icon=":material/tune:",
        key=f"costs_box:{spec.name}",
        on_change="rerun",
    )
    if not box.open:
        return
    with box:
        labels = ["Claims file", "Typed costs", "Currency and prices", "Phases"]
        panels = (_claims, _typed, _prices, _phases)
        first = labels[isinstance(spec.costs, PhaseCosts)]
        for tab, panel in zip(
            st.tabs(labels, default=first, key=f"costs_inputs:{spec.name}"), panels, strict=True
        ):
            with tab, errors_shown():
                panel(workspace)


def _claims(workspace: Workspace) -> None:
    analysis, spec = workspace.analysis, workspace.project.active_cohort
    cohort, after_death = analysis.cohort(spec), spec.costing.count_after_death

    def use(table: StoredTable | None) -> None:
        workspace.project = with_costs(workspace.analysis, table)

    upload.panel(
        workspace,
        f"costs:{spec.name}",
        "Cost file",
        spec.costs if isinstance(spec.costs, StoredTable) else None,
        lambda source, options: read_costs(source, cohort, options, after_death),
        use,
        on_remove=lambda: use(None),
        depends=(spec.patients, after_death),
        template="costs_monthly.csv",
        help="One row a cost: the patient's id, the cost, and either the month since onset, a date, or a start and a stop.",
    )
    text = "They join the month of death, as late bills should. Otherwise they are left out and listed."
    counted = bound(
        st.checkbox, "Count costs dated after death", f"after_death:{spec.name}", after_death, help=text
    )
    if counted != after_death:
        workspace.project = with_costing(analysis, count_after_death=counted)
        st.rerun()


def _typed(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    in_use = isinstance(spec.costs, PhaseCosts)
    stored = spec.costs if isinstance(spec.costs, PhaseCosts) else PhaseCosts()
    st.markdown("With no claims, type the mean cost in each phase of care. The last phase ends in death.")
    changes: dict[str, Any] = {}
    for fields, limits in (
        (_AMOUNTS, {"min_value": 0.0, "step": 100.0}),
        (_LENGTHS, {"min_value": 0, "max_value": 120}),
    ):
        with st.container(horizontal=True):
            for field, label in fields.items():
                changes[field] = bound(
                    st.number_input, label, f"phase:{field}:{spec.name}", getattr(stored, field), **limits
                )
    if in_use:
        workspace.update_cohort(costs=stored.replace(**changes))
        if st.button(
            "Remove the typed costs", key="phases_remove", type="tertiary", icon=":material/delete:"
        ):
            workspace.update_cohort(costs=None)
            st.rerun()
    elif st.button(
        "Use these costs" if spec.costs is None else "Use these in place of the file", key="phases_use"
    ):
        workspace.update_cohort(costs=stored.replace(**changes))
        st.rerun()


def _prices(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    with st.container(horizontal=True):
        text = "A label, such as USD. Nothing is converted."
        currency = bound(
            st.text_input, "Currency", f"currency:{spec.name}", spec.costing.currency, max_chars=20, help=text
        )
        year = bound(
            st.number_input,
            "Price year",
            f"price_year:{spec.name}",
            spec.costing.price_year,
            value=None,
            min_value=1800,
            max_value=2200,
            placeholder="The index's latest",
            help="With a price index, claims are brought to this year. Without one, it is a label.",
        )
    with errors_shown():
        workspace.project = with_costing(workspace.analysis, currency=currency, price_year=year)
    st.caption("The sidebar's More settings give costs a discount rate of their own.")
    if isinstance(spec.costs, StoredTable):
        _index(workspace)


def _index(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    typed, from_file = st.columns(2, gap="medium")
    with typed, errors_shown():
        st.markdown("**Price index**, such as the CPI. Fill in every year, or none.")
        config = {"Year": st.column_config.NumberColumn(format="%d", step=1)}
        frame: pd.DataFrame = index_frame(workspace.analysis)
        edited = table_editor(
            f"index:{spec.name}", frame, num_rows="dynamic", column_config=config, placeholder=""
        )
        workspace.project = with_index_frame(workspace.analysis, edited)

    def use(table: StoredTable) -> None:
        index = read_price_index(table.upload, table.options).record
        workspace.project = with_costing(workspace.analysis, price_index=index)

    with from_file:
        key = f"index:{spec.name}"
        upload.panel(
            workspace,
            key,
            "Or a file of year and index",
            None,
            read_price_index,
            use,
            template="price_index.csv",
        )


def _phases(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    if not isinstance(spec.costs, StoredTable):
        st.markdown("These settings are for a claims file. Typed costs have their own.")
        return
    with st.container(horizontal=True):
        first = bound(
            st.number_input,
            "Months of first treatment",
            f"first_months:{spec.name}",
            spec.costing.first_months,
            value=None,
            min_value=0,
            max_value=120,
            placeholder="12",
            help="Their costs count in full, but are not carried past follow-up.",
        )
        last = bound(
            st.number_input,
            "Months of rise before death (K)",
            f"last_months:{spec.name}",
            spec.costing.last_months,
            value=None,
            min_value=1,
            max_value=MOST_LAST_MONTHS,
            placeholder="As suggested",
            help="The Before death tab shows where the rise levels off.",
        )
    workspace.project = with_costing(workspace.analysis, first_months=first, last_months=last)
