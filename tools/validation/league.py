"""The frontier against R dampack."""

from pathlib import Path

import pandas as pd

from qast_core.api.league import league
from tools.validation.check import Check

OPTIONS = pd.DataFrame(
    {
        "name": list("ABCDEF"),
        "cost": [5000, 12000, 10000, 25000, 35000, 55000],
        "health": [1, 1.5, 2, 3, 4, 5],
    }
)


def rows(validation: Path) -> list[Check]:
    icers = {row.name: row.icer for row in league(OPTIONS, incremental=True).rows}
    return [
        Check(f"Frontier of six options: ICER of {name}", "R dampack", theirs, icers[name] or 0.0, ",.0f")
        for name, theirs in (("C", 5000), ("E", 12_500), ("F", 20_000))
    ]
