"""A column read as dates: written ones, whose order may be in doubt, and day numbers, whose origin may be."""

import datetime
import re

import numpy as np
from numpy.typing import NDArray

from qast_core.inputs.column import Column
from qast_core.inputs.dates import ORDERS, Parts, date_readings, day_number
from qast_core.inputs.numbers import UNKNOWN
from qast_core.inputs.roles import plain
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.notices import LIKELY

Dates = NDArray[np.datetime64]
_NO_DATE = UNKNOWN | {"0", "00000000", "0000-00-00", "99999999"}
_ORIGINS = {
    "1900": (np.datetime64("1899-12-30"), "Excel's serial dates"),
    "1960": (np.datetime64("1960-01-01"), "days since 1960, as in Stata and SAS"),
    "1970": (np.datetime64("1970-01-01"), "days since 1970, as in R"),
}
# A few dates in the future are errors, and rule no origin out.
_NEARLY_ALL = 0.98
_FEWEST_TICKS = 1e8


def today() -> np.datetime64:
    return np.datetime64(datetime.date.today())


def dates(column: Column, not_after: Dates | None = None, strict: bool = True) -> Dates:
    """Days, with NaT where missing. A two-digit year is the latest that is past, or `not_after` a date.

    A cell that is no date is refused if `strict`, and is otherwise missing.
    """
    report = column.table.report
    codes, texts = column.distinct(_NO_DATE)
    parsed = [date_readings(text) for text in texts]
    order = _date_order(column, [found for found, _ in parsed], texts)
    parts = np.array([*(found.get(order, (-1, 1, 1)) for found, _ in parsed), (-1, 1, 1)])
    for assumption in sorted({assumption for found, assumption in parsed if found} - {""}):
        column.note(f"{assumption}.")
    short = (parts[:, 0] >= 0) & (parts[:, 0] < 100)
    if short.any():
        latest = column.table.options.latest_year or datetime.date.today().year
        report.detect("latest_year", latest)
        parts[short, 0] = latest - (latest - parts[short, 0]) % 100
        rule = f"{latest - 99} to {latest}" if not_after is None else "the last such year before onset"
        column.note(f"two-digit years are read as {rule}.")
    distinct = _days(parts)
    distinct[parts[:, 0] < 0] = np.datetime64("NaT")
    distinct = _with_day_numbers(column, [*texts, ""], codes, distinct, not_after)
    in_order = f" in the order {order}" if report.detected.get("date_order") else ""
    column.refuse(
        np.isnat(distinct)[codes] & (codes >= 0) & strict,
        f"is not a date{in_order}. Write it as 2010-07-31, or name it as a code for missing.",
    )
    days: Dates = distinct[codes]
    if not_after is not None and short.any():
        days = np.where(short[codes] & (days > not_after), _days(parts - [100, 0, 0])[codes], days)
    return days


def holds_years(column: Column) -> bool:
    return bool(column.sample) and all(
        re.fullmatch(r"(?:1[89]|2[01])\d\d(?:\.0)?", text) for text in column.sample
    )


def shows_dates(column: Column) -> bool:
    """Whether the cells are dates, counting day numbers of five figures."""
    serials = sum(bool(re.fullmatch(r"[1-5]\d{4}(?:[.,]\d+)?", text)) for text in column.sample)
    return column.holds_dates() or 2 * serials > len(column.sample)


def is_dated(column: Column) -> bool:
    """Whether a column is one of dates, by its header or its cells."""
    if plain(column.header) in ("diagnosis", "dx", "diag"):
        return column.holds_dates()  # ICD-9 codes such as 25000 would pass for day numbers.
    return "date" in plain(column.header) or "日期" in column.header or shows_dates(column)


def _with_day_numbers(
    column: Column, texts: list[str], codes: IntArray, written: Dates, not_after: Dates | None
) -> Dates:
    """Fill in the cells that are bare numbers."""
    epoch, found = column.table.epoch, written.copy()
    if not np.isnat(written[:-1]).any() or holds_years(column):
        return found
    if epoch is not None:
        ticks = np.array(
            [float(text) if re.fullmatch(r"-?\d{1,13}(?:\.\d+)?", text) else np.nan for text in texts]
        )
        if np.nanmax(np.abs(ticks), initial=0) > _FEWEST_TICKS:
            found[~np.isnan(ticks)] = epoch.day_0 + (ticks[~np.isnan(ticks)] // epoch.ticks_a_day).astype(
                "timedelta64[D]"
            )
            column.note(f"numbers are read as times on the file's own clock, which gives {_span(found)}.")
            return found
    numbers = np.array([day_number(text) for text in texts], float)
    if np.isnan(numbers).all():
        return found
    origin = _origin(column, numbers[codes], written, not_after)
    day_0, title = _ORIGINS[origin]
    usable = _could_be_serials(numbers) if origin == "1900" else (np.abs(numbers) <= 80_000)
    if usable.any():
        found[usable] = day_0 + numbers[usable].astype("timedelta64[D]")
        column.table.report.detect("date_origin", origin)
        # Months or weeks from 1960, with their format lost, look like days in the early 1960s.
        doubtful = (
            origin == "1960"
            and not column.table.options.date_origin
            and np.nanmax(np.abs(numbers)) < 4000
            and not_after is None
        )
        column.note(
            f"numbers are read as {title}, which gives {_span(found[usable])}."
            + " If they count months or weeks, every figure is wrong: give them a date format."
            * bool(doubtful),
            LIKELY * doubtful,
        )
    return found


