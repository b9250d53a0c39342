"""The columns of a choice survey: their roles, and how states, durations and attributes are read."""

from collections.abc import Sequence

import numpy as np

from qast_core.inputs.column import NO, YES
from qast_core.inputs.numbers import UNKNOWN, readings
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import Role, plain, words
from qast_core.inputs.table import Column, Table
from qast_core.policy.time_equivalents.duration import LONGEST_DAYS
from qast_core.policy.time_equivalents.preferences import NO_EPISODE
from qast_core.policy.time_equivalents.settings import MAX_STATES
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.units import DAYS_PER_MONTH, DAYS_PER_YEAR

_DAYS_IN = {
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": DAYS_PER_MONTH,
    "years": DAYS_PER_YEAR,
}
_SHORT_UNITS = {"min": "minutes", "h": "hours", "hr": "hours", "d": "days", "wk": "weeks", "yr": "years"}
_UNIT_WORDS = {unit.removesuffix("s"): unit for unit in _DAYS_IN} | _SHORT_UNITS
_NORMAL_HEALTH = frozenset(
    map(
        plain,
        ("none", "no episode", "no illness", "healthy", "normal health", "full health", "perfect health"),
    )
)
_MOST_LEVELS = 30

CASE = Role(
    "case",
    "choice set",
    (
        "choice set|choice set id|case id|chid|set id|obs id",
        "task|task id|question|set|scenario|situation|obs",
    ),
)
CHOSEN = Role(
    "chosen", "mark of the chosen option", ("choice|selected|is chosen|picked", "response|answer|y")
)
RESPONDENT = Role(
    "respondent",
    "respondent",
    ("respondent id", "resp id", "person", "person id", "participant", "subject", "individual", "pid", "id"),
)
STATE = Role("state", "health state", ("health state|condition|illness", "symptom|symptoms|outcome"))
DAYS = Role(
    "days",
    "duration of the episode",
    (
        "|".join(("duration", *_DAYS_IN, *(f"duration {unit}|duration in {unit}" for unit in _DAYS_IN))),
        "time|length",
    ),
)
COST = Role("cost", "cost to the respondent", ("costs|price|fee|payment|out of pocket",))


def named_columns(table: Table, headers: Sequence[str], used: Sequence[Column | None]) -> list[Column]:
    """The columns with these headers. None may be among those `used` already."""
    columns: list[Column] = []
    for header in headers:
        column = table.named(header)
        if column is None:
            raise InputError(
                f"{table.name} has no column '{header}'. Its columns are {quoted(table.headers, 30)}."
            )
        if column in (*used, *columns):
            raise InputError(
                f"{table.name}: the column '{column.name}' is in the model twice. Name it once only."
            )
        columns.append(column)
    return columns


def durations_in_days(column: Column) -> FloatArray:
    """In the unit that the user chose, or else the one that the header names, or else days."""
    table = column.table
    stems = (word.removesuffix("s") for word in words(column.header))
    unit: str | None = table.options.time_unit or next(
        (_UNIT_WORDS[s] for s in stems if s in _UNIT_WORDS), None
    )
    if unit is None:
        column.note("durations are taken to be in days. Set the time unit if they are not.")
    elif unit != "days":
        column.note(f"durations are converted from {unit} to days.")
    table.report.detect("time_unit", None if unit in ("minutes", "hours") else unit or "days")
    days = column.numbers() * _DAYS_IN[unit or "days"]
    column.refuse(days < 0, "is a negative duration.")
    column.refuse(days > LONGEST_DAYS, "is longer than a hundred years.")
    return days


def episode_states(column: Column, days: FloatArray) -> tuple[list[str], IntArray]:
    """The states' names, and each row's place among them. Zero days, or normal health, is `NO_EPISODE`."""
    names, codes = _levels(column)
    column.refuse((codes < 0) & (days > 0), "must name the state of an episode that has a duration.")
    well = np.array([*(plain(name) in _NORMAL_HEALTH for name in names), True])[codes]
    if (well & (days > 0) & column.table.kept).any():
        column.note("an option in normal health is no episode, whatever its duration.")
    state = np.where(well | (days == 0), NO_EPISODE, codes)
    if (n_states := len(np.unique(state[column.table.kept & (state != NO_EPISODE)]))) > MAX_STATES:
        raise InputError(
            f"{column.table.name}, column '{column.name}' has {n_states:,} different states, and the limit is "
            f"{MAX_STATES}. Check that it is the right column."
        )
    return names, state


def coded(column: Column, applies: BoolArray) -> dict[str, FloatArray]:
    """An attribute as numbers, by name: itself, or a 0 or 1 for each level but the first. NaN where blank.

    Where it does not apply (an option with no episode), a blank or a level of its own counts as zero.
    """
    names, codes = _levels(column)
    seen = codes[applies & column.table.kept & (codes >= 0)]
    known = [code for code in np.unique(seen) if names[code].casefold() not in UNKNOWN]
    numeric = [code for code in known if readings(names[code]) != (None, None)]
    if known and all(names[code].casefold() in YES | NO for code in known) and not numeric:
        meaning = [
            1.0 if name.casefold() in YES else 0.0 if name.casefold() in NO else np.nan for name in names
        ]
        values = np.array([*meaning, np.nan])[codes]
    elif 2 * np.isin(seen, numeric).sum() >= np.isin(seen, known).sum():
        values = column.numbers()
    else:
        return _indicators(column, names, codes, np.unique(seen), applies)
    return {column.name: np.where(np.isnan(values) & ~applies, 0.0, values)}


def _indicators(
    column: Column, names: list[str], codes: IntArray, levels: IntArray, applies: BoolArray
) -> dict[str, FloatArray]:
    where = f"{column.table.name}, column '{column.name}'"
    if len(levels) == 1:
        raise InputError(f"{where} never varies: it is always '{names[levels[0]]}'. Leave it out.")
    if len(levels) > _MOST_LEVELS:
        raise InputError(
            f"{where} has {len(levels):,} different words; an attribute may have {_MOST_LEVELS}."
        )
    column.note(f"each level is compared with '{names[levels[0]]}'.")
    blank = (codes < 0) & applies
    return {
        f"{column.name} = {names[level]}": np.where(blank, np.nan, codes == level) for level in levels[1:]
    }


def _levels(column: Column) -> tuple[list[str], IntArray]:
    """The different cells in alphabetical order, whatever their case and spacing, and each row's place or -1."""
    codes, texts = column.distinct()
    texts = [" ".join(column.labels.get(text, text).split()) for text in texts]
    counts = np.bincount(codes[codes >= 0], minlength=len(texts))
    # The commonest spelling comes last, and so names the level.
    spelled = {text.casefold(): text for _, text in sorted(zip(counts, texts, strict=True))}
    if len(spelled) < len(set(texts)):
        column.note("words that differ only in capitals are taken as the same.")
    places = {key: place for place, key in enumerate(sorted(spelled))}
    return [spelled[key] for key in places], np.array([*(places[t.casefold()] for t in texts), -1])[codes]
