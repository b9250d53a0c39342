"""A patient file, read as a `Cohort`."""

from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs import limits
from qast_core.inputs.codes import sexes
from qast_core.inputs.column import Column
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.patients.cohort.follow_up import Dates, FollowUpColumns, follow_up, months_between
from qast_core.inputs.patients.cohort.grouping import group_columns
from qast_core.inputs.patients.cohort.onset import ages, decimal_years, years
from qast_core.inputs.report import Loaded, row_list
from qast_core.inputs.roles import ID, SEX, Role
from qast_core.inputs.source import Source
from qast_core.inputs.table import PREVIEW_ROWS, Table, read_table
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    material,
)
from qast_core.records.units import MAX_AGE, SEX_NAMES

_REPEATED = "a repeated id"


def read_cohort(source: Source, options: ReadOptions | None = None) -> Loaded[Cohort]:
    """One row a patient: age, sex and year at onset, and follow-up as a time and a status or as dates."""
    table = read_table(source, options)
    limits.check_limit(table.name, len(table), limits.MAX_PATIENTS, "patients")
    id_column, age_column, sex_column = table.find(ID), table.find(roles.AGE), table.find(SEX)
    year_column = table.find(roles.YEAR)
    columns = FollowUpColumns.of(table)
    onset = _onset_dates(table, columns, age_column, year_column)
    year = _years(table, year_column, onset, by_dates=columns.time is None)
    age = _ages(table, age_column, onset, year)
    time, dead, step = follow_up(table, columns, onset, age)
    table.leave_out(np.isnan(age), "no age")
    table.leave_out(np.isnan(year), "no year of onset")
    ids = None if id_column is None else _ids(id_column)
    sex = _sexes(table, sex_column)
    table.note_roles()
    for column in table.columns:
        if roles.COUNT.matches([column.header]):
            column.note("nothing is read as a count or a weight: each row is one patient.")
    kept = table.finish()
    _doubt_left_out(table)
    others = [column for column in table.columns if column not in (id_column, columns.time)]
    cohort = Cohort(
        name=table.name,
        age=age[kept],
        sex=sex[kept],
        year=year[kept],
        time_months=time[kept],
        event=dead[kept],
        ids=None if ids is None else ids[kept],
        onset_date=None if onset is None else onset[kept],
        columns=group_columns(others, kept, None if table.options.sex else sex_column, sex),
        notices=table.notices,
        time_step_months=step,
    )
    first = cohort.take(np.arange(min(cohort.n, PREVIEW_ROWS)))
    table.show_understood(
        {
            "Age": first.age.round(2),
            "Sex": np.array(SEX_NAMES)[first.sex],
            "Onset": np.floor(first.year).astype(int).astype(str),
            "Months": first.time_months.round(2),
            "Ended": np.where(first.event, "died", "censored"),
        }
    )
    return Loaded(cohort, table.report)


def _doubt_left_out(table: Table) -> None:
    """Rows that the user's own choice set aside do not count."""
    offered = len(table) - table.not_chosen
    lost = offered - int(table.kept.sum()) - len(table.report.left_out.get(_REPEATED, ()))
    if harm := material(lost / offered):
        table.note(
            f"{lost:,} of {offered:,} patients are left out. If they fared differently from the rest, life "
            "expectancy is biased: see the reasons, and complete those rows.",
            harm,
        )


def _onset_dates(
    table: Table, columns: FollowUpColumns, age: Column | None, year: Column | None
) -> Dates | None:
    """The dates of onset. Where nothing here needs them, a fault in them does not stop the reading."""
    if columns.time is None and columns.death is None and columns.last_contact is None:
        raise table.column_question(
            roles.TIME,
            "no column is named 'time_months' or the like, and none as a date of death or last contact",
        )
    if columns.time is None or table.options.closing_date is not None:
        dates = (columns.onset or table.require(roles.DIAGNOSIS_DATE)).dates()
        table.leave_out(np.isnat(dates), "no date of onset")
        return dates
    if columns.onset is None:
        return None
    try:
        return columns.onset.dates()
    except InputError as error:
        if age is None or (year is None and table.options.year is None):
            raise
        table.note(f"the dates of onset are not used, so dated answers and costs cannot be linked. {error}")
        return None


