"""Tie the rows of a survey to the patients of a cohort, and to their times since onset."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.column import Column
from qast_core.inputs.column_dates import dates, is_dated
from qast_core.inputs.durations import months
from qast_core.inputs.patients.cohort.endpoint import time_column
from qast_core.inputs.patients.cohort.follow_up import months_between
from qast_core.inputs.patients.cohort.roles import DIAGNOSIS_DATE, with_units
from qast_core.inputs.roles import ID, Role
from qast_core.inputs.table import Table
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.notices import LIKELY

_SINCE = "|".join(
    f"{unit} {link} {start}"
    for unit in ("time", "months", "days", "weeks", "years")
    for link in ("since", "from", "after", "post")
    for start in ("onset", "diagnosis", "dx", "injury", "baseline")
)
# A header that names its unit comes before a bare `time`, which often numbers the visits.
TIME = Role(
    "time",
    "time since onset",
    (
        f"{_SINCE}|{with_units('time|duration|follow up|fu|time since diagnosis|time since onset')}",
        "months|month|days|day|weeks|week|years|月數|月数|罹病月數",
        "duration|duration to date|disease duration|follow up|時間|时间|病程|罹病時間",
    ),
)
DATE = Role(
    "date",
    "date of the answer",
    (
        "survey date|interview date|assessment date|visit date|questionnaire date|response date|qol date|"
        "date of survey|date of interview|date of assessment|date of visit|訪問日期|調查日期|调查日期|填答日期|日期",
    ),
)


@dataclass(frozen=True)
class Timed:
    """One entry for each row of the table. When `linked`, every kept row's id names a patient."""

    time_months: FloatArray
    ids: "pd.Index[Any] | None"
    linked: bool


def timed_rows(table: Table, cohort: Cohort | None) -> Timed:
    """Rows with no time, with no patient, or after the patient's death are left out."""
    id_column = table.find(ID)
    time, in_months = _time(table)
    date = table.find(DATE, fits=is_dated)
    if time is not None and date is not None and is_month_of(time, date):
        time = None
    ids = None if id_column is None else id_column.ids()
    patients = None if id_column is None or ids is None else _patients(id_column, ids, cohort)
    if patients is None:
        table.note("its rows are taken as a separate sample, not tied to the cohort's patients by id.")
    if time is not None:
        values = months(time, "months" if in_months else None)
        time.refuse(values < 0, "is negative, and times count from onset.")
        time.refuse(
            values > 1440, "is over 120 years. Check the unit of time, or name it as a code for missing."
        )
    elif date is None:
        raise table.column_question(TIME, "no column is named 'time_months' or the like, and none as a date")
    else:
        values = _since_onset(table, date, cohort, patients)
    table.leave_out(np.isnan(values), "no time since onset")
    if cohort is not None and patients is not None:
        _within_life(table, values, cohort, patients)
    return Timed(values, ids, patients is not None)


def is_month_of(months: Column, date: Column) -> bool:
    """Whether a column that was taken for the time since onset only repeats the calendar month of a date."""
    table = months.table
    if months.name in table.options.columns.values() or not is_dated(date):
        return False
    codes, texts = months.distinct()
    if not all(re.fullmatch(r"(0?[1-9]|1[0-2])(\.0)?", text) for text in texts):
        return False
    days = dates(date)
    both = (codes >= 0) & ~np.isnat(days)
    of_date = days[both].astype("datetime64[M]").astype(np.int64) % 12 + 1
    if not both.any() or (np.array(texts, float)[codes[both]] == of_date).mean() < 0.9:
        return False
    months.note(f"1 to 12 are the calendar months of '{date.name}', so times are taken from that.")
    table.report.roles |= {role: None for role, name in table.report.roles.items() if name == months.name}
    return True


def _time(table: Table) -> tuple[Column | None, bool]:
    chosen = table.options.columns
    if chosen.get("date") and not (chosen.get("time") or chosen.get("time_months")):
        table.report.roles[TIME] = None
        return None, False
    column, in_months = time_column(table, TIME)
    if column is not None and "time" not in chosen and column.header.casefold() == "time":
        named = Role("time_months", "", TIME.synonyms[:2]).matches([other.header for other in table.columns])
        if len(named) == 1 and not table.options.time_unit:
            column = table.columns[named[0]]
            table.report.roles[TIME] = column.name
    return column, in_months


def _patients(column: Column, ids: "pd.Index[Any]", cohort: Cohort | None) -> IntArray | None:
    table = column.table
    if cohort is None or cohort.ids is None:
        return None
    table.report.detect("unlinked", table.options.unlinked)
    if table.options.unlinked:
        return None
    patients = cohort.positions(ids)
    if not (patients[table.kept] >= 0).any():
        raise column.question(
            f"no id is among those of {cohort.name}: this file has '{column.cell(0)[:60]}' and that one "
            f"'{str(cohort.ids[0])[:60]}'. Check the id columns. Or are these people a separate sample?",
            "unlinked",
        )
    table.leave_out(np.asarray(ids.isna()), "no id")
    table.leave_out(patients < 0, "no patient has this id")
    return patients


def _since_onset(table: Table, date: Column, cohort: Cohort | None, patients: IntArray | None) -> FloatArray:
    own = table.find(DIAGNOSIS_DATE, fits=is_dated)
    if own is not None:
        onset = dates(own)
    elif cohort is not None and cohort.onset_date is not None and patients is not None:
        onset = cohort.onset_date[patients]
    else:
        raise table.column_question(
            TIME,
            f"'{date.name}' holds dates, but no date of onset stands beside them or in a patient file linked by id",
        )
    values = months_between(onset, dates(date))
    table.leave_out(values < 0, "dated before onset")
    return values


def _within_life(table: Table, values: FloatArray, cohort: Cohort, patients: IntArray) -> None:
    # Either file may have rounded its times: down to completed months, or to the nearest.
    whole = [bool((times == np.floor(times)).all()) for times in (cohort.time_months, values[table.kept])]
    slack = cohort.time_step_months + (1 - 1e-9 if any(whole) else 0.05)
    late = values > cohort.time_months[patients] + slack
    late &= table.kept
    if 5 * np.count_nonzero(late) > np.count_nonzero(table.kept):
        table.note(
            "over a fifth of its rows come after the patient's follow-up ended. Check the unit of time, and whether "
            "these people are a separate sample whose ids only happen to match.",
            LIKELY,
        )
    table.leave_out(late & cohort.event[patients], "after the patient's death")
    if count := np.count_nonzero(late & table.kept):
        table.note(f"{count:,} of its rows come after the patient was censored, and are kept.")
