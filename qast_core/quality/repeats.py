"""Repeated answers, each spread over the time that it stands for. The unwell attend more often, but count no more."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from qast_core.records.arrays import FloatArray, IntArray

# Beyond this gap an answer says no more about the time around it.
_LONGEST_MONTHS = 60
_PIECES_A_GAP, _MOST_PIECES = 6, 4_000_000


@dataclass(frozen=True, eq=False)
class Spread:
    """Pieces of answers: each one's `answer`, time and weight. The weights add up to the number of answers."""

    answer: IntArray
    time_months: FloatArray
    weight: FloatArray

    @classmethod
    def of(cls, time_months: FloatArray, people: IntArray, followed: FloatArray | None = None) -> Self:
        """`followed` is, for each answer, when that person died or was last followed. With no repeats, nothing is spread."""
        time = np.round(time_months, 7)
        order = np.lexsort((time, people))
        new_person = np.append(True, np.diff(people[order]) != 0)
        # Answers by one person at one time are one visit, and share its weight.
        new_visit = new_person | np.append(True, np.diff(time[order]) != 0)
        visit = np.empty(len(time), int)
        visit[order] = np.cumsum(new_visit) - 1
        share = 1 / np.bincount(visit)[visit]
        if new_person[new_visit].all():
            return cls(np.arange(len(time)), time_months, share / share.mean())
        rows = order[new_visit]
        start, stop = (
            ends[visit]
            for ends in _spans(
                time[rows], new_person[new_visit], None if followed is None else followed[rows]
            )
        )
        step = max(min(np.median(stop - start) / _PIECES_A_GAP, 1), (stop - start).sum() / _MOST_PIECES, 0.1)
        first, last = (np.rint(ends / step).astype(int) for ends in (start, stop))
        answer = np.repeat(np.arange(len(time)), last - first + 1)
        middle = step * (first[answer] + np.arange(len(answer)) - np.searchsorted(answer, answer))
        length = np.minimum(middle + step / 2, stop[answer]) - np.maximum(middle - step / 2, start[answer])
        kept, weight = length > 1e-9, length * share[answer]
        return cls(
            answer[kept],
            np.clip(middle, time.min(), time.max())[kept],
            weight[kept] * len(time) / weight[kept].sum(),
        )


def _spans(time: FloatArray, first: np.ndarray, followed: FloatArray | None) -> tuple[FloatArray, FloatArray]:
    """Visits are in order, by person. Each stands for the time to halfway to its neighbours.

    A last visit stands until the next was due, or the person or the survey ended; and a first one likewise backward.
    With no word of the person's end, that is taken to be halfway.
    """
    last = np.append(first[1:], True)
    back = np.minimum(np.where(first, np.nan, np.diff(time, prepend=0)), _LONGEST_MONTHS)
    ahead = np.append(back[1:], np.nan)
    usual = np.median(ahead[first & ~last])
    back, ahead = (
        np.nan_to_num(np.where(np.isnan(one), other, one), nan=usual)
        for one, other in ((back, ahead), (ahead, back))
    )
    start = np.where(first & (time - back < time.min()), time.min(), time - back / 2)
    due = time + ahead
    end = (
        np.where(due > time.max(), due, time + ahead / 2)
        if followed is None
        else np.clip(followed, time, due)
    )
    stop = np.minimum(np.where(last, end, time + ahead / 2), time.max())
    return np.maximum(start, time.min()), np.maximum(stop, start + 1e-6)
