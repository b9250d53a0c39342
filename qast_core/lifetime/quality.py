"""Mean utility in every month of a lifetime: smoothed while there are answers, and by a rule after that."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qast_core.lifetime.reference import ReferenceUtility
from qast_core.quality.settings import QualitySettings
from qast_core.quality.smoothing import Keep, Smoothed, afresh, people_of, smooth_survey
from qast_core.quality.typed import TypedUtility, drawn
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.bootstrap import Resampling
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    LIKELY,
    Notice,
    Notices,
    note,
    warning,
)
from qast_core.records.population import UtilityNorms
from qast_core.records.survey import UtilitySurvey
from qast_core.records.units import MAX_AGE
from qast_core.survival.fit import SurvivalFit
from qast_core.survival.followup import Followup
from qast_core.survival.tail import misses_loss

AFTER_LAST_RULES = {
    "ratio": "keeps its ratio to the population norm as the survivors age",
    "hold": "is held at its late level",
    "hold-until-age": "is held at its late level until a set age, and is the population norm from then on",
}
_LARGEST_RISE = 0.05
# The share of life that the answers must span, more so if that is a brief time; and the most that may lie before them.
_LEAST_COVERED, _LEAST_IF_BRIEF, _BRIEF_MONTHS, _MOST_BEFORE = 0.08, 0.5, 30, 0.25


@dataclass(frozen=True, eq=False)
class QualityFit:
    """`value` is (rows, months): the mean of the measure at each month's two ends. A typed utility has no survey."""

    survey: UtilitySurvey | None
    smoothed: Smoothed | None
    value: FloatArray
    description: str
    notices: Notices

    @property
    def last_month(self) -> int:
        return 0 if self.smoothed is None else int(self.smoothed.mean.shape[1]) - 1


def fit_quality(
    followup: Followup,
    survey: UtilitySurvey,
    norms: UtilityNorms,
    settings: QualitySettings,
    cut_months: float | None = None,
    ceiling: float = 1.0,
    keep: Keep = afresh,
) -> QualityFit:
    """A linked survey gives the answers of this cohort's patients only, and shares their bootstrap weights.

    The rule past the last answer never lifts the mean above `ceiling`.
    """
    survey, notices = _usable_answers(followup, survey, settings, cut_months)
    resampling, people = _resampling(followup, survey)
    followed = followup.cohort.time_months[people] if resampling is followup.resampling else None
    smoothed = smooth_survey(survey, settings, resampling, people, followed, keep)
    last = smoothed.mean.shape[1] - 1
    value = np.empty((followup.resampling.n_rows, followup.n_months))
    value[:, :last] = (smoothed.mean[:, :-1] + smoothed.mean[:, 1:]) / 2
    value[:, last:] = _after_last(followup, smoothed.late_level[:, None], last, norms, settings, ceiling)
    level_norms = np.ptp(norms.utility) == 0 and (
        settings.after_last == "ratio" or smoothed.late_level[0] <= norms.utility.min()
    )
    rule = AFTER_LAST_RULES["hold" if level_norms else settings.after_last].replace(
        "a set age", f"age {settings.hold_until_age}"
    )
    after = f"After month {last}, the last with an answer, the mean starts from {smoothed.late_level[0]:.3g} and {rule}."
    if survey.n < 50:
        notices.append(
            note(
                "quality",
                f"The survey has only {survey.n} answers; Hwang et al. (1996) tested the method from 50.",
            )
        )
    if survey.time_months.min() > 12:
        notices.append(
            note(
                "quality",
                f"The first answer is at month {survey.time_months.min():.0f}, so the earliest ones stand "
                "for the time before.",
            )
        )
    if settings.after_last == "hold-until-age" and last < followup.n_months:
        notices += _cured_by_age(followup, value[0, last:], smoothed.late_level[0], last, settings)
    all_notices = (*survey.notices, *notices, *smoothed.notices, note("quality", after))
    return QualityFit(survey, smoothed, value, f"{smoothed.description} {after}", all_notices)


def typed_quality(survival: SurvivalFit, typed: TypedUtility, reference: ReferenceUtility) -> QualityFit:
    followup = survival.followup
    n_rows, rng = followup.resampling.n_rows, followup.resampling.generator(f"utility {typed.text}")
    first = np.clip((typed.first_months or 0) - np.arange(followup.n_months), 0, 1)
    later = drawn(typed.utility, typed.se, n_rows, rng)[:, None]
    early = drawn(typed.first_utility or 0, typed.first_se, n_rows, rng)[:, None] * first
    aged = _after_last(followup, later, 0, reference.norms, QualitySettings(), 1.0)
    value = early + (aged if typed.with_age else later) * (1 - first)
    description = (
        f"Utility is typed: {typed.text}. It "
        f"{'falls with age as the norms do' if typed.with_age else 'is held for life'}."
    )
    notices = [note("quality", description)]
    if not typed.se:
        notices.append(
            note("quality", "The typed utility has no standard error, so the intervals take it as exact.")
        )
    loss = followup.reference_years_alive[0] @ reference.value - survival.years_alive[0] @ value[0]
    other = loss + survival.years_alive[0] @ (value[0] - early[0] - aged[0] * (1 - first))
    if misses_loss(loss, other):
        text = (
            f"The typed utility is held for life, while the general population's falls with age. If it falls likewise, the "
            f"undiscounted loss is {other:.1f} QALYs, not {loss:.1f}: let it fall with age (--utility-with-age)."
        )
        notices.append(warning("quality", text, abs(other - loss) / max(abs(loss), abs(other)), 120))
    return QualityFit(None, None, value, description, tuple(notices))


