"""Write docs/validation.md from real runs: `python -m tools.validation [VALIDATION_FOLDER]`."""

import sys
from pathlib import Path

from tools.markdown import markdown_table
from tools.validation import (
    cohorts,
    costs,
    hwang,
    injury,
    instruments,
    league,
    life_tables,
    prevention,
    survival,
    time_equivalents,
)
from tools.validation.check import Check

_PAGE = Path(__file__).resolve().parents[2] / "docs" / "validation.md"
_TOPICS = {
    "Survival and the reference population": survival,
    "Quality-adjusted survival, by simulation": hwang,
    "Life tables as published": life_tables,
    "Questionnaires": instruments,
    "Costs": costs,
    "League table": league,
    "Prevention": prevention,
    "Injury cases": injury,
    "Choice surveys": time_equivalents,
}
_INTRODUCTION = """# Validation

Each published or peer value stands beside ours. `python -m tools.validation` writes this page from real runs, so
do not edit it. Where a value cannot be reproduced, the note gives the reason; no method is tuned to match.
Arithmetic on a paper's own printed results is checked by the tests, and is not listed as validation.
[Extrapolation](extrapolation.md) has the accuracy of lifetime curves, and [development](development.md) says where
the data comes from.
"""


def _row(check: Check) -> dict[str, str]:
    return {
        "Figure": check.what,
        "Source": check.source,
        "Theirs": f"{check.theirs:{check.spec}}",
        "Ours": f"{check.ours:{check.spec}}",
        "Difference": f"{check.ours / check.theirs - 1:+z.2%}" if check.theirs else "",
        "Note": check.note,
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else cohorts.DEFAULT_FOLDER
    tables = (
        f"\n## {title}\n\n{markdown_table(map(_row, topic.rows(folder)))}" for title, topic in _TOPICS.items()
    )
    _PAGE.write_text(_INTRODUCTION + "".join(tables), encoding="utf-8")
