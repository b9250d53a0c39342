"""Lifetime cost against health, after Wang et al. 2024, Figure 3, and against the health that prevention saves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.axes import WIDTH_PX, Axis, money_axis
from qast_core.charts.data import DECORATION
from qast_core.charts.labels import HEIGHT_PX, Box, text_width
from qast_core.charts.league.points import health_title, labelled_scatter
from qast_core.charts.style import GREY, ORANGE, band, line, tint
from qast_core.policy.league.ranking import League, Ranked, ratio_of
from qast_core.policy.league.tables import preventable
from qast_core.project.league.spec import Scale
from qast_core.records.arrays import FloatArray

_MOST_RAYS = 7


def scatter_chart(
    league: League, gdp_per_head: float, scale: Scale, sources: Sequence[str] = (), width: int = WIDTH_PX
) -> go.Figure:
    """A ray holds all points with one ratio. It is straight unless only the cost axis is logarithmic."""
    per_patient = [row for row in league.charted if not row.entry.incremental]
    rows, notes = _drawable(league, per_patient, scale, "health")
    health = [row.entry.health for row in rows]
    cost = [row.entry.cost for row in rows if row.entry.cost is not None]
    x, y = Axis.across(health, scale == "log", width), Axis.up(cost, scale != "linear", len(league.own))
    ratios = _round_ratios(rows)
    beneath = (
        [_threshold_band(gdp_per_head, x, y, league.currency * bool(league.money))] if gdp_per_head else []
    )
    if ratios:
        # One broken line, since each trace adds to the time that a slider takes.
        along, name = np.append(_along(x, y), np.nan), f"Equal cost per {min(row.entry.unit for row in rows)}"
        style = {"width": 0.9, "hoverinfo": "skip", "meta": DECORATION}
        rays = np.tile(along, len(ratios)), np.outer(ratios, along).ravel()
        beneath.append(line(*rays, name, tint(GREY, 0.85), "dot", **style))
    return labelled_scatter(
        rows,
        (
            health,
            x,
            health_title(rows, "Quality-adjusted life expectancy", "Life expectancy") + ", log scale" * x.log,
        ),
        (cost, y, money_axis("Lifetime cost per patient", league.money, y.log)),
        beneath,
        _ray_captions(ratios, x, y),
        [*notes, *sources],
    )


def prevention_chart(
    league: League, scale: Scale, sources: Sequence[str] = (), width: int = WIDTH_PX
) -> go.Figure:
    """The further up and to the right, the more it pays to prevent one case."""
    rows, notes = _drawable(league, preventable(league.charted), scale, "loss")
    loss = [row.entry.loss for row in rows if row.entry.loss is not None]
    cost = [row.entry.cost for row in rows if row.entry.cost is not None]
    x, y = Axis.across(loss, scale == "log", width), Axis.up(cost, scale != "linear", len(league.own))
    return labelled_scatter(
        rows,
        (
            loss,
            x,
            health_title(rows, "Loss of QALE for each case", "Loss of life expectancy")
            + ", log scale" * x.log,
        ),
        (cost, y, money_axis("Lifetime cost saved for each case", league.money, y.log)),
        notes=[*notes, *sources],
    )


def burden_chart(league: League, sources: Sequence[str] = (), width: int = WIDTH_PX) -> go.Figure:
    """Health lost against health left, which needs no costs."""
    rows = sorted((row for row in league.rows if row.entry.loss is not None), key=lambda row: row.entry.key)
    health, loss = (
        [row.entry.health for row in rows],
        [row.entry.loss for row in rows if row.entry.loss is not None],
    )
    notes = [note for note in league.chart_notes if not note.startswith(("Not drawn", "Only some"))]
    notes += [f"Not drawn: {len(league.rows) - len(rows)} with no loss."] * (len(rows) < len(league.rows))
    return labelled_scatter(
        rows,
        (
            health,
            Axis.across(health, False, width),
            health_title(rows, "Health left to each patient", "Life left to each patient"),
        ),
        (
            loss,
            Axis.up(loss, False, len(league.own)),
            health_title(rows, "Health lost by each patient", "Life lost by each patient"),
        ),
        notes=[*notes, *sources],
    )


def _drawable(
    league: League, rows: Sequence[Ranked], scale: Scale, across: str
) -> tuple[list[Ranked], list[str]]:
    """The rows in an order that re-ranking does not change, and notes on those that cannot be drawn."""
    kept = [
        row
        for row in sorted(rows, key=lambda row: row.entry.key)
        if row.entry.cost is not None
        and (scale == "linear" or row.entry.cost.value > 0)
        and (scale != "log" or getattr(row.entry, across).value > 0)
    ]
    notes = league.chart_notes
    if count := len(league.charted) - len(rows):
        reason = "with no loss" if across == "loss" else "for a whole programme, not for one patient"
        notes.append(f"Not drawn: {count} {reason}.")
    if count := len(rows) - len(kept):
        notes.append(f"Not drawn: {count} at or below zero, which a log scale cannot show.")
    return kept, notes


def _along(x: Axis, y: Axis) -> FloatArray:
    if x.log or not y.log:
        return np.array([max(x.low, 0.0), x.high])
    return np.geomspace(x.high / 2000, x.high, 90)


def _round_ratios(rows: Sequence[Ranked]) -> list[float]:
    ratios = [ratio for row in rows if (ratio := ratio_of(row.entry)) > 0]
    if not ratios:
        return []
    powers = 10.0 ** np.arange(np.floor(np.log10(min(ratios))) - 1, np.ceil(np.log10(max(ratios))) + 1)
    for steps in ([1, 2, 5], [1, 3], [1]):
        rounded = [
            float(one)
            for one in np.outer(powers, steps).ravel()
            if min(ratios) / 1.6 <= one <= max(ratios) * 1.6
        ]
        if len(rounded) <= _MOST_RAYS:
            break
    return rounded


def _threshold_band(gdp_per_head: float, x: Axis, y: Axis, currency: str) -> dict[str, Any]:
    along = _along(x, y)
    name = f"1 to 3 × GDP per head ({f'{gdp_per_head:,.0f} {currency}'.strip()})"
    return band(along, gdp_per_head * along, 3 * gdp_per_head * along, name, ORANGE, 0.16)


def _ray_captions(ratios: Sequence[float], x: Axis, y: Axis) -> list[tuple[str, Box]]:
    """Each ray's ratio, where it leaves the plot."""
    captions: list[tuple[str, Box]] = []
    for ratio in ratios:
        health = min(x.high, y.high / ratio)
        text, right, top = f"{ratio:,.10g}", float(x.pixel(health)), float(y.pixel(ratio * health))
        width = text_width(text)
        at_top = health < x.high and right + width <= x.pixels
        beside = top + HEIGHT_PX if top + HEIGHT_PX <= y.pixels else top - HEIGHT_PX
        right, top = (right + width, y.pixels) if at_top else (x.pixels, beside)
        box = (right - width, top - HEIGHT_PX, right, top)
        apart = all(box[2] < other[0] or box[1] > other[3] for _, other in captions)
        if apart and min(box) >= 0:
            captions.append((text, box))
    return captions
