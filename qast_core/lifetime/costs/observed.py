"""What the claims show: cost by month since onset, by month before death, and in continuing care."""

from dataclasses import dataclass

import numpy as np

from qast_core.lifetime.costs.settings import MOST_LAST_MONTHS, CostSettings
from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.notices import Notice, Notices, note, warning
from qast_core.survival.followup import Followup
from qast_core.survival.observed import Observed, from_the_end, month_of, observe, tied

_USUAL_FIRST_MONTHS = 12
_MOST_SUGGESTED = 24
# The rise has ended when a month, and the mean of this many from it, are within this share of earlier ones.
_LEVEL_MONTHS, _LEVEL_WITHIN = 3, 0.1
_FEW_DEATHS = 30
_MIXED_ABOVE = 1.3
_QUIET_MONTHS = 3
GAP = warning(
    "cost",
    "For part of follow-up nobody has any claim, and it counts as costing nothing. If the claims cover less time than "
    "the patient file, the cost is understated: cut follow-up where they end, and leave out patients from "
    "before they start.",
)
MIXED = warning(
    "cost",
    "Long before death, the patients who died cost far more than late survivors do. So the cohort is a mix, or its "
    "costs are still falling, and the cost past follow-up may be overstated. Estimate it by group if you can.",
)


@dataclass(frozen=True, eq=False)
class ObservedCosts:
    """Arrays have one row a replicate, after the point estimate.

    `onset` is the mean paid at onset itself. `per_starter` is each month's mean cost, up to the join, for
    someone alive at its start. `before_death` is the mean cost of the k-th last month of life, from
    `decedents` patients. `continuing` is that of the months after `late_from` that are known to lie more
    than `last_months` before death.
    """

    onset: FloatArray
    per_starter: FloatArray
    before_death: FloatArray
    decedents: FloatArray
    continuing: FloatArray
    first_months: int
    last_months: int
    suggested_last_months: int
    late_from: int
    notices: Notices

    @property
    def last_phase(self) -> FloatArray:
        """(rows, K). A month that no death shows costs as continuing care, of which the last has half."""
        usual = self.continuing[:, None] * np.where(np.arange(self.last_months) == 0, 0.5, 1.0)
        return np.where(
            self.decedents[: self.last_months] > 0, self.before_death[:, : self.last_months], usual
        )


