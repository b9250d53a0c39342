"""Preferences from a choice survey: each form of duration by conditional logit, compared by AIC."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from qast_core.policy.time_equivalents.duration import (
    FORM_TITLES,
    GREATEST_POWER,
    LEAST_POWER,
    Duration,
    Form,
)
from qast_core.policy.time_equivalents.logit import ChoiceSets, LogitFit, fit_logit, logit_at
from qast_core.policy.time_equivalents.preferences import NO_EPISODE, Preferences, Term, design
from qast_core.policy.time_equivalents.settings import FitSettings, Severity
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices, note, warning

_CLOSE_AIC = 2.0
_TRIAL_POWERS = (LEAST_POWER, 0.3, 0.6, 1.0, 1.7, GREATEST_POWER)


@dataclass(frozen=True, eq=False)
class EpisodeSurvey:
    """One entry an option. `state` indexes `states`, or is `NO_EPISODE` with zero days.

    `values` is (options, terms). `cost` is None where the survey has none.
    """

    sets: ChoiceSets
    states: tuple[str, ...]
    state: IntArray
    days: FloatArray
    cost: FloatArray | None
    terms: tuple[Term, ...]
    values: FloatArray


@dataclass(frozen=True, eq=False)
class SurveyFit:
    """`logit` and `preferences` are of the form in use. `fits` has each form's fit, or why there is none."""

    preferences: Preferences
    logit: LogitFit
    fits: dict[Form, LogitFit | str]

    def forms_frame(self) -> pd.DataFrame:
        """One row a form: `form`, `coefficients`, `log_likelihood`, `aic`, `aic_above_best` and `note`."""
        best = min(fit.aic for fit in self.fits.values() if isinstance(fit, LogitFit))
        rows = [
            (form, None, None, None, None, fit)
            if isinstance(fit, str)
            else (
                form,
                len(fit.names),
                fit.log_likelihood,
                fit.aic,
                fit.aic - best,
                "In use" * (fit is self.logit),
            )
            for form, fit in self.fits.items()
        ]
        return pd.DataFrame(
            rows, columns=["form", "coefficients", "log_likelihood", "aic", "aic_above_best", "note"]
        )


def fit_survey(survey: EpisodeSurvey, settings: FitSettings) -> SurveyFit:
    model = _Model(survey, settings.severity)
    fits: dict[Form, LogitFit | str] = {}
    for form in FORM_TITLES:
        try:
            fits[form] = model.fit_power() if form == "power" else model.fit(Duration(form))
        except InputError as error:
            fits[form] = str(error)
    # Rounded, so that forms which the design cannot tell apart tie, and the simpler is taken.
    aic = {form: round(fit.aic, 6) for form, fit in fits.items() if isinstance(fit, LogitFit)}
    form = min(aic, key=aic.__getitem__, default="linear") if settings.form == "best" else settings.form
    if isinstance(logit := fits[form], str):
        raise InputError(logit)
    preferences = model.preferences(form, logit)
    return SurveyFit(
        replace(preferences, notices=preferences.notices + _form_notices(form, aic)), logit, fits
    )


def _form_notices(form: Form, aic: dict[Form, float]) -> Notices:
    rival = min((other for other in aic if other != form), key=aic.__getitem__, default=None)
    if rival is None or aic[rival] > aic[form] + _CLOSE_AIC:
        return ()
    gap = aic[form] - aic[rival]
    text = (
        f"The {FORM_TITLES[rival].lower()} form fits {'better' if gap > _CLOSE_AIC else 'about as well'} (its AIC "
        f"is {abs(gap):.1f} {'lower' if gap > 0 else 'higher'}). Intervals do not allow for doubt about the form."
    )
    return (warning("quality", text) if gap > _CLOSE_AIC else note("quality", text),)


