"""A quality-of-life file, read as a `UtilitySurvey`."""

import re

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.linking import timed_rows
from qast_core.inputs.patients.utilities import utilities
from qast_core.inputs.report import Loaded
from qast_core.inputs.roles import Role, plain
from qast_core.inputs.scoring.answers import Scored, holds_answers, score_answers
from qast_core.inputs.source import Source
from qast_core.inputs.table import Table, read_table
from qast_core.population.builtin import value_set_names
from qast_core.quality.instruments import INSTRUMENTS, find_instrument
from qast_core.records.cohort import Cohort
from qast_core.records.scale import Scale
from qast_core.records.survey import UtilitySurvey

UTILITY = Role(
    "utility",
    "utility",
    (
        "utilities|utility score|utility value|utility index|health utility|效用|效用值",
        "eq5d index|eq5d utility|eq5d score|eq5d value|eq index|eq5d3l index|eq5d5l index|index value|hui2|hui3|"
        "index|sf6d|qwb|ihql|eq5d",
        "qol|hrqol|hrql|quality of life|qol score|生活品質|生活质量|score|u",
    ),
)
RECALLED = Role("recalled", "mark of a recalled answer", ("recall|retrospective|from memory",))
_INSTRUMENTS = (*INSTRUMENTS, "sf-6d", "qwb")


def read_survey(
    source: Source, cohort: Cohort | None, options: ReadOptions | None = None
) -> Loaded[UtilitySurvey]:
    """One row an answer: a time since onset or a date, and a utility or a questionnaire's answers."""
    table = read_table(source, options)
    column = table.find(UTILITY, fits=_may_hold_utilities)
    recalled = table.find(RECALLED)
    timed = timed_rows(table, cohort)
    scored = _scored(table, column) if column is None or holds_answers(table) else None
    if scored is None:
        utility = utilities(column or table.require(UTILITY))
        table.leave_out(np.isnan(utility), "no utility")
    else:
        utility = scored.utility
        scored.leave_out_unscored(table)
    if cohort is not None and timed.linked and timed.ids is not None:
        # Trials often close a patient's record with a zero. Survival already counts the death.
        patients = cohort.positions(timed.ids)
        at_death = cohort.event[patients] & (timed.time_months > cohort.time_months[patients] - 0.05)
        table.leave_out(at_death & (utility == 0), "a zero that marks the patient's death")
    from_memory = None if recalled is None else recalled.flags()
    table.note_roles()
    kept = table.finish()
    survey = UtilitySurvey(
        name=table.name,
        time_months=timed.time_months[kept],
        utility=utility[kept],
        ids=None if timed.ids is None else timed.ids[kept],
        linked=timed.linked,
        recalled=None if from_memory is None else from_memory[kept],
        instrument=None if scored is None else scored.instrument,
        answers=None if scored is None else scored.answers.iloc[kept].reset_index(drop=True),
        notices=table.notices,
        scale=_stated_scale(table, column) if scored is None else scored.scale,
    )
    table.show_understood(
        {"Months since onset": survey.time_months.round(2), "Utility": survey.utility.round(3)}
    )
    return Loaded(survey, table.report)


def _stated_scale(table: Table, column: Column | None) -> Scale | None:
    """What the analyst says the utilities are, or else what their header says."""
    options, header = table.options, plain(column.header if column else "")
    named = options.instrument or next((name for name in _INSTRUMENTS if plain(name) in header), "")
    value_set = options.value_set if isinstance(options.value_set, str) else ""
    table.report.detect("instrument", named or None, _INSTRUMENTS)
    table.report.detect("value_set", value_set or None, value_set_names())
    if not (named or value_set):
        return None
    known = find_instrument(named)
    return Scale.of(known.title if known else named, value_set)


def _may_hold_utilities(column: Column) -> bool:
    """A column named `eq5d` may hold states such as 11223, and one named `index` row numbers."""
    states = any(re.fullmatch(r"[1-5]{5}(?:\.0)?", text) for text in column.sample)
    return not states and not (plain(column.header) == "index" and all(map(str.isdigit, column.sample)))


def _scored(table: Table, utility: Column | None) -> Scored | None:
    """The scorer is told which column, if any, surely holds utilities. Raw answers outrank a vague `score`."""
    options = table.options
    sure = utility and Role(UTILITY.name, "", UTILITY.synonyms[:-1]).matches([utility.header])
    named = utility.name if utility and sure else ""
    table.options = options.replace(columns={UTILITY.name: named} | options.columns)
    try:
        scored = score_answers(table)
    finally:
        table.options = options
    if scored is not None and (options.value_set or not (named or options.columns.get(UTILITY.name))):
        table.report.roles[UTILITY] = None
    return scored
