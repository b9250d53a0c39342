"""Choice surveys from Python."""

from collections.abc import Mapping, Sequence

from qast_core.api.sources import Options, TableLike, as_options, as_source
from qast_core.inputs.policy.time_equivalents.choices import read_choices, read_episode_survey
from qast_core.inputs.report import quoted
from qast_core.policy.time_equivalents.estimation import fit_survey
from qast_core.policy.time_equivalents.logit import LogitFit, fit_logit
from qast_core.policy.time_equivalents.result import TimeEquivalents, compare
from qast_core.policy.time_equivalents.settings import Comparison, FitSettings
from qast_core.records.errors import InputError


def fit_choices(
    survey: TableLike, *, attributes: str | Sequence[str], cluster: str | None = None, options: Options = None
) -> LogitFit:
    """Conditional logit on a table with a row for each option, and the columns `case` and `chosen`.

    `attributes` and `cluster` name columns; one of words gets a coefficient for each level but the first.
    `options` says how to read the table.
    """
    choices = read_choices(as_source(survey), _listed(attributes), cluster, as_options(options)).record
    return fit_logit(choices.sets, choices.attributes, choices.names)


def estimate_time_equivalents(
    survey: TableLike,
    *,
    reference: str,
    days: float = 5.0,
    form: str = "best",
    severity: str = "both",
    attributes: str | Sequence[str] = (),
    characteristics: str | Sequence[str] = (),
    cluster: str | None = None,
    qaly_weights: Mapping[str, float] | None = None,
    values: Mapping[str, float] | None = None,
    money_per_qaly: float | None = None,
    options: Options = None,
) -> TimeEquivalents:
    """Each state's time equivalent and willingness to pay, against `days` of the `reference` state.

    The table is as for `fit_choices`, with `state`, `days` and perhaps `cost`. `form` is "linear", "log",
    "power" or "best" by AIC. `severity` says what differs between states: "intercept", "slope" or "both".
    Columns in `attributes` add to utility, and those in `characteristics` to the slope; `values` sets them
    for the results. `qaly_weights`, by state, bring the ordinary QALY in for comparison, and `money_per_qaly`
    scales its line.
    """
    settings = FitSettings.of(form=form, severity=severity)
    asked = Comparison.of(
        reference=reference, reference_days=days, values=values or {}, money_per_qaly=money_per_qaly
    )
    read = read_episode_survey(
        as_source(survey), as_options(options), _listed(attributes), _listed(characteristics), cluster
    )
    fit = fit_survey(read.record, settings)
    model = fit.preferences
    terms = [term.name for term in model.terms]
    if unknown := [name for name in asked.values if name not in terms]:
        raise InputError(
            f"{quoted(unknown)} is not in the model. Values can be set for: {quoted(terms) or 'none'}."
        )
    weights = {model.state_named(state): weight for state, weight in (qaly_weights or {}).items()}
    return compare(model, asked.replace(qaly_weights=weights), fit)


def _listed(names: str | Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
