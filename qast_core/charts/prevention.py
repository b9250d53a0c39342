"""Charts of prevention scenarios."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from qast_core.charts import style
from qast_core.charts.labels import text_width
from qast_core.policy.prevention import shares
from qast_core.policy.prevention.outcome import PreventionResult, count_spec
from qast_core.policy.prevention.sensitivity import Simulation

_POINTS_SHOWN = 2000
_MAP_COLOURS = [[0, "#E58A45"], [0.5, "#FBE9DB"], [0.5, "#EEF6FB"], [1, "#5BAEDD"]]
_ZERO_LINE = {"zeroline": True, "zerolinecolor": style.GREY}


def wrapped(label: str, width: int = 34) -> str:
    """Users' text as an axis label that leaves room for the bars."""
    return "<br>".join(style.literal(part) for part in textwrap.wrap(label, width))


def bars(values: Any, labels: list[str], name: str, colour: Any, **more: Any) -> dict[str, Any]:
    """Horizontal bars, for `bar_figure`."""
    y = [wrapped(label) for label in labels]
    trace = {"type": "bar", "orientation": "h", "x": values, "y": y, "name": style.literal(name)}
    return {**trace, "marker": {"color": colour}, "hovertemplate": "%{y}: %{x:,.1f}", **more}


def bar_figure(traces: list[dict[str, Any]], title: str, row_height: int = 44, **layout: Any) -> go.Figure:
    """The first label on top, and a height that grows with the rows."""
    labels = {label for trace in traces for label in trace["y"]}
    height = 120 + row_height * max(len(labels), 2)
    widest = max((text_width(line) for label in labels for line in label.split("<br>")), default=0)
    layout.setdefault("margin", style.MARGIN | {"l": max(style.MARGIN["l"], 30 + 1.1 * widest)})
    yaxis = {"type": "category", "autorange": "reversed", "dtick": 1, **layout.pop("yaxis", {})}
    y_title = layout.pop("y_title", "")
    return style.figure(traces, title, y_title, height=height, yaxis=yaxis, xaxis=dict(_ZERO_LINE), **layout)


def gain_by_use(curve: pd.DataFrame, result: PreventionResult) -> go.Figure:
    scenario, percent = result.scenario, 100 * curve["use"].to_numpy()
    traces = []
    if "low" in curve:
        traces.append(
            style.band(percent, curve["low"].to_numpy(), curve["high"].to_numpy(), "95% interval", style.BLUE)
        )
    hover = "%{x:.0f}%: %{y:,.0f}<extra></extra>"
    traces.append(
        style.line(percent, curve["gain"].to_numpy(), result.gained, style.BLUE, hovertemplate=hover)
    )
    traces.append(_point(100 * shares.use(scenario, "after"), result.figures["qalys_gained"].value))
    return style.figure(
        traces,
        _use_title(result),
        result.gained,
        height=380,
        xaxis={"range": [-1, 101]},
        yaxis=dict(_ZERO_LINE),
        **style.marker_at(100 * shares.use(scenario, "before"), "Before"),
    )


def gain_map(gains: pd.DataFrame, result: PreventionResult) -> go.Figure:
    """Gains are blue and losses orange. The fills are pale and opaque, so that dark labels suit both themes."""
    values = gains.to_numpy()
    reach = max(np.abs(values).max(), 1e-9)
    contour = {
        "type": "contour",
        "name": result.gained,
        "x": 100 * gains.columns.to_numpy(float),
        "y": 100 * gains.index.to_numpy(float),
        "z": values,
        "zmin": -reach,
        "zmax": reach,
        "colorscale": _MAP_COLOURS,
        "ncontours": 24,
        "contours": {
            "showlabels": True,
            "labelformat": ",.4~r",
            "labelfont": {"size": 13, "color": "#14202B"},
        },
        "line": {"color": style.GREY},
        "showscale": False,
        "hovertemplate": "Use %{x:.0f}%, rate %{y:.0f}%: %{z:,.0f}<extra></extra>",
    }
    point = _point(100 * shares.use(result.scenario, "after"), 100 * result.valuation.discount_rate)
    return style.figure([contour, point], _use_title(result), "Discount rate (%)", showlegend=True)


