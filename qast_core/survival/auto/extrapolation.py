"""The default extrapolator: population mortality, times a lasting ratio, plus an excess that fades.

Late follow-up rarely settles how fast the excess fades or how much of it lasts. So no one pair of values is
chosen: every pair on a grid is weighed by its fit and its prior plausibility, and their curves are averaged.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from qast_core.population.matched import hazard_of, survival_of
from qast_core.records.arrays import FloatArray, IntArray, ratio
from qast_core.records.notices import Notices, warning
from qast_core.survival.followup import Followup
from qast_core.survival.settings import MethodSettings
from qast_core.survival.tail import Tail

# Yearly rates at which the excess fades. Zero is a constant excess, and below zero it rises.
_FADES = np.array(
    [
        -0.15,
        -0.1,
        -0.06,
        -0.03,
        0,
        0.03,
        0.06,
        0.1,
        0.15,
        0.2,
        0.25,
        0.3,
        0.37,
        0.45,
        0.6,
        0.8,
        1.1,
        1.5,
        2.2,
        3.5,
        6,
        12,
    ]
)
_RATIOS = np.array([1, 1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3, 4, 6])
_FADE, _RATIO = (axis.reshape(-1, 1) for axis in np.meshgrid(_FADES, _RATIOS, indexing="ij"))
# No model is exactly true, so a very large cohort must not make one of them certain.
_MOST_DEATHS = 1000
# Patients may outlive the population for a while, but never at less than this share of its hazard.
_LOWEST_RATIO = 0.5
# A rising excess levels off after growing by this many powers of e.
_LARGEST_RISE = 3.0
# The drop in log-likelihood at which a test rejects one parameter's value at 5%.
_REJECTED = 1.92


@dataclass(frozen=True)
class Design:
    """The choices made by experiment; `tools/accuracy.py` remakes them with each cohort left out.

    The fit starts after `skipped_share` of follow-up. The prior on the yearly fade is Student's t with 3
    degrees of freedom. The lasting ratio is 1 with `chance_of_none`; otherwise its logarithm is exponential.
    """

    skipped_share: float = 0.4
    usual_fade: float = 0.3
    fade_spread: float = 0.15
    chance_of_none: float = 0.6
    mean_log_ratio: float = 0.4

    def log_prior(self) -> FloatArray:
        fade = np.gradient(_FADES) * (1 + ((_FADES - self.usual_fade) / self.fade_spread) ** 2 / 3) ** -2
        lasting = (np.gradient(np.log(_RATIOS)) * _RATIOS ** (-1 / self.mean_log_ratio))[1:]
        chances = np.append(self.chance_of_none, (1 - self.chance_of_none) * lasting / lasting.sum())
        return np.log(np.outer(fade, chances).ravel())


def extrapolate(design: Design, followup: Followup, settings: MethodSettings) -> Tail:
    """Each replicate draws one pair by its weight, so intervals hold doubt about the model as well."""
    start = int(followup.join_months * design.skipped_share)
    deaths, person_months = followup.observed.deaths[:, start:], followup.observed.person_months[:, start:]
    expected = followup.expected_deaths[:, start:]
    shape = np.exp(-_FADE * (np.arange(deaths.shape[1]) + 0.5) / 12)

    level = _level(_FADE, deaths[0].sum() - _RATIO * expected[0].sum(), shape @ person_months[:1].T)
    fitted = np.maximum(_RATIO * expected[0] + level * shape * person_months[0], _LOWEST_RATIO * expected[0])
    log_likelihood = np.log(np.maximum(fitted, 1e-300)) @ deaths[0] - fitted.sum(axis=1)
    log_weight = log_likelihood * min(1.0, _MOST_DEATHS / max(deaths[0].sum(), 1)) + design.log_prior()
    weight = np.exp(log_weight - log_weight.max())
    weight /= weight.sum()

    hazard = np.empty_like(followup.survivors_hazard)
    each = _hazards(followup, start, np.arange(len(weight)), level, followup.survivors_hazard[:1])
    hazard[0] = hazard_of(weight @ survival_of(each))
    if n_replicates := len(hazard) - 1:
        rng = followup.resampling.generator("auto")
        pair = rng.choice(len(weight), n_replicates, p=weight)
        # Resampling few deaths, or none, understates their uncertainty: add Jeffreys' half a death.
        n_deaths = deaths[1:].sum(axis=1) + rng.gamma(0.5, size=n_replicates)
        excess = n_deaths[:, None] - _RATIO[pair] * expected[1:].sum(axis=1, keepdims=True)
        levels = _level(_FADE[pair], excess, (shape[pair] * person_months[1:]).sum(axis=1, keepdims=True))
        hazard[1:] = _hazards(followup, start, pair, levels, followup.survivors_hazard[1:])
    doubt = _doubt(followup, log_likelihood, each, hazard[0])
    description = _description(followup, start, weight, float(weight @ each[:, 0]))
    return Tail(hazard, description, doubt)


auto = partial(extrapolate, Design())


def _level(fade: FloatArray, excess_deaths: FloatArray, weighted_months: FloatArray) -> FloatArray:
    """The excess that accounts for the deaths seen. It may be negative only if it fades."""
    return ratio(np.where(fade > 0, excess_deaths, np.maximum(excess_deaths, 0)), weighted_months)


def _hazards(
    followup: Followup, start: int, pair: IntArray, level: FloatArray, population: FloatArray
) -> FloatArray:
    fades, join = _FADES[:, None], followup.join_months
    after_join = np.minimum(-fades * (followup.tail_months - join) / 12, _LARGEST_RISE)
    shapes = np.exp(np.maximum(after_join - fades * (join - start) / 12, -200))
    hazard: FloatArray = shapes[pair // len(_RATIOS)]
    hazard *= level
    hazard += _RATIO[pair] * population
    return np.maximum(hazard, _LOWEST_RATIO * population, out=hazard)


def _doubt(followup: Followup, log_likelihood: FloatArray, each: FloatArray, averaged: FloatArray) -> Notices:
    """A warning where the data allow an excess that never fades, and that would shorten life by over a tenth."""
    lasting = np.argmax(np.where(_FADE[:, 0] == 0, log_likelihood, -np.inf))
    join, observed = followup.join_months, followup.observed
    later = observed.survival[0, join] * np.trapezoid(survival_of(np.stack([each[lasting], averaged])))
    if_lasting, estimate = (observed.months_alive[0, :join].sum() + later) / 12
    if log_likelihood.max() - log_likelihood[lasting] > _REJECTED or if_lasting >= 0.9 * estimate:
        return ()
    text = (
        "The estimate assumes that excess mortality probably fades, which these data do not show. If it lasts, "
        f"lifetime life expectancy is about {if_lasting:.1f} years, not {estimate:.1f}, and the loss is greater."
    )
    return (warning("survival", text, 1 - if_lasting / estimate, join),)


def _description(followup: Followup, start: int, weight: FloatArray, first_hazard: float) -> str:
    fade, lasting = float(weight @ _FADE[:, 0]), float(weight @ _RATIO[:, 0])
    course = f"halves in about {np.log(2) / fade:.1f} years" if fade > 0.02 else "does not fade"
    return (
        f"Deaths after month {start} were modelled as population mortality times a lasting ratio, plus an excess "
        f"that fades, averaged over {len(weight)} such models by their fit and prior plausibility. On average the "
        f"ratio is {lasting:.2f} and the excess {course}. Just after the join the yearly hazard is "
        f"{12 * first_hazard:.3f}, against {12 * followup.survivors_hazard[0, 0]:.3f} in the population."
    )