def _years(table: Table, column: Column | None, onset: Dates | None, by_dates: bool) -> FloatArray:
    options = table.options
    if options.year is not None:
        table.report.detect("year", options.year)
        table.note(f"every patient's onset is placed in {options.year:g}.")
        middle = 0.5 * (options.year.is_integer() and not options.exact_years)
        return np.full(len(table), options.year + middle)
    if onset is not None and (column is None or (by_dates and "year" not in options.columns)):
        table.report.roles[roles.YEAR] = None
        return decimal_years(onset)
    if column is None:
        raise table.question(
            "no column gives the year or date of onset. Choose that column, or say which one year stands for everyone.",
            "year",
        )
    return years(column)


def _ages(table: Table, column: Column | None, onset: Dates | None, year: FloatArray) -> FloatArray:
    if column is not None:
        at_onset = Role("", "", roles.AGE.synonyms[:1])
        for rival in table.rivals(roles.AGE):
            if at_onset.matches([rival]):
                raise table.column_question(roles.AGE, f"'{column.name}' and '{rival}' could each be meant")
        return ages(column)
    if (born := table.find(roles.BIRTH_DATE, fits=roles.is_dated)) is not None:
        if onset is not None:
            age = months_between(born.dates(not_after=onset), onset) / 12
        else:
            latest = (np.nan_to_num(year, nan=1970).astype(int) - 1969).astype("datetime64[Y]")
            age = year - decimal_years(born.dates(not_after=latest.astype("datetime64[D]")))
    elif (born := table.find(roles.BIRTH_YEAR)) is not None:
        age = (year if onset is None else decimal_years(onset)) - years(born)
    else:
        raise table.column_question(
            roles.AGE, "no column is named 'age' or the like, and none as a date of birth"
        )
    # Where a year stands for its middle, a birth later in the year of onset gives a little under zero.
    slack = 0 if onset is not None and table.report.roles[roles.BIRTH_DATE] else 0.51
    born.refuse(age < -slack, "is after onset.")
    born.refuse(age >= MAX_AGE, f"is {MAX_AGE} years or more before onset.")
    return np.maximum(age, 0)


def _sexes(table: Table, column: Column | None) -> IntArray:
    chosen = table.options.sex
    if chosen is not None:
        table.report.detect("sex", chosen)
        table.note(
            f"every patient takes the rates of {'both sexes together' if chosen == 'both' else chosen + 's'}."
        )
        return np.full(len(table), SEX_NAMES.index(chosen), np.int8)
    if column is None:
        raise table.question(
            "no column is named 'sex' or the like. Choose that column, or say which sex stands for everyone.",
            "sex",
            SEX_NAMES,
        )
    return sexes(column)


def _ids(column: Column) -> "pd.Index[Any]":
    table, ids = column.table, column.ids()
    if ids.hasnans:
        blank = np.asarray(ids.isna())
        if (blank & table.kept).any():
            column.note(
                f"there is no id in {row_list(table.rows[blank & table.kept])}, so no other file can link there."
            )
        texts = ids.astype(str).to_numpy(object)
        texts[blank] = [f"(row {row})" for row in table.rows[blank]]
        ids = pd.Index(texts, name=ids.name)
    in_use = ids if table.kept.all() else ids[table.kept]
    if in_use.is_unique:
        table.report.facts["Repeated ids"] = "none"
        return ids
    repeated = np.zeros(len(table), bool)
    repeated[table.kept] = in_use.duplicated()
    choice, first = table.options.duplicates, int(np.argmax(repeated))
    if choice is None:
        rows = table.rows[np.asarray(ids == ids[first]) & table.kept]
        raise column.question(
            f"'{column.cell(first)[:60]}' stands in {row_list(rows)}, and {np.count_nonzero(repeated):,} of the rows repeat "
            "an id. Read only each id's first row, or keep every row as a patient?",
            "duplicates",
            ("first", "keep"),
        )
    table.report.detect("duplicates", choice)
    if choice == "first":
        table.leave_out(repeated, _REPEATED)
    else:
        column.note(
            f"an id is repeated in {row_list(table.rows[repeated])}. Each row counts as a patient, so those "
            "people weigh more and the intervals are too narrow.",
            material(repeated.sum() / len(in_use)),
        )
    return ids
