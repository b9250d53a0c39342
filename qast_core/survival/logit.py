"""Extrapolators of logit W, where W is the cohort's survival over the reference's."""

import numpy as np

from qast_core.population.matched import CERTAIN_DEATH, hazard_of, survival_of
from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.notices import note
from qast_core.survival.followup import Followup
from qast_core.survival.settings import MethodSettings
from qast_core.survival.tail import FitError, Tail

_HIGHEST_W, _LOWEST_W = 0.999, 1e-6
# Wang et al. (2024) stop once fewer than this share are alive.
_END_OF_CURVE = 0.001
# The outer knots' quantiles by number of knots (Harrell, Regression Modeling Strategies).
_OUTER_QUANTILE = {3: 0.10, 4: 0.05, 5: 0.05, 6: 0.05, 7: 0.025}


def rolling(followup: Followup, settings: MethodSettings) -> Tail:
    """Wang et al. 2024, section 5: fit a spline, predict one month, move the window on, and fit again."""
    first = _first_month(followup, settings, needed=settings.knots + 2)
    window = _logit_w(followup)[:, first:]
    basis = spline_basis(window.shape[1], settings.knots)
    to_coefficients = np.linalg.pinv(basis[:-1])
    predicted = window @ rolling_filter(basis[-1] @ to_coefficients, len(followup.tail_months)).T
    description = (
        f"A restricted cubic spline with {settings.knots} knots was fitted to logit W over months {first} to "
        f"{followup.join_months} and rolled forward a month at a time."
    )
    return _tail(followup, predicted, basis[:-1] @ to_coefficients @ window[0], description)


def logit_linear(followup: Followup, settings: MethodSettings) -> Tail:
    """Hwang and Wang 1999: a straight line through the late part of logit W."""
    first, join = _first_month(followup, settings, needed=2), followup.join_months
    basis = np.vander(np.arange(first, followup.n_months + 1, dtype=float), 2)
    coefficients = _logit_w(followup)[:, first:] @ np.linalg.pinv(basis[: join - first + 1]).T
    line = coefficients @ basis.T
    description = f"A straight line was fitted to logit W over months {first} to {join} and continued."
    return _tail(followup, line[:, join - first + 1 :], line[0, : join - first + 1], description)


def spline_basis(n_points: int, n_knots: int) -> FloatArray:
    """A restricted cubic spline's basis at a window's months and at the next one: (points + 1, knots)."""
    x = np.arange(n_points + 1) / (n_points - 1)
    outer = _OUTER_QUANTILE[n_knots]
    knots = np.linspace(outer, 1 - outer, n_knots)
    cubes = np.maximum(x[:, None] - knots, 0) ** 3
    slopes = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    return np.column_stack([np.ones_like(x), x, slopes[:, :-1] - slopes[:, -1:]])


def rolling_filter(one_step: FloatArray, n_steps: int) -> FloatArray:
    """The weights on the observed window that give each later month: (steps, window).

    The knots move with the window, so every refit is the same linear prediction, `one_step`.
    """
    weights = np.zeros((n_steps, len(one_step)))
    weights[0] = one_step
    for step in range(1, n_steps):
        weights[step] = weights[step - 1, -1] * one_step
        weights[step, 1:] += weights[step - 1, :-1]
        # A short window can make the recursion diverge; by this size W is 0 or 1 anyway.
        if abs(weights[step, -1]) > 1e100:
            weights[step:] = weights[step]
            break
    return weights


def relative_survival(followup: Followup) -> FloatArray:
    """W at each month from 0 to the join."""
    end = followup.join_months + 1
    return ratio(followup.observed.survival[:, :end], followup.reference[:, :end], 1.0)


def _logit_w(followup: Followup) -> FloatArray:
    w = np.clip(relative_survival(followup), _LOWEST_W, _HIGHEST_W)
    return np.log(w / (1 - w))


def _first_month(followup: Followup, settings: MethodSettings, needed: int) -> int:
    """The window leaves out the first half of follow-up unless told otherwise, or unless that is too short."""
    join = followup.join_months
    skipped = max(min(join // 2, join - needed), 0) if settings.skip_months is None else settings.skip_months
    if join - skipped < needed:
        raise FitError(
            f"The {settings.name} method needs {needed} months of follow-up to fit, and has "
            f"{max(join - skipped, 0)}. Skip fewer months, or use the method auto."
        )
    return skipped + 1


def _tail(followup: Followup, predicted: FloatArray, fitted: FloatArray, description: str) -> Tail:
    join = followup.join_months
    curve = followup.reference[:, join:].copy()
    curve[:, 0] = followup.observed.survival[:, join]
    curve[:, 1:] /= 1 + np.exp(-np.clip(predicted, -50, 50))
    unbounded = hazard_of(np.minimum.accumulate(curve, axis=1))
    bounded = np.maximum(unbounded, followup.survivors_hazard)
    alive = curve[:, :1] * survival_of(bounded)
    bounded[alive[:, :-1] < _END_OF_CURVE] = CERTAIN_DEATH
    notices = []
    if (binds := (unbounded[0] < followup.survivors_hazard[0]) & (alive[0, :-1] >= _END_OF_CURVE)).any():
        text = (
            "The fitted curve would give the survivors a lower hazard than the population's, first in month "
            f"{join + int(np.argmax(binds)) + 1}. Wherever it does, the population's is used."
        )
        notices.append(note("survival", text))
    w = relative_survival(followup)
    outlived = w[:, -1:] >= _HIGHEST_W
    if outlived[0]:
        notices.append(
            note(
                "survival",
                "W is 1 or more at the join and has no logit, so the survivors follow their own life tables.",
            )
        )
    elif (w[0, -len(fitted) :] >= _HIGHEST_W).any():
        notices.append(
            note("survival", f"W is 1 or more in some months, and is taken as {_HIGHEST_W} there.")
        )
    hazard = np.where(outlived, followup.survivors_hazard, bounded)
    logit_fit = np.concatenate([np.full(join + 1 - len(fitted), np.nan), fitted])
    return Tail(hazard, description, tuple(notices), logit_fit=logit_fit)
