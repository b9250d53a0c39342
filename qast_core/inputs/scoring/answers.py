"""Find a questionnaire's raw answers in a table, and score them."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import plain
from qast_core.inputs.scoring.levels import (
    STATE,
    checked_levels,
    dimension_levels,
    dimension_roles,
    level_number,
    state_columns,
    state_levels,
    version_by_words,
)
from qast_core.inputs.scoring.value_set import read_overrides, read_value_set
from qast_core.inputs.source import Source
from qast_core.inputs.table import Column, Role, Table
from qast_core.quality.instruments import INSTRUMENTS, Instrument, find_instrument
from qast_core.quality.value_sets import ValueSet
from qast_core.quality.weights import find_value_set, value_sets_of
from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    LIKELY,
    Notices,
)
from qast_core.records.scale import Scale

UTILITY = Role(
    "utility", "utility", ("utility score|utility index|eq5d index|eq5d utility|index|效用|效用值",)
)
_THREE, _FIVE = INSTRUMENTS["eq5d-3l"], INSTRUMENTS["eq5d-5l"]
ROUNDING = 0.0051
_ENOUGH_TO_EXPECT_LEVEL_4 = 30


@dataclass(frozen=True, eq=False)
class Scored:
    """Each array has an entry for every row of the table. Where `utility` is NaN, `reasons` says why.

    `answers` has a column of levels for each dimension. `notices` are in the table's report as well, as are
    the `instrument` and `value_set` in use.
    """

    utility: FloatArray
    reasons: NDArray[np.object_]
    instrument: str
    value_set: str
    answers: pd.DataFrame
    scale: Scale
    notices: Notices = ()

    def leave_out_unscored(self, table: Table) -> None:
        for reason in pd.unique(self.reasons[np.isnan(self.utility)]):
            table.leave_out(self.reasons == reason, reason)


def score_answers(
    table: Table, options: ReadOptions | None = None, *, rescore: bool = False
) -> Scored | None:
    """None where the caller should read a column of utilities.

    A file's own utilities stand unless a value set is chosen, or `rescore` is set. Where a built-in value
    set gives those very utilities, they come back with the answers behind them.
    """
    options, earlier = options or table.options, len(table.report.assumptions)
    given = None if rescore or options.value_set or options.overrides else _matching(table, UTILITY)
    if given is not None:
        recognised = _recognise(table, options, given)
        if recognised is None:
            return None
        value_set, answers, utility = recognised
        table.note(f"its utilities are those of the {_described(value_set)}.")
    elif (chosen := _value_set(table, options)) is None:
        return None
    else:
        value_set, answers = chosen, _answers(table, chosen.instrument)
        utility = value_set.utilities(answers)
        table.note(f"the answers are scored with the {_described(value_set)}.")
        _doubt_five_levels(table, value_set.instrument, answers)
    instrument = value_set.instrument
    table.report.detect("instrument", instrument.name, tuple(INSTRUMENTS))
    table.report.detect("value_set", value_set.name, tuple(value_sets_of(instrument)))
    reasons = np.full(len(table), "", object)
    reasons[np.isnan(utility)] = (
        "the value set has no value for this state" if given is None else "no utility"
    )
    reasons[np.isnan(utility) & answers.isna().any(axis=1).to_numpy()] = "an answer is missing"
    notices = tuple(notice.about(table.name) for notice in table.report.assumptions[earlier:])
    return Scored(utility, reasons, instrument.name, value_set.name, answers, value_set.scale, notices)


def score_state(state: str, instrument: str, value_set: str | Source | None = None) -> float:
    """The utility of one state, such as 21232. An instrument with only one value set need not be given it."""
    found = find_instrument(instrument)
    if value_set is not None and not isinstance(value_set, str):
        chosen = read_value_set(value_set, found or instrument).record
    elif found is None:
        raise InputError(f"'{instrument}' is not a built-in instrument. Those are {', '.join(INSTRUMENTS)}.")
    elif (built_in := _built_in(found, value_set)) is None:
        raise InputError(_which_value_set(found, value_set))
    else:
        chosen = built_in
    dimensions = chosen.instrument.dimensions
    levels = state_levels(state, len(dimensions))
    if levels and all(level in dimension.levels for level, dimension in zip(levels, dimensions, strict=True)):
        utility = float(chosen.formula(np.array([levels]))[0])
        if not np.isnan(utility):
            return round(utility, 10)
    raise InputError(f"'{state}' is not a state that the {_described(chosen)} values.")


def _described(value_set: ValueSet) -> str:
    return f"{value_set.instrument.title} value set ({value_set.label})"


def _matching(table: Table, role: Role) -> Column | None:
    """As `Table.find`, but it asks nothing and leaves the report alone."""
    if (header := table.options.columns.get(role.name)) is not None:
        return table.named(header) if header else None
    found = role.matches([column.header for column in table.columns])
    found = found or role.matches([column.description for column in table.columns])
    return table.columns[found[0]] if found else None


def _has_states(table: Table, instrument: Instrument) -> bool:
    column = _matching(table, STATE)
    width = len(instrument.dimensions)
    states = [text for text in (column.sample if column else []) if not re.match(r"-?[01][.,]", text)]
    return any(text[0].isdigit() and state_levels(text, width) for text in states)


def _share_found(table: Table, instrument: Instrument) -> float:
    return float(np.mean([_matching(table, role) is not None for role in dimension_roles(instrument)]))


def holds_answers(table: Table) -> bool:
    """Whether it has a known instrument's columns, or is given a value set that may name others."""
    return _likeliest(table) is not None or not isinstance(table.options.value_set, str | None)


