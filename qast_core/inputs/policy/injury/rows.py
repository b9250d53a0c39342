"""A file of injury cases, cell by cell: one row for each case, instrument, rater and phase."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from qast_core.inputs.codes import sexes
from qast_core.inputs.column import NO, YES
from qast_core.inputs.numbers import MISSING, UNKNOWN
from qast_core.inputs.roles import SEX, words
from qast_core.inputs.table import Column, Role, Table
from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.units import DAYS_PER_MONTH, DAYS_PER_YEAR, MAX_AGE, SEX_NAMES

CASE = Role("case", "case's name or number", ("case number|case no|case id|id|name",))
WEIGHT = Role(
    "weight", "number of people that the case stands for", ("sample weight|weighting factor|weights|count|n",)
)
AGE = Role("age", "age at injury", ("age at injury|age years|exact age",))
YEAR = Role("year", "year of injury", ("year of injury|injury year|calendar year",))
MAIS = Role("mais", "MAIS level", ("ais",))
FATAL = Role("fatal", "mark of a fatal case", ("fatality|died|dead|death|killed",))
SMR = Role(
    "smr",
    "standardised mortality ratio",
    ("mortality ratio|standardised mortality ratio|standardized mortality ratio",),
)
FCI = Role("fci_at_12_months", "Functional Capacity Index at twelve months", ("fci",))
INSTRUMENT = Role("instrument", "instrument", ("index|measure|questionnaire",))
RATER = Role("rater", "rater", ("expert|assessor|rater id|panellist|panelist",))
PHASE = Role("phase", "phase's name", ("stage|period",))
DURATION = Role(
    "duration_days",
    "phase's duration",
    ("days", "duration weeks|duration months|duration years", "duration|length", "weeks|months"),
)
UTILITY = Role("utility", "utility", ("hrql|hrqol|qol|quality of life|utility score|score",))
STATE = Role("state", "health state", ("health state|profile",))
VALUE_SET = Role("value_set", "value set", ("tariff",))
VALUED_AGAINST = Role("valued_against", "health that the utility was valued against", ("baseline utility",))

CASE_ROLES = (CASE, WEIGHT, AGE, SEX, YEAR, MAIS, FATAL, SMR, FCI)
PHASE_ROLES = (INSTRUMENT, RATER, PHASE, DURATION, UTILITY, STATE, VALUE_SET, VALUED_AGAINST)
ROLES = (*CASE_ROLES, *PHASE_ROLES)
TEXTS = tuple(role.name for role in (CASE, SEX, INSTRUMENT, RATER, PHASE, STATE, VALUE_SET))

# Lowest, highest, and what to say of a value outside them.
_LIMITS = {
    WEIGHT: (0, 1e12, "must be a number of people, 0 or more."),
    AGE: (0, MAX_AGE - 1, f"must be an age in years from 0 to {MAX_AGE - 1}."),
    YEAR: (1700, 2200, "must be a year of four digits."),
    MAIS: (0, 9, "must be a MAIS level."),
    SMR: (0.01, 1000, "must be a mortality ratio above 0. Write 1 for no excess."),
    FCI: (0, 1, "must be from 0 to 1."),
    UTILITY: (
        -2,
        1,
        "is not a utility, which is 1 for full health and 0 for dead. Divide a percentage by 100.",
    ),
    VALUED_AGAINST: (0.01, 1, "must be a utility above 0 and at most 1."),
}
_DAYS = {"days": 1.0, "weeks": 7.0, "months": DAYS_PER_MONTH, "years": DAYS_PER_YEAR}
_FOR_LIFE = frozenset(["life", "lifetime", "lifelong", "for life", "rest of life", "permanent", "inf"])
_DEAD = YES | {"fatal", "dead", "died", "x", "1.0", "1,0", "1.00"}
_ALIVE = NO | {"non-fatal", "nonfatal", "non fatal", "alive", "survived", "0.0", "0,0", "0.00"}


def read_rows(table: Table) -> tuple[pd.DataFrame, dict[str, Column]]:
    """Every role's values, blank where the file has none, and the columns that were found."""
    table.require(CASE)
    table.require(AGE)
    columns = {role.name: column for role in ROLES if (column := table.find(role))}
    if UTILITY.name in columns or STATE.name in columns:
        table.require(DURATION)
    rows = pd.DataFrame({role.name: _cells(role, columns.get(role.name), len(table)) for role in ROLES})
    columns[CASE.name].refuse((rows[CASE.name] == "").to_numpy(), "must name the case, on every row.")
    if unused := [column.name for column in table.columns if column not in columns.values()]:
        table.note(f"these columns are not used: {', '.join(unused[:20])}.")
    return rows, columns


@contextmanager
def only_rows(table: Table, marked: BoolArray) -> Iterator[None]:
    """Hide the other rows for a while, so that a reader made for one instrument sees only its own."""
    kept = table.kept
    table.kept = kept & marked
    try:
        yield
    finally:
        table.kept = table.kept | (kept & ~marked)


def _cells(role: Role, column: Column | None, n_rows: int) -> np.ndarray:
    if column is None:
        return np.full(n_rows, "", object) if role.name in TEXTS else np.full(n_rows, np.nan)
    if role == SEX:
        return _sexes(column)
    if role.name in TEXTS:
        return column.text()
    if role == FATAL:
        return column.mapped(_fatal, "is not yes or no (1 or 0).")
    if role == DURATION:
        return _days(column)
    low, high, fault = _LIMITS[role]
    values = column.numbers(small=role not in (WEIGHT, YEAR))
    column.refuse((values < low) | (values > high) | ((values % 1 > 0) & (role == MAIS)), fault)
    return values


def _fatal(text: str) -> float | None:
    return 1 if text.casefold() in _DEAD else 0 if text.casefold() in _ALIVE else None


def _days(column: Column) -> FloatArray:
    """NaN for the rest of life."""
    named = [unit for unit in _DAYS if unit in words(column.header)]
    unit = column.table.options.time_unit or (named[0] if len(named) == 1 else None)
    if unit is None:
        raise column.question("is it in days, weeks, months or years?", "time_unit", tuple(_DAYS))
    column.table.report.detect("time_unit", unit)
    values = column.parse_numbers(*column.distinct(MISSING | _FOR_LIFE))
    column.refuse(values < 0, "is negative, so the phase does not fit.")
    if (column.distinct()[0] < 0).any():
        column.note("a phase with no duration lasts for the rest of life.")
    return values * _DAYS[unit]


def _sexes(column: Column) -> np.ndarray:
    """A blank stays blank, since another row of the case may give it. Notes that count rows as people are dropped."""
    notes = column.table.report.assumptions
    named = np.array(SEX_NAMES, object)[sexes(column)]
    notes[:] = [note for note in notes if "of the patients" not in note]
    return np.where(column.distinct(UNKNOWN)[0] < 0, "", named)
