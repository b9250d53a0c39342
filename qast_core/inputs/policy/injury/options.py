"""Regulatory options: one row each, with its cost and the deaths and injuries that it averts."""

import numpy as np

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.source import Source
from qast_core.inputs.table import Loaded, Role, read_table
from qast_core.policy.injury.equivalent_lives import MAIS_FIELDS, MAX_OPTIONS, Option
from qast_core.records.errors import InputError
from qast_core.records.stored import named_faults

NAME = Role("name", "option's name", ("option|rule|alternative|policy|regulatory option",))
COST = Role("cost", "cost", ("annual cost|total cost|compliance cost|costs",))
DEATHS = Role("deaths", "deaths averted", ("deaths averted|deaths prevented|lives saved|fatalities|fatal",))
COUNTS = (
    DEATHS,
    *(Role(field, f"injuries averted at MAIS {field[-1]}", (f"ais {field[-1]}",)) for field in MAIS_FIELDS),
    Role("injuries", "injuries of unknown level", ("injuries averted|injuries prevented|other injuries",)),
)
ROLES = (NAME, COST, *COUNTS)


def read_options(source: Source, options: ReadOptions | None = None) -> Loaded[tuple[Option, ...]]:
    """A blank count is 0. Deaths must have a column, since a missed one would understate every option."""
    table = read_table(source, options)
    names, cost = table.require(NAME), table.require(COST)
    table.require(DEATHS)
    labels, amounts = names.text(), cost.amounts(required=True)
    names.refuse(labels == "", "must name the option.")
    cost.refuse(amounts < 0, "is negative.")
    found = {role.name: column for role in COUNTS if (column := table.find(role))}
    counts = {field: np.nan_to_num(column.amounts()) for field, column in found.items()}
    if unused := [column.name for column in table.columns if column not in (names, cost, *found.values())]:
        table.note(f"these columns are not used: {', '.join(unused)}.")
    rows = np.arange(len(table))[table.finish()]
    if len(rows) > MAX_OPTIONS:
        raise InputError(f"{table.name} has {len(rows):,} options. The most is {MAX_OPTIONS}.")
    read = []
    for row in rows:
        with named_faults(f"{table.name}, row {table.rows[row]}"):
            read.append(
                Option(name=labels[row], cost=amounts[row], **{f: each[row] for f, each in counts.items()})
            )
    return Loaded(tuple(read), table.report)