def _could_be_serials(numbers: FloatArray) -> NDArray[np.bool_]:
    years_or_code = ((numbers >= 1800) & (numbers <= 2200)) | (numbers == 9999)
    return np.asarray((numbers >= 61) & (numbers <= 80_000) & ~years_or_code)


def _origin(column: Column, numbers: FloatArray, written: Dates, not_after: Dates | None) -> str:
    """One for the whole file: the user's, or the file's own, or else the only one that keeps its dates in the past."""
    table = column.table
    if chosen := table.options.date_origin or table.report.detected.get("date_origin"):
        return str(chosen)
    if not np.isnat(written).all():
        # Some cells were converted and some not.
        middle, known = np.nanmedian(numbers), np.median(written[~np.isnat(written)].astype(np.int64))
        return min(_ORIGINS, key=lambda name: abs(_ORIGINS[name][0].astype(np.int64) + middle - known))
    others = [
        other for other in column.neighbours if other.name in table.report.roles.values() and is_dated(other)
    ]
    samples = [np.array([day_number(text) for text in other.sample], float) for other in others]
    highest = max(
        np.nanquantile(some, _NEARLY_ALL) for some in (numbers, *samples) if not np.isnan(some).all()
    )
    latest_start = today() - np.timedelta64(int(highest), "D")
    if not_after is not None and (both := ~np.isnat(not_after) & ~np.isnan(numbers)).any():
        starts = not_after[both].astype(np.int64) - numbers[both]
        latest_start = min(latest_start, np.datetime64(int(np.quantile(starts, 1 - _NEARLY_ALL)), "D"))
    possible = [name for name, (day_0, _) in _ORIGINS.items() if day_0 <= latest_start]
    if table.epoch is not None and table.epoch.day_0 == _ORIGINS["1960"][0] and "1960" in possible:
        return "1960"
    if len(possible) < 2 or np.nanmax(np.abs(numbers)) < 61:
        return "1900"
    days = numbers[~np.isnan(numbers)].astype("timedelta64[D]")
    readings = "; ".join(f"{_span(_ORIGINS[name][0] + days)} as {_ORIGINS[name][1]}" for name in possible)
    raise column.question(
        f"its day numbers could be {readings}. In which year does the count start?", "date_origin", possible
    )


def _span(days: Dates) -> str:
    years = days[~np.isnat(days)].astype("datetime64[Y]")
    return f"the years {years.min()} to {years.max()}"


def _date_order(column: Column, parsed: list[dict[str, Parts]], texts: list[str]) -> str:
    chosen = column.table.options.date_order
    if all(len({found.get(order) for order in ORDERS}) == 1 for found in parsed):
        return chosen or "ymd"
    orders = [chosen] if chosen else _likeliest_orders(parsed)
    if len(orders) > 1:
        others = (other for other in column.neighbours if other.holds_dates())
        cells = [date_readings(text)[0] for other in others for text in other.distinct()[1]]
        orders = [order for order in _likeliest_orders(cells) if order in orders] or orders
    for text, found in zip(texts, parsed, strict=True):
        if len({found.get(order) for order in orders}) > 1:
            raise column.question(
                f"no date settles the order of day, month and year in '{text}'. Is it {' or '.join(orders)}?",
                "date_order",
                orders,
            )
    column.table.report.detect("date_order", orders[0])
    return orders[0]


def _likeliest_orders(parsed: list[dict[str, Parts]]) -> list[str]:
    counts = {order: sum(order in found for found in parsed) for order in ORDERS}
    return [order for order in ORDERS if counts[order] == max(counts.values())]


def _days(parts: IntArray) -> Dates:
    months = ((parts[:, 0] - 1970) * 12 + parts[:, 1] - 1).astype("datetime64[M]")
    days: Dates = months.astype("datetime64[D]") + (parts[:, 2] - 1).astype("timedelta64[D]")
    return days
