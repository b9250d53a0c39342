"""When each cost fell: in a numbered month, on a date, or over an interval."""

import re
from dataclasses import dataclass

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.column_dates import Dates, dates, is_dated, shows_dates
from qast_core.inputs.dates import date_readings
from qast_core.inputs.durations import MONTHS_PER, months
from qast_core.inputs.patients.cohort.follow_up import months_between
from qast_core.inputs.patients.cohort.onset import decimal_years
from qast_core.inputs.patients.cohort.roles import DIAGNOSIS_DATE
from qast_core.inputs.patients.linking import TIME, is_month_of
from qast_core.inputs.roles import Role, plain
from qast_core.inputs.table import Table
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.notices import POSSIBLE
from qast_core.records.units import DAYS_PER_YEAR, MAX_AGE

MONTH = Role(
    "month",
    "month since onset",
    ("month number|month index|follow up month|month since diagnosis|month since onset|月份|月",),
)
DATE = Role(
    "date",
    "date of the claim",
    (
        "claim date|service date|date of service|date of claim|cost date|visit date|就醫日期|就医日期|費用日期|日期",
        "payment date|paid date|billing date|invoice date|year month|費用年月|年月",
    ),
)
START = Role(
    "start",
    "start of the interval",
    (
        "start date|from|from date|begin|tstart|start day|start month|admission date|admitted|入院日期|開始日期",
    ),
)
STOP = Role(
    "stop",
    "end of the interval",
    (
        "stop date|end|end date|to|to date|thru date|tstop|stop day|end day|stop month|end month|discharge date|"
        "discharged|出院日期|結束日期",
    ),
)
YEAR = Role("cost_year", "calendar year of the cost", ("price year|claim year|calendar year|year|年度|年份",))
ROLES = (MONTH, DATE, START, STOP, TIME, YEAR)

_DAY = MONTHS_PER["days"]
# Either file may have rounded its times.
_ROUNDING_MONTHS = 0.05


@dataclass(frozen=True)
class CostTimes:
    """In months since onset, one entry a row. A cost falls at `end`, or evenly from `start` to `end`.

    The patient must have been followed to `earliest` for the row to count. `year` is the calendar year. A dated
    interval may span several, so it has the exact `onset_year` instead. `totals` marks yearly sums.
    """

    earliest: FloatArray
    end: FloatArray
    start: FloatArray | None = None
    year: FloatArray | None = None
    onset_year: FloatArray | None = None
    totals: bool = False


def cost_times(table: Table, cohort: Cohort, patients: IntArray) -> CostTimes:
    """Of several ways to tell the time, the user's choice comes first, then the order of `ROLES`."""
    year = table.find(YEAR, fits=lambda column: all(re.fullmatch(r"\d{4}(\.0)?", c) for c in column.sample))
    years = None if year is None else _years(year)
    role, column = _time_column(table, None if year is None or "price" in plain(year.header) else year)
    if column is year and years is not None:
        return _calendar_years(column, years, cohort, patients)
    if role is START:
        return _intervals(table, column, table.require(STOP), cohort, patients, years)
    if role is DATE or _dated(column):
        return _dates(table, column, dates(column), cohort, patients)
    values = _numbers(column, "months" if role is MONTH else None)
    of_prices = year is not None and "price" in plain(year.header)
    if years is not None and not of_prices and _is_calendar(column, values, years, cohort, patients):
        days = ((years - 1970) * 12 + values - 1).astype("datetime64[M]").astype("datetime64[D]") + 14
        return _dates(table, column, days, cohort, patients, months_only=True)
    unit = table.report.detected["time_unit"]
    step = MONTHS_PER[unit]
    if unit == "days" or not _whole(values / step):
        return CostTimes(values - _ROUNDING_MONTHS, values, year=years)
    if _numbered_from_0(column, unit, np.rint(values / step), cohort.time_months[patients] / step, patients):
        values = values + step
    start = np.maximum(values - step, 0)
    return CostTimes(
        _just_after(start), values, start if unit == "years" else None, years, totals=unit == "years"
    )


