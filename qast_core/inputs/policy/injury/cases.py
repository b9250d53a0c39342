"""Injury cases: rows checked against each other, and raters combined by their median."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury import rows as injury_rows
from qast_core.inputs.policy.injury import states
from qast_core.inputs.roles import plain
from qast_core.inputs.source import Source
from qast_core.inputs.table import Column, Loaded, Table, read_table
from qast_core.policy.injury.cases import Case, InjuryCases, Phase
from qast_core.records.errors import InputError
from qast_core.records.units import DAYS_PER_YEAR, MAX_AGE, SEX_NAMES

MAX_ROWS = 100_000
UNNAMED_INSTRUMENT = "Utility"
_DEATH = frozenset(["death", "dead", "fatal", "died"])

# A row of `injury_rows.read_rows`, with its place in the table as `index`.
_Row = dict[str, Any]


def read_injury_cases(source: Source, options: ReadOptions | None = None) -> Loaded[InjuryCases]:
    table = read_table(source, options)
    if len(table) > MAX_ROWS:
        raise InputError(
            f"{table.name} has {len(table):,} rows, and the most is {MAX_ROWS:,}. Merge cases that are alike "
            "and add up their weights."
        )
    rows, columns = injury_rows.read_rows(table)
    rows["instrument"] = _one_spelling(rows["instrument"], table.options.instrument or "")
    for role in ("case", "rater", "phase"):
        rows[role] = [" ".join(label.split()) for label in rows[role]]
    if rows["case"].str.casefold().nunique() < rows["case"].nunique():
        table.note("some cases' names differ only in capitals. They are taken as different cases.")
    utility = states.utilities(table, rows, columns)
    kept = table.finish()
    by_case: dict[str, list[_Row]] = defaultdict(list)
    for row in rows.assign(utility=utility, index=np.arange(len(rows)))[kept].to_dict("records"):
        by_case[row["case"]].append({str(name): cell for name, cell in row.items()})
    cases = _Assembler(table, columns).cases(by_case.values())
    if "weight" not in columns:
        table.note("there is no weight column, so each case stands for one person.")
    if not any(case.weight for case in cases):
        raise InputError(f"{table.name}: every weight is 0, so the cases stand for nobody.")
    table.report.facts |= {"Cases": f"{len(cases):,}", "Fatal": f"{sum(case.fatal for case in cases):,}"}
    record = InjuryCases(tuple(cases), rows[kept].reset_index(drop=True), table.notices)
    return Loaded(record, table.report)


def _one_spelling(labels: "pd.Series[str]", default: str) -> list[str]:
    """HUI2 and hui-2 are one instrument, under the spelling that comes first."""
    first: dict[str, str] = {}
    return [first.setdefault(plain(label or default) or label, label or default) for label in labels]


def _blank(cell: object) -> bool:
    return cell == "" or (isinstance(cell, float) and math.isnan(cell))


@dataclass(frozen=True)
class _Assembler:
    table: Table
    columns: dict[str, Column]

    def fault(self, row: _Row, field: str, text: str) -> InputError:
        name = self.columns[field].name if field in self.columns else field
        place = f"{self.table.name}, column '{name}', row {self.table.rows[row['index']]}"
        return InputError(f"{place}: case {row['case']} {text}")

    def cases(self, groups: Iterable[list[_Row]]) -> list[Case]:
        """A death at once needs no rating, so it counts under every instrument."""
        cases = [self.case(rows) for rows in groups]
        rated = [name for case in cases for name, phases in case.courses.items() if name or phases]
        if "" in rated and any(rated):
            unnamed = next(case.name for case in cases if case.courses.get(""))
            raise InputError(
                f"{self.table.name}: case {unnamed} has phases with no instrument. Name it on every row."
            )
        instruments = list(dict.fromkeys(rated)) or [""]
        named = []
        for case in cases:
            courses = dict.fromkeys(instruments, ()) if not any(case.courses.values()) else case.courses
            ordered = {name or UNNAMED_INSTRUMENT: courses[name] for name in instruments if name in courses}
            named.append(replace(case, courses=ordered))
        return named

    def case(self, rows: list[_Row]) -> Case:
        given = {role.name: self.agreed(rows, role.name) for role in injury_rows.CASE_ROLES}
        for field in ("age", "weight"):
            if given[field] is None and field in self.columns:
                raise self.fault(rows[0], field, f"has no {field}.")
        death = next((row for row in rows if row["phase"].casefold() in _DEATH), None)
        if death is not None and given["fatal"] == 0:
            raise self.fault(death, "fatal", f"is not marked as fatal, but has the phase '{death['phase']}'.")
        fatal = bool(given["fatal"]) or death is not None
        by_instrument: dict[str, dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
        for row in rows:
            by_instrument[row["instrument"]][row["rater"]].append(row)
        return Case(
            name=rows[0]["case"],
            age=given["age"],
            courses={
                instrument: self.course(list(raters.values()), fatal, given["age"])
                for instrument, raters in by_instrument.items()
            },
            weight=1.0 if given["weight"] is None else given["weight"],
            fatal=fatal,
            smr=given["smr"] or 1.0,
            sex=SEX_NAMES.index(given["sex"] or self.table.options.sex or "both"),
            year=given["year"] and int(given["year"]),
            mais=given["mais"] and int(given["mais"]),
            fci=given["fci_at_12_months"],
        )

    def agreed(self, rows: list[_Row], field: str) -> Any:
        """What describes the case may stand on any of its rows, but must be the same on all that give it."""
        filled = [row for row in rows if not _blank(row[field])]
        for row in filled:
            if row[field] != filled[0][field]:
                raise self.fault(
                    row, field, f"has {row[field]} here and {filled[0][field]} on an earlier row."
                )
        return filled[0][field] if filled else None

    def course(self, raters: list[list[_Row]], fatal: bool, age: float) -> tuple[Phase, ...]:
        first, *others = courses = [self.rated(rows, fatal, age) for rows in raters]
        for rows, course in zip(raters[1:], others, strict=True):
            if _outline(course) != _outline(first):
                raise self.fault(
                    rows[0],
                    "phase",
                    f"has the phases {_outline(course)} from rater '{rows[0]['rater']}', but {_outline(first)} "
                    f"from rater '{raters[0][0]['rater']}'. A median needs the same phases in the same order.",
                )
        if others:
            self.table.note(
                "where there are several raters, a phase takes their median utility and duration."
            )
        if not fatal and first[-1].days is not None:
            self.table.note("a survivor whose last phase has a duration recovers fully after it.")
        return tuple(
            Phase(
                phases[0].name,
                None if phases[0].days is None else statistics.median(phase.days or 0.0 for phase in phases),
                statistics.median(phase.utility for phase in phases),
                statistics.median(phase.valued_against for phase in phases),
            )
            for phases in zip(*courses, strict=True)
        )

    def rated(self, rows: list[_Row], fatal: bool, age: float) -> list[Phase]:
        """One rater's phases. A fatal case's death is not among them."""
        phases: dict[str, Phase] = {}
        days_so_far = 0.0
        for number, row in enumerate(rows, 1):
            name, lasting = row["phase"] or f"phase {number}", _blank(row["duration_days"])
            if name.casefold() in phases:
                raise self.fault(
                    row, "phase", f"has '{name}' twice. If two people rated it, add a rater column."
                )
            dies = fatal and (lasting or name.casefold() in _DEATH)
            if (lasting or dies) and number < len(rows):
                raise self.fault(
                    row,
                    "duration_days",
                    f"has phases that do not fit: '{name}' lasts for the rest of life, but another follows. "
                    "Give it a duration, or put it last.",
                )
            if dies:
                if not _blank(row["utility"]) and row["utility"] != 0:
                    raise self.fault(
                        row, "duration_days", f"is fatal, so '{name}' needs a duration, or a utility of 0."
                    )
                break
            if _blank(row["utility"]):
                raise self.fault(
                    row, "utility", f"has no utility or state for '{name}'. Give one, or mark it fatal."
                )
            days_so_far += 0 if lasting else row["duration_days"]
            if age + days_so_far / DAYS_PER_YEAR > MAX_AGE:
                raise self.fault(
                    row, "duration_days", f"has phases that do not fit: they run past age {MAX_AGE}."
                )
            against = 1.0 if _blank(row["valued_against"]) else row["valued_against"]
            phases[name.casefold()] = Phase(
                name, None if lasting else row["duration_days"], row["utility"], against
            )
        return list(phases.values())


def _outline(phases: list[Phase]) -> str:
    return (
        "(" + ", ".join(phase.name.casefold() + " for life" * (phase.days is None) for phase in phases) + ")"
    )