def _likeliest(table: Table) -> Instrument | None:
    """By the headers, or else by the states' length. EQ-5D-5L stands for every version of EQ-5D."""
    others = [instrument for instrument in INSTRUMENTS.values() if not instrument.is_eq5d]
    best = max([_FIVE, *others], key=lambda instrument: _share_found(table, instrument))
    if _share_found(table, best) >= 0.6:
        return best
    return _FIVE if _has_states(table, _FIVE) else None


def _instrument(table: Table, options: ReadOptions) -> Instrument | None:
    name = options.instrument
    if name and plain(name) != "eq5d":
        if (found := find_instrument(name)) is None:
            raise table.question(
                f"'{name}' is not a built-in instrument. Give its value set as a file, or choose from "
                f"{', '.join(INSTRUMENTS)}.",
                "instrument",
                tuple(INSTRUMENTS),
            )
        return found
    found = _FIVE if name else _likeliest(table)
    if found is None and (options.value_set or options.overrides):
        raise table.question("which instrument do its answers come from?", "instrument", tuple(INSTRUMENTS))
    if found != _FIVE:
        return found
    columns = filter(None, (_matching(table, role) for role in dimension_roles(_FIVE)))
    words = [
        text
        for column in columns
        for text in column.sample
        if level_number(text) is None and text not in options.level
    ]
    if version := version_by_words(words):
        table.note(f"its answers are in the words of {INSTRUMENTS[version].title}.")
        return INSTRUMENTS[version]
    if not words and _answers(table, _FIVE)[table.kept].ge(4).any(axis=None):
        table.note("it has answers at level 4 or 5, so they are read as EQ-5D-5L.")
        return _FIVE
    headers = " ".join(map(plain, table.headers))
    if len(named := [version for version in (_THREE, _FIVE) if plain(version.name) in headers]) == 1:
        return named[0]
    raise table.question(
        f"{'its answers are in words' if words else 'no answer is above level 3'}. Are they from EQ-5D-3L or EQ-5D-5L?",
        "instrument",
        (_THREE.name, _FIVE.name),
    )


