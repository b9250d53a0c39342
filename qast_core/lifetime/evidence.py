"""The evidence for an extrapolation on the user's own data: other methods, the backtest and the verdict."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from qast_core.lifetime.study import Study
from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Noticed, Notices, notices_json
from qast_core.survival.backtest import NO_BOOTSTRAP, Backtest, Prediction, prepare_backtest
from qast_core.survival.methods import METHODS
from qast_core.survival.settings import MethodSettings
from qast_core.survival.tail import FitError
from qast_core.survival.verdict import Verdict, judge

_FEWEST_REPLICATES = 200
_KNOTS = (3, 4, 5, 6, 7)
_SKIPPED_SHARES = (0.0, 0.1, 0.25, 0.5)


@dataclass(frozen=True, eq=False)
class Alternative:
    """The point estimate under one method's settings, or why it failed."""

    settings: MethodSettings
    survival: FloatArray | None = None
    life_expectancy: float | None = None
    aic: float | None = None
    bic: float | None = None
    failure: str | None = None


@dataclass(frozen=True, eq=False)
class Evidence(Noticed):
    """Every method fitted to all follow-up, and each one's backtest, which is None if follow-up is too short."""

    group: str | None
    verdict: Verdict
    alternatives: dict[str, Alternative]
    backtest: Backtest | None
    predictions: dict[str, Prediction]
    notices: Notices

    def to_dict(self) -> dict[str, Any]:
        """As `qast backtest --json` prints it."""
        test = self.backtest
        return {
            "group": self.group,
            "verdict": self.verdict.level,
            "reasons": list(self.verdict.reasons),
            "cut_months": test and test.cut_months,
            "horizon_months": test and test.horizon_months,
            "observed_years": test and test.observed_years.value,
            "observed_se": test and test.observed_years.se,
            "methods": self._rows(),
            **notices_json(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        """One row a method. `relative_error` is the backtest's, as a proportion."""
        return pd.DataFrame(self._rows())

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {
                "method": name,
                "life_expectancy": fit.life_expectancy,
                "aic": fit.aic,
                "bic": fit.bic,
                "predicted_years": prediction.years,
                "relative_error": prediction.error,
                "failure": fit.failure or (prediction.failure and f"In the backtest: {prediction.failure}"),
            }
            for name, fit in self.alternatives.items()
            for prediction in [self.predictions.get(name, Prediction())]
        ]


def methods_table(evidence: Evidence) -> pd.DataFrame:
    """For reading."""
    frame = evidence.to_frame()
    return pd.DataFrame(
        {
            "Method": [METHODS[name].title for name in frame["method"]],
            "Life expectancy (years)": frame["life_expectancy"].astype(float).round(2),
            "Backtest error (%)": (100 * frame["relative_error"].astype(float)).round(1),
            "AIC": frame["aic"].astype(float).round(1),
            "BIC": frame["bic"].astype(float).round(1),
            "Note": frame["failure"].fillna(""),
        }
    )


def predictions_table(predictions: Mapping[str, Prediction]) -> pd.DataFrame:
    """For reading."""
    return pd.DataFrame(
        {
            "Method": METHODS[name].title,
            "Predicted time alive (years)": prediction.years and round(prediction.years, 2),
            "Error (%)": prediction.error and round(100 * prediction.error, 1),
            "Note": prediction.failure or "",
        }
        for name, prediction in predictions.items()
    )


def spread_sentence(subject: str, alternatives: Iterable[Alternative]) -> str:
    years = [one.life_expectancy for one in alternatives if one.life_expectancy is not None]
    return f"{subject} give life expectancies from {min(years):.1f} to {max(years):.1f} years, undiscounted."


def gather_evidence(
    study: Study,
    cut_months: int | None = None,
    horizon_months: int | None = None,
    progress: Callable[[Iterable[str]], Iterable[str]] = iter,
) -> Evidence:
    """A method that fails is reported, and the others go on. `progress` may wrap the methods' names."""
    chosen = cut_months is not None or horizon_months is not None
    test = backtest(study, cut_months, horizon_months) if chosen else _usual_backtest(study)
    alternatives, predictions = {}, {}
    for name in progress(METHODS):
        method = study.survival.method.replace(name=name)
        alternatives[name] = alternative(study, method)
        if test is not None:
            predictions[name] = predict(study, test, method)
    notices = (*study.cohort.notices, *study.survival_fit(study.followup()).notices)
    return Evidence(study.group, verdict(study), alternatives, test, predictions, notices)


def verdict(study: Study) -> Verdict:
    """On the chosen method. It always uses the usual backtest, so that moving the cut cannot improve it."""
    test = _usual_backtest(study)
    prediction = None if test is None else predict(study, test, study.survival.method)
    possible = replace(
        study,
        survival=study.survival.replace(method=study.survival.method.replace(name="auto")),
        bootstrap=study.bootstrap.replace(replicates=max(study.bootstrap.replicates, _FEWEST_REPLICATES)),
    )
    return judge(
        study.survival_fit(study.followup()), possible.survival_fit(possible.followup()), test, prediction
    )


def backtest(study: Study, cut_months: int | None = None, horizon_months: int | None = None) -> Backtest:
    return study.stage(
        "backtest",
        (cut_months, horizon_months),
        lambda: prepare_backtest(
            study.followup(), study.life_table, study.survival.observation, cut_months, horizon_months
        ),
    )


def predict(study: Study, test: Backtest, method: MethodSettings) -> Prediction:
    if method.skip_months is not None:
        # The backtest has less follow-up, so it skips the same share of it and not the same months.
        method = method.replace(
            skip_months=method.skip_months * test.cut_months // study.followup().join_months
        )
    return study.stage(
        "prediction", (test.cut_months, test.horizon_months, method), lambda: test.predict(method)
    )


def alternative(study: Study, method: MethodSettings) -> Alternative:
    def compute() -> Alternative:
        point = replace(study, bootstrap=NO_BOOTSTRAP, survival=study.survival.replace(method=method))
        try:
            fit = point.survival_fit(point.followup())
        except FitError as error:
            return Alternative(method, failure=str(error))
        return Alternative(method, fit.survival[0], float(fit.years_alive.sum()), fit.tail.aic, fit.tail.bic)

    return study.stage("alternative", (method,), compute)


def rolling_spread(study: Study) -> list[Alternative]:
    """The rolling method under the settings that its paper leaves open: the knots, and the months skipped."""
    join = study.followup().join_months
    skips = sorted({int(join * share) for share in _SKIPPED_SHARES})
    fits = (
        alternative(study, MethodSettings(name="rolling", knots=knots, skip_months=skip))
        for skip in skips
        for knots in _KNOTS
    )
    return [fit for fit in fits if fit.failure is None]


def _usual_backtest(study: Study) -> Backtest | None:
    study.followup()
    try:
        return backtest(study)
    except InputError:
        return None
