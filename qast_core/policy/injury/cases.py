"""Injury cases, each with its course of recovery under one instrument or several."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qast_core.records.notices import Notices
from qast_core.records.units import BOTH

FCI = "FCI"
# The last day of the twelfth month. A phase that ends on it still counts.
_TWELVE_MONTHS_DAYS = 365


@dataclass(frozen=True)
class Phase:
    """`days` is None for the rest of life. `valued_against` is the health that the rater had in mind."""

    name: str
    days: float | None
    utility: float
    valued_against: float = 1.0


@dataclass(frozen=True)
class Case:
    """`courses` holds the phases by instrument, in order.

    After its last phase a fatal case dies, and any other returns to the health that it is compared with.
    """

    name: str
    age: float
    courses: dict[str, tuple[Phase, ...]]
    weight: float = 1.0
    fatal: bool = False
    smr: float = 1.0
    sex: int = BOTH
    year: int | None = None
    mais: int | None = None
    fci: float | None = None


@dataclass(frozen=True, eq=False)
class InjuryCases:
    """`rows` is the file in its plainest form, before raters are combined, for editing."""

    cases: tuple[Case, ...]
    rows: pd.DataFrame
    notices: Notices = ()

    @property
    def instruments(self) -> list[str]:
        return list(dict.fromkeys(name for case in self.cases for name in case.courses))

    def at_twelve_months(self) -> pd.DataFrame:
        """Each survivor's utility as rated, a column an instrument (Robinson et al. 2005, Exhibit 14)."""
        with_fci = any(case.fci is not None for case in self.cases) and FCI not in self.instruments
        names = [FCI] * with_fci + self.instruments
        rows = [
            {
                "Case": case.name,
                FCI: case.fci,
                **{name: _at_twelve_months(p) for name, p in case.courses.items()},
            }
            for case in self.cases
            if not case.fatal
        ]
        return pd.DataFrame(rows, columns=["Case", *names]).astype(dict.fromkeys(names, float))


def _at_twelve_months(phases: tuple[Phase, ...]) -> float:
    ends = np.cumsum([np.inf if phase.days is None else phase.days for phase in phases])
    running = [phase.utility for phase, end in zip(phases, ends, strict=True) if end >= _TWELVE_MONTHS_DAYS]
    return running[0] if running else phases[-1].valued_against
