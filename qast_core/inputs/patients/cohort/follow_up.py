"""How long each patient was followed, and whether that ended in death: from a time or from dates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qast_core.inputs.codes import deaths
from qast_core.inputs.column import Column, named
from qast_core.inputs.durations import months
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.patients.cohort.coarse import unrounded
from qast_core.inputs.roles import Role, plain
from qast_core.inputs.table import Table
from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.units import DAYS_PER_MONTH, MAX_AGE

Dates = NDArray[np.datetime64]
_BEFORE_ONSET = "is before the date of onset. Correct it in the file, or name it as a code for missing."


@dataclass(frozen=True)
class FollowUpColumns:
    """Follow-up is read from `time` if there is one, and otherwise from the dates."""

    time: Column | None
    in_months: bool
    event: Column | None
    onset: Column | None
    death: Column | None
    last_contact: Column | None

    @classmethod
    def of(cls, table: Table) -> "FollowUpColumns":
        chosen = table.options.columns
        by_dates = chosen.get("death_date") or chosen.get("last_contact_date")
        time, in_months = None, False
        if not by_dates or chosen.get("time") or chosen.get("time_months"):
            time, in_months = time_column(table, roles.TIME)
        else:
            table.report.roles[roles.TIME] = None
        return cls(
            time,
            in_months,
            table.find(roles.EVENT, fits=lambda column: not roles.is_dated(column)),
            table.find(roles.DIAGNOSIS_DATE, fits=roles.is_dated),
            table.find(roles.DEATH_DATE, fits=roles.is_dated),
            table.find(roles.LAST_CONTACT_DATE, fits=roles.is_dated),
        )


def time_column(table: Table, role: Role) -> tuple[Column | None, bool]:
    """The column of times, and whether it came as `time_months`, which implies its unit."""
    column = None if role.name in table.options.columns else table.find(roles.TIME_MONTHS)
    table.report.roles.pop(roles.TIME_MONTHS, None)
    if column is None:
        return table.find(role, fits=_holds_times), False
    table.report.roles[role] = column.name
    return column, True


def _holds_times(column: Column) -> bool:
    """A `month` beside a `year` is one of the calendar."""
    calendar = (
        plain(column.header) in ("month", "week", "day") and named(column.neighbours, "year") is not None
    )
    return not calendar and not column.holds_dates()


def months_between(start: Dates, end: Dates) -> FloatArray:
    return np.asarray((end - start) / np.timedelta64(1, "D") / DAYS_PER_MONTH, float)


def follow_up(
    table: Table, columns: FollowUpColumns, onset: Dates | None, age: FloatArray
) -> tuple[FloatArray, BoolArray, float]:
    """Months, deaths, and the span within which each time was placed. Rows that lack either are left out."""
    most_months, step = 12 * (MAX_AGE - age), 0.0
    if columns.time is not None:
        source = columns.time
        time = months(source, "months" if columns.in_months else None, most_months)
        table.leave_out(np.isnan(time), "no follow-up time")
        source.refuse(time < 0, "is negative, and follow-up cannot end before onset.")
        dead = _status(table, columns)
        spread, step = unrounded(source, time, dead, age)
        time = np.fmin(spread, np.maximum(most_months - 1e-6, time))
    else:
        assert onset is not None
        source, time, dead = _from_dates(table, columns, onset)
    if (closing := table.options.closing_date) is not None:
        assert onset is not None
        table.report.detect("closing_date", closing)
        time, dead = _closed(table, time, dead, months_between(onset, np.array(closing, "datetime64[D]")))
    source.refuse(
        time > most_months,
        f"takes this patient past age {MAX_AGE}. Check the age and the unit of time, or name it as a code for missing.",
    )
    return time, dead, step


def _status(table: Table, columns: FollowUpColumns) -> BoolArray:
    if columns.event is None and columns.death is not None:
        columns.death.note("a date means death, and a blank means censored.")
        return ~np.isnat(columns.death.dates())
    dead, blank = deaths(columns.event or table.require(roles.EVENT))
    if blank.any() and (dead | blank)[table.kept].all() and (blank & table.kept).any() and dead.any():
        assert columns.event is not None
        if not table.options.death_code:
            raise columns.event.question(
                "every cell is a death or blank. If a blank means alive, confirm the code for death. Otherwise "
                "remove the blank rows.",
                "death_code",
                table.report.offers["death_code"],
            )
        columns.event.note("a blank is read as censored.")
        return dead
    table.leave_out(blank, "no status")
    return dead


def _from_dates(table: Table, columns: FollowUpColumns, onset: Dates) -> tuple[Column, FloatArray, BoolArray]:
    death, last = columns.death, columns.last_contact
    closing = table.options.closing_date
    table.report.detect("closing_date", closing)
    none = np.full(len(table), np.nan)
    to_death = none if death is None else months_between(onset, death.dates())
    to_last = none if last is None else months_between(onset, last.dates())
    dead = ~np.isnan(to_death)
    if death is None:
        dead = _status(table, columns)
    else:
        death.refuse(to_death < 0, _BEFORE_ONSET)
        if columns.event is not None:
            said_dead, blank = deaths(columns.event)
            columns.event.refuse(
                dead & ~said_dead & ~blank, f"is not a death, but '{death.name}' has a date."
            )
            if undated := np.count_nonzero(said_dead & ~dead & ~np.isnan(to_last) & table.kept):
                death.note(f"{undated:,} of the deaths have no date, and are placed at the last contact.")
            dead = dead | said_dead
    time = np.where(np.isnan(to_death), to_last, to_death)
    if last is not None:
        last.refuse(time < 0, _BEFORE_ONSET)
    table.leave_out(dead & np.isnan(time), "a death with no date")
    unended = np.isnan(time) & table.kept
    if unended.any() and closing is not None:
        table.note(
            f"{np.count_nonzero(unended):,} patients with no date of death or last contact are alive on {closing}."
        )
        time = np.where(unended, np.inf, time)
    elif unended.any() and (last is None or not (table.kept & ~dead & ~unended).any()):
        raise table.question(
            f"{np.count_nonzero(unended):,} patients have no date of death or last contact. "
            "On what date did follow-up close?",
            "closing_date",
        )
    table.leave_out(np.isnan(time), "no date of death or last contact")
    source = last or death
    assert source is not None
    return source, time, dead


def _closed(
    table: Table, time: FloatArray, dead: BoolArray, open_for: FloatArray
) -> tuple[FloatArray, BoolArray]:
    table.leave_out(open_for < 0, "onset after the closing date")
    later = time > open_for + 1e-9
    if count := np.count_nonzero(later & dead & table.kept):
        table.note(f"{count:,} of the deaths came after the closing date, and are censored at it.")
    return np.where(later, open_for, time), dead & ~later
