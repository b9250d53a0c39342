"""What was spent on a cohort's patients."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.notices import Notices


@dataclass(frozen=True, eq=False)
class CostRecords:
    """One entry a payment, all within the patient's follow-up. A refund is negative.

    `patient` is a position in the cohort. `month` is 1 for the first month after onset, and 0 for onset
    itself. `year` is the calendar year of the prices, where the file tells it.
    """

    name: str
    patient: IntArray
    month: IntArray
    amount: FloatArray
    year: IntArray | None = None
    notices: Notices = ()

    @property
    def n(self) -> int:
        return len(self.amount)

    def take(self, rows: BoolArray) -> Self:
        return replace(
            self,
            patient=self.patient[rows],
            month=self.month[rows],
            amount=self.amount[rows],
            year=None if self.year is None else self.year[rows],
        )

    def of_patients(self, members: IntArray) -> Self:
        """The payments of the patients at these positions, numbered as `Cohort.take` numbers them."""
        place = np.full(max(int(self.patient.max(initial=0)), int(members.max())) + 1, -1, np.int32)
        place[members] = np.arange(len(members))
        patient = place[self.patient]
        return replace(self, patient=patient).take(patient >= 0)
