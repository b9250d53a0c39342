"""Several rows for one patient: visits, treatments, or spans from a start to a stop."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.codes import deaths
from qast_core.inputs.column import Column
from qast_core.inputs.column_dates import dates
from qast_core.inputs.durations import numbers_and_unit
from qast_core.inputs.numbers import UNKNOWN
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.patients.cohort.endpoint import FollowUpColumns
from qast_core.inputs.report import row_list
from qast_core.inputs.roles import ID, plain
from qast_core.inputs.table import Table
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import Question
from qast_core.records.notices import LIKELY, material

REPEATED, MERGED = "a repeated id", "merged with the patient's other rows"
_GLANCE_ROWS = 5000
_SETS = re.compile("pair|match|strat|cluster|famil|twin|^set")
_FEWEST_PEOPLE, _LEAST_REPEATS, _NEARLY_ALL = 10, 0.05, 0.95


def patient_id(
    table: Table, named: Column | None, columns: FollowUpColumns, traits: Sequence[Column]
) -> Column | None:
    """The `named` id, unless another column's repeats are one person's rows.

    `traits` are what one person's rows share, such as age and sex.

    Matched sets share those too. So the rows must also share their follow-up, or have only the last one a death.
    """
    end = columns.time or columns.last_contact or columns.death
    if ID.name in table.options.columns or end is None or not traits:
        return named
    if named and (
        table.options.duplicates == "keep" or len(set(_glance(named))) < min(len(table), _GLANCE_ROWS)
    ):
        return named
    shared, ends = (
        [_glance(column) for column in traits],
        [_glance(one) for one in (end, columns.death_time, columns.event) if one],
    )
    for column in (
        one for one in table.candidates(ID) if one is not named and not _SETS.search(plain(one.header))
    ):
        codes = _glance(column)
        first = np.unique(codes, return_index=True)[1][codes] if codes.min() >= 0 else np.arange(len(codes))
        again = np.flatnonzero(first != np.arange(len(codes)))
        people = len(codes) - len(again)
        if people < _FEWEST_PEOPLE or len(again) < max(3, _LEAST_REPEATS * len(codes)) or _fractional(column):
            continue

        def agree(cells: list[IntArray], rows: IntArray = again, firsts: IntArray = first[again]) -> bool:
            same = [(one[rows] == one[firsts]) | (one[rows] < 0) | (one[firsts] < 0) for one in cells]
            return bool(np.all(same, axis=0).mean() >= _NEARLY_ALL)

        varied = len(np.unique(np.array(shared), axis=1).T) > people / 4 or people > 500
        if varied and agree(shared) and (agree(ends) or _dies_last(columns, codes)):
            column.note(
                "rows with one value have one age and sex, so it is taken as the patient id. If it is not, "
                "give the id as none."
            )
            table.report.roles[ID] = column.name
            return column
    if named is None:
        _doubt_copies(table, shared, ends)
    return named


def _glance(column: Column) -> IntArray:
    """A number for each different cell of the first rows, and -1 for a blank."""
    codes, values = pd.factorize(column.cells[:_GLANCE_ROWS].to_pandas())
    blank = np.array(
        [*(isinstance(value, str) and value.strip().casefold() in UNKNOWN for value in values), True]
    )
    return pd.factorize(np.where(blank[codes], np.nan, codes))[0]


def _fractional(column: Column) -> bool:
    return any(
        "." in text and text.replace(".", "").isdigit() and not text.endswith(".0")
        for text in column.sample[:20]
    )


def _dies_last(columns: FollowUpColumns, codes: IntArray) -> bool:
    if columns.event is None or columns.time is None:
        return False
    if (pd.Series(numbers_and_unit(columns.time)[0][: len(codes)]).groupby(codes).diff() < 0).any():
        return False
    dead = deaths(columns.event)[0][: len(codes)]
    rows = pd.Series(codes)
    return bool(
        np.count_nonzero(dead & rows.duplicated()) >= 5 and not (dead & rows.duplicated(keep="last")).any()
    )


def _doubt_copies(table: Table, shared: list[IntArray], ends: list[IntArray]) -> None:
    """With no id at all, rows that are alike far more often than with their follow-up dealt at random."""
    if ends[0].max() < 2 * _FEWEST_PEOPLE:
        return
    order = np.random.default_rng(0).permutation(len(ends[0]))
    found, by_chance = (
        pd.DataFrame(np.array([*shared, *follow_up]).T).duplicated().mean()
        for follow_up in (ends, [end[order] for end in ends])
    )
    if harm := material(found - 2 * by_chance):
        table.note(
            f"{found:.0%} of its first rows repeat another's age, sex and follow-up, far more than by "
            "chance. If a patient has "
            "several rows, those patients weigh more and the intervals are too narrow: add an id, and merge them.",
            harm,
        )


def merge_rows(table: Table, id_column: Column, columns: FollowUpColumns) -> None:
    """Each patient keeps one row: their latest time and status, and the first value of every other column."""
    ids = id_column.ids()
    stops = [
        one
        for one in table.candidates(roles.TIME)
        if roles.STOP.matches([one.header]) and one is not columns.time
    ]
    if stops and columns.time and not table.options.columns.keys() & {"time", "time_months"}:
        fault = f"'{stops[0].name}' or '{columns.time.name}' could be the time since onset"
        raise table.column_question(roles.TIME, fault, [stops[0], columns.time])
    person = pd.factorize(ids)[0]
    person = np.where((person < 0) | ~table.kept, person.max() + 1 + np.arange(len(person)), person)
    latest = [one for one in (columns.time, columns.death_time, columns.last_contact) if one is not None]
    ends = {
        one: _as_numbers(one, one is columns.last_contact)
        for one in latest
        if columns.time is None or one is not columns.last_contact
    }
    end = next(iter(ends.values()), np.zeros(len(person)))
    dead, blank = (np.zeros(len(person), bool),) * 2 if columns.event is None else deaths(columns.event)
    # Rows with no time, such as a baseline's, come first.
    order = np.lexsort((dead, np.nan_to_num(end, nan=-np.inf), person))
    first = _first(person, order)
    if columns.event is not None:
        last_known = _first(person, order[::-1], ~blank)
        columns.event.refuse(
            dead & ~dead[last_known] & ~np.isnan(end),
            "is a death, but the patient is alive on a later row. Choose the column for death, not for an "
            "event that recurs.",
        )
        columns.event.take_from(_first(person, np.lexsort((blank, ~dead, person))))
    for column in table.columns:
        if column in ends:
            column.take_from(_first(person, np.lexsort((-ends[column], person))))
        elif column is not columns.event and column is not id_column:
            column.take_from(_first(person, order, column.distinct(UNKNOWN)[0] >= 0))
    table.leave_out(first != np.arange(len(person)), MERGED)
    table.report.detect("duplicates", "merge")


def _as_numbers(column: Column, dated: bool) -> FloatArray:
    if not dated:
        return numbers_and_unit(column)[0]
    return np.asarray((dates(column) - np.datetime64(0, "D")) / np.timedelta64(1, "D"), float)


def _first(person: IntArray, order: IntArray, filled: BoolArray | None = None) -> IntArray:
    """For each row, that person's first in this `order` that is `filled`, or else the row itself."""
    rows = order if filled is None else order[filled[order]]
    people, places = np.unique(person[rows], return_index=True)
    chosen = np.full(person.max() + 1, -1)
    chosen[people] = rows[places]
    return np.where(chosen[person] < 0, np.arange(len(person)), chosen[person])


