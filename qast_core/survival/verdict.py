"""How far an extrapolation can be trusted, in plain words."""

from dataclasses import dataclass

from qast_core.records.notices import warnings_in
from qast_core.survival.backtest import Backtest, Prediction
from qast_core.survival.fit import SurvivalFit
from qast_core.survival.tail import misses_loss

WELL_SUPPORTED, UNCERTAIN, TOO_LITTLE = "well supported", "uncertain", "too little follow-up"
_LEVELS = (WELL_SUPPORTED, UNCERTAIN, TOO_LITTLE)
_MOST_CHANCE = 0.2


@dataclass(frozen=True)
class Verdict:
    """The worst finding sets the level, and `reasons` lists every finding, the worst first."""

    level: str
    reasons: tuple[str, ...]


def judge(
    fit: SurvivalFit, possible: SurvivalFit, backtest: Backtest | None, prediction: Prediction | None
) -> Verdict:
    """`possible` is a fit whose replicates hold doubt about the model.

    The limits of five years, 75% censoring and 5% backtest error are Wang et al.'s (2024); the rest are ours.
    """
    followup, share = fit.followup, fit.extrapolated_share()
    cohort, years = followup.cohort, followup.join_months / 12
    if cohort.ratio:
        return Verdict(
            UNCERTAIN,
            ("There is no follow-up to test it on: the whole lifetime rests on the mortality ratio.",),
        )
    censored = 1 - cohort.deaths / cohort.n
    findings = [
        _loss_finding(fit, possible),
        (0, f"{share:.0%} of life expectancy lies beyond the observed curve."),
    ]
    findings += [(1, doubt.text) for doubt in warnings_in(fit.tail.notices)]
    if cohort.n < 30:
        findings.append((1, f"There are only {cohort.n} patients."))
    # When nearly all of life was observed, a weak extrapolation cannot do much harm.
    if share > 0.1:
        advice = "; five or more are advised." if years < 5 else "."
        findings.append(
            (2 if years < 2 else int(years < 5), f"The observed curve covers {years:.1f} years{advice}")
        )
        if cohort.deaths < 10 and cohort.counted:
            findings.append((2, f"Only {cohort.deaths} deaths were seen."))
        advice = "; above 75%, extrapolation is unreliable." if censored > 0.75 else "."
        findings.append(
            (int(censored > 0.75), f"{censored:.0%} of patients were alive when last seen{advice}")
        )
        findings.append(_backtest_finding(backtest, prediction))
    findings.sort(key=lambda finding: -finding[0])
    return Verdict(_LEVELS[findings[0][0]], tuple(reason for _, reason in findings))


def _loss_finding(fit: SurvivalFit, possible: SurvivalFit) -> tuple[int, str]:
    if not fit.followup.cohort.counted:
        return 1, "The number of patients is unknown, so the chance of a wrong loss cannot be judged."
    loss = float(fit.loss_years[0])
    chance = float(misses_loss(loss, possible.loss_years[1:]).mean())
    odds = "under 1%" if chance < 0.01 else f"about {chance:.0%}"
    text = f"The chance that the loss of life expectancy is badly wrong is {odds}. "
    text += "Badly means by over 20%, and by at least half a year."
    return int(chance > _MOST_CHANCE), text


def _backtest_finding(backtest: Backtest | None, prediction: Prediction | None) -> tuple[int, str]:
    if backtest is None or prediction is None:
        return 1, "Follow-up is too short for a backtest."
    if prediction.error is None:
        return 1, backtest.outcome(prediction)
    poor = abs(prediction.error) > 0.05
    return int(poor), backtest.outcome(prediction) + (
        " Under 5% is expected." if poor else " A pass says little about a lifetime."
    )