def cases_by_year(result: PreventionResult) -> go.Figure:
    years = result.by_year
    traces = [
        {"type": "bar", "x": years["year"], "y": years[column], "name": name, "marker": {"color": colour}}
        for column, name, colour in (
            ("cases_before", "Without the programme", style.GREY),
            ("cases_after", "With the programme", style.BLUE),
        )
    ]
    return style.figure(
        traces, "Year from the programme's start", "Cases", height=360, xaxis={"type": "category"}
    )


def scenarios(results: list[PreventionResult]) -> go.Figure:
    """One series for QALYs and one for life years, so that the two are never mixed unmarked."""
    units = list(dict.fromkeys(result.unit for result in results))
    traces = []
    for unit, colour in zip(units, (style.BLUE, style.ORANGE), strict=False):
        chosen = [result for result in results if result.unit == unit]
        gains = [result.figures["qalys_gained"] for result in chosen]
        trace = bars(
            [gain.value for gain in gains], [r.scenario.name for r in chosen], chosen[0].gained, colour
        )
        if any(gain.low is not None for gain in gains):
            trace["error_x"] = {
                "array": [None if gain.high is None else gain.high - gain.value for gain in gains],
                "arrayminus": [None if gain.low is None else gain.value - gain.low for gain in gains],
                "color": style.ORANGE if colour == style.BLUE else style.BLUE,
                # A cap would show on a bar that has no interval, and look like a narrow one.
                "width": 0,
            }
        traces.append(trace)
    return bar_figure(
        traces, results[0].gained if len(units) == 1 else "QALYs or life years gained", 52, barmode="overlay"
    )


def tornado(swings: pd.DataFrame, result: PreventionResult, figure: str) -> go.Figure:
    """Bars of the change from the scenario's own value."""
    centre = result.figures[figure].value
    title = result.gained if figure == "qalys_gained" else _money("Net cost", result)
    labels = [
        name if np.isnan(low) else f"{name} ({low:{count_spec(low)}} to {high:{count_spec(high)}})"
        for name, low, high in swings[["input", "low", "high"]].to_numpy()
    ]
    traces = [
        bars(swings[column].to_numpy(float) - centre, labels, name, colour)
        for column, name, colour in (
            ("at_low", "Low value", style.ORANGE),
            ("at_high", "High value", style.BLUE),
        )
    ]
    return bar_figure(traces, f"{title}: change from {centre:,.0f}", 38, barmode="overlay")


def plane(simulation: Simulation, result: PreventionResult) -> go.Figure:
    cloud = {
        "type": "scatter",
        "mode": "markers",
        "x": simulation.gain[:_POINTS_SHOWN],
        "y": simulation.net_cost[:_POINTS_SHOWN],
        "name": "Draws" if len(simulation.gain) <= _POINTS_SHOWN else f"First {_POINTS_SHOWN:,} draws",
        "marker": {"color": style.tint(style.BLUE, 0.35), "size": 5},
    }
    point = _point(result.figures["qalys_gained"].value, result.figures["net_cost"].value)
    axes = {axis: {**_ZERO_LINE, "rangemode": "tozero"} for axis in ("xaxis", "yaxis")}
    return style.figure([cloud, point], result.gained, _money("Net cost", result), **axes)


def gain_histogram(simulation: Simulation, result: PreventionResult) -> go.Figure:
    counts, edges = np.histogram(simulation.gain, bins=40)
    trace = {"type": "bar", "x": (edges[:-1] + edges[1:]) / 2, "y": counts, "name": "Draws"}
    return style.figure([{**trace, "marker": {"color": style.BLUE}}], result.gained, "Draws", bargap=0.05)


def acceptability(simulation: Simulation, result: PreventionResult) -> go.Figure:
    curve = simulation.acceptability()
    trace = style.line(curve["value"], 100 * curve["chance"], "Chance of being worth its cost", style.GREEN)
    title = _money(f"Value {result.per_unit}", result)
    return style.figure(
        [trace], title, "Chance of being worth its cost (%)", height=340, yaxis={"range": [0, 102]}
    )


def _point(x: float, y: float) -> dict[str, Any]:
    marker = {"color": style.VERMILION, "size": 13, "symbol": "diamond"}
    point = {"type": "scatter", "mode": "markers", "x": [x], "y": [y], "name": "This scenario"}
    return {**point, "marker": marker, "cliponaxis": False}


def _use_title(result: PreventionResult) -> str:
    return f"{result.scenario.use_label} after (%)"


def _money(title: str, result: PreventionResult) -> str:
    return f"{title} ({result.scenario.currency})" if result.scenario.currency else title
