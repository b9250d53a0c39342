"""Bring a project's document from each format to the next, so that it means what it meant."""

from collections.abc import Callable
from typing import Any

Document = dict[str, Any]

CORRECTED_SINCE_1 = (
    "Corrected methods may have moved these figures since it was saved: life expectancy and its loss under the "
    "methods auto, smr, rolling and logit-linear, or with follow-up in whole years; QALE, through repeated answers, "
    "the time after the last answer and children's norms; lifetime cost from claims; NICE's severity weight; lead "
    "time; and every league row and scenario that rests on them. A file that was misread now reads "
    "rightly, or raises a question on the Data upload page."
)
_TABLES_WITH_NORMS = ("us", "denmark", "finland", "slovenia")


def _from_1(project: Document) -> None:
    """A null reference meant the built-in country's norms, or else full health. Now it may choose others."""
    for cohort in project["cohorts"]:
        if cohort.get("reference_utility") is None:
            cohort["reference_utility"] = _own_norms(cohort) or "full-health"
    for cases in project.get("injury", {}).get("case_sets", ()):
        if cases.get("reference_utility") is None:
            cases["reference_utility"] = _own_norms(cases)
            if cases["reference_utility"] is None:
                cases["against"] = "full"


def _own_norms(holder: Document) -> str | None:
    name = holder["life_table"].strip().lower() if isinstance(holder["life_table"], str) else None
    return name if name in _TABLES_WITH_NORMS else None


# Each changes, in place, a document of the format that it is listed under.
STEPS: dict[int, Callable[[Document], None]] = {1: _from_1}
