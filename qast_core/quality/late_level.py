"""The level that a survey's mean has reached by its end, which is carried on for life.

The last few answers alone are too noisy for that, and all of them together would miss a recovery or a decline. So
the answers are cut into runs, each level or sloping, in every possible way, and the last run's end is averaged
over those ways by their evidence.
"""

import numpy as np

from qast_core.quality.smoothers import Pooled
from qast_core.records.arrays import FloatArray, IntArray, ratio

_MOST_BINS, _FEWEST_IN_A_BIN, _FEWEST_IN_THE_LAST_RUN = 20, 5, 10
# The prior chance that a new run starts at any one bin, and the odds that a run slopes.
_CHANCE_OF_A_BREAK, _ODDS_OF_A_SLOPE = 0.02, 0.5


def late_level(answers: Pooled, squares: FloatArray) -> FloatArray:
    """One entry a row. `squares` is the sum of the squared answers at each time, for the point estimate."""
    starts = _bins(answers.count[0])
    count, total, timed = (
        np.add.reduceat(values, starts, axis=1)
        for values in (answers.count, answers.total, answers.count * answers.time_months)
    )
    n, n_bins = count[0].sum(), len(starts)
    mean, time = total[0].sum() / n, timed[0] / count[0]
    if n_bins == 1:
        return ratio(total[:, 0], count[:, 0], mean)
    within = squares.sum() - (total[0] ** 2 / count[0]).sum()
    variance = max(within / max(n - n_bins, 1), 1e-9 * squares.sum() / n, 1e-300)
    time, total = time - time[-1], total - mean * count
    running = [
        np.pad(np.cumsum(sums, axis=1), ((0, 0), (1, 0)))
        for sums in (count, count * time, count * time**2, total, total * time)
    ]
    # The log evidence for the first k bins, over all ways to cut them.
    evidence = np.zeros((len(count), n_bins + 1))
    for end in range(1, n_bins + 1):
        scores, levels = _runs([sums[:, end, None] - sums[:, :end] for sums in running], variance)
        scores += evidence[:, :end] + np.log(_CHANCE_OF_A_BREAK) * (np.arange(end) > 0)
        evidence[:, end] = np.logaddexp.reduce(scores, axis=(0, 2))
    enough = n - running[0][0, :-1] >= min(_FEWEST_IN_THE_LAST_RUN, n) - 1e-9
    scores = np.where(enough & (running[0][:, -1:] > running[0][:, :-1]), scores, -np.inf)
    weights = np.exp(scores - scores.max(axis=(0, 2), keepdims=True))
    level: FloatArray = mean + (weights * levels).sum(axis=(0, 2)) / weights.sum(axis=(0, 2))
    return level


def _runs(sums: list[FloatArray], variance: float) -> tuple[FloatArray, FloatArray]:
    """The log evidence for each run as level and as sloping, and its value at the last bin: (2, rows, runs).

    A level and a slope each have a prior worth one answer, so each costs half the logarithm of their number.
    """
    count, time, time_squared, total, moment = sums
    centre, level = ratio(time, count), ratio(total, count)
    spread, covariance = time_squared - centre * time, moment - centre * total
    slope = np.where(spread > 1e-9 * np.maximum(time_squared, 1), ratio(covariance, spread), 0)
    price = 0.5 * np.log1p(count)
    flat = level * total / (2 * variance) - price
    return np.stack(
        [flat, flat + slope * covariance / (2 * variance) - price + np.log(_ODDS_OF_A_SLOPE)]
    ), np.stack([level, level - slope * centre])


def _bins(count: FloatArray) -> IntArray:
    """Where each bin starts. They are filled from the end, and never split a tie."""
    size = max(count.sum() / _MOST_BINS, _FEWEST_IN_A_BIN) - 1e-9
    from_the_end, taken, starts = np.cumsum(count[::-1]), 0.0, []
    while from_the_end[-1] - taken >= size:
        last = int(np.searchsorted(from_the_end, taken + size))
        starts.append(len(count) - 1 - last)
        taken = from_the_end[last]
    return np.array([0, *starts[::-1][1:]])
