"""Lengths of time, in whichever unit a file gives them."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from qast_core.inputs.column import Column
from qast_core.inputs.numbers import UNKNOWN, shown
from qast_core.inputs.roles import plain, words
from qast_core.records.arrays import FloatArray
from qast_core.records.notices import LIKELY
from qast_core.records.units import DAYS_PER_MONTH

MONTHS_PER = {"days": 1 / DAYS_PER_MONTH, "weeks": 7 / DAYS_PER_MONTH, "months": 1.0, "years": 12.0}
_WORDS = {
    "days": "d dd dy day days tage jours dias días 天 日 天數 天数 日數 日数",
    "weeks": "w wk wks week weeks wochen semaines semanas 週 周 週數 周数",
    "months": "m mm mo mos mon mth mths month months monate mois meses 月 個月 个月 月數 月数",
    "years": "y yy yr yrs year years jahre ans années años 年 歲 岁 年數 年数",
}
_UNITS = {word: unit for unit, names in _WORDS.items() for word in names.split()}
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\W\d_]+)\.?")


def unit_in(header: str) -> str | None:
    """The one unit that a header names, as in `OS_MONTHS`, `survdays` or `存活月數`."""
    found = {_UNITS[word] for word in words(header) if word in _UNITS}
    endings = (word for word in _UNITS if len(word) > 2 or not word.isascii())
    found = found or {_UNITS[word] for word in endings if word != "ans" and plain(header).endswith(word)}
    return found.pop() if len(found) == 1 else None


def months(column: Column, implied: str | None = None, most_months: FloatArray | None = None) -> FloatArray:
    """A column of times since onset, in months, with NaN where it is blank.

    The unit is the user's, or else the cells' or the header's, or else `implied`. Failing those it is a
    question, unless only days keep the times within each row's `most_months`.
    """
    report, chosen = column.table.report, column.table.options.time_unit
    values, written = numbers_and_unit(column)
    stated = written or unit_in(column.header) or unit_in(column.description)
    unit = chosen or stated or implied
    if chosen and stated and chosen != stated:
        column.note(
            f"times are read as {chosen}, as you chose, though the file says {stated}. Check the unit.",
            LIKELY,
        )
    if unit is None:
        possible = _possible_units(values, most_months)
        if len(possible) > 1:
            longest = f" The longest is {shown(np.nanmax(values))}." if np.isfinite(values).any() else ""
            raise column.question(
                f"the file does not give the unit of these times.{longest} Are they {_either(possible)}?",
                "time_unit",
                possible,
            )
        unit = "days"
        column.note("times are read as days, since in any longer unit patients would live past 120.")
    report.detect("time_unit", unit)
    return values if unit == "months" else values * MONTHS_PER[unit]


def numbers_and_unit(column: Column) -> tuple[FloatArray, str | None]:
    """Cells may carry their unit, as `31 days`. Where units differ from row to row, all become months."""
    if not pa.types.is_string(column.cells.type) or not any(map(_unit_of, column.sample)):
        return column.numbers(), None
    codes, texts = column.distinct(UNKNOWN)
    units = [_unit_of(text) for text in texts]
    bare = [_WITH_UNIT.sub(r"\1", text) if unit else text for text, unit in zip(texts, units, strict=True)]
    values = column.parse_numbers(codes, bare)
    named = {unit for unit in units if unit}
    if len(named) == 1:
        return values, named.pop()
    column.refuse(np.array([*(not unit for unit in units), False])[codes], "has no unit, unlike other cells.")
    return values * np.array([*(MONTHS_PER.get(unit or "", np.nan) for unit in units), 1.0])[codes], "months"


def _unit_of(cell: str) -> str | None:
    match = _WITH_UNIT.fullmatch(cell)
    return _UNITS.get(match[2].casefold()) if match else None


def _possible_units(values: FloatArray, most_months: FloatArray | None) -> list[str]:
    """A few rows that break the bound are errors or codes for missing, and rule no unit out."""
    if most_months is None:
        return list(MONTHS_PER)
    allowed = max(2, 0.02 * len(values))
    if np.count_nonzero(values == np.nanmax(values, initial=0)) > allowed:
        values = np.where(np.isin(values, (999, 9999, 99999)), np.nan, values)
    return [
        unit
        for unit, factor in MONTHS_PER.items()
        if unit == "days" or np.count_nonzero(values * factor > most_months) <= allowed
    ]


def _either(units: Sequence[str]) -> str:
    return f"{', '.join(units[:-1])} or {units[-1]}"
