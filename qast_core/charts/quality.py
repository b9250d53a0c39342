"""Utility by time since onset, and quality-adjusted survival."""

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.lifetimes import YEARS, interval_band, months_shown, split_line
from qast_core.charts.style import (
    COHORT,
    LOSS,
    ORANGE,
    PURPLE,
    REFERENCE,
    UTILITY,
    band,
    figure,
    line,
    marker_at,
    tint,
)
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.fit import LifetimeFit
from qast_core.lifetime.quality import QualityFit

_MOST_POINTS, _MOST_AT_ONCE = 3000, 300


def utility_chart(fit: LifetimeFit, quality: QualityFit, with_answers: bool = True) -> go.Figure:
    """Without the answers, it shows no patient's own data. Of many, an even sample is drawn."""
    survey, mean, months = quality.survey, quality.value, months_shown(fit.survival.followup)
    if quality.smoothed is not None:
        mean, months = quality.smoothed.mean, np.arange(quality.last_month + 1)
    traces = []
    if with_answers and survey is not None:
        sampled = np.arange(survey.n) % -(-survey.n // _MOST_POINTS) == 0
        recalled = np.zeros(survey.n, dtype=bool) if survey.recalled is None else survey.recalled
        for name, rows, colour, symbol in (
            ("Answers", sampled & ~recalled, COHORT, "circle"),
            ("Recalled answers", sampled & recalled, ORANGE, "x"),
        ):
            if rows.any():
                marker = {
                    "size": 5,
                    "color": tint(colour, 0.35),
                    "symbol": symbol,
                    "maxdisplayed": _MOST_AT_ONCE,
                }
                of_many = " (a sample: zoom in for more)" * bool(
                    rows.sum() > _MOST_AT_ONCE or not sampled.all()
                )
                x, y = survey.time_months[rows] / 12, survey.utility[rows]
                traces.append(line(x, y, name + of_many, colour, mode="markers", marker=marker))
    norm = fit.reference.value[months[months < len(fit.reference.value)]]
    traces += [
        *interval_band(months, mean, UTILITY),
        line(months[: len(norm)] / 12, norm, "General population", REFERENCE, "dot"),
        line(months / 12, mean[0, months], "Smoothed mean" if survey else "Typed utility", UTILITY, width=3),
    ]
    return figure(traces, YEARS, "Utility (1 = full health, 0 = death)")


def product_chart(fit: LifetimeFit, quality: QualityFit) -> go.Figure:
    """Survival, mean utility and their product, after Hwang et al. 1996, Figure 3."""
    followup = fit.survival.followup
    join, last = followup.join_months, quality.last_month if quality.survey else followup.join_months
    months = months_shown(followup, last)
    survival, utility = fit.survival.survival[0, months], quality.value[0, months]
    traces = [band(months / 12, 0 * survival, survival * utility, "Area: undiscounted QALE", PURPLE)]
    for curve, change, name, colour in (
        (survival, join, "Survival", COHORT),
        (utility, last, "Mean utility", UTILITY),
        (survival * utility, min(join, last), "Survival × utility", PURPLE),
    ):
        observed, extrapolated = split_line(months, curve, change, name, colour)
        traces += [
            observed | {"name": name, "legendgroup": name},
            extrapolated | {"showlegend": False, "legendgroup": name},
        ]
    return figure(traces, YEARS, "Share alive, or utility (dashed: extrapolated)")


def loss_chart(fit: LifetimeFit, valuation: Valuation) -> go.Figure:
    """The curves whose areas are the discounted figures: QALE where there is a survey, or else life years."""
    followup, quality = fit.survival.followup, fit.quality
    change = (
        min(followup.join_months, quality.last_month) if quality and quality.survey else followup.join_months
    )
    months = months_shown(followup, change)
    months = months[months < (valuation.horizon_months or np.inf)]
    factors = valuation.health.factors(followup.n_months)[months]
    own, reference = fit.survival.survival[0, months] * factors, followup.reference[0, months] * factors
    unit, loss = "Life years", "Loss of life expectancy"
    if quality is not None:
        own, reference = own * quality.value[0, months], reference * fit.reference.value[months]
        unit, loss = "QALYs", "Loss of QALE"
    if own.sum() > reference.sum():
        loss = loss.replace("Loss of", "Gain in")
    traces = [
        band(months / 12, own, reference, loss, LOSS),
        line(months / 12, reference, "General population", REFERENCE),
        *split_line(months, own, change, "Patients", COHORT),
    ]
    rule = marker_at(change / 12, "Extrapolation starts") if change < months[-1] else {}
    y_title = f"{unit} a year, discounted at {100 * valuation.discount_rate:g}%"
    return figure(traces, YEARS, y_title, yaxis={"rangemode": "tozero"}, **rule)
