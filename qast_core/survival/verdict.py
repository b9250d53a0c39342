"""How far an extrapolation can be trusted, in plain words."""

from dataclasses import dataclass

from qast_core.records.estimate import Estimate
from qast_core.records.notices import warnings_in
from qast_core.survival.backtest import Backtest, Prediction
from qast_core.survival.fit import SurvivalFit

WELL_SUPPORTED, UNCERTAIN, TOO_LITTLE = "well supported", "uncertain", "too little follow-up"
_LEVELS = (WELL_SUPPORTED, UNCERTAIN, TOO_LITTLE)


@dataclass(frozen=True)
class Verdict:
    """The worst finding sets the level, and `reasons` lists every finding, the worst first."""

    level: str
    reasons: tuple[str, ...]


def judge(fit: SurvivalFit, backtest: Backtest | None, prediction: Prediction | None) -> Verdict:
    """The limits of five years, 75% censoring and 5% backtest error are Wang et al.'s (2024); the rest are ours."""
    followup, share = fit.followup, fit.extrapolated_share()
    cohort, years = followup.cohort, followup.join_months / 12
    censored = 1 - cohort.deaths / cohort.n
    findings = [(int(share > 0.6), f"{share:.0%} of life expectancy lies beyond the observed curve.")]
    findings += [(1, doubt.text) for doubt in warnings_in(fit.tail.notices)]
    if cohort.n < 30:
        findings.append((1, f"There are only {cohort.n} patients."))
    life_expectancy = Estimate.from_replicates(fit.years_alive.sum(axis=1))
    if life_expectancy.low is not None and life_expectancy.high is not None and life_expectancy.value > 0:
        reach = (life_expectancy.high - life_expectancy.low) / 2 / life_expectancy.value
        findings.append(
            (int(reach > 0.15), f"The 95% interval reaches about {reach:.0%} to each side of the estimate.")
        )
    # When nearly all of life was observed, a weak extrapolation cannot do much harm.
    if share > 0.1:
        advice = "; five or more are advised." if years < 5 else "."
        findings.append(
            (2 if years < 2 else int(years < 5), f"The observed curve covers {years:.1f} years{advice}")
        )
        if cohort.deaths < 10:
            findings.append((2, f"Only {cohort.deaths} deaths were seen."))
        advice = "; above 75%, extrapolation is unreliable." if censored > 0.75 else "."
        findings.append(
            (int(censored > 0.75), f"{censored:.0%} of patients were alive when last seen{advice}")
        )
        findings.append(_backtest_finding(backtest, prediction))
    findings.sort(key=lambda finding: -finding[0])
    return Verdict(_LEVELS[findings[0][0]], tuple(reason for _, reason in findings))


def _backtest_finding(backtest: Backtest | None, prediction: Prediction | None) -> tuple[int, str]:
    if backtest is None or prediction is None:
        return 1, "Follow-up is too short for a backtest."
    if prediction.error is None:
        return 1, backtest.outcome(prediction)
    poor = abs(prediction.error) > 0.05
    return int(poor), backtest.outcome(prediction) + (" Under 5% is expected." if poor else "")
