"""A life table and utility norms, drawn so that a misreading shows."""

from collections.abc import Iterator, Sequence

import numpy as np
import plotly.graph_objects as go

from qast_core.charts.style import BLUE, GREY, VERMILION, figure, line
from qast_core.population.summary import expectancies, expectancy_title
from qast_core.records.arrays import FloatArray
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.units import BOTH, FEMALE, MALE, MAX_AGE, SEX_NAMES

_LOOKS = {FEMALE: ("Women", VERMILION), MALE: ("Men", BLUE), BOTH: ("Both sexes", GREY)}
_OLDEST_NORM_SHOWN = 100


def _distinct(by_sex: FloatArray, sexes: Sequence[int]) -> Iterator[tuple[int, str, str]]:
    """Women and men, or one line where they are the same."""
    apart = [sex for sex in sexes if sex != BOTH]
    same = BOTH in sexes and np.array_equal(by_sex[FEMALE], by_sex[MALE])
    for sex in [BOTH] if same or not apart else apart:
        yield sex, *_LOOKS[sex]


def mortality_chart(table: LifeTable, year: int) -> go.Figure:
    """The risk of dying within a year at each age, dashed where it is extended."""
    own, extended = np.arange(table.first_age, table.last_age + 1), np.arange(table.last_age, MAX_AGE)
    traces = []
    for sex, name, colour in _distinct(table.hazard, table.sexes):
        per_thousand = -1000 * np.expm1(-table.hazard[sex, year - table.first_year])
        traces.append(line(own, per_thousand[own], name, colour, legendgroup=name))
        if len(extended) > 1:
            traces.append(
                line(
                    extended,
                    per_thousand[extended],
                    f"{name}, extended",
                    colour,
                    "dash",
                    legendgroup=name,
                    showlegend=False,
                )
            )
    axis = {"type": "log", "dtick": 1, "tickformat": ",~g"}
    return figure(traces, "Age (years)", f"Deaths a year per 1,000, in {year}", yaxis=axis, height=360)


def expectancy_chart(table: LifeTable) -> go.Figure:
    years = expectancies(table)
    traces = [
        line(years.index.to_numpy(), years[SEX_NAMES[sex]].round(2).to_numpy(), name, colour)
        for sex, name, colour in _distinct(table.hazard, table.sexes)
    ]
    axis = {"tickformat": "d", **({"dtick": 1} if len(years) < 8 else {})}
    return figure(
        traces, "Calendar year", f"{expectancy_title(table)} (years)", xaxis=axis, height=360, showlegend=True
    )


def norms_chart(norms: UtilityNorms) -> go.Figure:
    """Dashed below the publisher's youngest age."""
    ages, traces = np.arange(max(_OLDEST_NORM_SHOWN, norms.first_age) + 1), []
    for sex, name, colour in _distinct(norms.utility, tuple(_LOOKS)):
        held, own = ages[: norms.first_age + 1], ages[norms.first_age :]
        traces.append(line(own, norms.utility[sex, own], name, colour, shape="hv", legendgroup=name))
        if norms.first_age:
            traces.append(
                line(
                    held,
                    norms.utility[sex, held],
                    f"{name}, assumed",
                    colour,
                    "dash",
                    legendgroup=name,
                    showlegend=False,
                )
            )
    axis = {"range": [min(0.5, float(norms.utility.min()) - 0.05), 1.02]}
    return figure(
        traces, "Age (years)", "Mean utility (1 = full health)", yaxis=axis, height=320, showlegend=True
    )
