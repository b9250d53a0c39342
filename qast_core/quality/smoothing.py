"""A survey's smoothed mean, with its bootstrap and its choice of bandwidth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from qast_core.quality.late_level import late_level
from qast_core.quality.repeats import Spread
from qast_core.quality.settings import QualitySettings
from qast_core.quality.smoothers import Pooled, Smoother, smoother
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.bootstrap import Resampling
from qast_core.records.notices import Notices, note
from qast_core.records.survey import UtilitySurvey

Keep = Callable[[Callable[[], Any]], Any]
_MOST_TIMES = 3000
_FOLDS = 10
_SHARES = (0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3, 0.5)
_WIDTHS_MONTHS = (1.0, 2.0, 3.0, 6.0, 12.0, 18.0, 24.0, 36.0, 60.0)


def afresh(compute: Callable[[], Any]) -> Any:
    return compute()


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`mean` is (rows, months + 1), at each whole month up to the one that holds the last answer.

    `late_level` is, for each row, the stable level that it has reached by then.
    """

    mean: FloatArray
    late_level: FloatArray
    size: float
    description: str
    notices: Notices


def people_of(survey: UtilitySurvey) -> IntArray:
    """A number for each answer's respondent. Without ids, every answer is a person of its own."""
    if survey.ids is None:
        # Numbered in sorted order, so that the file's row order cannot matter.
        return np.argsort(np.lexsort((survey.utility, survey.time_months)))
    return pd.factorize(survey.ids, sort=True, use_na_sentinel=False)[0]


def smooth_survey(
    survey: UtilitySurvey,
    settings: QualitySettings,
    resampling: Resampling,
    people: IntArray,
    followed: FloatArray | None = None,
    keep: Keep = afresh,
) -> Smoothed:
    """`people` gives each answer's person in `resampling`, and `followed` the end of that person's follow-up.

    `keep` may cache the part of the work that no smoother or bandwidth changes.
    """

    def gather() -> tuple[Spread, Pooled, FloatArray]:
        spread = Spread.of(survey.time_months, people, followed)
        pooled, squares = _pool(survey, spread, resampling, people)
        return spread, pooled, late_level(pooled, squares)

    spread, pooled, late = keep(gather)
    chosen = smoother(settings.smoother)
    at = np.arange(int(np.ceil(survey.time_months.max() - 1e-9)) + 1, dtype=float)
    size = settings.width_months if chosen.in_months else settings.bandwidth
    if settings.cross_validate:
        size = _cross_validated(survey, spread, chosen, at, size)
    limits = survey.utility.min(), survey.utility.max()
    notices = []
    if len(spread.answer) > survey.n:
        notices.append(
            note(
                "quality",
                "Some people answered more than once, so each answer is weighed by the time that it stands for.",
            )
        )
    if not chosen.in_months and size * survey.n < 1:
        notices.append(
            note(
                "quality",
                f"With {survey.n} answers the bandwidth holds less than one, so the nearest are used.",
            )
        )
    size_text = (
        f"{size:g} months on each side"
        if chosen.in_months
        else f"a bandwidth of {100 * size:g}% of the answers"
    )
    how = ", chosen by cross-validation" if settings.cross_validate else ""
    description = f"{survey.n:,} answers were smoothed by {chosen.summary}, with {size_text}{how}."
    mean, level = (np.clip(values, *limits) for values in (chosen.smooth(pooled, at, size), late))
    return Smoothed(mean, level, size, description, tuple(notices))


def _pool(
    survey: UtilitySurvey, spread: Spread, resampling: Resampling, people: IntArray
) -> tuple[Pooled, FloatArray]:
    """Also the sum of the squared answers at each time."""
    times, position = np.unique(np.round(spread.time_months, 7), return_inverse=True)
    if len(times) > _MOST_TIMES:
        step = times[-1] / _MOST_TIMES
        steps, position = np.unique(np.rint(spread.time_months / step), return_inverse=True)
        times = steps * step
    weights, utility, people = spread.weight, survey.utility[spread.answer], people[spread.answer]
    count, total = (
        np.asarray(resampling.weights @ resampling.by_block(position, len(times), values, people))
        for values in (weights, weights * utility)
    )
    # A replicate that drew no respondent keeps the survey as it is.
    empty = count.sum(axis=1) == 0
    count[empty], total[empty] = count[0], total[0]
    squares = np.bincount(position, weights * utility**2).astype(float)
    return Pooled(times, np.ascontiguousarray(count), np.ascontiguousarray(total)), squares


def _cross_validated(
    survey: UtilitySurvey, spread: Spread, chosen: Smoother, at: FloatArray, otherwise: float
) -> float:
    """The size with the least squared error on respondents who were left out, in ten folds."""
    people = people_of(survey)
    n_people = int(people.max()) + 1
    if n_people < 2:
        return otherwise
    n_folds = min(_FOLDS, n_people)
    fold = np.random.default_rng(0).permutation(n_people) % n_folds
    training, _ = _pool(survey, spread, Resampling(fold, 1 - np.eye(n_folds), ()), people)
    weights = np.bincount(spread.answer, spread.weight, survey.n)
    held_out = [np.flatnonzero(fold[people] == number) for number in range(n_folds)]

    def error(size: float) -> float:
        curves = chosen.smooth(training, at, size)
        return sum(
            float(
                weights[rows] @ (survey.utility[rows] - np.interp(survey.time_months[rows], at, curve)) ** 2
            )
            for rows, curve in zip(held_out, curves, strict=True)
        )

    return min(_WIDTHS_MONTHS if chosen.in_months else _SHARES, key=error)
