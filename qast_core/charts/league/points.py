"""What the league's scatter plots share: points by group, their legend and their labels."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.axes import LEFT_PX, RIGHT_PX, Axis, footnote, note_lines
from qast_core.charts.data import DECORATION
from qast_core.charts.labels import FONT, Box, place_labels, text_width
from qast_core.charts.style import GREY, SERIES, SYMBOLS, figure, literal, tint
from qast_core.policy.league.ranking import Ranked
from qast_core.records.estimate import Estimate

_BOTTOM, _LINE, _LEGEND_ROW = 58, 15, 22
_LEGEND = {"orientation": "h", "x": 0, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
_LEGEND |= {"font": {"size": 12}, "bgcolor": "rgba(0,0,0,0)"}
MOST_LABELS = 90
_LONGEST_LABEL = 34
_OTHER = "Other rows"
_QUIET = {
    "type": "scatter",
    "showlegend": False,
    "hoverinfo": "skip",
    "cliponaxis": False,
    "meta": DECORATION,
}
# A trace of texts, which Plotly draws many times faster than annotations.
WORDS: dict[str, Any] = _QUIET | {"mode": "text", "textfont": FONT}


def colour_names(rows: Sequence[Ranked]) -> list[str]:
    """Groups that several rows share, or else categories. The rest are 'Other'."""
    counts = Counter(row.entry.group for row in rows if row.entry.group)
    shared = [group for group, count in counts.most_common(len(SERIES) - 1) if count > 1]
    if not shared:
        return [row.entry.category or _OTHER for row in rows]
    return [row.entry.group if row.entry.group in shared else _OTHER for row in rows]


def colours_of(names: Sequence[str]) -> dict[str, str]:
    """In reverse alphabetical order, which holds when the rows are ranked anew."""
    named = sorted(set(names) - {_OTHER}, reverse=True)
    colours = {name: SERIES[index % (len(SERIES) - 1)] for index, name in enumerate(named)}
    return colours | ({_OTHER: SERIES[len(named) % len(SERIES)]} if _OTHER in names else {})


def label_of(row: Ranked) -> str:
    name = row.entry.short_name
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"


def health_title(rows: Sequence[Ranked], qalys: str, life_years: str) -> str:
    units = {row.entry.unit for row in rows}
    if len(units) == 2:
        return f"{qalys} (QALYs, or life years for some rows)"
    return f"{life_years} (years)" if units == {"life year"} else f"{qalys} (QALYs)"


def labelled_scatter(
    rows: Sequence[Ranked],
    x: tuple[Sequence[Estimate], Axis, str],
    y: tuple[Sequence[Estimate], Axis, str],
    beneath: Sequence[dict[str, Any]] = (),
    captions: Sequence[tuple[str, Box]] = (),
    notes: Sequence[str] = (),
) -> go.Figure:
    """Each axis comes as the rows' values, its scale and its title. Labels keep clear of the `captions`."""
    (xs, x_axis, x_title), (ys, y_axis, y_title) = x, y
    own = [k for k, row in enumerate(rows) if row.entry.origin != "published"] or list(range(len(rows)))
    behind = sorted(set(range(len(rows))) - set(own))
    backdrop = [_backdrop(*([values[k] for k in behind] for values in (rows, xs, ys)))] if behind else []
    rows, xs, ys = [rows[k] for k in own], [xs[k] for k in own], [ys[k] for k in own]
    labels = _labels(rows, xs, ys, x_axis, y_axis, captions)
    unlabelled = len(rows) + len(captions) - len(labels[0]["x"])
    crowded = [f"{unlabelled} points have no room for a label: hover, or filter the rows."] * bool(unlabelled)
    bars = ["Bars are 95% intervals."] * any(one.low is not None for one in (*xs, *ys))
    lines = note_lines([*bars, *notes, *crowded], int(x_axis.pixels / 5.75))
    bottom = _BOTTOM + _LINE * len(lines)
    points = [*backdrop, *_points(rows, xs, ys)]
    key_rows = _legend_rows(beneath, x_axis.pixels) * bool(beneath)
    second_row = _LEGEND_ROW * key_rows
    top = 16 + second_row + _LEGEND_ROW * _legend_rows(points, x_axis.pixels)
    return figure(
        [*(trace | {"showlegend": False} for trace in beneath), *points, *labels],
        x_title,
        y_title,
        xaxis=x_axis.layout() | {"title": {"text": literal(x_title), "standoff": 8}},
        yaxis=y_axis.layout(),
        height=int(y_axis.pixels) + top + bottom,
        margin={"l": LEFT_PX, "r": RIGHT_PX, "t": top, "b": bottom, "autoexpand": False, "pad": 0},
        legend=_LEGEND | {"y": 1 + (4 + second_row) / y_axis.pixels},
        annotations=[*[_key(beneath, key_rows > 1)] * bool(beneath), footnote(lines, _BOTTOM - 6)],
    )


