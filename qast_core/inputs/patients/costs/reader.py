"""A file of costs, read as `CostRecords`, and a price index."""

import numpy as np

from qast_core.inputs import limits
from qast_core.inputs.column import Column
from qast_core.inputs.numbers import currency_label
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.costs.times import CostTimes, cost_times
from qast_core.inputs.report import quoted
from qast_core.inputs.source import Source
from qast_core.inputs.table import ID, Loaded, Role, Table, read_table
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    material,
)
from qast_core.survival.observed import month_of, tied

COST = Role(
    "cost",
    "cost",
    (
        "costs|total cost|monthly cost|medical cost|cost usd|cost eur|cost gbp|cost twd|費用|费用|醫療費用|医疗费用|總費用",
        "amount|paid|paid amount|amount paid|claim amount|payment|reimbursement|expenditure|spending|expense|金額|金额|點數",
        "charge|charges|kosten|coût|costo",
    ),
)
CURRENCY = Role("currency", "currency", ("currency code|ccy|幣別|币种",))


def read_costs(
    source: Source, cohort: Cohort, options: ReadOptions | None = None, count_after_death: bool = False
) -> Loaded[CostRecords]:
    """Rows with no patient, before onset, or after the patient's follow-up are left out and listed.

    With `count_after_death`, a cost dated after death joins the month of death, as a late bill should.
    """
    table = read_table(source, options)
    ids, cost = table.require(ID), table.require(COST)
    patients = _patients(ids, cohort)
    amount = cost.amounts()
    _check_one_currency(table)
    table.leave_out(np.isnan(amount), "no cost")
    times = cost_times(table, cohort, patients)
    table.leave_out(np.isnan(times.end), "no time")
    table.leave_out(times.end < 0, "before onset")
    _leave_out_late(table, cohort, patients, times, amount, count_after_death)
    table.note_roles()
    kept = table.finish()
    patients, amount, end = patients[kept], amount[kept], times.end[kept]
    year = None if times.year is None else times.year[kept].astype(np.int16)
    _describe(table, cohort, patients, amount)
    if times.start is None:
        month = np.minimum(
            _month_holding(end),
            (month_of(cohort.time_months + cohort.time_step_months) + 1).astype(np.int16)[patients],
        )
    else:
        if times.totals:
            end = _to_last_contact(table, cohort, patients, times.start[kept], end, amount)
        row, month, amount = _spread(table, cohort, patients, times.start[kept], end, amount)
        patients, year = patients[row], None if year is None else year[row]
        if times.onset_year is not None:
            # A day and a half on, since an interval that starts on 1 January is counted from the evening before.
            middle = np.minimum(np.maximum(month - 0.5, times.start[kept][row] + 0.05), end[row])
            year = (times.onset_year[kept][row] + middle / 12).astype(np.int16)
    return Loaded(CostRecords(table.name, patients, month, amount, year, table.notices), table.report)


def read_price_index(source: Source, options: ReadOptions | None = None) -> Loaded[dict[int, float]]:
    table = read_table(source, options)
    year = table.require(Role("year", "year", ("calendar year|年|年度|年份",)))
    index = table.require(Role("index", "price index", ("price index|cpi|deflator|value|指數|指数",)))
    years, values = year.numbers(required=True), index.numbers(required=True)
    year.refuse((years < 1800) | (years > 2200) | (years % 1 > 0), "is not a calendar year.")
    index.refuse(values <= 0, "is not above zero. Give the level of prices, such as 103.2, not its change.")
    rows = np.arange(len(table))[table.finish()]
    levels: dict[int, float] = {}
    for row in rows:
        if int(years[row]) in levels:
            raise year.error(row, "stands twice. Give one value a year.")
        levels[int(years[row])] = float(values[row])
    return Loaded(levels, table.report)


def _check_one_currency(table: Table) -> None:
    if (column := table.find(CURRENCY)) is None:
        return
    codes, texts = column.distinct()
    used = sorted({currency_label(texts[code]).upper() for code in np.unique(codes[table.kept]) if code >= 0})
    if len(used) > 1:
        raise InputError(
            f"{table.name}, column '{column.name}': the costs are in {quoted(used)}, which cannot be added. "
            "Convert them to one currency."
        )


def _patients(column: Column, cohort: Cohort) -> IntArray:
    table, ids = column.table, column.ids()
    if cohort.ids is None:
        raise InputError(
            f"{table.name} cannot be tied to the patients, since {cohort.name} has no id column."
        )
    patients = cohort.positions(ids).astype(np.int32)
    if not (patients[table.kept] >= 0).any():
        raise InputError(
            f"{table.name} matches no patient: none of the ids in its column '{column.name}' is in {cohort.name}. This "
            f"file has '{column.cell(0)[:60]}' and that one '{str(cohort.ids[0])[:60]}'. Check the id columns."
        )
    table.leave_out(patients < 0, "no patient has this id")
    return patients