def _numbered_from_0(
    column: Column, unit: str, number: FloatArray, followed: FloatArray, patients: IntArray
) -> bool:
    """Numbered from 1, a patient's last period has the number that follow-up rounds up to. From 0, nobody has it."""
    table, period = column.table, unit[:-1]
    if (chosen := table.options.numbered_from) is None and not (number == 0).any():
        return False
    if chosen is None and unit == "years":
        last = np.maximum(np.ceil(np.round(followed, 7)), 1)
        at_last, before = (len(np.unique(patients[table.kept & (number == last - back)])) for back in (0, 1))
        chosen = "0" if at_last <= 0.05 * before > 0 else "1"
        if (chosen == "1" and at_last < 0.5 * before) or not before + at_last:
            column.note(
                "it is unclear whether year 0 is onset itself, as it is read, or the first year. If the "
                "first year, the cost is too low: say so (--costs-numbered-from 0).",
                POSSIBLE,
            )
    table.report.detect("numbered_from", chosen or "1")
    column.note(
        f"0 is the first {period} after onset."
        if chosen == "0"
        else f"0 is onset itself, and 1 is the first {period} after it."
    )
    return chosen == "0"


def _calendar_years(column: Column, years: FloatArray, cohort: Cohort, patients: IntArray) -> CostTimes:
    """A year's total is spread over the part of it that the patient was followed."""
    column.note("each cost is the total of a calendar year.")
    onset, slack = cohort.year[patients], 6.0
    if cohort.onset_date is not None:
        # Counted from the start of the day of onset.
        dated = decimal_years(cohort.onset_date[patients]) - 0.5 / DAYS_PER_YEAR
        onset, slack = np.where(np.isnan(dated), onset, dated), 0.0
    first, last = (np.round(12 * (years + more - onset), 2) for more in (0, 1))
    # A whole year of onset stands for its middle, so the year of death may seem to start after it.
    return CostTimes(
        _just_after(first - slack), np.where(last > 0, last, -1.0), np.maximum(first, 0), years, totals=True
    )


def _time_column(table: Table, calendar_year: Column | None) -> tuple[Role, Column]:
    chosen, roles = table.options.columns, (MONTH, START, DATE, TIME)
    table.report.roles.update(dict.fromkeys((*roles, STOP)))
    for role in sorted(roles, key=lambda role: not chosen.get(role.name)):
        if column := table.find(role):
            if role is MONTH and any(is_month_of(column, date) for date in _date_columns(table)):
                continue
            if role is START and table.find(STOP) is None:
                return (DATE if is_dated(column) else TIME), column
            return role, column
    if calendar_year is not None:
        return YEAR, calendar_year
    raise table.column_question(MONTH, "no column is named 'month', 'date', 'start' and 'stop', or the like")


def _date_columns(table: Table) -> list[Column]:
    return [
        column for column in table.columns if DATE.matches([column.header]) or START.matches([column.header])
    ]


def _dated(column: Column) -> bool:
    compact = all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", cell) for cell in column.sample)
    return shows_dates(column) or (compact and bool(column.sample))


def _months_only(column: Column, days: Dates) -> bool:
    """Whether the dates name a month and no day, or are all the first, as a spreadsheet stores a month."""
    readings = [date_readings(cell) for cell in column.sample]
    firsts = not (days[:10_000] > days[:10_000].astype("datetime64[M]")).any()
    return all("15th" in assumption for _, assumption in readings) or (
        firsts and bool(MONTH.matches([column.header]))
    )


def _years(column: Column) -> FloatArray:
    years = column.numbers(required=True)
    column.refuse((years < 1800) | (years > 2200), "is not a calendar year.")
    return years


def _numbers(column: Column, implied: str | None = None) -> FloatArray:
    values = months(column, implied)
    column.refuse(values > 12 * MAX_AGE, f"is over {MAX_AGE} years after onset. Check the unit of time.")
    return values


def _whole(values: FloatArray) -> bool:
    return not (np.abs(values - np.rint(values)) > 1e-6).any()


def _just_after(start: FloatArray) -> FloatArray:
    """The first period also holds those who died at time 0."""
    return np.where(start > 0, start + 1e-6, start)


