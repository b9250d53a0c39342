"""The general population matched to a cohort on age, sex and calendar year, computed exactly."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from qast_core.records.arrays import FloatArray, IntArray, ratio
from qast_core.records.bootstrap import Resampling
from qast_core.records.cohort import Cohort
from qast_core.records.errors import InputError
from qast_core.records.population import LifeTable
from qast_core.records.units import MAX_AGE, SEX_NAMES

MAX_PROFILES = 10_000
_PROFILES_A_BATCH = 128
# A monthly hazard that leaves nobody alive, and keeps sums finite.
CERTAIN_DEATH = 50.0


@dataclass(frozen=True, eq=False)
class MatchedPopulation:
    """Life-table curves for each distinct profile of sex, age and year; `profile` gives each patient's.

    `survival` is (profiles, months + 1) and reaches zero at age 120. `cumulative_hazard` covers follow-up.
    """

    profile: IntArray
    sex: IntArray
    age: FloatArray
    survival: FloatArray
    cumulative_hazard: FloatArray
    calendar_advances: bool = True

    @property
    def n_months(self) -> int:
        return int(self.survival.shape[1]) - 1

    def from_month(self, month: int, rows: IntArray) -> "MatchedPopulation":
        """For the patients at these positions, given that they are alive at `month`, with time counted from then."""
        used, profile = np.unique(self.profile[rows], return_inverse=True)
        survival, hazard = self.survival[used, month:], self.cumulative_hazard[used, month:]
        age = np.minimum(self.age[used] + month / 12, MAX_AGE)
        return MatchedPopulation(
            profile, self.sex[used], age, ratio(survival, survival[:, :1]), hazard - hazard[:, :1]
        )

    def hazard_up_to(self, time_months: FloatArray) -> FloatArray:
        """Each patient's cumulative hazard at a time of their own, within follow-up."""
        month = np.minimum(time_months.astype(np.int64), self.cumulative_hazard.shape[1] - 2)
        before = self.cumulative_hazard[self.profile, month]
        in_month = self.cumulative_hazard[self.profile, month + 1] - before
        hazard: FloatArray = before + (time_months - month) * in_month
        return hazard

    def mixture_hazard(self, weight: FloatArray, resampling: Resampling, start: int = 0) -> FloatArray:
        """The monthly hazard of the weighted sum of the patients' curves, from month `start`: (rows, months).

        The point estimate is exact in every month. Replicates are exact once a year, and follow the point
        estimate's shape between: that does a twelfth of the work on curves that are smooth.
        """
        by_block = resampling.by_block(self.profile, len(self.age), weight)
        monthly = hazard_of(by_block.sum(axis=0) @ self.survival[:, start:])
        if resampling.n_rows == 1:
            return monthly[None, :]
        knots = np.append(np.arange(start, self.n_months, 12), self.n_months)
        alive = resampling.weights @ (by_block @ self.survival.take(knots, axis=1))
        yearly = hazard_of(alive)
        scale = ratio(yearly, yearly[:1], 1.0)
        scale[alive[:, 0] <= 0] = 1.0
        return np.repeat(scale, np.diff(knots), axis=1) * monthly

    def mean_by_age(self, weight: FloatArray, by_age: FloatArray) -> FloatArray:
        """The mean, among those alive in each month, of a value given by (sex code, age): (months,)."""
        n_profiles = len(self.age)
        age_months = np.rint(self.age * 12).astype(np.int64)
        _, first, cell = np.unique(age_months * 3 + self.sex, return_index=True, return_inverse=True)
        totals = np.bincount(self.profile, weight, n_profiles)
        alive = (sparse.csr_array((totals, (cell, np.arange(n_profiles)))) @ self.survival)[:, :-1]
        monthly = np.pad(np.repeat(by_age, 12, axis=1), ((0, 0), (0, self.n_months + 1)), mode="edge")
        windows = np.lib.stride_tricks.sliding_window_view(monthly, self.n_months, axis=1)
        values = windows[self.sex[first], age_months[first]]
        return ratio(np.einsum("cm,cm->m", alive, values), alive.sum(axis=0), by_age[:, -1].mean())


def hazard_of(survival: FloatArray) -> FloatArray:
    """The hazard of each step of a curve that lies along the last axis."""
    kept = ratio(survival[..., 1:], survival[..., :-1])
    return -np.log(np.clip(kept, np.exp(-CERTAIN_DEATH), 1.0))


def survival_of(hazard: FloatArray) -> FloatArray:
    """The curve that starts at 1 and has these hazards: one more column than they have."""
    survival = np.zeros((*hazard.shape[:-1], hazard.shape[-1] + 1))
    np.cumsum(hazard, axis=-1, out=survival[..., 1:])
    # The cap keeps clear of denormal numbers, on which arithmetic is many times slower.
    np.minimum(survival, 200.0, out=survival)
    return np.exp(np.negative(survival, out=survival), out=survival)


