"""Other monthly measures of the active cohort: years with a disability, years in work, earnings."""

import streamlit as st

from pages.common.display import answer, chart, errors_shown, folded, notes, table, warnings
from pages.common.uploads import upload
from pages.common.widgets import bound, choice, number_box, percent_slider
from pages.common.workspace import Workspace
from qast_core.charts.costs import measure_chart
from qast_core.inputs.patients.measure import read_measure, read_measure_reference
from qast_core.inputs.source import StoredTable
from qast_core.lifetime.measure import KINDS, MeasureSettings
from qast_core.project.cohort.spec import MeasureSpec
from qast_core.project.costs import with_measure
from qast_core.records.units import MAX_AGE


def show(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    if spec.measures:
        names = {position: measure.settings.name for position, measure in enumerate(spec.measures)}
        position = 0
        if len(names) > 1:
            position = st.selectbox(
                "Measure", list(names), len(names) - 1, names.__getitem__, f"measure:{spec.name}:{len(names)}"
            )
        findings = st.container()
        with errors_shown():
            _bandwidth(workspace, position)
        folded("costs", {"This measure's file, reference and settings": lambda: _edit(workspace, position)})
        with findings, errors_shown():
            _result(workspace, position)
        folded("costs", {"Add a measure": lambda: _add(workspace)})
    else:
        st.markdown(
            "Anything measured on living patients can be summed over a lifetime. The share disabled gives years with a "
            "disability, the share in work gives working years, and earnings give lost productivity."
        )
        with errors_shown():
            _add(workspace)


def _result(workspace: Workspace, position: int) -> None:
    spec, valuation = workspace.project.active_cohort, workspace.project.valuation
    fit = workspace.analysis.measure_fit(spec, spec.measures[position])
    result = fit.result(valuation, spec.costing.currency)
    answer(result.sentence(valuation))
    warnings(result.notices)
    table(result.table(valuation), "measure", height="content")
    chart(measure_chart(fit), "measure", f"The area under a curve is its lifetime total. {fit.description}")
    notes(result.notices)


def _add(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    cohort = workspace.analysis.cohort(spec)
    with st.container(horizontal=True):
        name = st.text_input(
            "Name", key="new_measure_name", max_chars=120, placeholder="Time with a disability"
        )
        kind = st.selectbox(
            "Each value is", list(KINDS), format_func=KINDS.__getitem__, key="new_measure_kind"
        )

    def use(file: StoredTable) -> None:
        settings = MeasureSettings.of(name=name.strip() or file.upload.name[:120], kind=kind)
        workspace.project = with_measure(workspace.analysis, None, MeasureSpec(settings=settings, table=file))

    upload.panel(
        workspace,
        f"new_measure:{spec.name}",
        "Measure file",
        None,
        lambda source, options: read_measure(source, cohort, kind, options),
        use,
        depends=(spec.patients, kind),
        template="measure.csv",
        help="One row an observation: the patient's id, the time since onset, and the value.",
        use_label="Add this measure",
    )


def _bandwidth(workspace: Workspace, position: int) -> None:
    spec = workspace.project.active_cohort
    measure, key = spec.measures[position], f"measure:{spec.name}:{position}:{len(spec.measures)}:bandwidth"
    text = "The share of the values that is averaged at each time."
    share = percent_slider(
        "Bandwidth", key, measure.settings.bandwidth, top=50.0, lowest=1.0, help=text, width=480
    )
    measures = list(spec.measures)
    measures[position] = measure.replace(settings=measure.settings.replace(bandwidth=share))
    workspace.update_cohort(measures=measures)


def _edit(workspace: Workspace, position: int) -> None:
    spec = workspace.project.active_cohort
    measure, cohort = spec.measures[position], workspace.analysis.cohort(spec)
    key, kind = f"measure:{spec.name}:{position}:{len(spec.measures)}", measure.settings.kind

    def change(**changes: object) -> None:
        current = workspace.project.active_cohort.measures[position]
        workspace.project = with_measure(workspace.analysis, position, current.replace(**changes))

    def remove() -> None:
        workspace.project = with_measure(workspace.analysis, position, None)

    with errors_shown():
        change(settings=_settings(measure.settings, key))
    st.markdown("**In the general population**")
    with errors_shown():
        by_age = measure.reference if isinstance(measure.reference, StoredTable) else None
        if by_age is None:
            label = "One value for everyone"
            change(reference=number_box(label, f"{key}:constant", measure.reference, optional=True, low=0.0))
        upload.panel(
            workspace,
            f"{key}:reference",
            "Values by age and sex",
            by_age,
            lambda source, options: read_measure_reference(source, kind, options),
            lambda file: change(reference=file),
            on_remove=lambda: change(reference=None),
            depends=(kind,),
            template="measure_reference.csv",
        )
    with st.container():
        upload.panel(
            workspace,
            key,
            "Measure file",
            measure.table,
            lambda source, options: read_measure(source, cohort, kind, options),
            lambda file: change(table=file),
            on_remove=remove,
            depends=(spec.patients, kind),
        )


def _settings(stored: MeasureSettings, key: str) -> MeasureSettings:
    with st.container(horizontal=True):
        name = bound(st.text_input, "Name", f"{key}:name", stored.name, max_chars=120)
        kind = choice("Each value is", f"{key}:kind", stored.kind, KINDS)
        until = number_box(
            "Ends at age",
            f"{key}:until",
            stored.until_age,
            optional=True,
            low=1,
            high=MAX_AGE,
            whole=True,
            placeholder="Never",
            help="Such as retirement. From this age the reference is zero, and so is the measure after its last value.",
        )
    return stored.replace(name=name.strip() or stored.name, kind=kind, until_age=until)
