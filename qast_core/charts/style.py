"""One palette and one frame for every chart.

The colours are Okabe and Ito's, which colour-blind readers can tell apart. All are mid-tones on a
transparent ground, so that one figure serves the light theme, the dark theme and the printed report.
"""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go

from qast_core.records.arrays import FloatArray

BLUE, VERMILION, GREEN, ORANGE = "#1580BF", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, GREY, OLIVE = "#CC79A7", "#56B4E9", "#7F8C99", "#A39B1F"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, OLIVE, GREY)
DASHES = ("solid", "dash", "dot", "dashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "star", "hexagon")
# Wide enough for usual labels: Plotly draws a chart again for each margin that it has to grow.
MARGIN = {"l": 80, "r": 20, "t": 46, "b": 64}
COHORT, REFERENCE, LOSS, UTILITY, COST = BLUE, GREY, VERMILION, GREEN, PURPLE


def literal(text: object) -> str:
    """Users' text as Plotly must get it to show it unchanged: it reads HTML, `%{...}` and `$...$`."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def series_style(index: int) -> dict[str, str]:
    """The colour and dash of the index-th line; dashes change once the colours run out."""
    return {"color": SERIES[index % len(SERIES)], "dash": DASHES[index // len(SERIES) % len(DASHES)]}


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", **more: Any) -> dict[str, Any]:
    """A line trace. Traces are plain dicts until `figure`."""
    style = {
        "color": colour,
        "dash": dash,
        "width": more.pop("width", 2.4),
        "shape": more.pop("shape", "linear"),
    }
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": literal(name), "line": style, **more}


def band(
    x: FloatArray,
    low: FloatArray,
    high: FloatArray,
    name: str,
    colour: str,
    opacity: float = 0.18,
    **more: Any,
) -> dict[str, Any]:
    """The shaded area between two curves."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.concatenate([x, x[::-1]]),
        "y": np.concatenate([high, low[::-1]]),
        "name": literal(name),
        "fill": "toself",
        "fillcolor": tint(colour, opacity),
        "line": {"width": 0},
        "hoverinfo": "skip",
        **more,
    }


def marker_at(x: float, label: str) -> dict[str, list[dict[str, Any]]]:
    """Layout for a labelled vertical rule. Pass it to `figure` with `**`."""
    rule = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
    text = {"x": x, "y": 1, "yref": "paper", "text": literal(label), "xanchor": "left", "yanchor": "top"}
    return {
        "shapes": [{**rule, "line": {"color": GREY, "width": 1, "dash": "dot"}}],
        "annotations": [{**text, "showarrow": False, "xshift": 3}],
    }


def figure(traces: list[dict[str, Any]], x_title: str, y_title: str, **layout: Any) -> go.Figure:
    """A figure in the house style. Titles are plain text; `xaxis` and `yaxis` add to the axes' defaults."""
    axes = {
        axis: {"title": {"text": literal(title)}, "automargin": True, **layout.pop(axis, {})}
        for axis, title in (("xaxis", x_title), ("yaxis", y_title))
    }
    defaults = {
        "template": {},
        "height": 420,
        "margin": MARGIN,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    # Plotly's check of each attribute takes longer than building the chart, so it is left to the tests.
    return go.Figure(traces, {**defaults, **axes, **layout}, _validate=False)
