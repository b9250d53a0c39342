"""Build a life table, extending its open last age group to age 120."""

import numpy as np
import pandas as pd

from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices, note
from qast_core.records.population import LifeTable
from qast_core.records.units import BOTH, FEMALE, MALE, MAX_AGE, SEX_NAMES

# Publishers close a table with qx = 1, or 0.999: that marks the open group and is not a one-year risk.
_OPEN_GROUP_QX = 0.999
# The curve describes old age, so the fit reaches below 75 only as far as it must to have ten ages.
_OLD_AGE, _FEWEST_AGES, _MOST_AGES = 75, 10, 20
_YOUNGEST_OPEN_AGE = 65
_MALE_SHARE_AT_BIRTH = 0.51
_AGES = np.arange(MAX_AGE)


def build_life_table(
    frame: pd.DataFrame, name: str, source: str = "", country: str | None = None
) -> LifeTable:
    """From one row for each `year`, `sex` (a name in `SEX_NAMES`) and single `age`, with `qx`.

    An optional `ex` column calibrates the extension, where it is given at the open age.
    """
    frame = frame[frame["age"] < MAX_AGE].sort_values(["sex", "year", "age"])
    years = np.arange(int(frame["year"].min()), int(frame["year"].max()) + 1)
    hazard = np.full((len(SEX_NAMES), len(years), MAX_AGE), np.nan)
    ages, qx = frame["age"].to_numpy(int), frame["qx"].to_numpy(float)
    ex = frame["ex"].to_numpy(float) if "ex" in frame else np.full(len(frame), np.nan)
    last_ages = []
    for rows in frame.groupby(["sex", "year"], observed=True).indices.values():
        sex, year = frame["sex"].iat[rows[0]], int(frame["year"].iat[rows[0]])
        where = f"{name}, {sex}, {year}"
        _check(ages[rows], qx[rows], where)
        column, last_age = _extend(int(ages[rows[0]]), qx[rows], ex[rows], where)
        hazard[SEX_NAMES.index(sex), year - years[0]] = column
        last_ages.append(last_age)
    notices = _fill_years(hazard, name) + _fill_sexes(hazard, name)
    sexes = tuple(sex for sex in (FEMALE, MALE, BOTH) if not np.isnan(hazard[sex, 0, 0]))
    return LifeTable(
        name, int(years[0]), hazard, sexes, int(ages.min()), max(last_ages), source, country, notices
    )


def life_expectancy(hazard: FloatArray) -> FloatArray:
    """Years left at the first of a run of yearly hazards, which lie along the last axis."""
    hazard = np.maximum(hazard, 1e-12)
    at_start = np.exp(hazard - np.cumsum(hazard, axis=-1))
    total: FloatArray = (at_start * -np.expm1(-hazard) / hazard).sum(axis=-1)
    return total


def _check(ages: np.ndarray, qx: FloatArray, where: str) -> None:
    steps = np.diff(ages)
    if (steps == 0).any():
        raise InputError(f"{where}: age {ages[np.argmax(steps == 0)]} stands twice.")
    if (steps > 1).any():
        raise InputError(f"{where}: age {ages[np.argmax(steps > 1)] + 1} is missing.")
    bad = ~((qx >= 0) & (qx <= 1))
    if bad.any():
        raise InputError(f"{where}, age {ages[np.argmax(bad)]}: qx must be a probability from 0 to 1.")


def _extend(first_age: int, qx: FloatArray, ex: FloatArray, where: str) -> tuple[FloatArray, int]:
    """One year's hazards for every age, and the last age that is the publisher's own."""
    closed = int(np.argmax(np.append(qx >= _OPEN_GROUP_QX, True)))
    open_age = first_age + closed
    if open_age < _YOUNGEST_OPEN_AGE or closed < 2:
        raise InputError(
            f"{where}: the table ends at age {open_age}. It must reach age {_YOUNGEST_OPEN_AGE} at least, "
            "so that old age can be extended from it."
        )
    hazard = np.empty(MAX_AGE)
    hazard[first_age:open_age] = -np.log1p(-qx[:closed])
    hazard[:first_age] = hazard[first_age]
    if open_age < MAX_AGE:
        start = max(first_age, open_age - _MOST_AGES, min(_OLD_AGE, open_age - _FEWEST_AGES))
        logits = _kannisto(hazard, start, open_age, where)
        if closed < len(ex) and ex[closed] > 1:
            logits += _shift_to_match(logits, float(ex[closed]))
        hazard[open_age:] = _expit(logits)
    return hazard, open_age - 1


def _kannisto(hazard: FloatArray, start: int, open_age: int, where: str) -> FloatArray:
    """The logit of the hazard from the open age on, as a straight line through the ages before it.

    Ages weigh by their deaths, since the oldest rates rest on a handful of people.
    """
    known = hazard[start:open_age]
    usable = known > 0
    if usable.sum() < 2:
        raise InputError(f"{where}: qx is zero at the oldest ages, so old age cannot be extended from it.")
    deaths = np.exp(known - np.cumsum(known)) * -np.expm1(-known)
    rate = np.minimum(known[usable], 0.95)
    ages, logits, weights = _AGES[start:open_age][usable], np.log(rate / (1 - rate)), deaths[usable]
    mean_age, mean_logit = np.average(ages, weights=weights), np.average(logits, weights=weights)
    slope = (weights * (ages - mean_age)) @ logits / (weights @ (ages - mean_age) ** 2)
    line: FloatArray = mean_logit + max(slope, 0.0) * (_AGES[open_age:] - mean_age)
    return line


def _shift_to_match(logits: FloatArray, years_left: float) -> float:
    """The shift of the line that gives the published life expectancy at the open age, by bisection."""
    low, high = -5.0, 5.0
    for _ in range(25):
        middle = (low + high) / 2
        if life_expectancy(_expit(logits + middle)) > years_left:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def _expit(logits: FloatArray) -> FloatArray:
    return 1 / (1 + np.exp(-logits))


def _fill_years(hazard: FloatArray, name: str) -> Notices:
    """Interpolate, in place, the calendar years that lie between published ones."""
    gaps = False
    years = np.arange(hazard.shape[1])
    for table in hazard:
        given = ~np.isnan(table[:, 0])
        if given.any() and not given.all():
            gaps = True
            for age in _AGES:
                table[:, age] = np.interp(years, years[given], table[given, age])
    return (note("data", f"{name} skips some calendar years; their rates are interpolated."),) if gaps else ()


def _fill_sexes(hazard: FloatArray, name: str) -> Notices:
    """Derive, in place, both sexes from women and men, or a missing sex from both."""
    given = ~np.isnan(hazard[:, 0, 0])
    if given[FEMALE] and given[MALE] and not given[BOTH]:
        pair = hazard[[FEMALE, MALE]]
        shares = np.array([1 - _MALE_SHARE_AT_BIRTH, _MALE_SHARE_AT_BIRTH])[:, None, None]
        alive = shares * np.exp(pair - np.cumsum(pair, axis=-1))
        hazard[BOTH] = -np.log((alive * np.exp(-pair)).sum(axis=0) / alive.sum(axis=0))
    missing = [sex for sex in (FEMALE, MALE) if not given[sex]]
    if given[BOTH] and missing:
        hazard[missing] = hazard[BOTH]
        lacking = " or ".join(SEX_NAMES[sex] for sex in missing)
        return (note("data", f"{name} has no {lacking} rates; those of both sexes together are used."),)
    return ()
