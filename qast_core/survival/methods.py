"""The registry of extrapolators."""

from qast_core.records.errors import InputError
from qast_core.survival import life_table_only, logit, parametric, relative
from qast_core.survival.auto.extrapolation import auto
from qast_core.survival.tail import Extrapolator


def _parametric(title: str, summary: str) -> Extrapolator:
    return Extrapolator(title, summary, parametric.parametric, parametric=True)


METHODS = {
    "auto": Extrapolator(
        "Automatic",
        "Population mortality with an excess that fades and one that lasts, averaged over models.",
        auto,
    ),
    "rolling": Extrapolator(
        "Rolling spline", "A spline through logit W, rolled forward (Wang et al. 2024).", logit.rolling
    ),
    "logit-linear": Extrapolator(
        "Straight logit W",
        "A straight line through late logit W (after Hwang and Wang 1999).",
        logit.logit_linear,
    ),
    "population": Extrapolator(
        "Life tables alone",
        "Censored patients go on by their own life table (Tsauo et al. 1999).",
        life_table_only.population,
    ),
    "smr": Extrapolator(
        "Mortality ratio", "Population mortality times the late mortality ratio.", relative.smr
    ),
    "excess": Extrapolator(
        "Excess hazard", "Population mortality plus a decaying or constant excess.", relative.excess
    ),
    "exponential": _parametric("Exponential", "A constant hazard."),
    "weibull": _parametric("Weibull", "A hazard that is a power of time."),
    "gompertz": _parametric("Gompertz", "A hazard that rises or falls exponentially."),
    "log-normal": _parametric("Log-normal", "A hazard that rises and then falls."),
    "log-logistic": _parametric("Log-logistic", "A hazard that falls, perhaps after a rise."),
    "generalised-gamma": _parametric(
        "Generalised gamma", "Three parameters; includes the Weibull and log-normal."
    ),
    "spline": _parametric(
        "Royston-Parmar spline", "A spline through the log cumulative hazard, with two inner knots."
    ),
    "mixture-cure": _parametric("Mixture cure", "A cured share, and Weibull survival for the rest."),
}


def extrapolator(name: str) -> Extrapolator:
    if name not in METHODS:
        raise InputError(f"There is no method '{name}'. The methods are: {', '.join(METHODS)}.")
    return METHODS[name]
