"""Cost by time since onset, by time before death, and cumulated; and any other measure over a lifetime."""

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.axes import money_axis
from qast_core.charts.lifetimes import YEARS, interval_band, months_shown, split_line
from qast_core.charts.style import (
    COHORT,
    COST,
    GREY,
    REFERENCE,
    VERMILION,
    band,
    figure,
    line,
    marker_at,
    tint,
)
from qast_core.lifetime.costs.fit import CostFit
from qast_core.lifetime.costs.phases import Phases
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.measure import MeasureFit
from qast_core.records.arrays import FloatArray, IntArray, ratio
from qast_core.survival.fit import SurvivalFit

_MONEY = {"rangemode": "tozero", "tickformat": ",~r"}
_BAND_EVERY = 6


def _months_with_survivors(survival: SurvivalFit) -> IntArray:
    join = survival.followup.join_months
    months = np.union1d(months_shown(survival.followup), np.arange(join))
    return np.asarray(months[survival.survival[0, months] > np.where(months <= join, 0, 0.005)])


def monthly_chart(survival: SurvivalFit, costs: CostFit) -> go.Figure:
    """The mean for someone alive at the month's start, undiscounted."""
    months, join = _months_with_survivors(survival), survival.followup.join_months
    alive = survival.survival[:, months]
    mean = ratio(costs.flow[:, months], alive, costs.flow[0, months] / alive[0])
    traces = split_line(months, mean[0], join, "Mean cost", COST)
    rules = [marker_at(join / 12, "Extrapolation starts")] * int(join < months[-1])
    axis: dict[str, object] = dict(_MONEY)
    if costs.phases is None:
        traces = [line(months / 12, mean[0], "Mean of the typed costs", COST)]
    elif costs.care is not None:
        later, start = months[months >= join], costs.phases.first_months
        traces.append(
            line(
                later / 12,
                costs.care[later - join],
                "Continuing care alone; the rest is the cost of dying",
                COHORT,
                "dot",
            )
        )
        rules.append(marker_at(start / 12, "First treatment over"))
        rules[-1]["annotations"][0] |= {"y": 0.93}
        # First treatment would flatten all that follows it.
        top = 1.5 * mean[0, months >= start].max()
        axis |= {"range": [0, top]} if 0 < 2 * top < mean[0].max() else {}
    marks = {part: [one for rule in rules for one in rule[part]] for part in ("shapes", "annotations")}
    y_title = money_axis("Cost a month per living patient", costs.money, False)
    return figure([*_band(months / 12, mean, COST), *traces], YEARS, y_title, yaxis=axis, **marks)


def before_death_chart(phases: Phases, money: str) -> go.Figure:
    """Time runs to the right, to the month of death."""
    shown = np.flatnonzero(phases.decedents > 0)
    traces = []
    for name, own, colour in (
        (f"Last phase (K = {phases.last_months})", shown[shown < phases.last_months], VERMILION),
        ("Earlier months", shown[shown >= phases.last_months], COST),
    ):
        mean = phases.before_death[:, own]
        bar = {
            "type": "bar",
            "x": own + 1,
            "y": mean[0],
            "name": name,
            "marker": {"color": tint(colour, 0.85)},
        }
        if len(mean) > 2 and len(own):
            low, high = np.percentile(mean[1:], [2.5, 97.5], axis=0)
            bar["error_y"] = {
                "array": high - mean[0],
                "arrayminus": mean[0] - low,
                "color": GREY,
                "thickness": 1,
                "width": 2,
            }
        traces.append(bar)
    rule = marker_at(phases.suggested_last_months + 0.5, f"Suggested K = {phases.suggested_last_months}")
    rule["annotations"][0] |= {"xanchor": "right", "xshift": -3}
    return figure(
        traces,
        "Month of life, counted back from death (1 is the month of death)",
        money_axis("Mean cost", money, False),
        xaxis={"autorange": "reversed", "tickvals": [1, *range(3, 37, 3)]},
        yaxis=_MONEY,
        barmode="overlay",
        **rule,
    )


def cumulative_chart(survival: SurvivalFit, costs: CostFit, valuation: Valuation) -> go.Figure:
    """The discounted curve ends at the lifetime cost."""
    followup = survival.followup
    end = min(int(np.ceil(valuation.horizon_months or followup.n_months)), followup.n_months)
    months = np.union1d(months_shown(followup), [end] if valuation.horizon_months else [0])
    months = months[months <= end]

    def so_far(flow: FloatArray, weighing: Valuation) -> FloatArray:
        total = np.zeros((len(flow), followup.n_months + 1))
        np.cumsum(flow * weighing.cost.factors(followup.n_months), axis=1, out=total[:, 1:])
        return total

    discounted = so_far(costs.flow, valuation)
    name = f"Discounted at {100 * valuation.cost.rate:g}%"
    banded = np.unique([*months[months < 12], *months[months % _BAND_EVERY == 0], months[-1]])
    traces = [
        *interval_band(banded, discounted, COST),
        line(
            months / 12,
            so_far(costs.flow[:1], valuation.undiscounted())[0, months],
            "Undiscounted",
            REFERENCE,
            "dot",
        ),
        *split_line(months, discounted[0, months], followup.join_months, name, COST),
    ]
    return figure(traces, YEARS, money_axis("Cost so far per patient", costs.money, False), yaxis=_MONEY)


def measure_chart(fit: MeasureFit) -> go.Figure:
    """Survival times the measure, undiscounted: the areas under these curves are the totals."""
    followup = fit.survival.followup
    change = min(followup.join_months, fit.last_month)
    months = months_shown(followup, change)
    own = fit.survival.survival[0, months] * fit.value[0, months]
    traces = split_line(months, own, change, "Patients", COHORT)
    if fit.reference is not None:
        theirs = followup.reference[0, months] * fit.reference[months]
        traces = [
            band(months / 12, own, theirs, "Difference", VERMILION),
            line(months / 12, theirs, "General population", REFERENCE),
            *traces,
        ]
    titles = {"share": "Share of all who started", "monthly": "A month, per person who started"}
    y_title = (
        f"{fit.settings.name[:30]}: {titles.get(fit.settings.kind, 'a year, per person who started').lower()}"
    )
    return figure(traces, YEARS, y_title, yaxis={"rangemode": "tozero"})


def _band(x: FloatArray, rows: FloatArray, colour: str) -> list[dict[str, object]]:
    if len(rows) < 3:
        return []
    low, high = np.percentile(rows[1:], [2.5, 97.5], axis=0)
    return [band(x, low, high, "95% interval", colour, 0.25)]
