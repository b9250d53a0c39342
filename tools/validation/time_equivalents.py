"""Time equivalents beside the paper's Table 1, and the conditional logit beside published estimates."""

from pathlib import Path

import pandas as pd

from qast_core.api.choices import fit_choices
from qast_core.policy.time_equivalents.result import compare
from qast_core.project.time_equivalents.spec import TABLE_1, TimeEquivalentsSpec
from tools.validation.check import Check

_PAPER = "General Time Equivalents, Table 1"
_PRINTED = {
    "s_qaly_days": (
        "S-QALY days",
        (4.5, 2.4, 1.0, 0.17),
        ".2f",
        "Calibrated: one constant is fitted to these four",
    ),
    "wtp_per_qaly_day": ("CAN$ a QALY day", (26, 91, 147, 205), ".0f", ""),
    "wtp_per_s_qaly_day": (
        "CAN$ an S-QALY day",
        (60, 73, 92, 112),
        ".0f",
        "Ours divides by unrounded S-QALYs",
    ),
}
_SURVEYS = {"travelmode": "Greene, travel mode", "train": "R mlogit, train tickets"}


def rows(validation: Path) -> list[Check]:
    spec = TimeEquivalentsSpec()
    outcomes = compare(spec.typed.preferences(), spec.comparison).outcomes
    checks = [
        Check(f"{state}: {title}", _PAPER, theirs, getattr(outcomes[state], measure).value, number_spec, note)
        for measure, (title, printed, number_spec, note) in _PRINTED.items()
        for state, theirs in zip(TABLE_1, printed, strict=True)
    ]
    published = pd.read_csv(validation / "choices" / "published_estimates.csv")
    for name, source in _SURVEYS.items():
        terms = published[published["dataset"] == name]
        fit = fit_choices(validation / "choices" / f"{name}_long.csv", attributes=list(terms["term"]))
        for term, value, se in terms[["term", "published_estimate", "published_se"]].to_numpy():
            ours = fit.coefficients[term]
            checks.append(Check(f"Conditional logit, {term}", source, value, ours.value, ".5g"))
            checks.append(
                Check(f"Conditional logit, {term}: standard error", source, se, ours.se or 0.0, ".5g")
            )
    return checks
