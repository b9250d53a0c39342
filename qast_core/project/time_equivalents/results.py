"""The time equivalents of a project, for the page and the report."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from qast_core.inputs.policy.time_equivalents.choices import read_episode_survey
from qast_core.inputs.table import Loaded
from qast_core.policy.time_equivalents.duration import LONGEST_DAYS
from qast_core.policy.time_equivalents.estimation import EpisodeSurvey, SurveyFit, fit_survey
from qast_core.policy.time_equivalents.pair import Pair, pair
from qast_core.policy.time_equivalents.preferences import Preferences
from qast_core.policy.time_equivalents.result import TimeEquivalents, compare
from qast_core.policy.time_equivalents.settings import Comparison, FitSettings
from qast_core.project.analysis import Analysis
from qast_core.project.examples import sample
from qast_core.project.time_equivalents.spec import (
    EXAMPLE_CURRENCY,
    SurveySpec,
    TimeEquivalentsSpec,
    example_model,
)
from qast_core.records.notices import Notices, distinct, note

SAMPLE_SURVEY = "synthetic_choices.csv"
_USUAL_LONGEST_DAYS = 15.0
_UNANCHORED = (
    "The paper's table gives only differences from the reference. The WTP to avoid an episode and the QALY line "
    "also assume that the reference's intercept is 0, so they only illustrate."
)


@dataclass(frozen=True, eq=False)
class Findings:
    result: TimeEquivalents
    pair: Pair
    currency: str
    is_example: bool

    @property
    def notices(self) -> Notices:
        # The pair's come first, since a duration that is only a note in the table is a warning in the headline.
        unanchored = [note("quality", _UNANCHORED)] * self.is_example
        return distinct([*self.pair.extrapolations, *unanchored, *self.result.notices])


@cache
def sample_survey() -> SurveySpec:
    """The synthetic survey, with the model that it was drawn from."""
    return SurveySpec(
        table=sample(SAMPLE_SURVEY),
        attributes=("injection",),
        characteristics=("age",),
        cluster=True,
        fit=FitSettings(form="log", severity="intercept"),
        currency=EXAMPLE_CURRENCY,
    )


def whose(spec: TimeEquivalentsSpec) -> str:
    """Where the coefficients in use come from."""
    if survey := spec.survey_in_use:
        if survey.table.upload.blob == sample_survey().table.upload.blob:
            return "Estimated from a synthetic choice survey: these respondents do not exist."
        return f"Estimated from your choice survey, {survey.table.upload.name}."
    if spec.typed == example_model():
        return (
            "Worked example: acute respiratory illness, calibrated to Table 1 of 'General Time Equivalents' "
            "(from Johnson et al. 2000). These are not the study's own coefficients, which the paper does not print."
        )
    return "Your typed coefficients."


def read_survey(survey: SurveySpec) -> Loaded[EpisodeSurvey]:
    table = survey.table
    return read_episode_survey(
        table.upload, table.options, survey.attributes, survey.characteristics, survey.cluster
    )


def survey_fit(analysis: Analysis, survey: SurveySpec) -> SurveyFit:
    key = ("choice survey", survey.replace(currency=""))
    return analysis.memo.get(key, lambda: fit_survey(read_survey(survey).record, survey.fit))


def preferences(analysis: Analysis) -> Preferences:
    spec = analysis.project.time_equivalents
    survey = spec.survey_in_use
    return survey_fit(analysis, survey).preferences if survey else spec.typed.preferences()


def comparison(analysis: Analysis) -> Comparison:
    """The stored comparison, with the defaults in place of states that the coefficients in use do not have."""
    asked = analysis.project.time_equivalents.comparison
    states = preferences(analysis).mildest_first(asked.reference_days)
    reference = asked.reference if asked.reference in states else states[0]
    other = next((state for state in states if state != reference), reference)
    return asked.replace(reference=reference, state=asked.state if asked.state in states else other)


def slider_days(model: Preferences) -> tuple[float, float]:
    """A round step, and the longest duration on offer: about twice the longest surveyed."""
    longest = min(2 * (model.longest_surveyed_days or _USUAL_LONGEST_DAYS), LONGEST_DAYS)
    size = 10.0 ** math.floor(math.log10(longest / 30))
    step = round(max(size * part for part in (1, 2, 5) if size * part <= longest / 30 * (1 + 1e-9)), 12)
    return step, round(step * math.floor(longest / step + 1e-9), 12)


def with_survey(analysis: Analysis, survey: SurveySpec) -> TimeEquivalentsSpec:
    """Use this survey. Durations that it did not ask about give way to the middle of those that it did."""
    spec = analysis.project.time_equivalents
    days = read_survey(survey).record.days
    days = days[days > 0]
    moved = {
        field: float(np.quantile(days, part, method="lower"))
        for field, part in (("reference_days", 0.5), ("episode_days", 0.25))
        if not days.min() <= getattr(spec.comparison, field) <= days.max()
    }
    return spec.replace(source="survey", survey=survey, comparison=spec.comparison.replace(**moved))


def findings(analysis: Analysis) -> Findings:
    """Not cached: it is quick, and a slider would crowd the fits out of the cache."""
    spec, asked = analysis.project.time_equivalents, comparison(analysis)
    survey = spec.survey_in_use
    result = compare(preferences(analysis), asked, survey_fit(analysis, survey) if survey else None)
    is_example = survey is None and spec.typed == example_model()
    return Findings(result, pair(result, asked.state, asked.episode_days), spec.currency_in_use, is_example)