def _key(traces: Sequence[dict[str, Any]], stacked: bool) -> dict[str, Any]:
    """Names the band and the rays. Plotly takes several times as long to draw a legend."""
    entries = (
        f'<span style="color:{trace.get("fillcolor", GREY)}">{"███" if "fill" in trace else "• • •"}</span>  {trace["name"]}'
        for trace in traces
    )
    text = ("<br>" if stacked else "\u00a0" * 8).join(entries)
    return footnote([], -6) | {"y": 1, "yanchor": "bottom", "text": text, "font": FONT | {"size": 12}}


def _legend_rows(traces: Sequence[dict[str, Any]], width: float) -> int:
    """Plotly sets entries that overflow one row in a grid, with columns as wide as the widest."""
    widths = [45 + 1.1 * text_width(trace["name"]) for trace in traces if trace.get("showlegend", True)]
    return 1 if sum(widths) <= width else -(-len(widths) // max(int(width // max(widths)), 1))


def error_bars(values: Sequence[Estimate], colour: str) -> dict[str, Any]:
    value, low, high = np.array([(one.value, one.low, one.high) for one in values], float).reshape(-1, 3).T
    above, below = np.maximum(high - value, 0), np.maximum(value - low, 0)
    return {"array": above, "arrayminus": below, "color": colour, "thickness": 1, "width": 0}


def _points(rows: Sequence[Ranked], xs: Sequence[Estimate], ys: Sequence[Estimate]) -> list[dict[str, Any]]:
    """Colour is for the group and shape for the category. A point on another basis is hollow."""
    groups = colour_names(rows)
    colours = colours_of(groups)
    categories = [row.entry.category or _OTHER for row in rows]
    kinds = categories if len(set(categories)) > 1 else groups
    shapes = {kind: SYMBOLS[index % len(SYMBOLS)] for index, kind in enumerate(sorted(set(kinds)))}
    traces = []
    for group, colour in colours.items():
        own = [index for index, name in enumerate(groups) if name == group]
        symbols = [shapes[kinds[k]] + "-open" * rows[k].unusual for k in own]
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": literal(group),
                "showlegend": False,
                "x": np.array([xs[k].value for k in own]),
                "y": np.array([ys[k].value for k in own]),
                "error_x": error_bars([xs[k] for k in own], tint(colour, 0.6)),
                "error_y": error_bars([ys[k] for k in own], tint(colour, 0.6)),
                "marker": {
                    "color": colour,
                    "symbol": symbols if len(set(symbols)) > 1 else symbols[0],
                    "size": 8 if len(rows) > 20 else 12,
                    "line": {"width": 1.4, "color": colour},
                },
                "hovertext": [literal(rows[k].entry.name) for k in own],
                "text": [_hover(rows[k]) for k in own],
                "hovertemplate": "<b>%{hovertext}</b><br>%{x:,.2f} across, %{y:,.4~r} up<br>%{text}<extra></extra>",
            }
        )
    keys = [(name, colour, shapes[name] if kinds == groups else "circle") for name, colour in colours.items()]
    keys = keys if len(keys) > 1 else []
    keys += [(name, GREY, shape) for name, shape in shapes.items() if kinds != groups]
    return traces + [legend_key(*key) for key in keys]


