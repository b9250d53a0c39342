"""Weights for repeated answers. The unwell attend more often, so each of their answers stands for less time."""

import numpy as np

from qast_core.quality.smoothers import Pooled, each_side
from qast_core.records.arrays import FloatArray, IntArray

# Beyond this gap an answer says no more about the time before it.
_LONGEST_MONTHS = 24
_NEIGHBOURS_SHARE, _FEWEST_NEIGHBOURS = 0.05, 25


def answer_weights(time_months: FloatArray, people: IntArray) -> FloatArray:
    """The time since that person's last answer, over the same for the answers given around then.

    Looking back, not ahead, gives everyone at a trial's scheduled visit one weight, whoever dies before the next.
    A first answer takes the gap after it, and an only answer the median of those gaps.
    """
    time = np.round(time_months, 7)
    order = np.lexsort((time, people))
    new_person = np.append(True, np.diff(people[order]) != 0)
    if new_person.all():
        return np.ones(len(time))
    # Answers by one person at one time are one visit, and share its weight.
    new_visit = new_person | np.append(True, np.diff(time[order]) != 0)
    visit, first = np.cumsum(new_visit) - 1, new_person[new_visit]
    back = np.where(first, np.nan, np.diff(time[order][new_visit], prepend=0))
    gap = np.where(first, np.append(back[1:], np.nan), back)
    only = np.isnan(gap)
    gap[only] = 1.0 if only.all() else np.median(gap[first & ~only])
    weight = np.empty(len(time))
    weight[order] = (np.minimum(gap, _LONGEST_MONTHS) / np.bincount(visit))[visit]
    times, position = np.unique(time, return_inverse=True)
    pooled = Pooled(
        times, np.bincount(position)[None].astype(float), np.bincount(position, weight)[None].astype(float)
    )
    around = each_side(pooled, times, max(_NEIGHBOURS_SHARE, _FEWEST_NEIGHBOURS / len(time)))[0]
    relative: FloatArray = weight / around[position]
    return relative
