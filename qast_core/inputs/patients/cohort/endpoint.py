"""Which columns hold the follow-up. A file may have several endpoints, and only death from any cause will do."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from qast_core.inputs.column import Column, named
from qast_core.inputs.column_dates import is_dated
from qast_core.inputs.durations import MONTHS_PER, numbers_and_unit, unit_in
from qast_core.inputs.patients.cohort import roles
from qast_core.inputs.roles import Role, plain, words
from qast_core.inputs.table import Table
from qast_core.records.errors import InputError
from qast_core.records.notices import LIKELY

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
        # A general header may be the living's only, with the dead left blank in it.
        if dead is None or not (time.distinct()[0][dead.distinct()[0] >= 0] < 0).mean() > 0.5:
            return None
        living = time
    if living is None or dead is None or living is dead or (dead is time and (dead.distinct()[0] >= 0).all()):
        return None
    table.report.roles.pop(roles.TIME, None)
    table.report.roles |= {roles.TIME_TO_DEATH: dead.name, roles.TIME_TO_LAST_CONTACT: living.name}
    return living, dead


def _unasked(table: Table, role: Role) -> Column | None:
    """The user's column, or the first that fits and is not empty. The report does not hear of it."""
    if (header := table.options.columns.get(role.name)) is not None:
        return table.require(role) if header else None
    filled = [column for column in table.columns if column.sample and not column.holds_dates()]
    return next((filled[place] for place in role.matches([column.header for column in filled])), None)


def _overall(table: Table, time: Column | None, event: Column) -> tuple[Column | None, Column]:
    """A header that says death or overall survival outranks a generic one, and a time goes with its own status."""
    chosen = table.options.columns
    own_time, own_event = bool(chosen.get("time") or chosen.get("time_months")), bool(chosen.get("event"))
    if time is not None and (own_time or own_event) and (endpoint := _endpoint(time) or _endpoint(event)):
        partners = [
            column
            for column in table.columns
            if _endpoint(column) == endpoint and column not in (time, event)
        ]
        if not own_event and len(codes := [one for one in partners if len(one.sample) <= 3]) == 1:
            event = codes[0]
        elif (
            not own_time
            and len(times := [one for one in partners if unit_in(one.header) or "time" in words(one.header)])
            == 1
        ):
            time = times[0]
        table.note(
            f"it is read with '{time.name}' and '{event.name}', which may not be for death from any cause. If they are not, "
            "life expectancy and its loss are wrong: choose the columns for overall survival.",
            LIKELY,
        )
    else:
        best_time, best_event = (_unasked(table, role) for role in (roles.OVERALL_TIME, roles.OVERALL_STATUS))
        other_time = None if own_time or _alike_times(time, best_time) else best_time
        best_event = None if best_event is None or is_dated(best_event) else best_event
        generic = not own_event and plain(event.header) == "event"
        other_event = (
            best_event if best_event and generic and not _alike_statuses(event, best_event) else None
        )
        if other_time and time and not (best_event and (other_event or _alike_statuses(event, best_event))):
            raise table.column_question(
                roles.TIME,
                f"'{other_time.name}' or '{time.name}' could go with '{event.name}'",
                [other_time, time],
            )
        if (
            other_event
            and time
            and not own_time
            and other_time is None
            and not roles.OVERALL_TIME.matches([time.header])
        ):
            raise table.column_question(
                roles.EVENT,
                f"'{other_event.name}' or '{event.name}' could go with '{time.name}'",
                [other_event, event],
            )
        time, event = other_time or time, other_event or event
    table.report.roles[roles.EVENT] = event.name
    if time is not None and roles.TIME in table.report.roles:
        table.report.roles[roles.TIME] = time.name
    return time, event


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