def distinct_ids(column: Column, dead: BoolArray, offered: BoolArray) -> "pd.Index[Any]":
    """An id for every row. Repeats are a question, as are `offered` rows that hold a patient only between them."""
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
    in_use, choice = ids if table.kept.all() else ids[table.kept], table.options.duplicates
    if choice is None and not table.kept.all():
        lost = offered & ~np.asarray(ids.isin(in_use))
        if ids[lost][ids[lost].duplicated()].nunique() > 0.1 * len(in_use):
            raise _question(column, ids, lost, "no one row has all that is needed")
    if in_use.is_unique:
        table.report.facts["Repeated ids"] = "merged" if MERGED in table.report.left_out else "none"
        return ids
    if choice is None:
        raise _question(
            column, ids, table.kept, f"{np.count_nonzero(in_use.duplicated()):,} of the rows repeat an id"
        )
    repeated = np.zeros(len(table), bool)
    repeated[table.kept] = in_use.duplicated()
    table.report.detect("duplicates", choice)
    if choice == "first":
        table.leave_out(repeated, REPEATED)
        column.doubt(
            ~dead & np.asarray(ids.isin(ids[repeated & dead])),
            "the patient's death is on a later row, which is left out, so life expectancy is too high. "
            "Merge the rows instead (--duplicates merge).",
            LIKELY,
        )
    else:
        column.note(
            f"an id is repeated in {row_list(table.rows[repeated])}. Each row counts as a patient, so those "
            "people weigh more and the intervals are too narrow.",
            material(repeated.sum() / len(in_use)),
        )
    return ids


def _question(column: Column, ids: "pd.Index[Any]", among: BoolArray, fault: str) -> Question:
    first = np.flatnonzero(among)[np.argmax(ids[among].duplicated())]
    rows = column.table.rows[np.asarray(ids == ids[first]) & among]
    return column.question(
        f"'{column.cell(first)[:60]}' stands in {row_list(rows)}, and {fault}. Merge each id's rows into one patient, "
        "with the last time and status? Or read only the first, or keep every row as a patient?",
        "duplicates",
        ("merge", "first", "keep"),
    )