def _backdrop(rows: Sequence[Any], xs: Sequence[Any], ys: Sequence[Any]) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Published for Taiwan",
        "x": [one.value for one in xs],
        "y": [one.value for one in ys],
        "marker": {"color": tint(GREY, 0.45), "size": 6},
        "hovertext": [literal(row.entry.name) for row in rows],
        "text": list(map(_hover, rows)),
        "hovertemplate": "<b>%{hovertext}</b><br>%{text}<extra></extra>",
    }


def legend_key(name: str, colour: str, symbol: str) -> dict[str, Any]:
    marker = {"color": colour, "symbol": symbol, "size": 9, "line": {"width": 1.4, "color": colour}}
    title = literal(textwrap.shorten(name, 40, placeholder="…") if " " in name else name[:40])
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [None],
        "name": title[0].upper() + title[1:],
        "marker": marker,
    }


def _hover(row: Ranked) -> str:
    entry = row.entry
    ratio = "" if entry.ratio is None else f"{entry.ratio.text(',.0f')} {entry.currency} per {entry.unit}"
    return "<br>".join(literal(text) for text in (ratio, row.remarks) if text)


def _labels(
    rows: Sequence[Ranked],
    xs: Sequence[Estimate],
    ys: Sequence[Estimate],
    x_axis: Axis,
    y_axis: Axis,
    captions: Sequence[tuple[str, Box]],
) -> list[dict[str, Any]]:
    """Two traces, of the texts and of their leaders."""
    texts: dict[str, Any] = WORDS | {"x": [], "y": [], "text": [], "textposition": []}
    leaders: dict[str, Any] = _QUIET | {
        "mode": "lines",
        "line": {"color": GREY, "width": 0.7},
        "x": [],
        "y": [],
    }

    def write(text: str, x: float, box: Box, side: int) -> None:
        texts["x"].append(x_axis.value(x))
        texts["y"].append(y_axis.value((box[1] + box[3]) / 2))
        texts["text"].append(literal(text))
        texts["textposition"].append(f"middle {('center', 'right', 'left')[side]}")

    for text, box in captions:
        write(text, (box[0] + box[2]) / 2, box, 0)
    if not 0 < len(rows) <= MOST_LABELS:
        return [texts]
    across, up = (
        axis.pixel([[one.value, one.low or one.value, one.high or one.value] for one in values])
        .round(1)
        .tolist()
        for axis, values in ((x_axis, xs), (y_axis, ys))
    )
    points = tuple((x[0], y[0]) for x, y in zip(across, up, strict=True))
    bars = tuple(
        bar
        for x, y in zip(across, up, strict=True)
        for bar in ((x[1], y[0], x[2], y[0]), (x[0], y[1], x[0], y[2]))
        if bar[:2] != bar[2:]
    )
    names, taken = [label_of(row) for row in rows], tuple(box for _, box in captions)
    places = place_labels(points, tuple(map(text_width, names)), (x_axis.pixels, y_axis.pixels), bars, taken)
    for name, point, place in zip(names, points, places, strict=True):
        if place is None:
            continue
        write(name, place.x, place.box, place.side)
        if place.leader:
            leaders["x"] += [x_axis.value(point[0]), x_axis.value(place.x), None]
            leaders["y"] += [y_axis.value(point[1]), y_axis.value(place.y), None]
    # Plotly copies and writes an array many times faster than a list.
    return [one | {axis: np.array(one[axis], float) for axis in "xy"} for one in (texts, leaders)]
