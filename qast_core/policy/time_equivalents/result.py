"""Every state against the reference: QALYs, S-QALYs and willingness to pay."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from qast_core.policy.time_equivalents.duration import days_text
from qast_core.policy.time_equivalents.equivalents import (
    NoEquivalentError,
    pay_per_s_qaly_day,
    time_equivalent,
    willingness_to_pay,
)
from qast_core.policy.time_equivalents.estimation import SurveyFit
from qast_core.policy.time_equivalents.intervals import divided
from qast_core.policy.time_equivalents.preferences import Curve, Preferences
from qast_core.policy.time_equivalents.qaly_line import QalyLine, matched_day_value, qaly_line
from qast_core.policy.time_equivalents.settings import Comparison
from qast_core.records.estimate import Estimate
from qast_core.records.notices import ABSURD, Notice, Noticed, Notices, note, notices_json, warning
from qast_core.records.units import DAYS_PER_YEAR

MEASURES = (
    "qaly_days",
    "s_qaly_days",
    "weight",
    "wtp",
    "wtp_per_qaly_day",
    "wtp_per_s_qaly_day",
    "wtp_to_avoid",
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """The reference duration spent in one state. A figure is None where the inputs do not give it.

    `s_qaly_days` is the time equivalent, and `weight` its share of the reference duration. `wtp` is the
    willingness to pay for the reference state instead, and `wtp_to_avoid` that for normal health.
    """

    curve: Curve
    qaly_days: Estimate | None
    s_qaly_days: Estimate | None
    weight: Estimate | None
    wtp: Estimate | None
    wtp_per_qaly_day: Estimate | None
    wtp_per_s_qaly_day: Estimate | None
    wtp_to_avoid: Estimate | None
    qaly_line: QalyLine | None
    why_no_equivalent: str

    @property
    def state(self) -> str:
        return self.curve.state


@dataclass(frozen=True, eq=False)
class TimeEquivalents(Noticed):
    """`outcomes` are by state, the mildest first. `fit` is None for typed coefficients.

    `day_value` is the utility of one QALY day, which scales the QALY lines. It is `priced` by the user,
    or else matched to the curves.
    """

    reference: Curve
    reference_days: float
    outcomes: dict[str, Outcome]
    day_value: float | None
    priced: bool
    fit: SurveyFit | None
    notices: Notices

    def to_frame(self) -> pd.DataFrame:
        """One row for each `state` and `measure` that it has, with `value`, `se`, `low` and `high`."""
        rows = [
            {"state": state, "measure": measure, **asdict(estimate)}
            for state, outcome in self.outcomes.items()
            for measure in MEASURES
            if (estimate := getattr(outcome, measure))
        ]
        return pd.DataFrame(rows, columns=["state", "measure", "value", "se", "low", "high"])

    def to_dict(self) -> dict[str, Any]:
        """As `qast choices --reference STATE --json` prints it."""
        fitted: dict[str, Any] = {}
        if self.fit:
            aic = {form: None if isinstance(fit, str) else fit.aic for form, fit in self.fit.fits.items()}
            fitted = {**self.fit.logit.to_dict(), "aic_by_form": aic}
        states = [
            {
                "state": state,
                **{name: (found := getattr(outcome, name)) and asdict(found) for name in MEASURES},
                "qaly_crossing_days": outcome.qaly_line and list(outcome.qaly_line.crossing_days),
                "qaly_verdicts": outcome.qaly_line and list(outcome.qaly_line.verdicts),
            }
            for state, outcome in self.outcomes.items()
        ]
        return {
            **fitted,
            "form": self.reference.preferences.duration.form,
            "reference": self.reference.state,
            "reference_days": self.reference_days,
            "states": states,
            **notices_json(self.notices),
        }


def compare(model: Preferences, asked: Comparison, fit: SurveyFit | None = None) -> TimeEquivalents:
    days, weights = asked.reference_days, asked.qaly_weights
    curves = [model.curve(state, asked.values) for state in model.mildest_first(days)]
    attributes = {term.name for term in model.terms if term.kind == "attribute"}
    own_values = {name: value for name, value in asked.reference_values.items() if name in attributes}
    reference = model.curve(asked.reference or curves[0].state, asked.values | own_values)
    day_value: float | None
    priced = asked.money_per_qaly is not None and model.money > 0
    if asked.money_per_qaly and priced:
        day_value = asked.money_per_qaly * model.money / DAYS_PER_YEAR
    else:
        day_value = matched_day_value(((c, weights[c.state]) for c in curves if c.state in weights), days)
    outcomes = {curve.state: _outcome(curve, reference, asked, day_value) for curve in curves}
    notices = (*model.notices, *_notices(reference, list(outcomes.values()), asked))
    return TimeEquivalents(reference, days, outcomes, day_value, priced, fit, tuple(dict.fromkeys(notices)))


def outside_survey(curve: Curve, days: float) -> Iterator[Notice]:
    """A notice, if nobody was asked about so short or so long an episode of this state."""
    shortest, longest = curve.preferences.surveyed_days.get(curve.state, (days, days))
    if not shortest * (1 - 1e-9) <= days <= longest * (1 + 1e-9):
        yield note(
            "quality",
            f"{days_text(days)} of '{curve.state}' is outside the durations surveyed ({shortest:.3g} to "
            f"{days_text(longest)}), so its value is an extrapolation.",
        )


def _outcome(curve: Curve, reference: Curve, asked: Comparison, day_value: float | None) -> Outcome:
    days, weight = asked.reference_days, asked.qaly_weights.get(curve.state)
    try:
        equivalent, why_none = time_equivalent(curve, reference, days), ""
    except NoEquivalentError as error:
        equivalent, why_none = None, str(error)
    wtp = willingness_to_pay(curve, reference, days)
    qaly_days_lost = 0.0 if weight is None else (asked.qaly_weights.get(reference.state, 1.0) - weight) * days
    return Outcome(
        curve=curve,
        qaly_days=None if weight is None else Estimate(weight * days),
        s_qaly_days=equivalent,
        weight=equivalent and divided(equivalent, days),
        wtp=wtp,
        # Where the QALY weights and the preferences rank two states oppositely, the ratio means nothing.
        wtp_per_qaly_day=divided(wtp, qaly_days_lost) if wtp and wtp.value * qaly_days_lost > 0 else None,
        wtp_per_s_qaly_day=equivalent and pay_per_s_qaly_day(curve, reference, days, equivalent.value),
        wtp_to_avoid=willingness_to_pay(curve, None, days) if curve.preferences.anchored else None,
        qaly_line=None if weight is None or day_value is None else qaly_line(curve, weight, day_value),
        why_no_equivalent=why_none,
    )


def _notices(reference: Curve, outcomes: list[Outcome], asked: Comparison) -> Iterator[Notice]:
    model, days = reference.preferences, asked.reference_days
    if model.money < 0:
        yield warning(
            "quality",
            "Dearer options were chosen more often, other things equal, so there is no willingness to pay. "
            "Check that the cost column holds what the respondent pays, as a positive amount.",
            ABSURD,
        )
    if reference.slope <= 0:
        yield warning(
            "quality",
            f"Longer episodes of the reference, '{reference.state}', are no worse: choose another reference.",
            ABSURD,
        )
    if reference.state not in asked.qaly_weights and any(outcome.wtp_per_qaly_day for outcome in outcomes):
        yield note(
            "quality",
            f"The reference, '{reference.state}', has no QALY weight. QALY days lost count from a weight of 1.",
        )
    for outcome in outcomes:
        yield from outside_survey(outcome.curve, days)
        if outcome.s_qaly_days is None:
            yield note("quality", outcome.why_no_equivalent)
        else:
            yield from outside_survey(outcome.curve, outcome.s_qaly_days.value)
        if outcome.curve.utility(days) > 0 and model.anchored:
            yield warning(
                "quality",
                f"The coefficients rate {days_text(days)} of '{outcome.state}' above normal health. Check their signs.",
                ABSURD,
            )
        if (
            outcome.wtp
            and outcome.qaly_days
            and not outcome.wtp_per_qaly_day
            and outcome.state != reference.state
        ):
            yield note(
                "quality",
                f"The QALY weights and the preferences do not rank '{outcome.state}' against the reference alike, "
                "so it has no willingness to pay for a QALY day.",
            )
        figures = (outcome.s_qaly_days, outcome.wtp, outcome.wtp_per_s_qaly_day)
        if (
            model.covariance.any()
            and outcome.state != reference.state
            and any(f and f.low is None for f in figures)
        ):
            yield note(
                "quality",
                f"A figure for '{outcome.state}' has no interval because the survey puts no bound on it: the "
                "effect of cost, of duration or of the state itself may be zero.",
            )