def _is_calendar(
    column: Column, values: FloatArray, years: FloatArray, cohort: Cohort, patients: IntArray
) -> bool:
    """Whether numbers from 1 to 12 fit the years beside them better as calendar months than as months since onset."""
    if (values > 12).any() or (values < 1).any() or not _whole(values):
        return False
    kept = column.table.kept
    if cohort.onset_date is None:
        calendar = bool(((years - np.floor(cohort.year[patients]) > 1) & kept).any())
    else:
        onset = cohort.onset_date[patients].astype("datetime64[M]").astype(np.int64) + 12 * 1970
        wrong_year = (years != (onset + values - 1) // 12) & (years != (onset + values) // 12)
        before_onset = 12 * years + values - 1 < onset
        calendar = bool(np.count_nonzero(wrong_year & kept) > 2 * np.count_nonzero(before_onset & kept))
    meaning = (
        "the months of the calendar year beside them"
        if calendar
        else "months since onset, not calendar months"
    )
    column.note(f"1 to 12 are read as {meaning}.")
    return calendar


def _onset(table: Table, column: Column, cohort: Cohort, patients: IntArray) -> Dates:
    if cohort.onset_date is not None:
        return cohort.onset_date[patients]
    own = table.find(DIAGNOSIS_DATE, fits=lambda other: other is not column and is_dated(other))
    if own is None:
        raise table.column_question(
            MONTH,
            f"'{column.name}' holds calendar dates, but neither this file nor {cohort.name} has a date of onset to "
            "count from. Add one, or give the month since onset",
        )
    return dates(own)


def _year_of(days: Dates) -> FloatArray:
    return (days.astype("datetime64[Y]").astype(np.int64) + 1970).astype(float)


def _dates(
    table: Table, column: Column, days: Dates, cohort: Cohort, patients: IntArray, months_only: bool = False
) -> CostTimes:
    onset = _onset(table, column, cohort, patients)
    if not (months_only or _months_only(column, days)):
        time = months_between(onset, days)
        return CostTimes(time - _ROUNDING_MONTHS, time, year=_year_of(days))
    column.note("the calendar months of onset and of death count in full.")
    month = days.astype("datetime64[M]")
    first, last = (months_between(onset, edge.astype("datetime64[D]")) for edge in (month, month + 1))
    middle = np.where(last > 0, np.maximum((first + last) / 2, _DAY), -1.0)
    return CostTimes(first - _DAY / 2, np.where(np.isnan(first), np.nan, middle), year=_year_of(days))


def _intervals(
    table: Table, start: Column, stop: Column, cohort: Cohort, patients: IntArray, years: FloatArray | None
) -> CostTimes:
    """Whole numbers and dates count both ends, unless they run 0 to 3, 3 to 6 and so on."""
    dated, onset_year = is_dated(start), None
    if dated:
        onset, days = _onset(table, start, cohort, patients), dates(start)
        first, last, step = months_between(onset, days), months_between(onset, dates(stop)), _DAY
        onset_year = decimal_years(onset) if years is None else None
    else:
        first = _numbers(start)
        unit = table.report.detected["time_unit"]
        last, step = _numbers(stop, unit), MONTHS_PER[unit]
    if blank := np.count_nonzero(np.isnan(last) & ~np.isnan(first)):
        stop.note(f"{blank:,} blank cells are read as the same as '{start.name}'.")
    last = np.where(np.isnan(last), first, last)
    stop.refuse(last < first, f"is before '{start.name}'.")
    counted = (
        _whole(first / step) and _whole(last / step) and ((first == last).any() or not (first == 0).any())
    )
    inclusive = dated or counted
    start.note(f"a cost is spread evenly from here to '{stop.name}'{', both included' if inclusive else ''}.")
    if inclusive:
        first = np.where(first >= 0, np.maximum(first - step, 0), first)
    end = np.where(np.isnan(first), np.nan, last)
    return CostTimes(_just_after(first) if step > _DAY else first - _DAY / 2, end, first, years, onset_year)