def observe_costs(
    followup: Followup, records: CostRecords, settings: CostSettings, actuarial: bool = False
) -> ObservedCosts:
    """Wang et al. 2024, section 6. A month without a claim costs nothing."""
    cohort, join = followup.cohort, followup.join_months
    last_month = month_of(cohort.time_months).astype(np.int32) + 1
    if (late := records.month > last_month[records.patient]).any():
        # Follow-up has been cut since the file was read.
        records = records.take(~late)
    observed = (
        observe(cohort.time_months, cohort.event, followup.resampling, least_months=join)
        if actuarial
        else followup.observed
    )
    onset, per_starter = _by_month(followup, observed, records)
    if actuarial:
        # That curve still holds those who die exactly at a month's start, and they cost nothing in it.
        per_starter *= ratio(observed.survival[:, :join], followup.observed.survival[:, :join], 1.0)
    first = min(_USUAL_FIRST_MONTHS, join // 2) if settings.first_months is None else settings.first_months
    first = min(first, join - 1)
    before_death, decedents = _before_death(followup, records, first)
    suggested = min(suggest_last_months(before_death[0], decedents), max((join - first) // 2, 1))
    last = min(settings.last_months or suggested, join - first)
    late_from = max(first, (join - last) // 2)
    continuing = _continuing(followup, records, late_from, last)
    notices = [GAP] * _has_gap(cohort, records)
    if observed.survival[0, join] > 0:
        notices += _notices(settings, first, last, int(decedents[0]))
        earlier = slice(max(last, suggested), None)
        if decedents[earlier].max(initial=0) >= _FEW_DEATHS:
            level = np.average(before_death[0, earlier], weights=decedents[earlier])
            notices += [MIXED] * bool(level > _MIXED_ABOVE * continuing[0] > 0)
    return ObservedCosts(
        onset,
        per_starter,
        before_death,
        decedents,
        continuing,
        first,
        last,
        suggested,
        late_from,
        tuple(notices),
    )


def suggest_last_months(before_death: FloatArray, decedents: FloatArray) -> int:
    """The fewest last months of life beyond which cost has levelled off."""
    total = before_death * decedents
    for months in range(1, _MOST_SUGGESTED):
        near, far = slice(months, months + _LEVEL_MONTHS), slice(months + _LEVEL_MONTHS, None)
        if not decedents[far].any():
            return months
        level = total[far].sum() / decedents[far].sum()
        highest = max(before_death[months], total[near].sum() / decedents[near].sum())
        if highest <= level + _LEVEL_WITHIN * abs(level):
            return months
    return _MOST_SUGGESTED


def _has_gap(cohort: Cohort, records: CostRecords) -> bool:
    """Whether over a twentieth of follow-up lies outside the span of the claims, since onset or in the calendar."""
    if not len(records.month):
        return True
    followed, onset = cohort.time_months, 12 * cohort.year
    claimed = onset[records.patient] + records.month
    start = np.maximum(claimed.min() - _QUIET_MONTHS - onset, 0)
    end = np.minimum(np.minimum(claimed.max() - onset, records.month.max()) + _QUIET_MONTHS, followed)
    return bool(np.maximum(end - start, 0).sum() < 0.95 * followed.sum())


def _mean(total: FloatArray, count: FloatArray) -> FloatArray:
    """A replicate that drew nobody takes the point estimate."""
    return ratio(total, count, ratio(total[0], count[0]))


def _by_month(followup: Followup, observed: Observed, records: CostRecords) -> tuple[FloatArray, FloatArray]:
    """Cost over person-time, times the part of the month that someone alive at its start goes on to live."""
    join = followup.join_months
    totals = followup.resampling.totals(records.month, observed.n_months + 1, records.amount, records.patient)
    lived = ratio(observed.months_alive[:, :join], observed.survival[:, :join])
    # The patients who would have given this person-time, had nobody been censored within the month.
    starters = ratio(observed.person_months[:, :join], lived, observed.entering[:, :join])
    return totals[:, 0] / observed.entering[:, 0], _mean(totals[:, 1 : join + 1], starters)


def _before_death(followup: Followup, records: CostRecords, first: int) -> tuple[FloatArray, FloatArray]:
    cohort, resampling = followup.cohort, followup.resampling
    death_month = np.where(cohort.event, month_of(cohort.time_months) + 1, -1).astype(np.int32)
    left = death_month[records.patient] - records.month
    rows = np.flatnonzero((left >= 0) & (left < MOST_LAST_MONTHS) & (records.month > first))
    totals = resampling.totals(left[rows], MOST_LAST_MONTHS, records.amount[rows], records.patient[rows])
    dead = np.flatnonzero(death_month > first)
    furthest = np.minimum(death_month[dead] - first, MOST_LAST_MONTHS) - 1
    counts = from_the_end(resampling.totals(furthest, MOST_LAST_MONTHS, people=dead))
    return _mean(totals, counts), counts[0].copy()


def _continuing(followup: Followup, records: CostRecords, late_from: int, last: int) -> FloatArray:
    cohort, resampling = followup.cohort, followup.resampling
    # The last month that a patient is known to have started alive, or to have been about to.
    started = np.where(cohort.event, month_of(cohort.time_months), np.floor(tied(cohort.time_months))) + 1
    until = (started - last).astype(np.int32)
    rows = (records.month > late_from) & (records.month <= until[records.patient])
    spent = np.bincount(records.patient[rows], records.amount[rows], cohort.n).astype(float)
    months = np.maximum(until - late_from, 0).astype(float)
    everyone = np.zeros(cohort.n, dtype=np.int64)
    return _mean(resampling.totals(everyone, 1, spent), resampling.totals(everyone, 1, months))[:, 0]


def _notices(settings: CostSettings, first: int, last: int, deaths: int) -> list[Notice]:
    notices = [
        note("cost", f"Follow-up is too short for {what} of {chosen} months, so {used} are used.")
        for what, chosen, used in (
            ("a first phase", settings.first_months, first),
            ("a last phase", settings.last_months, last),
        )
        if chosen not in (None, used)
    ]
    if settings.first_months is None and first < _USUAL_FIRST_MONTHS:
        notices.append(
            warning(
                "cost",
                f"Follow-up is so short that only {first} months are set aside as first treatment. If it lasts longer, "
                "later costs are overstated.",
            )
        )
    if deaths == 0:
        notices.append(
            warning(
                "cost",
                f"Nobody died after month {first}, so no rise in cost before death is carried forward.",
            )
        )
    elif deaths < _FEW_DEATHS:
        notices.append(
            note(
                "cost",
                f"The cost of the last months of life rests on only {deaths} deaths after month {first}.",
            )
        )
    return notices
