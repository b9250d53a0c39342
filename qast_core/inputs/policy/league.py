"""A league table, or a list of exclusive options: one row each, with its health and cost."""

from functools import cache
from typing import Any

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.numbers import currency_label
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.roles import plain
from qast_core.inputs.source import Source
from qast_core.inputs.table import Loaded, Role, Table, read_table
from qast_core.policy.league.entry import INTERVALS, MAX_ROWS, TypedRow
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.records.stored import named_faults

_LIFE_YEARS = "life years|life year|ly|lys|life expectancy|le|life years gained"


def _totals(names: str) -> str:
    return "|".join(
        f"{start} {name}"
        for start in ("total", "mean", "expected", "discounted", "lifetime")
        for name in names.split("|")
    )


_MORE_LIFE_YEARS = f"lyg|{_totals(_LIFE_YEARS + '|lyg')}"
NAME = Role(
    "name",
    "row's name",
    ("strategy|option|intervention|alternative|名稱|名称", "disease|illness|condition|疾病"),
)
HEALTH = Role(
    "health",
    "health",
    (
        "qale|qaly|qalys|qalys gained",
        "effect|effects|effectiveness|benefit|效果",
        _LIFE_YEARS,
        _totals("qalys|qaly|qale"),
        _MORE_LIFE_YEARS,
    ),
)
COST = Role(
    "cost",
    "cost",
    ("lifetime cost|costs|total cost|mean cost|lifetime medical cost|費用|费用|成本", _totals("cost|costs")),
)
UNIT = Role("unit", "unit of health", ("health unit|units",))
_NUMBERS = (
    Role("loss", "health lost for each case", ("loss of qale|qaly loss|loss of life expectancy|loss of le",)),
    Role("yearly_cases", "yearly cases", ("cases|annual cases|cases per year|new cases|incident cases",)),
    Role("price_year", "price year"),
    Role("discount", "discount rate", ("discount rate",)),
    *(
        Role(f"{name}_{end}", f"{word} limit of {name}", (f"{name} {word}",))
        for name in INTERVALS
        for end, word in (("low", "lower"), ("high", "upper"))
    ),
)
_TEXTS = (
    Role("group", "group", ("sex|subgroup",)),
    Role("category"),
    Role("currency"),
    Role("label", "short name for charts", ("short name",)),
)
ROLES = (NAME, HEALTH, COST, UNIT, *_NUMBERS, *_TEXTS)
_UNITS = dict.fromkeys(map(plain, _LIFE_YEARS.split("|")), "life year") | dict.fromkeys(
    ["year", "years"], "life year"
)
_UNITS |= dict.fromkeys(["qaly", "qalys", "qale"], "QALY")


def read_league(source: Source, options: ReadOptions | None = None) -> Loaded[tuple[TypedRow, ...]]:
    table = read_table(source, options)
    name, health, cost = table.require(NAME), table.require(HEALTH), table.require(COST)
    if (count := int(table.kept.sum())) > MAX_ROWS:
        raise InputError(f"{table.name} has {count:,} rows. A league table holds at most {MAX_ROWS}.")
    cells: dict[str, Any] = {"name": _words(name), "health": health.amounts(), "cost": cost.amounts()}
    name.refuse(name.text() == "", "must name the row.")
    table.leave_out(np.isnan(cells["health"]), "no health")
    table.leave_out(np.isnan(cells["cost"]), "no cost")
    cells["unit"] = _units(table, health)
    found: dict[str, Column | None] = {role.name: table.find(role) for role in _NUMBERS}
    found |= {"health": health, "cost": cost}
    # An interval's ends are on the scale of their figure.
    cells |= {
        role.name: column.amounts(like=found.get(role.name.rpartition("_")[0]))
        for role in _NUMBERS
        if (column := found[role.name])
    }
    cells |= {role.name: _words(column) for role in _TEXTS if (column := table.find(role))}
    if "currency" in cells:
        cells["currency"] = list(map(currency_label, cells["currency"]))
    table.note_roles()
    rows = []
    for index in np.arange(len(table))[table.finish()]:
        given = {field: value for field, values in cells.items() if (value := values[index]) == value}
        with named_faults(f"{table.name}, row {table.rows[index]}"):
            rows.append(TypedRow(**given))
    distinct = with_distinct_names(rows)
    if distinct != tuple(rows):
        table.note("some rows have the same name, so their group or a number is added to it.")
    table.report.facts["Rows"] = f"{len(rows):,}"
    return Loaded(distinct, table.report)


def with_distinct_names(rows: list[TypedRow]) -> tuple[TypedRow, ...]:
    names = [row.name for row in rows]
    distinct: dict[str, TypedRow] = {}
    for row in rows:
        stem = f"{row.name}, {row.group}"[:240] if row.group and names.count(row.name) > 1 else row.name
        name, number = stem, 1
        while name in distinct:
            number += 1
            name = f"{stem[:240]} ({number})"
        distinct[name] = row if name == row.name else row.replace(name=name)
    return tuple(distinct.values())


@cache
def published_rows() -> tuple[TypedRow, ...]:
    """Wang et al. 2024, Tables 1 and 2."""
    rows = read_league(SAMPLE_FOLDER / "league_table_taiwan.csv").record
    return tuple(row.replace(currency="USD", price_year=2020) for row in rows)


def _words(column: Column) -> list[str]:
    return [" ".join(text.split()) for text in column.text()]


def _units(table: Table, health: Column) -> list[str]:
    named = (
        "life year" if Role("ly", "", (_LIFE_YEARS, _MORE_LIFE_YEARS)).matches([health.header]) else "QALY"
    )
    column = table.find(UNIT)
    if column is None:
        if "qal" not in plain(health.header):
            health.note(f"health is read as {named}s. A column 'unit' can say otherwise.")
        return [named] * len(table)
    units = [_UNITS.get(plain(text), "") if text else named for text in column.text()]
    column.refuse(np.array(units) == "", "is not 'QALY' or 'life year'.")
    return units
