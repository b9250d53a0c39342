"""Bring claims of several years to the prices of one."""

from dataclasses import replace

import numpy as np

from qast_core.lifetime.costs.settings import CostSettings
from qast_core.records.arrays import IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.errors import InputError
from qast_core.records.notices import note


def claim_years(records: CostRecords, cohort: Cohort) -> IntArray:
    """From the file, or else the year that holds the middle of the month."""
    if records.year is not None:
        return records.year
    return np.asarray(cohort.year[records.patient] + np.maximum(records.month - 0.5, 0) / 12, np.int16)


def priced(records: CostRecords, cohort: Cohort, settings: CostSettings) -> CostRecords:
    index, target = settings.price_index, settings.prices_of
    if not index or target is None:
        notice = "There is no price index, so all costs are taken to be in the prices of one year."
        return (
            records
            if target is not None
            else replace(records, notices=(*records.notices, note("cost", notice)))
        )
    years = claim_years(records, cohort)
    present = np.flatnonzero(np.bincount(years))
    notices = [f"Costs are brought to the prices of {target} by the price index."]
    factor = np.zeros(present[-1] + 1)
    # A year that is worked out from a mid-year onset can overshoot the true one, so it may lie one outside.
    slack = int(records.year is None)
    if slack:
        notices.append(
            f"{records.name} has no dates, so a claim's year comes from the year of onset and the month."
        )
    missing = []
    for year in map(int, present):
        nearest = min(max(year, min(index)), max(index))
        if nearest not in index or abs(year - nearest) > slack:
            missing.append(str(year))
            continue
        if nearest != year:
            notices.append(f"Claims that seem to fall in {year} take the index of {nearest}.")
        factor[year] = index[target] / index[nearest]
    if missing:
        raise InputError(
            f"The price index has no value for {', '.join(missing)}, when {records.name} has costs. Add "
            f"{'that year' if len(missing) == 1 else 'those years'} to it."
        )
    return replace(
        records,
        amount=records.amount * factor[years],
        notices=(*records.notices, *(note("cost", text) for text in notices)),
    )