def _leave_out_late(
    table: Table,
    cohort: Cohort,
    patients: IntArray,
    times: CostTimes,
    amount: FloatArray,
    count_after_death: bool,
) -> None:
    # A time that was placed within a span may have been as late as its end.
    followed = tied(cohort.time_months) + cohort.time_step_months
    late: BoolArray = (times.earliest > followed[patients]) & table.kept
    if not late.any():
        return
    dead = cohort.event[patients]
    table.leave_out(late & ~dead, "after the patient was last followed")
    late &= dead
    if count_after_death:
        counted, why = late, "come after the patient's death"
    else:
        # Follow-up in completed months ends before the month of death, which is the dearest.
        whole = not cohort.time_step_months and (followed % 1 == 0).all()
        counted = late & (times.earliest <= followed[patients] + 1) & whole
        why = "lie within a month after a death whose time is in whole months"
    if counted.any():
        table.note(f"{counted.sum():,} rows {why}, and are counted in the month of death.")
    if (late := late & ~counted).any():
        table.leave_out(late, "after the patient's death")
        table.note(
            f"the rows after death come to {amount[late].sum():,.0f}. If they are late bills, choose to count costs "
            "after death.",
            material(abs(amount[late].sum()) / max(abs(amount[table.kept].sum()), 1)),
        )


def _describe(table: Table, cohort: Cohort, patients: IntArray, amount: FloatArray) -> None:
    with_costs = np.count_nonzero(np.bincount(patients))
    if with_costs < cohort.n:
        table.note(
            f"{cohort.n - with_costs:,} of {cohort.n:,} patients have no row, and count as costing nothing. If their "
            "costs are unknown, the lifetime cost is too low: remove them from the patient file.",
            material(
                1 - np.average(np.bincount(patients, minlength=cohort.n) > 0, weights=cohort.time_months + 1)
            ),
        )
    if (refunds := amount < 0).any():
        table.note(
            f"{refunds.sum():,} negative amounts ({amount[refunds].sum():,.0f} in all) are netted off as refunds."
        )
    table.report.facts |= {
        "Cost rows": f"{len(amount):,}",
        "Patients with costs": f"{with_costs:,} of {cohort.n:,}",
        "Sum of costs": f"{amount.sum():,.0f}",
    }


def _month_holding(time: FloatArray) -> IntArray:
    """1 for the first month, and 0 for onset itself."""
    return np.ceil(tied(time)).astype(np.int16)


def _to_last_contact(
    table: Table, cohort: Cohort, patients: IntArray, start: FloatArray, end: FloatArray, amount: FloatArray
) -> FloatArray:
    """A survivor's last yearly total is usually of the part of that year that was followed, and then counts in full.

    It is taken for a whole year's only if, against those patients' year before, it is nearer to that.
    """
    followed = tied(cohort.time_months)[patients]
    last = ~cohort.event[patients] & (end > followed) & (start < followed)
    part = np.zeros(cohort.n)
    part[patients[last]] = ((followed - start) / (end - start + 1e-9))[last]
    before = (part[patients] > 0) & (end <= followed) & (end > followed - 12) & (start >= 11)
    spent = amount[last & np.isin(patients, patients[before])].sum()
    whole, in_part = amount[before].sum(), amount[before] @ part[patients[before]]
    if abs(spent - whole) < abs(spent - in_part):
        return end
    if last.any():
        table.note("a survivor's last yearly total is taken to cover only the time that they were followed.")
    return np.minimum(end, followed)


def _spread(
    table: Table, cohort: Cohort, patients: IntArray, start: FloatArray, end: FloatArray, amount: FloatArray
) -> tuple[IntArray, IntArray, FloatArray]:
    """Each piece's row, month and amount. An interval that outlasts a death is spent in full before it."""
    followed = tied(cohort.time_months)[patients]
    end = np.where(cohort.event[patients], np.minimum(end, followed), end)
    start = np.minimum(start, end)
    low, high = np.clip(start, 0, followed), np.minimum(end, followed)
    last = _month_holding(high)
    first = np.minimum(np.floor(tied(low)).astype(np.int16) + 1, last)
    pieces = (last - first + 1).astype(np.int64)
    limits.check_limit(table.name, int(pieces.sum()), 2 * limits.MAX_ROWS, "months within its intervals")
    row = np.repeat(np.arange(len(pieces), dtype=np.int32), pieces)
    month = (np.arange(len(row)) - (np.cumsum(pieces) - pieces - first)[row]).astype(np.int16)
    inside = np.maximum(np.minimum(high[row], month) - np.maximum(low[row], month - 1), 0)
    length = (end - start)[row]
    share = np.divide(inside, length, out=np.ones(len(row)), where=length > 1e-6)
    if outside := np.count_nonzero((start < 0) | (end > followed + 0.05)):
        table.note(
            f"{outside:,} intervals begin before onset or outlast follow-up. Only the part within it counts."
        )
    return row, month, amount[row] * share