class _Model:
    """The coefficients that are estimated, and `layout`, which spreads them over the parameters."""

    def __init__(self, survey: EpisodeSurvey, severity: Severity) -> None:
        self.survey = survey
        n_states, ill = len(survey.states), survey.state != NO_EPISODE
        n_ill = np.bincount(survey.sets.case, ill)
        self.anchored = severity == "slope" or bool(((n_ill > 0) & (n_ill < survey.sets.sizes)).any())
        places: dict[str, list[int]] = {}
        if severity != "slope":
            # Without normal health on offer only differences are known, so one intercept is held at zero.
            held = None if self.anchored else self._most_chosen_state()
            places |= {f"intercept: {name}": [k] for k, name in enumerate(survey.states) if k != held}
        if severity == "intercept":
            places["slope"] = list(range(n_states, 2 * n_states))
        else:
            places |= {f"slope: {name}": [n_states + k] for k, name in enumerate(survey.states)}
        places |= {f"{term.kind}: {term.name}": [2 * n_states + k] for k, term in enumerate(survey.terms)}
        money = 2 * n_states + len(survey.terms)
        if survey.cost is not None:
            places["money"] = [money]
        self.names = tuple(places)
        self.layout = np.array([[row in rows for rows in places.values()] for row in range(money + 1)], float)

    def fit(self, duration: Duration) -> LogitFit:
        return fit_logit(self.survey.sets, self._design(duration.felt(self.survey.days)), self.names)

    def fit_power(self) -> LogitFit:
        """Maximise the profile likelihood, then take the covariance of all coefficients with the power."""
        from scipy.optimize import minimize_scalar

        def misfit(power: float) -> float:
            return -self.fit(Duration("power", power)).log_likelihood

        misfits = [misfit(power) for power in _TRIAL_POWERS]
        if np.ptp(misfits) < 1e-6:
            raise InputError(f"{self.survey.sets.name} has too few different durations to estimate a power.")
        best = int(np.argmin(misfits))
        bounds = _TRIAL_POWERS[max(best - 1, 0)], _TRIAL_POWERS[min(best + 1, len(misfits) - 1)]
        found = minimize_scalar(misfit, bounds=bounds, method="bounded", options={"xatol": 1e-5})
        duration = Duration("power", float(found.x))
        fit, names = self.fit(duration), (*self.names, "power")
        values = np.append(fit.values, duration.power)
        if not LEAST_POWER + 1e-3 < duration.power < GREATEST_POWER - 1e-3:
            text = f"The power ran to its limit, {duration.power:.2f}, and the intervals treat it as known."
            covariance = np.pad(fit.covariance, (0, 1))
            return replace(
                fit,
                names=names,
                values=values,
                covariance=covariance,
                notices=(*fit.notices, note("quality", text)),
            )
        days = self.survey.days
        by_power = (self._design(duration.by_power(days)) - self._design(np.zeros_like(days))) @ fit.values
        slopes = np.column_stack([self._design(duration.felt(days)), by_power])
        return replace(logit_at(self.survey.sets, slopes, names, np.append(fit.values, 0)), values=values)

    def preferences(self, form: Form, fit: LogitFit) -> Preferences:
        survey = self.survey
        layout = np.pad(self.layout, ((0, 1), (0, int(form == "power"))))
        layout[-1, -1] = form == "power"
        parameters = layout @ fit.values
        days = {name: survey.days[survey.state == k] for k, name in enumerate(survey.states)}
        notices = fit.notices
        if not self.anchored:
            notices += (
                note(
                    "quality",
                    "No choice set offers normal health, so only differences between the states are known. Time "
                    "equivalents do not need more. The curves and the QALY line take the intercept of "
                    f"'{survey.states[self._most_chosen_state()]}' as zero.",
                ),
            )
        return Preferences(
            Duration(form, float(parameters[-1])),
            survey.states,
            survey.terms,
            parameters,
            layout @ fit.covariance @ layout.T,
            {name: (float(seen.min()), float(seen.max())) for name, seen in days.items()},
            self.anchored,
            notices,
        )

    def _most_chosen_state(self) -> int:
        survey = self.survey
        return int(
            np.argmax([survey.sets.chosen[survey.state == k].mean() for k in range(len(survey.states))])
        )

    def _design(self, felt: FloatArray) -> FloatArray:
        survey = self.survey
        cost = np.zeros_like(felt) if survey.cost is None else survey.cost
        every = design(len(survey.states), survey.terms, survey.state, felt, survey.values, cost)
        return np.asarray(every @ self.layout, float)
