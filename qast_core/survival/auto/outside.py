"""Evidence from outside the cohort, as one more factor in each model's weight."""

from dataclasses import dataclass

import numpy as np

from qast_core.population.matched import survival_of
from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.notices import (
    LIKELY,
    Notice,
    Notices,
    note,
    warning,
)
from qast_core.survival.auto.fit import TRANSFER_SPREAD, ModelFits
from qast_core.survival.followup import Followup
from qast_core.survival.settings import LaterSurvival, MethodSettings, PublishedRatio
from qast_core.survival.tail import Mark

# Evidence about less than this share of the patients' time alive says nothing of them.
_LEAST_OVERLAP = 0.002


@dataclass(frozen=True, eq=False)
class Outside:
    """`value`, with the standard error of its logarithm, is a ratio or a cumulative hazard. `predicted` is each model's."""

    source: PublishedRatio | LaterSurvival
    value: float
    log_se: float
    predicted: FloatArray
    from_month: int
    to_month: int

    @property
    def _misses(self) -> FloatArray:
        misses: FloatArray = np.log(self.value / self.predicted) / np.hypot(self.log_se, TRANSFER_SPREAD)
        return misses

    @property
    def log_likelihood(self) -> FloatArray:
        return -0.5 * self._misses**2

    def notice(self, cohort_alone: FloatArray) -> Notice:
        """A warning if it lies outside the middle 95% of what the cohort alone would predict for it."""
        from scipy.special import ndtr

        below, own = float((cohort_alone * ndtr(self._misses)).sum()), self._mean(cohort_alone)
        shown = f"{own:.2g}" if isinstance(self.source, PublishedRatio) else f"{np.exp(-own):.0%}"
        if 0.025 <= below <= 0.975:
            return note("survival", f"{self.source.title} is used. The cohort alone would give {shown}.")
        return warning(
            "survival",
            f"{self.source.title} disagrees with the cohort, which alone would give {shown}. It has "
            f"{'lowered' if below > 0.5 else 'raised'} life expectancy: remove it unless its patients are like these.",
            LIKELY,
        )

    def mark(self, weight: FloatArray) -> Mark:
        factor = self.value / self._mean(weight)
        low, high = factor * np.exp(1.96 * self.log_se * np.array([-1, 1]))
        return Mark(self.source.title, self.from_month, self.to_month, factor, float(low), float(high))

    def _mean(self, weight: FloatArray) -> float:
        return float(np.exp((weight * np.log(self.predicted)).sum()))


def outside_evidence(
    followup: Followup, fits: ModelFits, settings: MethodSettings, tail: FloatArray
) -> tuple[list[Outside], Notices]:
    """Each piece that bears on these patients, and a warning for each that does not.

    `tail` is the cohort's own estimate of the monthly hazard after the join.
    """
    at_risk = _time_at_risk(followup, fits, tail)
    used, unused = [], []
    for source in settings.outside:
        years = (np.arange(followup.n_months) + 0.5) / 12
        covered = at_risk * ((years >= source.from_years) & (years < source.to_years))
        if isinstance(source, PublishedRatio):
            age = fits.strata.age[:, None] + years
            covered *= (age >= source.from_age) & (age < source.to_age + 1)
        if covered.sum() < _LEAST_OVERLAP * at_risk.sum():
            text = (
                f"{source.title} is not used: next to none of these patients lives at those ages and times."
            )
            unused.append(warning("survival", text))
        else:
            used.append(_compared(fits, source, covered, at_risk))
    return used, tuple(unused)


def _compared(
    fits: ModelFits, source: PublishedRatio | LaterSurvival, covered: FloatArray, at_risk: FloatArray
) -> Outside:
    share = ratio(covered.sum(axis=0), at_risk.sum(axis=0))
    first, last = np.flatnonzero(share >= share.max() / 2)[[0, -1]]
    if isinstance(source, PublishedRatio):
        value, log_se = source.ratio, np.log(source.high / source.low) / (2 * 1.96)
        weights = covered / (covered * np.minimum(fits.strata.hazard, 1) + 1e-300).sum()
    else:
        dying = (source.patients - source.alive + 0.5) / (source.patients + 1)
        value = -np.log1p(-dying)
        log_se = np.sqrt(dying / (1 - dying) / source.patients) / value
        weights = ratio(covered, covered.sum(axis=0))
    # The models do not describe the months before their start, so there the cohort's own deaths stand in.
    early = np.s_[:, : fits.start]
    seen = (weights[early] * ratio(fits.strata.deaths[early], fits.strata.person_months[early])).sum()
    weights[early] = 0
    return Outside(
        source, float(value), float(log_se), seen + fits.deaths_in(weights), int(first), int(last) + 1
    )


def _time_at_risk(followup: Followup, fits: ModelFits, tail: FloatArray) -> FloatArray:
    """The months that each stratum lives, had nobody been censored: (strata, months)."""
    strata, join = fits.strata, followup.join_months
    mix = np.hstack(
        [strata.person_months[:, :join], strata.share[0, :, None] * survival_of(strata.hazard[:, join:-1])]
    )
    observed = followup.observed.survival[0]
    alive = np.append(observed[:join], observed[join] * survival_of(tail[:-1]))
    return ratio(mix * alive, mix.sum(axis=0))
