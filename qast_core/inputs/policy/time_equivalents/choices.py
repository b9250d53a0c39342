"""A choice survey in long format: one row for each option of each choice set."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.time_equivalents.columns import (
    CASE,
    CHOSEN,
    COST,
    DAYS,
    RESPONDENT,
    STATE,
    coded,
    durations_in_days,
    episode_states,
    named_columns,
)
from qast_core.inputs.report import quoted
from qast_core.inputs.source import Source
from qast_core.inputs.table import Column, Loaded, Table, read_table
from qast_core.policy.time_equivalents.estimation import EpisodeSurvey
from qast_core.policy.time_equivalents.logit import ChoiceSets
from qast_core.policy.time_equivalents.preferences import NO_EPISODE, Term, TermKind
from qast_core.policy.time_equivalents.settings import MAX_TERMS
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError


@dataclass(frozen=True, eq=False)
class Choices:
    """`attributes` is (options, names)."""

    sets: ChoiceSets
    names: tuple[str, ...]
    attributes: FloatArray


def read_choices(
    source: Source, attributes: Sequence[str], cluster: str | None = None, options: ReadOptions | None = None
) -> Loaded[Choices]:
    """Any choice experiment. `attributes` and `cluster` are headers."""
    if not attributes:
        raise InputError("Name at least one attribute of the options.")
    table = read_table(source, options)
    grouping = _Grouping(table, cluster)
    columns = named_columns(table, attributes, [grouping.chosen_column])
    everywhere = np.ones(len(table), bool)
    codings = {column: coded(column, everywhere) for column in columns}
    sets, rows = grouping.finish({column: _blank(coding) for column, coding in codings.items()})
    values = _joined(table, list(codings.values()))
    return Loaded(Choices(sets, tuple(values), np.column_stack(list(values.values()))[rows]), table.report)


def read_episode_survey(
    source: Source,
    options: ReadOptions | None = None,
    attributes: Sequence[str] = (),
    characteristics: Sequence[str] = (),
    cluster: str | bool | None = None,
) -> Loaded[EpisodeSurvey]:
    """Choices between episodes of illness. `cluster` is a header, or True for the respondent column."""
    table = read_table(source, options)
    grouping = _Grouping(table, cluster)
    state_column, days_column, cost_column = table.require(STATE), table.require(DAYS), table.find(COST)
    days = durations_in_days(days_column)
    states, state = episode_states(state_column, days)
    days = np.where(state == NO_EPISODE, 0.0, days)
    blanks = {days_column: np.isnan(days)}
    cost = None
    if cost_column is None:
        table.note("it has no cost column, so there is no willingness to pay.")
    else:
        cost = cost_column.amounts()
        blanks[cost_column] = np.isnan(cost)
    used = [grouping.chosen_column, state_column, days_column, cost_column]
    columns = named_columns(table, [*attributes, *characteristics], used)
    if unused := [c.name for c in table.columns if c not in (*used, *columns, *grouping.columns)]:
        table.note(f"these columns are not in the model: {quoted(unused)}.")
    codings = {column: coded(column, state != NO_EPISODE) for column in columns}
    sets, rows = grouping.finish(blanks | {column: _blank(coding) for column, coding in codings.items()})
    values = _joined(table, list(codings.values()))
    ill = rows[state[rows] != NO_EPISODE]
    if not len(ill):
        raise InputError(f"{table.name} has no episode of illness: every duration is zero or blank.")
    terms = tuple(
        _term(name, "attribute" if position < len(attributes) else "characteristic", column[ill])
        for position, coding in enumerate(codings.values())
        for name, column in coding.items()
    )
    present = np.unique(state[ill])
    table.report.facts["States"] = f"{len(present)}"
    survey = EpisodeSurvey(
        sets=sets,
        states=tuple(states[code] for code in present),
        state=np.where(state == NO_EPISODE, NO_EPISODE, np.searchsorted(present, state))[rows],
        days=days[rows],
        cost=None if cost is None else cost[rows],
        terms=terms,
        values=np.column_stack([np.empty((len(table), 0)), *values.values()])[rows],
    )
    return Loaded(survey, table.report)


def _term(name: str, kind: TermKind, values: FloatArray) -> Term:
    """A yes-or-no attribute is absent until it is asked for; anything else is at the survey's mean."""
    absent = kind == "attribute" and np.isin(values, (0, 1)).all()
    return Term(name, kind, 0.0 if absent else float(values.mean()))


def _blank(coding: dict[str, FloatArray]) -> BoolArray:
    return np.isnan(next(iter(coding.values())))


