"""The cost-effectiveness plane, the acceptability curve, and the frontier of exclusive options."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.axes import money_axis
from qast_core.charts.style import BLUE, GREY, ORANGE, VERMILION, band, figure, line, literal, tint
from qast_core.policy.league.comparison import Comparison
from qast_core.policy.league.frontier import Option

_MOST_POINTS = 2000
_ZERO = {"zeroline": True, "zerolinecolor": GREY, "tickformat": ",~r"}
_STYLES = {"dominated": (VERMILION, "x"), "extendedly dominated": (ORANGE, "diamond-open")}


def plane_chart(comparison: Comparison, threshold: float) -> go.Figure:
    """Below the dotted line, the first cohort's extra health is worth its extra cost."""
    assert comparison.cost is not None
    health, cost = comparison.health[: _MOST_POINTS + 1], comparison.cost[: _MOST_POINTS + 1]
    across, up = (np.array([-1.15, 1.15]) * (np.abs(values).max() or 1.0) for values in (health, cost))
    traces = [
        line(
            health[1:],
            cost[1:],
            "Replicates",
            BLUE,
            mode="markers",
            marker={"size": 4, "color": tint(BLUE, 0.4)},
        ),
        line(
            health[:1],
            cost[:1],
            "Estimate",
            VERMILION,
            mode="markers",
            marker={"size": 11, "color": VERMILION},
        ),
        line(across, threshold * across, "1 × GDP per head", ORANGE, "dot", width=1.6),
    ]
    return figure(
        traces,
        f"Difference in {'the losses' if comparison.adjusted else 'health'} ({comparison.unit}s gained)",
        money_axis("Difference in lifetime cost", comparison.currency, False),
        xaxis={"range": across, **_ZERO},
        yaxis={"range": up, **_ZERO},
    )


def acceptability_chart(comparison: Comparison, gdp_per_head: float) -> go.Figure:
    icer = comparison.icer
    top = max(3.5 * gdp_per_head, 0.0 if icer is None else 1.3 * (icer.high or 2 * icer.value)) or 1.0
    thresholds = np.linspace(0, top, 401)
    edges = np.array([1.0, 3.0]) * gdp_per_head
    traces = [
        band(edges, np.zeros(2), np.ones(2), "1 to 3 × GDP per head", ORANGE, 0.16),
        line(thresholds, comparison.acceptability(thresholds), comparison.names[0], BLUE),
    ]
    return figure(
        traces,
        money_axis(f"Value of one {comparison.unit}", comparison.currency, False),
        "Chance of being cost-effective",
        xaxis={"tickformat": ",~r"},
        yaxis={"range": [-0.02, 1.02], "tickformat": ".0%"},
    )


def frontier_chart(options: Sequence[Option]) -> go.Figure:
    traces = []
    for status in ("frontier", *_STYLES):
        if own := [option for option in options if option.status == status]:
            colour, symbol = _STYLES.get(status, (BLUE, "circle"))
            names = [literal(option.entry.name) for option in own]
            traces.append(
                line(
                    [option.health for option in own],
                    [option.cost for option in own],
                    status.capitalize(),
                    colour,
                    mode="lines+markers+text" if status == "frontier" else "markers+text",
                    marker={"size": 10, "symbol": symbol, "color": colour},
                    text=[literal(option.entry.short_name[:34]) for option in own],
                    textposition="bottom right" if status == "frontier" else "top left",
                    cliponaxis=False,
                    hovertext=names,
                    hovertemplate="%{hovertext}: %{x:,.2f}, %{y:,.0f}<extra></extra>",
                )
            )
    health = [option.health for option in options]
    room = 0.18 * (max(health) - min(health)) or 1.0
    currency = next((option.entry.currency for option in options if option.entry.currency), "")
    return figure(
        traces,
        f"Health ({options[0].entry.unit}s)",
        money_axis("Cost", currency, False),
        xaxis={"range": [min(health) - room, max(health) + room], "zeroline": False},
        yaxis={"tickformat": ",~r"},
    )
