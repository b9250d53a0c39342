"""Phases that are given as an instrument's state, in a file that may hold several instruments."""

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury.rows import only_rows
from qast_core.inputs.roles import plain
from qast_core.inputs.scoring.answers import score_answers
from qast_core.inputs.table import Column, Table
from qast_core.quality.instruments import INSTRUMENTS, find_instrument
from qast_core.quality.weights import find_value_set, value_sets_of
from qast_core.records.arrays import BoolArray, FloatArray


def utilities(table: Table, rows: pd.DataFrame, columns: dict[str, Column]) -> FloatArray:
    """Each row's utility as given, or else its state's. NaN where it has neither."""
    utility: FloatArray = rows["utility"].to_numpy(float, copy=True)
    stated = (rows["state"] != "").to_numpy() & table.kept
    if (stated & ~np.isnan(utility)).any():
        table.note("where a phase has both a utility and a state, the utility is used.")
    unscored = rows[stated & np.isnan(utility)]
    for (instrument, value_set), group in unscored.groupby(["instrument", "value_set"], sort=False):
        marked = rows.index.isin(group.index)
        options = _scoring(table, str(instrument), str(value_set), unscored["instrument"].nunique() == 1)
        _refuse_unknown(columns, marked, str(instrument), options, own_set=bool(value_set))
        utility[marked] = _scored(table, columns["state"], marked, options)
    return utility


def _scoring(table: Table, instrument: str, value_set: str, alone: bool) -> ReadOptions:
    """The options for some rows. The file's own value set is not for an instrument that has only one, beside others."""
    options, known = table.options, find_instrument(instrument)
    name = instrument if known else options.instrument or instrument or None
    if value_set or (known and len(value_sets_of(known)) == 1 and not alone):
        return options.replace(instrument=name, value_set=value_set or None, overrides=None)
    return options.replace(instrument=name)


def _refuse_unknown(
    columns: dict[str, Column], marked: BoolArray, instrument: str, options: ReadOptions, own_set: bool
) -> None:
    """What stands in the file is mended there, so its row is named. Anything else is asked."""
    known = find_instrument(options.instrument or "")
    by_file = not isinstance(options.value_set, str | None)
    if instrument and not known and not by_file and plain(instrument) != "eq5d":
        titles = ", ".join(each.title for each in INSTRUMENTS.values())
        columns["state"].refuse(
            marked,
            f"cannot be scored, since {instrument} is not built in. Give a utility, or its value set as a file. "
            f"Built in are {titles}.",
        )
    if known and own_set and find_value_set(known, str(options.value_set)) is None:
        offered = ", ".join(value_sets_of(known)) or "none"
        columns["value_set"].refuse(
            marked, f"is not a built-in value set of {known.title}, which has: {offered}."
        )


def _scored(table: Table, states: Column, marked: BoolArray, options: ReadOptions) -> FloatArray:
    """The scorer is told the column of states, and leaves the report's list of roles as it was."""
    own_options, roles = table.options, dict(table.report.roles)
    table.options = own_options.replace(columns={"state": states.name})
    try:
        with only_rows(table, marked):
            scored = score_answers(table, options, rescore=True)
    finally:
        table.options, table.report.roles = own_options, roles
    if scored is None:
        raise states.question("which instrument are its states from?", "instrument", tuple(INSTRUMENTS))
    states.refuse(marked & np.isnan(scored.utility), "is not a state that the value set values.")
    return scored.utility[marked]