def match_population(cohort: Cohort, table: LifeTable, calendar_advances: bool = True) -> MatchedPopulation:
    """Follow each patient through the life table. Outside its years, the nearest one is held."""
    check_sexes(cohort, table)
    profile = _profiles(cohort)
    size = np.bincount(profile)
    sex = np.zeros(len(size), dtype=np.int64)
    sex[profile] = cohort.sex
    age, year = (_mean_by_profile(values, profile, size) for values in (cohort.age, cohort.year))
    followed = int(np.ceil(cohort.time_months.max())) + 1
    n_months = max(int(np.ceil((MAX_AGE - cohort.age.min()) * 12)), followed)
    survival, cumulative_hazard = np.zeros((len(size), n_months + 1)), np.empty((len(size), followed + 1))
    months_left = (MAX_AGE - age[:, None]) * 12
    # Profiles of like age go together, so that each batch fits the processor's cache and stops at age 120.
    for rows in np.array_split(np.argsort(age), len(age) // _PROFILES_A_BATCH + 1):
        end = min(max(int(np.ceil(months_left[rows].max())), followed), n_months) + 1
        curves = _cumulative_hazards(
            table, sex[rows], age[rows], year[rows], end // 12 + 1, calendar_advances
        )
        cumulative_hazard[rows] = curves[:, : followed + 1]
        survival[rows, :end] = np.exp(-curves[:, :end]) * (np.arange(end) < months_left[rows])
    return MatchedPopulation(profile, sex, age, survival, cumulative_hazard, calendar_advances)


def check_sexes(cohort: Cohort, table: LifeTable) -> None:
    for sex in np.flatnonzero(np.bincount(cohort.sex)):
        if sex not in table.sexes:
            raise InputError(
                f"The life table {table.name} has no rates for sex '{SEX_NAMES[sex]}', which {cohort.name} needs. "
                "Give a table with both sexes, or one file for each."
            )


def _profiles(cohort: Cohort) -> IntArray:
    """Patients share a profile when they are alike or, past `MAX_PROFILES`, within a year of age and onset."""
    for steps_a_year in (10_000, 1):
        age = np.floor(cohort.age * steps_a_year).astype(np.int64)
        year = np.floor((cohort.year - np.floor(cohort.year.min())) * steps_a_year).astype(np.int64)
        profile, distinct = pd.factorize((year * MAX_AGE * steps_a_year + age) * 3 + cohort.sex)
        if len(distinct) <= MAX_PROFILES:
            break
    return np.asarray(profile)


def _mean_by_profile(values: FloatArray, profile: IntArray, size: IntArray) -> FloatArray:
    """Taken around one member's value, so that rounding cannot move a whole number into the year before."""
    member = np.empty(len(size))
    member[profile] = values
    return member + np.bincount(profile, values - member[profile]) / size


def _cumulative_hazards(
    table: LifeTable, sex: IntArray, age: FloatArray, year: FloatArray, n_years: int, calendar_advances: bool
) -> FloatArray:
    """At the start of each month: (profiles, 12 x years).

    A birthday and a new year cut every year of follow-up into the same three stretches, each with one rate.
    """
    steps = np.arange(n_years + 1)
    ages = np.minimum(age.astype(np.int64)[:, None] + steps, MAX_AGE - 1)
    years = np.floor(year).astype(np.int64)[:, None] + steps * calendar_advances - table.first_year
    rows = (sex[:, None] * table.hazard.shape[1] + np.clip(years, 0, table.hazard.shape[1] - 1)) * MAX_AGE
    birthday, new_year = (1 - age % 1)[:, None], (1 - year % 1)[:, None]
    first, second = np.minimum(birthday, new_year), np.maximum(birthday, new_year)
    rates = table.hazard.ravel()
    diagonal = rates[rows + ages]
    between = rates[np.where(birthday <= new_year, rows[:, :-1] + ages[:, 1:], rows[:, 1:] + ages[:, :-1])]
    whole_year = diagonal[:, :-1] * first + between * (second - first) + diagonal[:, 1:] * (1 - second)
    at_year_start = np.cumsum(whole_year, axis=1) - whole_year
    into_year = np.arange(12) / 12
    stretches = (
        np.ones((len(age), 12)),
        np.minimum(into_year, first),
        np.clip(into_year - first, 0, second - first),
        np.maximum(into_year - second, 0),
    )
    terms = np.stack([at_year_start, diagonal[:, :-1], between, diagonal[:, 1:]], axis=2)
    curves: FloatArray = terms @ np.stack(stretches, axis=1)
    return curves.reshape(len(age), -1)