def _value_set(table: Table, options: ReadOptions) -> ValueSet | None:
    if options.value_set is None or isinstance(options.value_set, str):
        if (instrument := _instrument(table, options)) is None:
            return None
        table.report.detect("instrument", instrument.name, tuple(INSTRUMENTS))
        if (chosen := _built_in(instrument, options.value_set)) is None:
            message = _which_value_set(instrument, options.value_set)
            raise table.question(
                message[0].lower() + message[1:], "value_set", tuple(value_sets_of(instrument))
            )
    else:
        name = options.instrument if options.instrument and plain(options.instrument) != "eq5d" else None
        loaded = read_value_set(options.value_set, name and (find_instrument(name) or name))
        chosen = loaded.record
        table.report.assumptions.extend(notice.reworded(f"in {notice}") for notice in loaded.report.notices)
    if options.overrides is None:
        return chosen
    values = read_overrides(options.overrides, chosen.instrument).record
    table.note(f"{len(values):,} single states take their values from {options.overrides.name}.")
    return chosen.overridden(values)


def _built_in(instrument: Instrument, name: str | None) -> ValueSet | None:
    if name:
        return find_value_set(instrument, name)
    offered = list(value_sets_of(instrument).values())
    return offered[0] if len(offered) == 1 else None


def _which_value_set(instrument: Instrument, name: str | None) -> str:
    fault = f"There is no built-in value set '{name}' for" if name else "A value set is needed to score"
    names = list(value_sets_of(instrument))
    return (
        f"{fault} {instrument.title}. "
        + (f"Choose from {quoted(names)}, or give" if names else "Give")
        + " one as a file."
    )


def _answers(table: Table, instrument: Instrument) -> pd.DataFrame:
    roles = dimension_roles(instrument)
    by_state = table.options.columns.get(STATE.name) or (
        _share_found(table, instrument) < 1 and _matching(table, STATE)
    )
    if by_state:
        state = table.require(STATE)
        columns, levels = [state] * len(roles), list(state_columns(state, instrument).T)
    else:
        unasked = [
            role
            for role in roles
            if role.name == "fertility" and instrument.name == "hui2" and not table.find(role)
        ]
        columns = [table.require(roles[0] if role in unasked else role) for role in roles]
        levels = [
            np.ones(len(table)) if role in unasked else dimension_levels(column, instrument)
            for role, column in zip(roles, columns, strict=True)
        ]
        if unasked:
            table.note("it has no column for fertility, so everyone is put at level 1.")
    return pd.DataFrame(
        {
            dimension.name: checked_levels(own, column, dimension, instrument)
            for own, column, dimension in zip(levels, columns, instrument.dimensions, strict=True)
        }
    ).astype("Int16")


def _doubt_five_levels(table: Table, instrument: Instrument, answers: pd.DataFrame) -> None:
    if instrument == _FIVE and len(answers) >= _ENOUGH_TO_EXPECT_LEVEL_4 and not answers.ge(4).any(axis=None):
        table.note(
            "no answer is above level 3. Check that they are from EQ-5D-5L, and not EQ-5D-3L, or the "
            "utilities are too high.",
            LIKELY,
        )


def _recognise(
    table: Table, options: ReadOptions, given: Column
) -> tuple[ValueSet, pd.DataFrame, FloatArray] | None:
    """The one built-in value set that turns the file's answers into its utilities, with both."""
    if (family := _likeliest(table)) is None:
        return None
    table.report.detect("instrument", options.instrument, tuple(INSTRUMENTS))
    named = find_instrument(options.instrument or "")
    versions = [named] if named else [_THREE, _FIVE] if family == _FIVE else [family]
    table.report.detect("value_set", None, list(dict.fromkeys(n for v in versions for n in value_sets_of(v))))
    fitting = []
    for instrument in versions:
        try:
            answers, utility = _answers(table, instrument), given.numbers(small=True)
        except InputError:
            continue
        for value_set in value_sets_of(instrument).values():
            gaps = np.abs(value_set.utilities(answers) - utility)[~np.isnan(utility)]
            if np.isfinite(gaps).any() and np.nanmax(gaps) <= ROUNDING and not (np.abs(utility) > 1.5).any():
                fitting.append((value_set, answers, utility))
    if len(fitting) == 1:
        table.require(UTILITY)
        return fitting[0]
    table.note(f"the utilities in '{given.name}' are used. To score its answers instead, choose a value set.")
    return None
