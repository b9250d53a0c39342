"""Two cohorts compared, and the frontier among exclusive options."""

from collections.abc import Sequence

import streamlit as st

from pages.common.display import answer, chart, notes, table, warnings, whose_data
from pages.common.text import md
from pages.common.widgets import bound, choice
from pages.common.workspace import Workspace
from pages.parts.league.views import gdp_input
from qast_core.charts.league.comparison import acceptability_chart, frontier_chart, plane_chart
from qast_core.policy.league.entry import Entry
from qast_core.policy.league.frontier import frontier, frontier_sentence, frontier_table
from qast_core.policy.league.likeness import notices_of
from qast_core.project.league.comparison import candidates, chosen_pair, comparison
from qast_core.project.league.spec import key_of


def two_cohorts(workspace: Workspace) -> None:
    offered, pair = candidates(workspace.analysis), chosen_pair(workspace.analysis)
    rows, names = {row.key: row for row in offered}, {row.key: name for row, name in offered.items()}
    with st.container(horizontal=True):
        text = "Any cohort, the groups of the one in the sidebar, and the table's computed rows are on offer."
        first = rows[choice("Compare", "league_first", pair[0].key, names, help=text)]
        second = rows[choice("With", "league_second", pair[1].key, names)]
    if (first, second) != pair:
        workspace.update(league=workspace.project.league.replace(compared=(first, second)))
    findings = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        gdp = gdp_input(workspace, workspace.project.cohort(first.cohort).costing.currency, "pair")
        adjusted = bound(
            st.toggle,
            "Take lead time and other population gaps out of the ICER",
            "league_adjusted",
            workspace.project.league.adjusted,
            help="Divide by the difference of the two losses, and not by the plain difference in health.",
        )
    workspace.update(league=workspace.project.league.replace(adjusted=adjusted))
    with findings:
        with st.spinner("Fitting both…"):
            found = comparison(workspace.analysis)
        cohorts = dict.fromkeys(row.cohort for row in (first, second))
        whose_data(" ".join(f"{name}. {workspace.project.cohort(name).credit}" for name in cohorts))
        answer(found.sentence)
        st.markdown(md(found.verdict))
        warnings(found.notices)
        table(found.table(), "comparison", height="content")
    if found.cost is not None and len(found.cost) > 2:
        caption = "The cost-effectiveness plane. Below the dotted line, the first is worth its cost."
        chart(plane_chart(found, gdp), "plane", caption)
        chart(
            acceptability_chart(found, gdp), "acceptability", "The share of replicates that favour the first."
        )
    elif found.cost is not None:
        st.info(
            "The plane and the acceptability curve need bootstrap replicates. Set some under More settings."
        )
    st.caption(
        "Lead time is life that only seems gained, because one group is younger at diagnosis. The ICER, or incremental "
        "cost-effectiveness ratio, is the difference in cost over the difference in health, both discounted."
    )
    notes(found.notices, "Notes on this comparison")


def options(workspace: Workspace, listed: Sequence[Entry]) -> None:
    spec, by_key = workspace.project.league, {entry.key: entry for entry in listed if entry.cost is not None}
    stored = [key for key in map(key_of, spec.options) if key in by_key]
    keys = bound(
        st.multiselect,
        "Options of which only one can be chosen",
        f"league_options:{hash(tuple(by_key))}",
        stored,
        options=list(by_key),
        format_func=lambda key: by_key[key].name,
        help="Such as the treatments for one disease. Add rows to the table first.",
    )
    if keys != stored:
        workspace.update(league=spec.replace(options=[spec.row_name(key) for key in keys]))
    if len(keys) < 2:
        st.info(
            "Choose two or more ways to treat the same patients. Each is then compared with the next cheaper one "
            "that is worth considering. Among the published rows, try the two kinds of dialysis."
        )
        return
    placed = frontier([by_key[key] for key in keys])
    sentence = st.container()
    gdp = gdp_input(workspace, placed[0].entry.currency, "options")
    with sentence:
        answer(frontier_sentence(placed, gdp))
        warnings(notices_of([option.entry for option in placed], "The options"))
    money = st.column_config.NumberColumn(format="%,.0f")
    frame = frontier_table(placed)
    config = {"Cost": money, "ICER": money, frame.columns[2]: st.column_config.NumberColumn(format="%,.2f")}
    table(frame, "frontier", column_config=config, height="content")
    chart(
        frontier_chart(placed),
        "frontier",
        "An option is dominated when another gives at least as much health for no more money, and extendedly "
        "dominated when a mix of two others does. The ICER is the extra cost of each extra unit of health.",
    )
