"""A patient's age and the calendar year at onset, as exact numbers of years."""

import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from qast_core.inputs.ages import OPEN_BAND_YEARS, band_middle, bare_age
from qast_core.inputs.column import Column
from qast_core.inputs.column_dates import dates, shows_dates
from qast_core.inputs.durations import MONTHS_PER, unit_in
from qast_core.inputs.numbers import UNKNOWN, readings
from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.units import MAX_AGE

_YEAR_SPAN = re.compile(r"(\d{4})\s*[-–/]\s*(\d{4})")
_FIRST_YEAR, _LAST_YEAR = 1700, 2200


def ages(column: Column) -> FloatArray:
    """Whole numbers stand for the middle of that year of age, and a band for its middle. NaN where blank."""
    options, report = column.table.options, column.table.report
    values, middles = _ages_and_bands(column)
    unit = options.age_unit or unit_in(column.header) or "years"
    too_old = np.count_nonzero(values >= MAX_AGE)
    in_doubt = (
        unit == "years" and not options.age_unit and 2 * too_old > np.count_nonzero(np.isfinite(values))
    )
    if in_doubt and np.nanmedian(values) * MONTHS_PER["weeks"] > 12 * MAX_AGE:
        unit = "days"
        column.note(f"ages are read as days, since in any longer unit most would be over {MAX_AGE}.")
    elif in_doubt:
        raise column.question(
            f"most ages are over {MAX_AGE}, so they are not years. What is their unit?",
            "age_unit",
            ("days", "weeks", "months"),
        )
    report.detect("age_unit", unit)
    if unit != "years":
        values = values * MONTHS_PER[unit] / 12
    column.refuse(
        (values < 0) | (values >= MAX_AGE),
        f"is not an age from 0 to {MAX_AGE - 1} years. Correct it, or name it as a code for missing.",
    )
    if unit == "years" and _all_whole(values, column):
        report.detect("exact_ages", options.exact_ages)
        if not options.exact_ages:
            column.note("whole-number ages stand for the middle of that year of age: 60 is read as 60.5.")
            values = values + 0.5
    if middles is None:
        return values
    column.note(
        f"a band of ages stands for its middle, and an open one such as 90+ is taken as {OPEN_BAND_YEARS} years wide."
    )
    column.refuse(middles >= MAX_AGE, f"is not an age from 0 to {MAX_AGE - 1} years.")
    return np.where(np.isnan(middles), values, middles)


def _ages_and_bands(column: Column) -> tuple[FloatArray, FloatArray | None]:
    """The ages that are numbers and, if any are bands, the middles of those."""
    banded_labels = any(band_middle(label) is not None for label in column.labels.values())
    if not banded_labels:
        try:
            return column.numbers(small=not _may_be_large(column)), None
        except InputError:
            if not pa.types.is_string(column.cells.type):
                raise
    codes, cells = column.distinct(UNKNOWN)
    texts = [bare_age(column.labels.get(cell, cell)) for cell in cells]
    middles = np.array([*map(band_middle, texts), None], float)[codes]
    banded = np.isfinite(middles)
    return column.parse_numbers(
        np.where(banded, -1, codes), texts, small=True
    ), middles if banded.any() else None


def _may_be_large(column: Column) -> bool:
    return (column.table.options.age_unit or unit_in(column.header) or "years") != "years"


def years(column: Column) -> FloatArray:
    """A whole year stands for its middle, a span such as 2010-2014 likewise, and a date for itself."""
    if any(map(_YEAR_SPAN.fullmatch, column.sample)):
        column.note("a span of years stands for its middle.")
        values = column.mapped(_span_middle, "is not a year or a span of years.")
    elif column.sample and all(map(_financial_year, column.sample)):
        column.note("a financial year such as 2013/14 stands for 1 January 2014.")
        values = column.mapped(_financial_year, "is not a financial year such as 2013/14.")
    elif shows_dates(column):
        return decimal_years(dates(column))
    else:
        values = _full_years(column, _year_numbers(column))
        if _all_whole(values, column):
            column.table.report.detect("exact_years", column.table.options.exact_years)
            if not column.table.options.exact_years:
                column.note("a whole year stands for its middle, 2 July.")
                values = values + 0.5
    column.refuse(
        (values < _FIRST_YEAR) | (values > _LAST_YEAR),
        "is not a calendar year. Correct it, or name it as a code for missing.",
    )
    return values


def _year_numbers(column: Column) -> FloatArray:
    if column.labels and all(re.fullmatch(r"\d{4}", label) for label in column.labels.values()):
        return column.mapped(lambda text: readings(column.labels.get(text, text))[0], "is not a year.")
    if any(re.fullmatch(r"[12][,.]\d{3}|\d+年", text) for text in column.sample):
        return column.mapped(
            lambda text: readings(re.sub(r"^([12])[,.]|年", r"\1", text))[0], "is not a year."
        )
    return column.numbers()


def _financial_year(text: str) -> float | None:
    match = re.fullmatch(r"([0-9]{4})[-–/]([0-9]{2})", text)
    return int(match[1]) + 1.0 if match and (int(match[1]) + 1) % 100 == int(match[2]) else None


def _span_middle(text: str) -> float | None:
    span = _YEAR_SPAN.fullmatch(text)
    if span:
        return (int(span[1]) + int(span[2]) + 1) / 2
    return int(text) + 0.5 if re.fullmatch(r"[0-9]{4}", text) else None


def _full_years(column: Column, values: FloatArray) -> FloatArray:
    short = (values < 200) & column.table.kept
    if 2 * np.count_nonzero(short) <= np.count_nonzero(np.isfinite(values) & column.table.kept):
        return values
    base, known = column.table.options.year_base, np.unique(values[short])
    if base is None:
        column.table.report.detect("year", None)
        raise column.question(
            f"its values run from {known[0]:g} to {known[-1]:g}, and are not calendar years. What must be added to "
            "each: 1900, 2000, or 1911 for Taiwan's calendar? If they are codes, give one year for everyone instead.",
            "year_base",
            ("1900", "2000", "1911"),
        )
    column.table.report.detect("year_base", base)
    full = np.where(short, values + base, values)
    gaps = np.diff(known)
    if base in (1900, 2000) and len(gaps) and gaps.max() > 50 and known[-1] < 100:
        last = known[np.argmax(gaps)]
        column.note(f"years up to {last:g} are read as 2000 and later, and the others as 19xx.")
        return np.where(short, values + np.where(values <= last, 2000, 1900), values)
    column.note(f"{base} is added to each year.")
    return full


def decimal_years(days: NDArray[np.datetime64]) -> FloatArray:
    """2 July 2010 is 2010.5. NaN where there is no date."""
    year = days.astype("datetime64[Y]")
    start, end = year.astype("datetime64[D]"), (year + np.timedelta64(1, "Y")).astype("datetime64[D]")
    with np.errstate(invalid="ignore"):
        share = ((days - start) / np.timedelta64(1, "D") + 0.5) / ((end - start) / np.timedelta64(1, "D"))
    return np.asarray(1970 + year.astype(np.int64) + share, float)


def _all_whole(values: FloatArray, column: Column) -> bool:
    return bool(np.isfinite(values).any()) and not ((values > np.floor(values)) & column.table.kept).any()
