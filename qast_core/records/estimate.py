"""A number with its uncertainty."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from qast_core.records.arrays import FloatArray


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error and its 95% interval. The last three are None without a bootstrap."""

    value: float
    se: float | None = None
    low: float | None = None
    high: float | None = None

    @classmethod
    def from_replicates(cls, rows: FloatArray) -> Self:
        """Summarise `rows`: the point estimate first, then one entry a replicate (percentile interval)."""
        if len(rows) < 3:
            return cls(float(rows[0]))
        # The same as `np.percentile` and `np.std`, far faster: a league table needs hundreds at each move of a slider.
        ordered, last = np.sort(rows[1:]), len(rows) - 2
        if not math.isfinite(total := ordered.sum()):
            low, high = np.percentile(ordered, [2.5, 97.5])
            return cls(float(rows[0]), float(np.std(ordered, ddof=1)), float(low), float(high))
        low, high = (
            ordered[int(at)] + at % 1 * (ordered[int(at) + 1] - ordered[int(at)])
            for at in (0.025 * last, 0.975 * last)
        )
        spread = ordered - total / len(ordered)
        return cls(float(rows[0]), math.sqrt(spread @ spread / last), float(low), float(high))

    def interval_text(self, spec: str = ",.2f") -> str:
        """Such as '1.20 to 1.45', or nothing when there is no interval."""
        return "" if self.low is None else f"{self.low:{spec}} to {self.high:{spec}}"

    def text(self, spec: str = ",.2f") -> str:
        """Such as '1.31 (1.20 to 1.45)'."""
        interval = self.interval_text(spec)
        return f"{self.value:{spec}}" + (f" ({interval})" if interval else "")
