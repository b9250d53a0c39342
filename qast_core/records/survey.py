"""Utilities measured on living patients."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices
from qast_core.records.scale import Scale


@dataclass(frozen=True, eq=False)
class UtilitySurvey:
    """One entry an answer, at `time_months` after onset.

    When `linked`, every id names a patient of the cohort, and the bootstrap keeps the two together.
    Otherwise the survey is a sample of its own, and `ids`, if any, only tie one person's answers together.
    `recalled` marks answers given from memory. `answers` holds the levels of a scored `instrument`.
    """

    name: str
    time_months: FloatArray
    utility: FloatArray
    ids: "pd.Index[Any] | None" = None
    linked: bool = False
    recalled: BoolArray | None = None
    instrument: str | None = None
    answers: pd.DataFrame | None = None
    notices: Notices = ()
    scale: Scale | None = None

    def __post_init__(self) -> None:
        if self.n == 0:
            raise InputError(f"{self.name} has no utilities.")
        valid = (self.time_months >= 0) & np.isfinite(self.time_months + self.utility)
        if not valid.all():
            raise InputError(
                f"{self.name}, answer {int(np.argmin(valid)) + 1}: it needs a utility and a time of zero or more."
            )

    @property
    def n(self) -> int:
        return len(self.utility)

    def take(self, rows: IntArray) -> Self:
        """The answers at these positions."""
        return replace(
            self,
            time_months=self.time_months[rows],
            utility=self.utility[rows],
            ids=None if self.ids is None else self.ids[rows],
            recalled=None if self.recalled is None else self.recalled[rows],
            answers=None if self.answers is None else self.answers.iloc[rows].reset_index(drop=True),
        )
