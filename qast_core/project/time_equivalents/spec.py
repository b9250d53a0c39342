"""The settings of the time equivalents page. It opens on Table 1 of "General Time Equivalents"."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from qast_core.inputs.source import StoredTable
from qast_core.policy.renaming import renamings
from qast_core.policy.time_equivalents.settings import (
    MAX_TERMS,
    Comparison,
    FitSettings,
    TypedModel,
    TypedState,
)
from qast_core.records.stored import Stored

EXAMPLE_REFERENCE = "Stuffy nose, no limits"
EXAMPLE_CURRENCY = "CAN$"
# Each outcome's QALY days out of five, and the willingness to pay for the reference instead.
TABLE_1 = {
    "Cold, some limits": (3.85, 30.0),
    "Cold, housebound": (2.93, 189.0),
    "Cough and fever, housebound": (2.49, 368.0),
    "Cough and fever, in hospital": (2.35, 542.0),
}
# The paper prints no coefficients. With utility in dollars, this one slope gives all four of its S-QALYs.
CALIBRATED_SLOPE = 333.0


def example_model() -> TypedModel:
    intercepts = {EXAMPLE_REFERENCE: 0.0} | {name: -pay for name, (_, pay) in TABLE_1.items()}
    states = tuple(
        TypedState(name=name, intercept=a, slope=CALIBRATED_SLOPE) for name, a in intercepts.items()
    )
    return TypedModel(form="log", states=states, money=1.0, shortest_days=1.0, longest_days=10.0)


def _example_comparison() -> Comparison:
    weights = {name: round(days / 5, 3) for name, (days, _) in TABLE_1.items()}
    return Comparison(reference=EXAMPLE_REFERENCE, state="Cold, housebound", qaly_weights=weights)


class SurveySpec(Stored):
    """A choice survey and its model. `attributes` and `characteristics` are headers."""

    table: StoredTable
    attributes: tuple[str, ...] = Field((), max_length=MAX_TERMS)
    characteristics: tuple[str, ...] = Field((), max_length=MAX_TERMS)
    cluster: bool = False
    fit: FitSettings = Field(default_factory=FitSettings)
    currency: str = Field("", max_length=20)


class TimeEquivalentsSpec(Stored):
    """`source` says which coefficients are in use; the others are kept. `currency` is that of the typed ones."""

    source: Literal["typed", "survey"] = "typed"
    typed: TypedModel = Field(default_factory=example_model)
    currency: str = Field(EXAMPLE_CURRENCY, max_length=20)
    survey: SurveySpec | None = None
    comparison: Comparison = Field(default_factory=_example_comparison)

    @model_validator(mode="after")
    def _has_its_source(self) -> Self:
        if self.source == "survey" and self.survey is None:
            raise ValueError("there is no choice survey to estimate from")
        return self

    @property
    def survey_in_use(self) -> SurveySpec | None:
        return self.survey if self.source == "survey" else None

    @property
    def currency_in_use(self) -> str:
        return (self.survey_in_use or self).currency

    def with_states(self, states: Sequence[dict[str, Any]]) -> Self:
        """New typed states. A renamed one keeps its QALY weight and its place in the comparison."""
        typed, asked = self.typed.replace(states=states), self.comparison
        names = renamings(*([state.name for state in model.states] for model in (self.typed, typed)))
        kept = {names[name]: weight for name, weight in asked.qaly_weights.items() if name in names}
        comparison = asked.replace(
            reference=names.get(asked.reference or ""),
            state=names.get(asked.state or ""),
            qaly_weights=asked.qaly_weights | kept,
        )
        return self.replace(typed=typed, comparison=comparison)

    def with_example(self) -> Self:
        """The worked example again. A survey is kept."""
        return self.of(survey=self.survey)
