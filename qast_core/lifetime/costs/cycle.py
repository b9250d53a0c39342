"""Costs that come in cycles, as quarterly refills and yearly scans do. A gap between them is no change of level."""

import numpy as np

from qast_core.records.arrays import FloatArray, ratio

_PERIODS = range(2, 37)
# A cycle must explain this share of the months' departures from their moving mean, which must be this large.
_EXPLAINED, _LEAST_SWING = 0.6, 0.05
_FEWEST_CYCLES, _LOWEST = 2, 0.01


def cycle_of(monthly: FloatArray, n_patients: FloatArray, first: int, last: int) -> FloatArray:
    """A factor for each month of one cycle from month 0, with a mean of 1. Months `first` to `last` show it."""
    best, factors = _EXPLAINED, np.ones(1)
    for period in _PERIODS:
        months = np.arange(first + period // 2, last - period // 2 + 1)
        if len(months) < max(_FEWEST_CYCLES * period, 8):
            break
        window = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
        mean = np.convolve(monthly[first : last + 1], window / period, "valid")
        relative, weight = ratio(monthly[months], np.maximum(mean, 0), 1.0), np.sqrt(n_patients[months])
        # Medians, so that one real change of level cannot pass for a cycle.
        found = np.array([np.median(relative[months % period == phase]) for phase in range(period)])
        swing = np.average(np.abs(relative - 1), weights=weight)
        left = np.average(np.abs(relative - found[months % period]), weights=weight)
        if swing > _LEAST_SWING and (explained := 1 - left / swing - 0.005 * period) > best:
            best, factors = explained, np.maximum(found, _LOWEST)
    return factors / float(factors.mean())