def _joined(table: Table, codings: list[dict[str, FloatArray]]) -> dict[str, FloatArray]:
    values = {name: column for coding in codings for name, column in coding.items()}
    if len(values) < sum(map(len, codings)):
        raise InputError(f"{table.name}: a column is named like a level of another. Rename it.")
    if len(values) > MAX_TERMS:
        raise InputError(
            f"{table.name}: the attributes need {len(values)} coefficients; the limit is {MAX_TERMS}."
        )
    return values


class _Grouping:
    """Which rows make a choice set, which of them was chosen, and whose choice it was."""

    def __init__(self, table: Table, cluster: str | bool | None) -> None:
        self.table = table
        self.case_column, self.chosen_column = table.require(CASE), table.require(CHOSEN)
        respondent = table.require(RESPONDENT) if cluster is True else table.find(RESPONDENT)
        self.cluster_column = respondent if cluster is True else None
        if isinstance(cluster, str):
            (self.cluster_column,) = named_columns(table, [cluster], [])
        self.chosen = self.chosen_column.flags()
        self.case = _codes(self.case_column)
        self.case_column.refuse(self.case < 0, "must name its choice set.")
        self._split_by(respondent or self.cluster_column)
        self._check_one_chosen()
        self.columns = (self.case_column, respondent, self.cluster_column)
        if (
            respondent
            and not self.cluster_column
            and pd.Index(_codes(respondent)[self.chosen]).has_duplicates
        ):
            respondent.note(
                "people answered several questions, so errors that are not clustered may be too small."
            )

    def finish(self, blanks: dict[Column, BoolArray]) -> tuple[ChoiceSets, IntArray]:
        """Leave out the sets that cannot be used. Return the others, and their rows in order."""
        table = self.table
        for column, blank in blanks.items():
            table.leave_out(self._count(blank)[self.case] > 0, f"a blank '{column.name}' in the choice set")
        table.leave_out(self._count(table.kept)[self.case] == 1, "the only option of its choice set")
        rows = np.arange(len(table))[table.finish()]
        rows = rows[np.argsort(self.case[rows], kind="stable")]
        _, first, case = np.unique(self.case[rows], return_index=True, return_inverse=True)
        cluster = None
        if (clusters := self.cluster_column) is not None:
            codes = _codes(clusters)
            clusters.refuse(codes < 0, "must name the cluster of its choice set.")
            strays = np.zeros(len(table), bool)
            strays[rows] = codes[rows] != codes[rows[first]][case]
            clusters.refuse(strays, "differs from the rest of its choice set, which must lie in one cluster.")
            cluster = np.unique(codes[rows[first]], return_inverse=True)[1]
        table.report.facts |= {"Choice sets": f"{len(first):,}", "Options": f"{len(rows):,}"}
        return ChoiceSets(table.name, case, self.chosen[rows], cluster, table.notices), rows

    def _count(self, marked: BoolArray) -> IntArray:
        return np.bincount(self.case[marked & self.table.kept], minlength=int(self.case.max()) + 1)

    def _split_by(self, respondent: Column | None) -> None:
        """Survey programs often number each respondent's questions from 1."""
        if respondent is None or self._count(self.chosen).max(initial=0) <= 1:
            return
        people = _codes(respondent)
        pairs = pd.factorize(pd.MultiIndex.from_arrays([self.case, people]))[0]
        if len(np.unique(self.case)) < pairs.max() + 1 <= len(pairs) / 1.5:
            respondent.refuse(people < 0, "must name the respondent, since choice sets repeat between them.")
            self.case = pairs
            self.case_column.note(f"values repeat, so a choice set is one value for one '{respondent.name}'.")

    def _check_one_chosen(self) -> None:
        n_chosen = self._count(self.chosen)[self.case]
        faults = (
            (n_chosen == 0, "no chosen option", "If the question was not answered, remove its rows."),
            (
                n_chosen > 1,
                "more than one chosen option",
                "If respondents share its number, name their column.",
            ),
        )
        for marked, fault, advice in faults:
            if (bad := marked & self.table.kept).any():
                n_sets = len(np.unique(self.case[bad]))
                more = f" {n_sets:,} choice sets have this fault." if n_sets > 1 else ""
                raise self.case_column.error(
                    int(np.argmax(bad)),
                    f"is a choice set with {fault}. Mark exactly one in '{self.chosen_column.name}'. {advice}{more}",
                )


def _codes(column: Column) -> IntArray:
    """A number for each different id, and -1 for a blank."""
    return pd.factorize(column.ids())[0]
