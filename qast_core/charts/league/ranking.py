"""A league table as ranked bars, and its ratios across discount rates."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.axes import footnote, log_ticks, money_axis, note_lines
from qast_core.charts.labels import text_width
from qast_core.charts.league.points import WORDS, colour_names, colours_of, error_bars, label_of
from qast_core.charts.prevention import bar_figure, bars
from qast_core.charts.style import (
    COHORT,
    GREY,
    LOSS,
    ORANGE,
    band,
    figure,
    line,
    literal,
    marker_at,
    series_style,
    tint,
)
from qast_core.policy.league.entry import Entry
from qast_core.policy.league.ranking import League, ratio_of

_ROW_PX, _BELOW_PX = 20, 70
_LABEL_GAP = 0.035
_RATE = "Discount rate (% a year)"


def ranking_chart(league: League, gdp_per_head: float) -> go.Figure:
    """Rows that are ranked apart stand apart, under a rule."""
    rows = [row for row in league.charted if row.entry.ratio is not None]
    ratios = [row.entry.ratio for row in rows if row.entry.ratio is not None]
    groups = colour_names(rows)
    colours = colours_of(groups)
    ends = [end for one in ratios for end in (one.value, one.high) if end is not None]
    right = 1.04 * max([0.0, *ends]) or 1.0
    traces = []
    if 0 < gdp_per_head < right:
        edges, height = np.array([1, 3]) * gdp_per_head, np.full(2, len(rows) - 0.5)
        traces.append(
            band(
                edges,
                np.full(2, -0.5),
                height,
                "1 to 3 × GDP per head",
                ORANGE,
                0.16,
                legendrank=2000,
            )
        )
    for group, colour in colours.items():
        own = [index for index, name in enumerate(groups) if name == group]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": literal(group[0].upper() + group[1:]),
                "showlegend": len(colours) > 1,
                "x": [ratios[k].value for k in own],
                "y": own,
                "width": 0.72,
                "error_x": error_bars([ratios[k] for k in own], GREY) | {"thickness": 2},
                "marker": {
                    "color": [tint(colour, 0.1 if rows[k].unusual else 1) for k in own],
                    "line": {"color": colour, "width": 1},
                },
                "hovertext": [literal(rows[k].entry.name) for k in own],
                "customdata": [literal(rows[k].remarks) for k in own],
                "hovertemplate": "%{hovertext}: %{x:,.0f}<br>%{customdata}<extra></extra>",
            }
        )
    kinds = [row.kind for row in rows]
    rule = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "line": {"color": GREY, "width": 1, "dash": "dot"},
    }
    lines = note_lines(league.chart_notes, 60)
    below = _BELOW_PX + 15 * len(lines)
    units = " or ".join(sorted({row.entry.unit for row in rows}))
    names = [
        f"{row.rank}. {row.entry.name[:60]}: {one.value:,.0f}\u00a0\u00a0"
        for row, one in zip(rows, ratios, strict=True)
    ]
    # As the labels of an axis, sixty names would take longer than all the rest.
    texts = {"text": list(map(literal, names)), "textposition": "middle left"}
    traces.append(WORDS | texts | {"x": [0] * len(rows), "y": list(range(len(rows))), "xaxis": "x2"})
    x_title = money_axis(f"Cost per {units}", league.money, False)
    return figure(
        traces,
        x_title,
        "",
        xaxis={"range": [1.1 * min([0.0, *ends]), right], "tickformat": ",~r", **_above_notes(x_title)},
        xaxis2={"range": [0, 1], "overlaying": "x", "visible": False, "fixedrange": True},
        yaxis={"range": [len(rows) - 0.4, -0.6], "visible": False},
        height=max(_ROW_PX * len(rows), 160) + 40 + below,
        margin={"l": 10 + max(map(text_width, names), default=0), "r": 20, "t": 40, "b": below, "pad": 4},
        legend={
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        barmode="overlay",
        shapes=[
            rule | {"y0": k - 0.5, "y1": k - 0.5} for k in range(1, len(rows)) if kinds[k] != kinds[k - 1]
        ],
        annotations=[footnote(lines, _BELOW_PX - 6)],
    )


def rates_chart(league: League, rate: float) -> go.Figure:
    """One line for each row that the discount rate moves. Where two lines cross, their ranks change."""
    rows = sorted((row for row in league.charted if row.entry.by_rate), key=lambda row: row.entry.key)
    curves = [np.array(list(row.entry.by_rate.items())) for row in rows]
    drawn = np.concatenate([np.empty(0), *(curve[:, 1] for curve in curves)])
    drawn = drawn[np.isfinite(drawn)]
    log = bool(len(drawn) and drawn.min() > 0 and drawn.max() > 4 * drawn.min())
    traces, ends = [], []
    for index, (row, curve) in enumerate(zip(rows, curves, strict=True)):
        style = series_style(index)
        hover = f"{literal(row.entry.name)}<br>%{{y:,.0f}} at %{{x}}%<extra></extra>"
        x, y = 100 * curve[:, 0], curve[:, 1]
        traces.append(line(x, y, row.entry.name, style["color"], style["dash"], width=2, hovertemplate=hover))
        if np.isfinite(y[-1]):
            ends.append((float(np.log10(y[-1]) if log else y[-1]), x[-1], label_of(row), style["color"]))
    span = float(np.ptp(np.log10(drawn) if log else drawn)) if len(drawn) else 0.0
    gap, labels, last = min(_LABEL_GAP, 0.6 / max(len(ends), 1)) * span, [], -np.inf
    for height, x_end, text, colour in sorted(ends):
        last = max(height, last + gap)
        label = {
            "text": literal(text),
            "xanchor": "left",
            "font": {"size": 11},
            "borderpad": 0,
        }
        arrow = {"ax": 22, "ay": last, "ayref": "y", "arrowhead": 0, "arrowwidth": 0.7, "arrowcolor": colour}
        labels.append({"x": x_end, "y": height, **label, **arrow})
    marker = marker_at(100 * rate, "Chosen rate")
    lines = note_lines(league.chart_notes[1:])
    units = " or ".join(sorted({row.entry.unit for row in rows if np.isfinite(ratio_of(row.entry))}))
    return figure(
        traces,
        _RATE,
        money_axis(f"Cost per {units or 'QALY'}", league.money, log),
        xaxis={"tickvals": list(range(0, 26, 2)), "zeroline": False, **_above_notes(_RATE)},
        yaxis={"type": "log" if log else "linear", "tickformat": ",~r"}
        | ({"tickvals": log_ticks(drawn.min(), drawn.max())} if log else {}),
        height=max(460, 26 * len(rows)),
        margin={
            "l": 10,
            "r": 20,
            "t": 20,
            "b": _BELOW_PX + 15 * len(lines),
        },
        showlegend=False,
        shapes=marker["shapes"],
        annotations=[*marker["annotations"], *labels, footnote(lines, _BELOW_PX - 6)],
    )


def _above_notes(title: str) -> dict[str, object]:
    """Keep the title by its axis, where Plotly would let it sink into the footnotes."""
    return {"automargin": False, "title": {"text": literal(title), "standoff": 8}}


def burden_bars(entries: Sequence[Entry]) -> go.Figure:
    """Each row's health left and health lost, which together are the general population's."""
    names, left = [entry.name for entry in entries], [entry.health for entry in entries]
    traces = [
        bars(
            [one.value for one in left],
            names,
            "Health left",
            tint(COHORT, 0.6),
            error_x=error_bars(left, "#444C54"),
        ),
        bars(
            [entry.loss.value if entry.loss else 0 for entry in entries],
            names,
            "Health lost",
            tint(LOSS, 0.55),
        ),
    ]
    title = f"{entries[0].unit[0].upper()}{entries[0].unit[1:]}s for each patient (discounting: {entries[0].discounting})"
    return bar_figure(traces, title, 44 if len(entries) < 10 else 34, barmode="relative")
