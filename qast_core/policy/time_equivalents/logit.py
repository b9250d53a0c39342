"""McFadden's conditional logit, by Newton's method."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from qast_core.policy.time_equivalents.identification import refuse_separation, scaled
from qast_core.policy.time_equivalents.intervals import normal_interval
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.estimate import Estimate
from qast_core.records.notices import Noticed, Notices, note, notices_json, warning

_MOST_STEPS = 40
_FEW_CLUSTERS = 30
_FEW_SETS_A_COEFFICIENT = 10
# Under separation some option's chance runs to zero. Only then is the slow, exact test needed.
_SUSPICIOUS_CHANCE = 1e-8


@dataclass(frozen=True, eq=False)
class ChoiceSets:
    """One entry an option. `case` numbers the choice sets from 0, in order, and each has one `chosen`.

    `cluster` has one entry a choice set, and is None unless errors are to be clustered.
    """

    name: str
    case: IntArray
    chosen: BoolArray
    cluster: IntArray | None = None
    notices: Notices = ()

    @property
    def sizes(self) -> IntArray:
        return np.bincount(self.case)

    @property
    def n_clusters(self) -> int | None:
        return None if self.cluster is None else int(self.cluster.max()) + 1


@dataclass(frozen=True, eq=False)
class LogitFit(Noticed):
    """A fitted conditional logit. `n_clusters` is None where the errors are not clustered."""

    names: tuple[str, ...]
    values: FloatArray
    covariance: FloatArray
    log_likelihood: float
    null_log_likelihood: float
    n_choice_sets: int
    n_clusters: int | None
    notices: Notices

    @property
    def coefficients(self) -> dict[str, Estimate]:
        """With standard errors and 95% intervals. One that was held fixed has neither."""
        errors = np.sqrt(np.diag(self.covariance))
        return {
            name: normal_interval(float(value), float(se))
            for name, value, se in zip(self.names, self.values, errors, strict=True)
        }

    @property
    def aic(self) -> float:
        return 2 * len(self.names) - 2 * self.log_likelihood

    def to_frame(self) -> pd.DataFrame:
        """One row a coefficient: `term`, `value`, `se`, `low` and `high`."""
        return pd.DataFrame([{"term": name, **asdict(found)} for name, found in self.coefficients.items()])

    def to_dict(self) -> dict[str, Any]:
        """As `qast choices --json` prints it."""
        return {
            "coefficients": {name: asdict(found) for name, found in self.coefficients.items()},
            "log_likelihood": self.log_likelihood,
            "null_log_likelihood": self.null_log_likelihood,
            "aic": self.aic,
            "n_choice_sets": self.n_choice_sets,
            "n_clusters": self.n_clusters,
            **notices_json(self.notices),
        }


@dataclass(frozen=True, eq=False)
class _Point:
    """The likelihood and its derivatives at some coefficients. `scores` has a row for each choice set."""

    values: FloatArray
    log_likelihood: float
    scores: FloatArray
    information: FloatArray
    least_chance: float


def fit_logit(sets: ChoiceSets, attributes: FloatArray, names: Sequence[str]) -> LogitFit:
    """Maximum likelihood. `attributes` is (options, names)."""
    differences, scale = _differences(sets, attributes, names)
    point, converged = _climb(sets, differences)
    if not converged or point.least_chance < _SUSPICIOUS_CHANCE:
        refuse_separation(differences, names, sets.name)
    if not converged:
        raise InputError(
            f"{sets.name}: the model did not converge. Leave out attributes that nearly repeat others."
        )
    return _summary(sets, point, scale, names)


def logit_at(sets: ChoiceSets, attributes: FloatArray, names: Sequence[str], values: FloatArray) -> LogitFit:
    """The likelihood and covariance at coefficients that are already known to be the best."""
    differences, scale = _differences(sets, attributes, names)
    return _summary(sets, _evaluate(sets, differences, values * scale), scale, names)


def _differences(
    sets: ChoiceSets, attributes: FloatArray, names: Sequence[str]
) -> tuple[FloatArray, FloatArray]:
    differences = attributes - attributes[sets.chosen][sets.case]
    # Values that differ only by floating-point rounding are equal.
    differences[np.abs(differences) <= 1e-13 * np.abs(attributes)] = 0
    return scaled(differences, names, sets.name)


def _climb(sets: ChoiceSets, differences: FloatArray) -> tuple[_Point, bool]:
    point = _evaluate(sets, differences, np.zeros(differences.shape[1]))
    for _ in range(_MOST_STEPS):
        try:
            step = np.linalg.solve(point.information, point.scores.sum(axis=0))
        except np.linalg.LinAlgError:
            break
        largest_change = float(np.abs(differences @ step).max())
        if not np.isfinite(largest_change):
            break
        for _ in range(_MOST_STEPS):
            trial = _evaluate(sets, differences, point.values + step)
            if trial.log_likelihood >= point.log_likelihood * (1 + 1e-12):
                break
            step = step / 2
        point = trial
        if largest_change < 1e-6:
            return point, True
    return point, False


def _evaluate(sets: ChoiceSets, differences: FloatArray, values: FloatArray) -> _Point:
    starts = np.cumsum(sets.sizes) - sets.sizes
    utility = differences @ values
    best = np.maximum.reduceat(utility, starts)
    odds = np.exp(utility - best[sets.case])
    total = np.add.reduceat(odds, starts)
    chance = odds / total[sets.case]
    expected = np.add.reduceat(chance[:, None] * differences, starts)
    centred = differences - expected[sets.case]
    information = (chance[:, None] * centred).T @ centred
    return _Point(values, -float((best + np.log(total)).sum()), -expected, information, float(chance.min()))


def _summary(sets: ChoiceSets, point: _Point, scale: FloatArray, names: Sequence[str]) -> LogitFit:
    covariance = np.linalg.inv(point.information)
    n_sets, n_clusters, notices = len(point.scores), sets.n_clusters, list(sets.notices)
    if sets.cluster is not None and n_clusters is not None:
        if n_clusters <= len(names):
            raise InputError(
                f"{sets.name}: clustered errors need more clusters than coefficients, and there are "
                f"{n_clusters} for {len(names)}. Do not cluster, or cluster by another column."
            )
        totals = np.zeros((n_clusters, len(names)))
        np.add.at(totals, sets.cluster, point.scores)
        influence = totals @ covariance
        covariance = influence.T @ influence * n_clusters / (n_clusters - 1)
        if n_clusters < _FEW_CLUSTERS:
            notices.append(
                note("data", f"With only {n_clusters} clusters, the clustered errors may be too small.")
            )
    if n_sets < _FEW_SETS_A_COEFFICIENT * len(names):
        notices.append(
            warning(
                "data",
                f"{n_sets} choice sets are few for {len(names)} coefficients: the estimates may be biased. Use fewer terms.",
            )
        )
    return LogitFit(
        names=tuple(names),
        values=point.values / scale,
        covariance=covariance / np.outer(scale, scale),
        log_likelihood=point.log_likelihood,
        null_log_likelihood=-float(np.log(sets.sizes).sum()),
        n_choice_sets=n_sets,
        n_clusters=n_clusters,
        notices=tuple(notices),
    )
