"""Follow-up in whole years or months. Someone who died in their third year has 2 completed years, not 2.0."""

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.durations import MONTHS_PER
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.notices import POSSIBLE

# With fewer patients, whole numbers may be exact times by chance, or a worked example.
_FEWEST_PATIENTS = 30
_FEWEST_DEATHS, _MOST_IN_YEAR_0 = 10, 0.5
_SAY = "say what whole times mean (--durations)"
_GOLDEN = (5**0.5 - 1) / 2


def unrounded(column: Column, time: FloatArray, dead: BoolArray, age: FloatArray) -> tuple[FloatArray, float]:
    """Each whole time spread over the span that it stands for, and that span's length; or else the times, and 0."""
    table, chosen = column.table, column.table.options.durations
    kept, unit = table.kept, table.report.detected["time_unit"]
    given, died = time[kept], dead[kept]
    if unit == "days" or not _whole(given, MONTHS_PER[unit]):
        if chosen in ("completed", "rounded"):
            column.note(f"times are days or fractions, so they are read as exact and not as {chosen}.")
        return time, 0.0
    reading = chosen or _likeliest_reading(column, unit, given, died)
    table.report.detect("durations", reading)
    if reading == "exact":
        return time, 0.0
    step = 12.0 if _in_whole_years(given) else MONTHS_PER[unit]
    if chosen:
        column.note(
            f"times are read as {chosen} {'years' if step == 12 else unit}, and spread over what that allows."
        )
    start = given - step / 2 * (reading == "rounded")
    earliest, latest = np.maximum(start, 0), start + step
    # Survivors who all reach one last time were followed to just then, which is no span.
    at_close = ~died & (given == given.max())
    if 2 * at_close.sum() > (~died).sum() and reading == "rounded":
        earliest[at_close], latest[given == given.max()] = given.max(), given.max()
    elif not died[given == given.max()].any():
        latest[at_close] = given.max()
    spread = time.copy()
    shares, fall = (
        _evenly(given, died, age[kept]),
        np.where(died, _fall_in_deaths(np.rint(given / step).astype(int), died), 0),
    )
    steep = np.abs(fall) > 1e-6
    shares[steep] = -np.log1p(shares[steep] * np.expm1(-fall[steep])) / fall[steep]
    spread[kept] = earliest + (latest - earliest) * shares
    if (
        step == 12
        and len(given) >= _FEWEST_PATIENTS
        and (early := np.mean(died & (given == 0))) > _MOST_IN_YEAR_0
    ):
        column.note(
            f"{early:.0%} of the patients die in year 0, and whole years cannot tell how early in it. Life "
            "expectancy may be "
            "a tenth too high or more: give the times in months or days.",
            POSSIBLE,
        )
    return spread, step


def _likeliest_reading(column: Column, unit: str, months: FloatArray, dead: BoolArray) -> str:
    if len(months) < _FEWEST_PATIENTS:
        return "exact"
    if unit == "years":
        column.note(
            "whole years are read as completed ones, so 2 means from 2 to 3. If they are exact or rounded, life "
            f"expectancy is up to 20% too high: {_SAY}.",
            POSSIBLE,
        )
        return "completed"
    if _in_whole_years(months):
        column.note(
            "every time is a multiple of 12, and is read as exact. If these are completed years, life expectancy is "
            f"up to 20% too low: {_SAY}.",
            POSSIBLE,
        )
    elif unit == "months" and _last_month_is_blind(months, dead):
        column.note(
            f"nobody dies in month {months.max():g}, where follow-up closes, so times are read as completed months. "
            f"If they are not, {_SAY}."
        )
        return "completed"
    return "exact"


def _last_month_is_blind(months: FloatArray, dead: BoolArray) -> bool:
    """In completed months, the month before a common close has time at risk but can hold no death.

    Read as exact, that would look like an excess that fades. Deaths at time 0 make the sign more telling.
    """
    last = months.max()
    if last < 4 or dead[months == last].any():
        return False
    expected = np.count_nonzero(months == last) * dead[months >= last - 3].mean() / 3
    return bool(expected >= (1 if dead[months == 0].any() else 3))


def _in_whole_years(months: FloatArray) -> bool:
    return _whole(months, 12) and len(np.unique(months)) > 2


def _whole(months: FloatArray, step: float) -> bool:
    steps = months / step
    return bool(len(steps)) and not (np.abs(steps - np.rint(steps)) > 1e-6).any()


def _fall_in_deaths(span: IntArray, dead: BoolArray) -> FloatArray:
    """For each patient, the logarithm of the fall in deaths across their span, judged from the spans beside it."""
    deaths = np.bincount(span, dead)
    if len(deaths) < 2:
        return np.zeros(len(span))
    risk = deaths / (np.cumsum(np.bincount(span)[::-1])[::-1] - np.bincount(span, ~dead) / 2)
    dying = risk * np.append(1, np.cumprod(1 - risk)[:-1])
    fall: FloatArray = -np.gradient(np.log(np.where(deaths >= _FEWEST_DEATHS, dying, np.nan)))
    return np.nan_to_num(fall)[span]


def _evenly(time: FloatArray, dead: BoolArray, age: FloatArray) -> FloatArray:
    """Evenly spaced shares among those with one time and status, dealt so that they are unrelated to age."""
    _, tie, size = np.unique(np.where(dead, -1 - time, time), return_inverse=True, return_counts=True)
    scatter = np.empty(len(time))
    scatter[np.lexsort((age, tie))] = np.arange(len(time)) * _GOLDEN % 1
    place = np.empty(len(time))
    place[np.lexsort((scatter, tie))] = np.arange(len(time))
    shares: FloatArray = (place - (np.cumsum(size) - size)[tie] + 0.5) / size[tie]
    return shares
