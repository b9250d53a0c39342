"""The league table's filter, figures, table and charts."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from pages.common import browser
from pages.common.display import Headline, chart, folded, headlines, table
from pages.common.text import md
from pages.common.widgets import bound, choice, number_box
from pages.common.workspace import Workspace
from pages.parts.league import rows as league_rows
from qast_core.charts.league.ranking import ranking_chart, rates_chart
from qast_core.charts.league.scatter import burden_chart, prevention_chart, scatter_chart
from qast_core.policy.league.entry import Entry
from qast_core.policy.league.ranking import AVERAGE, League
from qast_core.policy.league.tables import league_table, preventable, prevention_sentences, prevention_table
from qast_core.project.league.results import sources
from qast_core.project.league.spec import LeagueSpec, Scale

_SCALES: dict[Scale, str] = {"linear": "Linear", "log cost": "Log cost", "log": "Log both"}
_MONEY = st.column_config.NumberColumn(format="%,.0f")
_HEALTH = st.column_config.NumberColumn(format="%,.2f")
_NO_ROWS = "No row with a cost is on show. Add rows, give the cohort costs, or clear the filter."


def settings(workspace: Workspace, listed: Sequence[Entry]) -> None:
    spec = workspace.project.league
    with st.container():
        with st.container(horizontal=True):
            text = bound(st.text_input, "Name contains", "league_text", spec.shown.text, max_chars=250)
            categories, units = (
                bound(
                    st.multiselect,
                    label,
                    f"league_{label}:{offered}",
                    list(stored),
                    options=offered,
                    placeholder="All",
                )
                for label, stored, present in (
                    (
                        "Categories",
                        spec.shown.categories,
                        [entry.category for entry in listed if entry.category],
                    ),
                    ("Units", spec.shown.units, [entry.unit for entry in listed]),
                )
                for offered in [sorted({*present, *stored})]
            )
        workspace.update(league=spec.replace(shown={"text": text, "categories": categories, "units": units}))
        with st.container(horizontal=True, gap="medium"):
            undiscounted = bound(
                st.toggle,
                "Leave computed health undiscounted",
                "league_undiscounted",
                spec.undiscounted_health,
                help="Only costs are discounted. The published rows seem to be on this basis.",
            )
            life_years = bound(
                st.toggle,
                "Count life years, not QALYs",
                "league_life_years",
                spec.life_years,
                help="For computed rows. A cohort with no quality-of-life survey is always in life years.",
            )
    if (undiscounted, life_years) != (spec.undiscounted_health, spec.life_years):
        workspace.update(
            league=workspace.project.league.replace(undiscounted_health=undiscounted, life_years=life_years)
        )
        st.rerun()


def _figures(league: League) -> None:
    rows = league.leading
    picked = {"Lowest": 0, "Middle": (len(rows) - 1) // 2, "Highest": -1} if len(rows) > 2 else {}
    cards = [
        Headline(
            title,
            row.entry.ratio,
            f"{row.entry.currency} per {row.entry.unit}: {row.entry.name}",
            AVERAGE,
            ",.0f",
        )
        for title, row in (
            [(title, rows[k]) for title, k in picked.items()] or [("Ratio", row) for row in rows]
        )
        if row.entry.ratio is not None
    ]
    if cards:
        headlines(cards)


def gdp_input(workspace: Workspace, currency: str, tab: str) -> float:
    spec = workspace.project.league
    gdp: float = number_box(
        md(f"GDP per head ({currency})" if currency else "GDP per head")
        + ": type your own" * (spec.gdp_per_head == LeagueSpec().gdp_per_head),
        f"league_gdp:{tab}",
        spec.gdp_per_head,
        low=0.0,
        width=260,
        help="The WHO once advised paying 1 to 3 times this for a QALY. 30,000 is only a round figure: type your own.",
    )
    workspace.update(league=spec.replace(gdp_per_head=gdp))
    return gdp


def _scale_input(workspace: Workspace, tab: str) -> Scale:
    spec = workspace.project.league
    scale = choice("Scale", f"league_scale:{tab}", spec.scale, _SCALES, st.segmented_control, required=True)
    workspace.update(league=spec.replace(scale=scale))
    return scale


def scatter(workspace: Workspace, league: League) -> None:
    drawable = {
        "Lifetime cost": any(row.entry.cost and not row.entry.incremental for row in league.own),
        "Health lost": any(row.entry.loss for row in league.own),
    }
    if not (offered := [name for name, possible in drawable.items() if possible]):
        st.info(
            "No row on show is for one patient. Add rows, or clear the filter." if league.rows else _NO_ROWS
        )
        return
    place, credits = st.container(), sources(workspace.project, league)
    with st.container(horizontal=True, gap="medium"):
        first = (
            offered[-1]
            if any(row.entry.cost is None and row.entry.loss for row in league.own)
            else offered[0]
        )
        up = st.segmented_control(
            "Up the side", offered, default=first, required=True, key=f"league_up:{offered}:{first}"
        )
        if up == "Health lost":
            figure, caption = (
                burden_chart(league, credits, browser.width()),
                "The higher a point, the more its condition takes.",
            )
        else:
            scale, gdp = (
                _scale_input(workspace, "scatter"),
                gdp_input(workspace, league.currency * bool(league.money), "scatter"),
            )
            figure = scatter_chart(league, gdp, scale, credits, browser.width())
            caption = "Points on one dotted ray cost the same for each QALY. A log cost axis bends the rays."
    with place:
        chart(figure, "league-scatter", caption)


def ranked_table(_: Workspace, league: League) -> None:
    if not league.rows:
        st.info(_NO_ROWS)
        return
    frame = league_table(league)
    formats = {
        name: _MONEY if name.startswith(("Ratio", "Cost")) else _HEALTH
        for name in frame.columns
        if name.startswith(("Ratio", "Cost", "Health", "Loss"))
    }
    config: dict[str, Any] = formats | {
        "Name": st.column_config.TextColumn(width=330),
        "Remarks": st.column_config.TextColumn(
            width=min(420, 20 + 7 * int(frame["Remarks"].str.len().max()))
        ),
        "Price year": st.column_config.NumberColumn(format="%d"),
    }
    config |= {name: None for name in frame.columns if frame[name].astype("string").fillna("").eq("").all()}
    table(frame, "league-table", column_config=config, height="content" if len(frame) < 60 else 800)
    st.caption(
        "Ratio is cost over health. Loss is the health lost against the general population. Low and high bound the 95% "
        "interval. Rows in another unit or currency are ranked on their own. Click a header to sort."
    )


def ranking(workspace: Workspace, league: League) -> None:
    if not league.leading:
        st.info(_NO_ROWS)
        return
    _figures(league)
    place, gdp = st.container(), gdp_input(workspace, league.currency * bool(league.money), "ranking")
    apart = len({row.kind for row in league.charted if row.kind}) > 1
    caption = (
        AVERAGE
        + " Rows under a rule are incremental or in another unit, and are ranked on their own." * apart
    )
    with place:
        chart(ranking_chart(league, gdp), "league-ranking", caption)
    folded("league", {"Across discount rates": lambda: _rates(workspace, league)})


def _rates(workspace: Workspace, league: League) -> None:
    if not any(row.entry.by_rate for row in league.charted):
        st.info("The discount rate can move only rows that are computed from a cohort with costs.")
        return
    valuation = workspace.project.valuation
    caption = (
        "Where two lines cross, their ranks change. Published and typed rows cannot move, and are not drawn."
    )
    if valuation.cost_discount_rate is not None:
        caption += " Costs keep their own rate, so only that for health changes."
    chart(rates_chart(league, valuation.discount_rate), "league-rates", caption)


def prevention(workspace: Workspace, league: League) -> None:
    if not preventable(league.rows):
        st.info("No row on show has both a loss and a cost. Add a cohort's rows, or type each row's loss.")
        return
    for sentence in prevention_sentences(league):
        st.markdown(f"**{md(sentence)}**")
    place, scale = st.container(), _scale_input(workspace, "prevention")
    with place:
        chart(
            prevention_chart(league, scale, sources(workspace.project, league), browser.width()),
            "league-prevention",
        )
    st.caption(
        "Preventing a case saves its loss of health and its lifetime cost. As in Wang et al. 2024, nothing is "
        "subtracted for the care that the person would need anyway, or for the prevention itself."
    )
    folded("league", {"What each row saves, and its yearly cases": lambda: _savings(workspace, league)})


def _savings(workspace: Workspace, league: League) -> None:
    frame = prevention_table(league)
    formats = {
        name: _HEALTH if name == "Health lost for each case" else _MONEY
        for name in frame.select_dtypes("number")
    }
    table(frame, "league-prevention", column_config=formats)
    st.markdown("**Give yearly cases, for totals**")
    entries = sorted((row.entry for row in preventable(league.rows)), key=lambda entry: entry.key)
    league_rows.names_editor(workspace, entries, "league_cases", ["Name", "Yearly cases"])
