"""How long each patient was followed, and whether that ended in death: from a time or from dates."""

from dataclasses import dataclass

import numpy as np

from qast_core.inputs.codes import deaths
from qast_core.inputs.column import Column
from qast_core.inputs.column_dates import Dates, dates
from qast_core.inputs.durations import months, unit_in
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.patients.cohort.coarse import unrounded
from qast_core.inputs.patients.cohort.contradictions import (
    after_the_end,
    against_dates,
    in_the_future,
    unlike_blanks,
)
from qast_core.inputs.patients.cohort.endpoint import FollowUpColumns
from qast_core.inputs.table import Table
from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.notices import POSSIBLE
from qast_core.records.units import DAYS_PER_MONTH, MAX_AGE

_NO_TIME, _NEGATIVE = "no follow-up time", "is negative, and follow-up cannot end before onset."
_BEFORE_ONSET = "is before the date of onset. Correct it in the file, or name it as a code for missing."


@dataclass(frozen=True, eq=False)
class FollowUp:
    """One entry a row. `known` marks those whose status is given, and `step` is the span in which a time was placed."""

    months: FloatArray
    dead: BoolArray
    known: BoolArray
    step: float


def months_between(start: Dates, end: Dates) -> FloatArray:
    return np.asarray((end - start) / np.timedelta64(1, "D") / DAYS_PER_MONTH, float)


def follow_up(
    table: Table, columns: FollowUpColumns, onset: Dates | None, age: FloatArray, year: FloatArray
) -> FollowUp:
    """Rows that lack a time or a status are left out."""
    most_months, step = 12 * (MAX_AGE - age), 0.0
    if columns.time is not None:
        time, dead, known = _from_times(table, columns, columns.time, most_months)
        against_dates(columns, time, dead, onset, year)
        spread, step = unrounded(columns.time, time, dead, age)
        time = np.fmin(spread, np.maximum(most_months - 1e-6, time))
        sources = (columns.death_time or columns.time, columns.time)
    else:
        assert onset is not None
        time, dead, known, sources = _from_dates(table, columns, onset)
    if (closing := table.options.closing_date) is not None:
        assert onset is not None
        table.report.detect("closing_date", closing)
        time, dead = _closed(table, time, dead, months_between(onset, np.array(closing, "datetime64[D]")))
    for source, rows in zip(sources, (dead, ~dead), strict=True):
        source.refuse(
            (time > most_months) & rows,
            f"takes this patient past age {MAX_AGE}. Check the age and the unit of time, or name it as a code for missing.",
        )
    return FollowUp(time, dead, known, step)


def _from_times(
    table: Table, columns: FollowUpColumns, source: Column, most_months: FloatArray
) -> tuple[FloatArray, BoolArray, BoolArray]:
    time = months(source, "months" if columns.in_months else None, most_months)
    if (death_time := columns.death_time) is None:
        table.leave_out(np.isnan(time), _NO_TIME)
        source.refuse(time < 0, _NEGATIVE)
        return time, *_status(table, columns)
    to_death = months(death_time, None, most_months)
    timed = ~np.isnan(to_death)
    table.leave_out(np.isnan(time) & ~timed, _NO_TIME)
    death_time.refuse(to_death < 0, _NEGATIVE)
    source.refuse((time < 0) & ~timed, _NEGATIVE)
    source.doubt(
        time > to_death + 1,
        f"the patient is followed past the time in '{death_time.name}', which is used. Correct one of them.",
        POSSIBLE,
    )
    if unit_in(death_time.header) == "years" != unit_in(source.header) and not (to_death[timed] % 12).any():
        death_time.note(
            "whole years are read as exact. If they are completed ones, life expectancy is too low: add 0.5 to each.",
            POSSIBLE * (len(time) >= 30),
        )
    dead, known = timed, timed | ~np.isnan(time)
    if columns.event is None:
        death_time.note("a time means death, and a blank means censored.")
    else:
        said_dead, blank = deaths(columns.event)
        columns.event.refuse(
            timed & ~said_dead & ~blank, f"is not a death, but '{death_time.name}' has a time."
        )
        death_time.doubt(
            said_dead & ~timed,
            "a death has no time, and is placed at the last contact. It may have been later.",
            POSSIBLE,
        )
        dead, known = timed | said_dead, timed | ~blank
        table.leave_out(~known, "no status")
    return np.where(timed, to_death, time), dead, known


def _status(table: Table, columns: FollowUpColumns) -> tuple[BoolArray, BoolArray]:
    """Who died, and whose status is known."""
    if columns.event is None and columns.death is not None:
        columns.death.note("a date means death, and a blank means censored.")
        died_on = dates(columns.death)
        unlike_blanks(columns.death, died_on)
        return ~np.isnat(died_on), np.ones(len(table), bool)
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
        return dead, np.ones(len(table), bool)
    table.leave_out(blank, "no status")
    return dead, ~blank


def _from_dates(
    table: Table, columns: FollowUpColumns, onset: Dates
) -> tuple[FloatArray, BoolArray, BoolArray, tuple[Column, Column]]:
    """Also the columns that the dead's and the living's times are from."""
    death, last = columns.death, columns.last_contact
    closing = table.options.closing_date
    table.report.detect("closing_date", closing)
    never = np.full(len(table), np.datetime64("NaT"), "datetime64[D]")
    died_on, seen_on = (never if column is None else dates(column) for column in (death, last))
    to_death, to_last = months_between(onset, died_on), months_between(onset, seen_on)
    dead, known = ~np.isnan(to_death), np.ones(len(table), bool)
    if closing is None:
        in_the_future(death, died_on, onset)
        in_the_future(last, np.where(np.isnat(died_on), seen_on, never), onset)
    if death is None:
        dead, known = _status(table, columns)
    else:
        death.refuse(to_death < 0, _BEFORE_ONSET)
        if columns.event is None:
            unlike_blanks(death, died_on)
        said_dead, blank = (np.zeros_like(dead), known) if columns.event is None else deaths(columns.event)
        if last is not None:
            dead &= ~after_the_end(death, last, to_death - to_last, said_dead, ~said_dead & ~blank)
            to_death = np.where(dead, to_death, np.nan)
        if columns.event is not None:
            columns.event.refuse(
                dead & ~said_dead & ~blank, f"is not a death, but '{death.name}' has a date."
            )
            death.doubt(
                said_dead & ~dead & ~np.isnan(to_last),
                "the deaths have no date, and are placed at the last contact.",
                0,
            )
        dead = dead | said_dead | (np.isnat(onset) & ~np.isnat(died_on))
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
    return time, dead, known, (death or source, source)


def _closed(
    table: Table, time: FloatArray, dead: BoolArray, open_for: FloatArray
) -> tuple[FloatArray, BoolArray]:
    table.leave_out(open_for < 0, "onset after the closing date")
    later = time > open_for + 1e-9
    if count := np.count_nonzero(later & dead & table.kept):
        table.note(f"{count:,} of the deaths came after the closing date, and are censored at it.")
    return np.where(later, open_for, time), dead & ~later
