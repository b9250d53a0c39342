from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qast_core
from qast_core.charts.data import chart_data
from qast_core.charts.labels import MARKER_PX, place_labels
from qast_core.charts.league.points import label_of
from qast_core.charts.league.ranking import ranking_chart
from qast_core.charts.league.scatter import prevention_chart, scatter_chart
from qast_core.inputs.policy.league import published_rows
from qast_core.policy.league.entry import TypedRow
from qast_core.policy.league.frontier import frontier
from qast_core.policy.league.ranking import League
from qast_core.policy.league.tables import prevention_sentences
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER
from tools.validation import league as published


def row(name, health, cost, **more):
    return TypedRow(name=name, health=health, cost=cost, **more).entry()


def statuses(*points):
    options = frontier([row(str(k), health, cost) for k, (cost, health) in enumerate(points)])
    return [(one.status, one.icer) for one in sorted(options, key=lambda one: int(one.entry.name))]


def test_the_42_published_rows_give_their_printed_ratios_within_2_percent():
    path = SAMPLE_FOLDER / "league_table_taiwan.csv"
    ratios = qast_core.league(path).to_frame().assign(printed=pd.read_csv(path)["printed_ratio"])
    assert len(ratios) == 42
    assert ratios["ratio"].tolist() == pytest.approx(ratios["printed"].tolist(), rel=0.02)


def test_the_frontier_of_dampack():
    assert statuses(*zip(published.OPTIONS["cost"], published.OPTIONS["health"], strict=True)) == [
        ("frontier", None),
        ("dominated", None),
        ("frontier", 5000),
        ("extendedly dominated", None),
        ("frontier", 12_500),
        ("frontier", 20_000),
    ]


def test_the_cheapest_and_best_dominates_with_no_icer_against_zero():
    assert statuses((100, 5), (200, 4), (300, 5)) == [
        ("frontier", None),
        ("dominated", None),
        ("dominated", None),
    ]


def test_twins_and_points_on_a_line_stay_on_the_frontier():
    found = statuses((0, 0), (10, 1), (10, 1), (20, 2), (20, 1.5))
    assert found == [("frontier", None), *[("frontier", 10)] * 3, ("dominated", None)]


@given(st.lists(st.tuples(st.integers(-5, 20), st.integers(-3, 8)), min_size=1, max_size=9))
def test_an_option_is_on_the_frontier_when_it_is_best_at_some_value_of_health(points):
    slopes = [(c - d, h - g) for (c, h), (d, g) in combinations(points, 2) if (c - d) * (h - g) > 0]
    values = [(1, 1000), (1000, 1), *((abs(cost), abs(health)) for cost, health in slopes)]
    benefit = np.array([[top * health - bottom * cost for cost, health in points] for top, bottom in values])
    best = (benefit == benefit.max(axis=1, keepdims=True)).any(axis=0)
    assert [status == "frontier" for status, _ in statuses(*points)] == best.tolist()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"unit": "life year"}),
        ({"currency": "USD"}, {"currency": "EUR"}),
        ({"price_year": 2020}, {"price_year": 2010}),
        ({"discount": 0}, {"discount": 0.03}),
    ],
)
def test_unlike_rows_are_marked_and_never_subtracted(one, other):
    entries = [row("A", 1, 10, **one), row("B", 1, 20, **one), row("C", 1, 15, **other)]
    assert {ranked.entry.name for ranked in League.of(entries).rows if ranked.marks} == {"C"}
    with pytest.raises(InputError, match=r"and C .* differ in their"):
        frontier(entries)


def test_ranks_count_within_a_unit_and_a_row_with_no_health_says_why():
    rows = League.of(
        [
            row("A", 1, 30),
            row("B", 1, 5, unit="life year"),
            row("C", 2, 20),
            row("D", 1, 10),
            row("E", 0, 9),
            row("F", -1, 9),
        ]
    ).rows
    assert [(one.entry.name, one.rank) for one in rows] == [
        ("C", 1),
        ("D", 1),
        ("A", 3),
        ("B", 1),
        ("E", None),
        ("F", None),
    ]
    assert rows[-1].remarks == "no ratio: health is zero or less"


def test_another_currency_never_shares_an_axis():
    league = League.of(
        [row("A", 1, 30, currency="USD"), row("B", 1, 20, currency="USD"), row("C", 1, 9, currency="TWD")]
    )
    for figure in (scatter_chart(league, 10, "linear"), ranking_chart(league, 10)):
        assert set(chart_data(figure)["Label"].dropna()) == {"A", "B"}
        assert "1 with no cost or in another currency" in figure.layout.annotations[-1].text.replace(
            "\u00a0", " "
        )


def test_a_whole_programme_is_ranked_apart_and_kept_off_the_scatter():
    league = League.of([replace(row("Law", 6000, 9e5), incremental=True), row("A", 1, 300)])
    assert [(one.entry.name, one.rank) for one in league.rows] == [("A", 1), ("Law", 1)]
    assert set(chart_data(scatter_chart(league, 10, "linear"))["Label"].dropna()) == {"A"}


def test_yearly_cases_give_totals_by_unit():
    rows = [
        row("A", 1, 100, loss=2, yearly_cases=10),
        row("B", 1, 50, loss=3, yearly_cases=100),
        row("C", 1, 1, loss=1),
    ]
    sentences = prevention_sentences(
        League.of([*rows, row("D", 1, 7, loss=1, yearly_cases=2, unit="life year")])
    )
    assert sentences == [
        "Preventing a year's 110 cases (2 rows) would save 320 QALYs and 6,000.",
        "Preventing a year's 2 cases (1 row) would save 2 life years and 14.",
    ]


def labels(figure):
    return {text for trace in figure.data if trace.mode == "text" for text in trace.text}


def test_own_rows_stand_out_from_the_backdrop_and_keep_their_own_currency():
    published = [one.entry("published") for one in published_rows()]
    unstated, dong = (
        League.of([*published, row("Mine", 2, 500, currency=currency)]) for currency in ("", "VND")
    )
    assert {text for text in labels(scatter_chart(unstated, 0, "log")) if not text[0].isdigit()} == {"Mine"}
    assert "USD" not in scatter_chart(unstated, 30_000, "log").layout.yaxis.title.text
    assert "(VND" in scatter_chart(dong, 0, "log").layout.yaxis.title.text
    assert [one.entry.name for one in dong.charted] == ["Mine"]


@pytest.mark.parametrize("scale", ["linear", "log cost", "log"])
def test_every_published_row_has_a_label(scale):
    league = League.of([one.entry() for one in published_rows()])
    wanted = {label_of(one) for one in league.rows}
    assert len(wanted) == 42
    assert wanted <= labels(scatter_chart(league, 30_000, scale))
    assert len(wanted & labels(prevention_chart(league, scale))) == 40


@given(st.lists(st.tuples(st.floats(0, 300), st.floats(0, 120)), min_size=1, max_size=25))
def test_labels_cover_no_label_and_no_other_point(points):
    places = place_labels(tuple(points), (60.0,) * len(points), (300, 120))
    boxes = {k: place.box for k, place in enumerate(places) if place}
    markers = [(x - MARKER_PX, y - MARKER_PX, x + MARKER_PX, y + MARKER_PX) for x, y in points]
    assert boxes or len(points) > 1
    for k, (left, bottom, right, top) in boxes.items():
        assert (min(left, bottom) >= 0, right <= 300, top <= 120) == (True, True, True)
        others = [box for j, box in (*boxes.items(), *enumerate(markers)) if j != k]
        assert all(right <= a or left >= c or top <= b or bottom >= d for a, b, c, d in others)