def _usable_answers(
    followup: Followup, survey: UtilitySurvey, settings: QualitySettings, cut_months: float | None
) -> tuple[UtilitySurvey, list[Notice]]:
    keep = np.ones(survey.n, dtype=bool)
    if survey.linked and survey.ids is not None:
        keep = followup.cohort.positions(survey.ids) >= 0
    reasons = {"lie past age 120": survey.time_months > followup.n_months}
    if cut_months is not None:
        reasons[f"lie after the cut at month {cut_months:g}"] = survey.time_months > cut_months
    if survey.linked and survey.ids is not None and followup.cohort.entry_months is not None:
        # Only those who lived on to their entry could have given these.
        entry = followup.cohort.entry[followup.cohort.positions(survey.ids)]
        reasons["were given before the patient's entry"] = survey.time_months < entry - 1
    if settings.drop_recalled:
        if survey.recalled is None:
            raise InputError(
                f"{survey.name} has no column that marks recalled answers, so they cannot be left out."
            )
        reasons["were recalled from memory"] = survey.recalled
    notices = []
    for reason, excluded in reasons.items():
        if (keep & excluded).any():
            notices.append(
                note(
                    "quality",
                    f"{survey.name}: {(keep & excluded).sum():,} answers {reason} and are left out.",
                )
            )
        keep &= ~excluded
    if not keep.any():
        raise NoAnswersError(" ".join([f"{survey.name} has no usable answer from these patients.", *notices]))
    return survey.take(np.flatnonzero(keep)), notices


class NoAnswersError(InputError):
    """Nobody in this cohort or group was surveyed."""


def _resampling(followup: Followup, survey: UtilitySurvey) -> tuple[Resampling, IntArray]:
    if survey.linked and survey.ids is not None:
        return followup.resampling, followup.cohort.positions(survey.ids)
    people = people_of(survey)
    own = Resampling.draw(
        int(people.max()) + 1, followup.resampling.n_rows - 1, (*followup.resampling.entropy, 1)
    )
    return own, people


def _after_last(
    followup: Followup,
    held: FloatArray,
    last: int,
    norms: UtilityNorms,
    settings: QualitySettings,
    ceiling: float,
) -> FloatArray:
    if settings.after_last == "hold" or last == followup.n_months:
        return held
    survivors = followup.survivor_weights(min(last, followup.join_months))

    def mean(by_age: FloatArray) -> FloatArray:
        return followup.matched.mean_by_age(survivors, by_age)[last:]

    if settings.after_last == "ratio":
        norm = mean(norms.utility)
        scale = norm / norm[0] if norm[0] > 0 else np.ones_like(norm)
        return np.minimum(held * scale, np.maximum(held, ceiling))
    older = np.broadcast_to(np.arange(MAX_AGE) >= settings.hold_until_age, norms.utility.shape).astype(float)
    if np.ptp(norms.utility) == 0:
        # One value for all ages says nothing of old age, so it cannot make the patients better.
        return held + (np.minimum(held, float(norms.utility.min())) - held) * mean(older)
    return held * (1 - mean(older)) + mean(norms.utility * older)


def _cured_by_age(
    followup: Followup, later: FloatArray, held: float, last: int, settings: QualitySettings
) -> list[Notice]:
    rise = float(later[followup.reference[0, last:-1] > 0.01].max(initial=held) - held)
    if rise <= _LARGEST_RISE:
        return []
    text = (
        f"Taking the population's norm from age {settings.hold_until_age} lifts the patients' utility from {held:.2f} "
        f"to {held + rise:.2f}, as if old age cured them. The QALE is too high: use the rule ratio (--after-last)."
    )
    return [warning("quality", text, rise / max(abs(held), 0.1), last)]


def uncovered(survey: UtilitySurvey, years_alive: FloatArray) -> Iterator[Notice]:
    """Warn if the answers span too little of the life that they are applied to. A few stray ones do not count."""
    first, last = np.quantile(survey.time_months, [0.02, 0.98], method="nearest")
    lived = np.append(0, np.cumsum(years_alive))
    before, through = np.interp([first, last + 1], np.arange(len(lived)), lived / max(lived[-1], 1e-9))
    brief = last - first < _BRIEF_MONTHS
    if through - before >= (_LEAST_IF_BRIEF if brief else _LEAST_COVERED) and before <= _MOST_BEFORE:
        return
    span = f"months {first:.0f} to {last:.0f}" if round(first) < round(last) else f"month {first:.0f}"
    yield warning(
        "quality",
        f"The answers are from {span} after onset, which holds {through - before:.0%} of the {lived[-1]:.1f} years "
        f"that they are applied to. Each 0.1 by which utility differs at other times moves the undiscounted QALE by "
        f"{0.1 * (1 - through + before) * lived[-1]:.1f} QALYs: add answers from other times.",
        LIKELY * (1 - through + before),
        last if first <= 1 else 0,
    )
