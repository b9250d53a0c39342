"""One state beside the reference, read both ways."""

from dataclasses import dataclass

from qast_core.policy.time_equivalents.duration import days_text
from qast_core.policy.time_equivalents.equivalents import NoEquivalentError, time_equivalent
from qast_core.policy.time_equivalents.preferences import Curve
from qast_core.policy.time_equivalents.result import Outcome, TimeEquivalents, outside_survey
from qast_core.records.estimate import Estimate
from qast_core.records.notices import Notices, distinct, warning


@dataclass(frozen=True, eq=False)
class Pair:
    """`outcome` matches the state to the reference duration; `in_reference_days` does the reverse for an episode."""

    reference: Curve
    reference_days: float
    outcome: Outcome
    episode_days: float
    in_reference_days: Estimate | None
    why_no_reverse: str

    @property
    def sentence(self) -> str:
        equivalent = self.outcome.s_qaly_days
        if equivalent is None:
            return self.outcome.why_no_equivalent
        return _as_bad_as(self.outcome.curve, equivalent.value, self.reference, self.reference_days)

    @property
    def reverse_sentence(self) -> str:
        if self.in_reference_days is None:
            return self.why_no_reverse
        return _as_bad_as(self.outcome.curve, self.episode_days, self.reference, self.in_reference_days.value)

    @property
    def matches(self) -> list[tuple[float, float]]:
        """The durations of the state and of the reference that are equally bad."""
        forward, reverse = self.outcome.s_qaly_days, self.in_reference_days
        found = [(forward.value, self.reference_days)] if forward else []
        return found + ([(self.episode_days, reverse.value)] if reverse else [])

    @property
    def extrapolations(self) -> Notices:
        """A warning for each duration in `matches` that was not surveyed."""
        curves = (self.outcome.curve, self.reference)
        spans = [span for match in self.matches for span in zip(curves, match, strict=True)]
        return distinct(warning("quality", text) for span in spans for text in outside_survey(*span))


def pair(result: TimeEquivalents, state: str | None, episode_days: float) -> Pair:
    """Without a `state`, the mildest that is not the reference."""
    reference = result.reference
    state = state or next((name for name in result.outcomes if name != reference.state), reference.state)
    outcome = result.outcomes[reference.preferences.state_named(state)]
    try:
        reverse, why_none = time_equivalent(reference, outcome.curve, episode_days), ""
    except NoEquivalentError as error:
        reverse, why_none = None, str(error)
    return Pair(reference, result.reference_days, outcome, episode_days, reverse, why_none)


def _as_bad_as(curve: Curve, days: float, reference: Curve, reference_days: float) -> str:
    return f"{days_text(days)} of '{curve.state}' is as bad as {days_text(reference_days)} of '{reference.state}'."
