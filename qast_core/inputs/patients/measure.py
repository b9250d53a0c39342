"""A file of any other measure of living patients, and its reference by age and sex."""

import numpy as np

from qast_core.inputs.ages import age_band
from qast_core.inputs.codes import sexes
from qast_core.inputs.column import NO, YES, Column
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.linking import timed_rows
from qast_core.inputs.population.by_age import AGE
from qast_core.inputs.roles import SEX
from qast_core.inputs.source import Source
from qast_core.inputs.table import Loaded, Role, read_table
from qast_core.lifetime.measure import Kind
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.notices import (
    LIKELY,
)
from qast_core.records.population import UtilityNorms
from qast_core.records.survey import UtilitySurvey
from qast_core.records.units import BOTH, FEMALE, MALE, MAX_AGE

VALUE = Role(
    "value",
    "value of the measure",
    (
        "measure|share|proportion|disabled|disability|dependent|in work|employed|working|employment rate|earnings|"
        "income|wage|wages|salary|失能|就業|薪資|收入",
    ),
)


def read_measure(
    source: Source, cohort: Cohort | None, kind: Kind, options: ReadOptions | None = None
) -> Loaded[UtilitySurvey]:
    """One row an observation. Unlike a month without a claim, a month without a row is unknown, not zero."""
    table = read_table(source, options)
    column = table.require(VALUE)
    timed = timed_rows(table, cohort)
    values = _values(column, kind)
    table.leave_out(np.isnan(values), "no value")
    if (values[table.kept] > 0).all():
        column.note(
            "no value is zero. A time without a row counts as unknown, so add any rows whose value is "
            "zero, or the total is too high.",
            LIKELY,
        )
    table.note_roles()
    kept = table.finish()
    ids = None if timed.ids is None else timed.ids[kept]
    survey = UtilitySurvey(
        table.name, timed.time_months[kept], values[kept], ids, timed.linked, notices=table.notices
    )
    table.report.facts |= {"Values": f"{survey.n:,}", "Mean": f"{survey.utility.mean():,.3f}"}
    return Loaded(survey, table.report)


def read_measure_reference(
    source: Source, kind: Kind, options: ReadOptions | None = None
) -> Loaded[UtilityNorms]:
    """A band runs to the start of the next. The youngest band's value is held below it, the oldest's above."""
    table = read_table(source, options)
    age, column, sex = table.require(AGE), table.require(VALUE), table.find(SEX)
    starts, values = age.mapped(_band_start, "is not an age or a band of ages."), _values(column, kind)
    age.refuse(np.isnan(starts), "must hold an age.")
    column.refuse(np.isnan(values), "must hold a number.")
    column.refuse(values < 0, "is negative.")
    codes = np.full(len(table), BOTH) if sex is None else sexes(sex)
    table.finish()
    by_sex = {
        int(code): _by_age(age, starts, values, np.flatnonzero(table.kept & (codes == code)))
        for code in np.unique(codes[table.kept])
    }
    if len(by_sex) == 1 and BOTH not in by_sex:
        table.note("it gives one sex only, whose values are used for everyone.")
    both: FloatArray = by_sex[BOTH] if BOTH in by_sex else np.mean(list(by_sex.values()), axis=0)
    youngest, oldest = int(starts[table.kept].min()), int(starts[table.kept].max())
    table.note(f"the value for age {youngest} is held below it, and that for age {oldest} above it.")
    by_age = np.stack([by_sex.get(code, both) for code in (FEMALE, MALE, BOTH)])
    return Loaded(UtilityNorms(table.name, by_age, youngest, notices=table.notices), table.report)


def _values(column: Column, kind: Kind) -> FloatArray:
    if kind != "share":
        return column.amounts()
    if any(cell.isalpha() and cell.casefold() in YES | NO for cell in column.sample):
        meanings = dict.fromkeys(YES, 1.0) | dict.fromkeys(NO, 0.0)
        return column.mapped(lambda cell: meanings.get(cell.casefold()), "is not yes or no.")
    values = column.numbers(small=True)
    column.refuse(
        (values < 0) | (values > 1),
        "is not a share from 0 to 1. Write 60% or 0.6, name it as a code for missing, or say that the measure is an "
        "amount of money.",
    )
    return values


def _band_start(cell: str) -> float | None:
    band = age_band(cell)
    return band.start if band and band.start < MAX_AGE else None


def _by_age(age: Column, starts: FloatArray, values: FloatArray, rows: IntArray) -> FloatArray:
    rows = rows[np.argsort(starts[rows], kind="stable")]
    if (repeated := np.diff(starts[rows]) == 0).any():
        raise age.error(
            rows[np.argmax(repeated) + 1], "starts a second band at this age. Keep one for each sex."
        )
    return values[rows[np.maximum(np.searchsorted(starts[rows], np.arange(MAX_AGE), side="right") - 1, 0)]]
