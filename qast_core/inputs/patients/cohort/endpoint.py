"""Which columns hold the follow-up. A file may have several endpoints, and only death from any cause will do."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qast_core.inputs.codes import could_be_status, names_status
from qast_core.inputs.column import Column, named
from qast_core.inputs.column_dates import is_dated
from qast_core.inputs.durations import MONTHS_PER, numbers_and_unit, unit_in
from qast_core.inputs.numbers import UNKNOWN
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.roles import Role, plain, words
from qast_core.inputs.table import Table
from qast_core.records.arrays import BoolArray
from qast_core.records.errors import InputError
from qast_core.records.notices import LIKELY, POSSIBLE

_OTHER_ENDPOINTS = re.compile(
    "pf[si]|df[si]|[rem]fs|[dc]ss|dmfs|ttp|relapse|recur(?:rence)?|progression|metastasis"
)
_NEARLY_ALL = 0.98


@dataclass(frozen=True)
class FollowUpColumns:
    """Follow-up is read from `time` if there is one, and otherwise from the dates.

    With a `death_time`, that is for the dead, and `time` for the living.
    """

    time: Column | None
    in_months: bool
    death_time: Column | None
    event: Column | None
    onset: Column | None
    death: Column | None
    last_contact: Column | None

    @classmethod
    def of(cls, table: Table) -> "FollowUpColumns":
        chosen = table.options.columns
        by_dates = chosen.get("death_date") or chosen.get("last_contact_date")
        time, in_months, death_time = None, False, None
        if not by_dates or chosen.get("time") or chosen.get("time_months"):
            time, in_months = time_column(table, roles.TIME)
        else:
            table.report.roles[roles.TIME] = None
        event = table.find(roles.EVENT, fits=lambda column: not is_dated(column))
        onset, death, last = (
            table.find(role, fits=is_dated)
            for role in (roles.DIAGNOSIS_DATE, roles.DEATH_DATE, roles.LAST_CONTACT_DATE)
        )
        has_dates = onset is not None and (death or last) is not None
        if (time is not None or not has_dates or chosen.get("time_to_death")) and (
            pair := _two_times(table, time)
        ):
            (time, death_time), in_months = pair, False
        if event is not None:
            overall, event = _overall(table, time if death_time is None else death_time, event)
            if death_time is None and overall is not time:
                time, in_months = overall, False
        return cls(time, in_months, death_time, event, onset, death, last)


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


def _two_times(table: Table, time: Column | None) -> tuple[Column, Column] | None:
    """The living's times and the dead's, unless one column serves for everyone."""
    living, dead = (_unasked(table, role) for role in (roles.TIME_TO_LAST_CONTACT, roles.TIME_TO_DEATH))
    if time is not None and time not in (living, dead):
        if dead is None:
            return None
        if _filled(time)[_filled(dead)].mean() < 0.5:
            # A general header may be the living's only, with the dead left blank in it.
            living = time
        elif _is_chosen(table) or roles.OVERALL_TIME.matches([time.header]) or _alike_times(time, dead):
            return None
    if living is None or dead is None or living is dead or (dead is time and _filled(dead).all()):
        return None
    table.report.roles.pop(roles.TIME, None)
    table.report.roles |= {roles.TIME_TO_DEATH: dead.name, roles.TIME_TO_LAST_CONTACT: living.name}
    return living, dead


def _filled(column: Column) -> BoolArray:
    return column.distinct(UNKNOWN)[0] >= 0


def _is_chosen(table: Table) -> bool:
    return bool(table.options.columns.get("time") or table.options.columns.get("time_months"))


def _unasked(table: Table, role: Role, fits: Callable[[Column], bool] = bool) -> Column | None:
    """The user's column, or the first that fits and is not empty. The report does not hear of it."""
    if (header := table.options.columns.get(role.name)) is not None:
        return table.require(role) if header else None
    headed = (column for column in table.columns if role.matches([column.header]) or "." in column.header)
    filled = [column for column in headed if column.sample and not column.holds_dates() and fits(column)]
    return next((filled[place] for place in role.matches([column.header for column in filled])), None)


