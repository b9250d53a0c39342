"""Average the models' curves.

Late follow-up rarely settles how fast an excess fades, or how much of it lasts. So no one model is chosen: each is
weighed by its fit and its prior plausibility.
"""

import numpy as np

from qast_core.population.matched import survival_of
from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.notices import (
    Notices,
    warning,
)
from qast_core.survival.auto import models
from qast_core.survival.auto.fit import LEVELS, ModelFits
from qast_core.survival.auto.outside import Outside, outside_evidence
from qast_core.survival.followup import Followup
from qast_core.survival.settings import Course, MethodSettings
from qast_core.survival.tail import Tail, misses_loss

# Models with less weight than this are left out of the average, which saves most of the time.
_LEAST_WEIGHT = 2e-5
_PAIRS_A_BATCH = 256


def auto(followup: Followup, settings: MethodSettings) -> Tail:
    """Each replicate draws one model by its weight, so intervals hold doubt about the model as well."""
    fits = ModelFits(followup)
    log_likelihood = fits.log_likelihood()
    cohort_alone = _weights(log_likelihood, settings.course)
    outside: list[Outside] = []
    notices: Notices = ()
    if settings.outside:
        own_tail = fits.strata.monthly(followup, _averaged(fits, cohort_alone[None]))[0]
        outside, notices = outside_evidence(followup, fits, settings, own_tail)
        log_likelihood = log_likelihood + sum(one.log_likelihood for one in outside)
        notices += tuple(one.notice(cohort_alone) for one in outside)
    courses: list[Course] = (
        [settings.course, "chronic"] if settings.course == "unstated" else [settings.course]
    )
    weights = np.array([_weights(log_likelihood, course) for course in courses])
    curves = _averaged(fits, weights)
    hazard = fits.strata.monthly(followup, np.vstack([curves[:1], _replicates(followup, fits, weights[0])]))
    if settings.course == "unstated":
        notices += _if_chronic(followup, hazard[0], fits.strata.monthly(followup, curves[1:])[0])
    description = _description(followup, fits.start, settings.course, weights[0].sum(axis=1), hazard[0])
    return Tail(hazard, description, notices, marks=tuple(one.mark(weights[0]) for one in outside))


def _weights(log_likelihood: FloatArray, course: Course) -> FloatArray:
    prior = models.prior(course)[:, None]
    possible = np.where(prior > 0, log_likelihood, -np.inf)
    weight: FloatArray = prior * np.exp(possible - possible.max())
    return weight / float(weight.sum())


def _averaged(fits: ModelFits, weights: FloatArray) -> FloatArray:
    """The survivors' mean curve under each set of weights, which are (sets, models, levels)."""
    model, level = np.nonzero(weights.max(axis=0) > _LEAST_WEIGHT)
    curves = np.vstack(
        [
            fits.strata.mixed(fits.hazards(model[batch], fits.levels[level[batch]]), fits.strata.share[0])
            for batch in np.array_split(np.arange(len(model)), len(model) // _PAIRS_A_BATCH + 1)
        ]
    )
    kept = np.where(weights > _LEAST_WEIGHT, weights, 0)[:, model, level]
    mean: FloatArray = kept @ curves / kept.sum(axis=1, keepdims=True)
    return mean


def _replicates(followup: Followup, fits: ModelFits, weight: FloatArray) -> FloatArray:
    """A replicate keeps its own excess deaths, and draws among the models at the level that has the same rank."""
    from scipy.special import gammainc

    deaths, person_months, expected = (
        counts[:, fits.start :].sum(axis=1)
        for counts in (followup.observed.deaths, followup.observed.person_months, followup.expected_deaths)
    )
    rng = followup.resampling.generator("auto")
    n_deaths = deaths[1:] + rng.gamma(0.5, size=len(deaths) - 1)
    excess = (n_deaths - expected[1:]) * ratio(person_months[:1], person_months[1:])
    rank = np.minimum(gammainc(fits.n_deaths + 0.5, np.maximum(excess + fits.n_expected, 0)), 1 - 1e-9)
    # Other evidence may favour some levels, and then moves the replicates with it.
    level = np.minimum(np.searchsorted(np.cumsum(weight.sum(axis=0)), rank, side="right"), LEVELS - 1)
    excess += fits.levels[level] - fits.levels[(rank * LEVELS).astype(int)]
    running = np.cumsum(weight, axis=0)[:, level]
    model = (running < rng.random(len(level)) * running[-1]).sum(axis=0)
    return fits.strata.mixed(fits.hazards(model, excess), fits.strata.share[1:])


def _if_chronic(followup: Followup, unstated: FloatArray, chronic: FloatArray) -> Notices:
    join, observed = followup.join_months, followup.observed
    later = observed.survival[0, join] * np.trapezoid(survival_of(np.stack([unstated, chronic])))
    lived = (observed.months_alive[0, :join].sum() + later) / 12
    loss = followup.reference_years_alive[0].sum() - lived
    if not misses_loss(loss[1], loss[0]):
        return ()
    text = (
        f"Is this a chronic condition, whose excess mortality lasts? If so, life expectancy is about {lived[1]:.1f} "
        f"years, not {lived[0]:.1f}, and its loss {loss[1]:.1f}, not {loss[0]:.1f}. The data cannot tell: answer on "
        "the Survival extrapolation page, or with --course."
    )
    return (warning("survival", text, abs(loss[1] - loss[0]) / np.abs(loss).max(), join),)


def _description(
    followup: Followup, start: int, course: Course, weight: FloatArray, hazard: FloatArray
) -> str:
    stated = {
        "chronic": " The condition is stated to be chronic.",
        "not-chronic": " The condition is stated not to be chronic.",
    }
    return (
        f"Deaths after month {start} were modelled as population mortality plus an excess that fades and one that "
        f"lasts, averaged over such models by their fit and prior plausibility.{stated.get(course, '')} On average "
        f"{weight @ models.LASTING_SHARE:.0%} of the excess lasts. Just after the join the yearly hazard is "
        f"{12 * hazard[0]:.3f}, against {12 * followup.survivors_hazard[0, 0]:.3f} in the population."
    )
