"""The grid of models that `auto` weighs, and their plausibility before any data.

With x the yearly population hazard over 0.01, a model's excess hazard is a x^δ exp(-f t) + c x^γ. It is set by
the fade f, the two powers, and the share of the excess deaths seen that belongs to the lasting part.
"""

import numpy as np

from qast_core.records.arrays import FloatArray
from qast_core.survival.settings import Course

# Yearly rates. Zero is a constant excess, and below zero it rises.
FADES = np.array([-0.15, -0.07, 0, 0.06, 0.12, 0.2, 0.3, 0.42, 0.6, 1, 2, 5])
FADING_POWERS = np.array([0, 0.25, 0.5])
# 0 is a constant excess and 1 a constant ratio. Real conditions lie between.
LASTING_POWERS = np.array([0, 0.25, 0.5, 0.75, 1])
_SHARES = np.array([0, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 1])

_GRID = np.indices((len(FADES), len(FADING_POWERS), len(LASTING_POWERS), len(_SHARES))).reshape(4, -1)
# A part with no share has no parameters, so one model stands for all their values.
_REPEATS = ((_SHARES[_GRID[3]] == 0) & (_GRID[2] > 0)) | (
    (_SHARES[_GRID[3]] == 1) & (_GRID[0] + _GRID[1] > 0)
)
# For each model, its place on each axis.
FADE, FADING_POWER, LASTING_POWER, _SHARE = _GRID[:, ~_REPEATS]
LASTING_SHARE: FloatArray = _SHARES[_SHARE]
# Patients may have fewer deaths than the population, but only for a while.
MAY_BE_NEGATIVE = (LASTING_SHARE == 0) & (FADES[FADE] > 0)


def prior(course: Course) -> FloatArray:
    chronic, between = course == "chronic", _SHARES[1:-1]
    share = (
        np.array([0, *0.3 * _summing_to_1(between), 0.7])
        if chronic
        else np.array([0.45, *0.2 * _summing_to_1(np.ones_like(between)), 0.35])
    )
    # Student's t with 3 degrees of freedom: an excess usually halves in a few years, but data can overrule that.
    fade = _summing_to_1(np.gradient(FADES) * (1 + ((FADES - 0.3) / 0.15) ** 2 / 3) ** -2)
    fading = fade[FADE] * _normal(FADING_POWERS, 0.25, 0.25)[FADING_POWER]
    lasting = _normal(LASTING_POWERS, 0.5, 0.35 if chronic else 0.25)[LASTING_POWER]
    chances: FloatArray = (
        share[_SHARE] * np.where(LASTING_SHARE < 1, fading, 1) * np.where(LASTING_SHARE > 0, lasting, 1)
    )
    return chances


def _normal(values: FloatArray, mean: float, spread: float) -> FloatArray:
    return _summing_to_1(np.exp(-0.5 * ((values - mean) / spread) ** 2))


def _summing_to_1(weights: FloatArray) -> FloatArray:
    return weights / float(weights.sum())
