"""Smoothers: the mean of a measure by time since onset, for every replicate at once.

Answers at one time are pooled, and a window that ends inside such a tie takes its share of the pool. No
result depends on the order of the rows.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.errors import InputError


@dataclass(frozen=True, eq=False)
class Pooled:
    """At each distinct time, in order: the number of answers and their sum, as (rows, times)."""

    time_months: FloatArray
    count: FloatArray
    total: FloatArray

    def running(self) -> tuple[FloatArray, FloatArray]:
        """The count and the sum of all earlier answers: (rows, times + 1)."""
        count, total = (
            np.pad(np.cumsum(values, axis=1), ((0, 0), (1, 0))) for values in (self.count, self.total)
        )
        return count, total


@dataclass(frozen=True)
class Smoother:
    """`smooth` takes the answers, the times wanted and a size: months if `in_months`, else a share."""

    title: str
    summary: str
    smooth: Callable[[Pooled, FloatArray, float], FloatArray]
    in_months: bool = False


def points_in(share: float, n: FloatArray | float) -> FloatArray:
    """floor(share x n), and at least one."""
    return np.maximum(np.floor(share * np.asarray(n) + 1e-9), 1)


def each_side(answers: Pooled, at: FloatArray, share: float) -> FloatArray:
    """Hwang et al. 1996, equation 7."""
    count, total = answers.running()
    n = count[:, -1:]
    before, through = (count[:, np.searchsorted(answers.time_months, at, side)] for side in ("left", "right"))
    # Answers given at that very time stand half on each side, and a single one before it.
    rank = before + np.ceil((through - before) / 2)
    low, high = np.maximum(rank - points_in(share, n), 0), np.minimum(rank + points_in(share, n), n)
    sums = [
        np.interp(high[row], count[row], total[row]) - np.interp(low[row], count[row], total[row])
        for row in range(len(n))
    ]
    return ratio(np.array(sums), high - low)


def _fixed_width(answers: Pooled, at: FloatArray, width_months: float) -> FloatArray:
    """Hwang et al. 1996, equation 6. An empty window takes the nearest answer."""
    count, total = _within(answers, at, np.full((1, len(at)), width_months + 1e-9))
    return ratio(total, count, _nearest(answers, at, 0.0) if (count == 0).any() else 0.0)


def _nearest(answers: Pooled, at: FloatArray, share: float) -> FloatArray:
    """Tsauo et al. 1999: the nearest answers, on whichever side they lie. Their number is rounded up."""
    wanted = np.maximum(np.ceil(share * answers.count.sum(axis=1, keepdims=True) - 1e-9), 1)
    radius = _radius(answers, at, wanted)
    inner_count, inner_total = _within(answers, at, radius - 1e-6)
    count, total = _within(answers, at, radius + 1e-6)
    on_the_edge = ratio(total - inner_total, count - inner_count)
    return ratio(inner_total + (wanted - inner_count) * on_the_edge, wanted)


def _local_linear(answers: Pooled, at: FloatArray, share: float) -> FloatArray:
    """A straight line through the nearest answers with Epanechnikov weights, which removes most of the bias
    at both ends. The window holds twice the share, as equation 7 does, and is the point estimate's."""
    point = Pooled(answers.time_months, answers.count[:1], answers.total[:1])
    n = point.count.sum(axis=1, keepdims=True)
    radius = 1.2 * _radius(point, at, np.minimum(np.maximum(2 * points_in(share, n), 5), n))[0] + 1e-6
    distance = (answers.time_months[:, None] - at) / radius
    kernel = np.maximum(1 - distance**2, 0)
    count, first, second = (answers.count @ (kernel * distance**power) for power in range(3))
    total, moment = (answers.total @ (kernel * distance**power) for power in range(2))
    centre, mean = ratio(first, count), ratio(total, count)
    # A window whose answers all lie at one time has no slope; the ridge shrinks it to their mean.
    slope = ratio(moment - centre * total, second - centre * first + 0.002 * count)
    line = mean - slope * centre
    return np.where(count > 0, line, line[:1])


def _within(answers: Pooled, at: FloatArray, radius: FloatArray) -> tuple[FloatArray, FloatArray]:
    first = np.searchsorted(answers.time_months, at - radius, side="left")
    last = np.maximum(np.searchsorted(answers.time_months, at + radius, side="right"), first)
    count, total = (
        np.take_along_axis(running, last, axis=1) - np.take_along_axis(running, first, axis=1)
        for running in answers.running()
    )
    return count, total


def _radius(answers: Pooled, at: FloatArray, wanted: FloatArray) -> FloatArray:
    """The least distance that holds the wanted number of answers: (rows, times wanted)."""
    times, (count, _) = answers.time_months, answers.running()
    radius = np.empty((len(count), len(at)))
    for row, running in enumerate(count):
        # The nearest answers are a run in time order. Of the runs that are long enough, take the tightest.
        last = np.searchsorted(running, running[:-1] + wanted[row, 0] - 1e-9) - 1
        starts, ends = times[last < len(times)], times[last[last < len(times)]]
        after = np.searchsorted((starts + ends) / 2, at)
        runs = np.clip([after - 1, after], 0, len(starts) - 1)
        radius[row] = np.maximum(at - starts[runs], ends[runs] - at).min(axis=0)
    return radius


SMOOTHERS = {
    "hwang": Smoother(
        "Nearest on each side",
        "the mean of the nearest answers on each side (Hwang 1996, equation 7)",
        each_side,
    ),
    "fixed-width": Smoother(
        "Fixed width",
        "the mean of the answers within a fixed time (Hwang 1996, equation 6)",
        _fixed_width,
        True,
    ),
    "nearest": Smoother("Nearest overall", "the mean of the nearest answers (Tsauo 1999)", _nearest),
    "local-linear": Smoother(
        "Local linear", "a weighted straight line through the nearest answers", _local_linear
    ),
}


def smoother(name: str) -> Smoother:
    if name not in SMOOTHERS:
        raise InputError(f"There is no smoother '{name}'. The smoothers are: {', '.join(SMOOTHERS)}.")
    return SMOOTHERS[name]
