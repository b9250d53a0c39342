"""The conditional logit beside published estimates."""

from pathlib import Path

import pandas as pd

from qast_core.api.choices import fit_choices
from tools.validation.check import Check

_SURVEYS = {"travelmode": "Greene, travel mode", "train": "R mlogit, train tickets"}


def rows(validation: Path) -> list[Check]:
    checks = []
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