def _overall(table: Table, time: Column | None, event: Column) -> tuple[Column | None, Column]:
    """The time and the status to read, which go together."""
    chosen = _is_chosen(table) or table.options.columns.get("event")
    if time is not None and chosen and (endpoint := _endpoint(time) or _endpoint(event)):
        time, event = _paired(table, endpoint, time, event)
    else:
        time, event = _for_death(table, time, event)
    table.report.roles[roles.EVENT] = event.name
    if time is not None and roles.TIME in table.report.roles:
        table.report.roles[roles.TIME] = time.name
    return time, event


def _paired(table: Table, endpoint: str, time: Column, event: Column) -> tuple[Column, Column]:
    """The user has chosen a column of another endpoint."""
    partners = [one for one in table.columns if _endpoint(one) == endpoint and one not in (time, event)]
    codes = [one for one in partners if could_be_status(one)]
    times = [one for one in partners if unit_in(one.header) or "time" in words(one.header)]
    if not table.options.columns.get("event") and len(codes) == 1:
        event = codes[0]
    elif not _is_chosen(table) and len(times) == 1:
        time = times[0]
    table.note(
        f"it is read with '{time.name}' and '{event.name}', which may not be for death from any cause. If they are not, "
        "life expectancy and its loss are wrong: choose the columns for overall survival.",
        LIKELY,
    )
    return time, event


def _for_death(table: Table, time: Column | None, event: Column) -> tuple[Column | None, Column]:
    """A header that says death or overall survival outranks a generic one, if it comes with its partner."""
    best_event = _unasked(table, roles.OVERALL_STATUS, could_be_status) or next(
        filter(names_status, table.columns), None
    )
    generic = table.named("event")
    differ = best_event is not None and generic is not None and not _alike_statuses(generic, best_event)
    other_event = (
        best_event if differ and event is generic and not table.options.columns.get("event") else None
    )
    if time is None or _is_chosen(table) or roles.OVERALL_TIME.matches([time.header]):
        return time, other_event or event
    best_time = _unasked(table, roles.OVERALL_TIME, lambda column: not could_be_status(column))
    if best_time is not None and not _alike_times(time, best_time):
        paired = other_event or (best_event and _alike_statuses(event, best_event))
        if not paired or _filled(best_time).sum() < 0.9 * _filled(time).sum():
            raise table.column_question(
                roles.TIME,
                f"'{best_time.name}' or '{time.name}' could go with '{event.name}'",
                [best_time, time],
            )
        return best_time, other_event or event
    if other_event is not None and best_time is None:
        raise table.column_question(
            roles.EVENT,
            f"'{other_event.name}' or '{event.name}' could go with '{time.name}'",
            [other_event, event],
        )
    if differ and best_time is None and event is not generic:
        table.note(
            f"'{time.name}' is read as the time to '{event.name}'. If it is the time to 'event', life "
            "expectancy is too low: choose the time to death.",
            POSSIBLE,
        )
    return time, other_event or event


def _endpoint(column: Column) -> str | None:
    return next((word for word in words(column.header) if _OTHER_ENDPOINTS.fullmatch(word)), None)


def _alike_times(one: Column | None, other: Column | None) -> bool:
    """Whether they differ only in unit and rounding, wherever both are given."""
    if one is None or other is None or one is other:
        return True
    try:
        first, second = numbers_and_unit(one)[0], numbers_and_unit(other)[0]
    except InputError:
        return True
    both = (first > 0) & (second > 0)
    if not both.any():
        return True
    first, second = first[both], second[both]
    factor = float(np.median((second / first)[first >= np.median(first)]))
    units = (
        [MONTHS_PER[unit]] if (unit := unit_in(column.header)) else MONTHS_PER.values()
        for column in (one, other)
    )
    factor = min((a / b for a, b in itertools.product(*units)), key=lambda usual: abs(np.log(factor / usual)))
    return bool((np.abs(second - factor * first) <= 1 + factor + 0.02 * second).mean() >= _NEARLY_ALL)


def _alike_statuses(one: Column, other: Column) -> bool:
    """Whether they mark the same deaths, in whatever codes."""
    if one is other:
        return True
    (first, texts), (second, _) = one.distinct(), other.distinct()
    both = (first >= 0) & (second >= 0)
    pairs = len(np.unique(first[both].astype(np.int64) * (second.max() + 1) + second[both]))
    # Either one's codes may be finer than the other's, as with causes of death.
    return pairs == max(len(np.unique(first[both])), len(np.unique(second[both]))) and bool(
        len(texts) > 1 or second.max() < 1
    )
