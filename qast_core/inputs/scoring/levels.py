"""An instrument's levels and states as people write them: 2, `2 - label`, B, IV, 11223 or 1-1-2-12."""

import re
import unicodedata
from functools import cache

import numpy as np

from qast_core.inputs.column import Column
from qast_core.inputs.formats.grid import is_figure
from qast_core.inputs.numbers import UNKNOWN
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import Role, plain
from qast_core.quality.instruments import Dimension, Instrument
from qast_core.records.arrays import FloatArray

STATE = Role(
    "state",
    "health state, one level a dimension",
    (
        "health state|health profile|profile|健康狀態",
        "eq5d state|eq5d profile|eq5d3l state|eq5d5l state|eq5d3l profile|eq5d5l profile",
        "eq5d|eq5d3l|eq5d5l",
    ),
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii")
_LETTERS = tuple("abcdefgh")
_NUMBERED = re.compile(r"(?:level ?)?(-?[0-9]{1,5})(?:[.,]0*)?(?:\s*[-=:.) ]\s*[^\d\s].*)?")
_MOST_WORDINGS = 12
_NONE = "no (?:problems?|pain|anxiety)|not anxious|none"
_ADJECTIVES = {
    "eq5d-3l": (_NONE, "some|moderate(?:ly)?", "unable|confined|extreme(?:ly)?"),
    "eq5d-5l": (_NONE, "slight(?:ly)?", "moderate(?:ly)?", "severe(?:ly)?", "unable|extreme(?:ly)?"),
}


@cache
def dimension_roles(instrument: Instrument) -> tuple[Role, ...]:
    """A header may begin with the instrument's name, or give that and the question's number."""
    starts = [instrument.name, *(["eq5d", "eq", "eq5d3l", "eq5d5l"] if instrument.is_eq5d else [])]
    starts += ["hui"] * instrument.name.startswith("hui")
    roles = []
    for number, dimension in enumerate(instrument.dimensions, 1):
        names = (dimension.title, dimension.name, *dimension.synonyms)
        dressed = [form for start in starts for name in names for form in (start + name, name + start)]
        numbered = [f"{start}{mark}{number}" for start in starts for mark in ("", "q") if instrument.is_eq5d]
        synonyms = ("|".join(dressed), *names, *["|".join(numbered)] * bool(numbered))
        roles.append(Role(dimension.name, f"answers on {dimension.title.lower()}", synonyms))
    return tuple(roles)


def level_number(text: str, lettered: bool = True) -> int | None:
    """With `lettered`, I to VIII and A to H count from 1."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'").casefold()
    if match := _NUMBERED.fullmatch(text):
        return int(match[1])
    return next((signs.index(text) + 1 for signs in (_ROMAN, _LETTERS) if lettered and text in signs), None)


def state_levels(text: str, width: int | None = None) -> list[int] | None:
    """A state's levels, if it has `width` of them. Those above 9 need a mark between them."""
    text = unicodedata.normalize("NFKC", text).strip().lstrip("'=").strip('"()').casefold()
    text = re.sub(r"(?<=[0-9]{2})[.,]0+$", "", text)
    apart = re.split(r"[\s,;/|_.-]+", text)
    roman = re.fullmatch(r"([iv]+)([a-h])", text)
    for parts in ([apart] if len(apart) > 1 else []) + [
        list(roman.groups() if roman else text),
        apart,
    ]:
        levels = [level_number(part) for part in parts[:100]]
        if width in (None, len(parts)) and levels and None not in levels:
            return [level for level in levels if level is not None]
    return None


def is_missing_code(level: int, dimension: Dimension) -> bool:
    """Questionnaires are coded with nines, or below zero, where there is no answer."""
    return level not in dimension.levels and (level < 0 or set(str(level)) == {"9"})


def dimension_levels(column: Column, instrument: Instrument) -> FloatArray:
    """The numbers as written, in range or not, and NaN where a cell is missing."""
    table = column.table
    told = {plain(words): level for words, level in table.options.level.items()}

    def meaning(text: str) -> int | None:
        if plain(text) in told:
            return told[plain(text)]
        number = level_number(text, lettered=not instrument.is_eq5d)
        return _in_english(text, instrument) if number is None else number

    # Among words, "None" is an answer. Among numbers it is a blank.
    in_words = all(level_number(text) is None for text in column.sample)
    missing = frozenset(
        word for word in UNKNOWN if plain(word) not in told and (word != "none" or not in_words)
    )
    codes, texts = column.distinct(missing)
    used = [texts[code] for code in np.unique(codes[table.kept]) if code >= 0]
    unknown = [text for text in used if meaning(text) is None]
    worded = [text for text in used if level_number(text) is None]
    if unknown and len(worded) == len(used) <= _MOST_WORDINGS and not any(map(is_figure, used)):
        raise column.question(
            f"which level is each of {quoted(unknown)}? They count from 1 for the best, as in '{unknown[0][:60]}=1'.",
            "level",
            unknown,
        )
    if worded and not unknown:
        table.report.detect("level", table.options.level)
        pairs = sorted((meaning(text) or 0, text[:60]) for text in worded)
        column.note(", ".join(f"'{text}' is level {level}" for level, text in pairs) + ".")
    return column.mapped(
        meaning, "is not a level. Give each answer as its number, counting from 1 for the best.", missing
    )


def _in_english(text: str, instrument: Instrument) -> int | None:
    """EQ-5D's own adjectives, if just one of them is there."""
    signs, text = _ADJECTIVES.get(instrument.name, ()), " ".join(text.split())
    found = [level for level, sign in enumerate(signs, 1) if re.search(rf"(?i)\b(?:{sign})\b", text)]
    return found[0] if len(found) == 1 and not re.search(r"(?i)\bnot (?!anx|dep)", text) else None


def version_by_words(texts: list[str]) -> str | None:
    """The EQ-5D that has an adjective of these answers to itself."""
    joined = " ".join(texts).casefold()
    found = [
        name
        for name, sign in (("eq5d-3l", r"\bsome\b|confined"), ("eq5d-5l", "slight|severe"))
        if re.search(sign, joined)
    ]
    return found[0] if len(found) == 1 else None


def state_columns(column: Column, instrument: Instrument) -> FloatArray:
    """As `dimension_levels`, but (rows, dimensions) from one column of states."""
    width = len(instrument.dimensions)
    codes, texts = column.distinct(UNKNOWN)
    blank = [np.nan] * width
    states = [
        state_levels(text, width) or (blank if re.fullmatch(r"9+|-[0-9]+", text) else None) for text in texts
    ]
    column.refuse(
        np.array([*(state is None for state in states), False])[codes],
        f"is not a state of {instrument.title}, which has {width} levels, as in {'1' * width}.",
    )
    return np.array([*(state or blank for state in states), blank], float)[codes]


def checked_levels(
    levels: FloatArray, column: Column, dimension: Dimension, instrument: Instrument
) -> FloatArray:
    """With NaN for the codes for missing. Any other stray level is refused, since it casts doubt on the rest."""
    stray = np.unique(levels[~np.isin(levels, dimension.levels) & ~np.isnan(levels)]).astype(int).tolist()
    wrong = [level for level in stray if not is_missing_code(level, dimension)]
    advice = "Correct it, or name it as a code for missing."
    if 0 in wrong:
        advice = f"If the answers count from 0, add 1 to each. Otherwise {advice.lower()}"
    elif instrument.is_eq5d and {4, 5} & set(wrong):
        advice = f"If these are EQ-5D-5L answers, choose that instrument. Otherwise {advice.lower()}"
    column.refuse(
        np.isin(levels, wrong),
        f"does not fit {instrument.title}, where {dimension.title.lower()} has levels "
        f"{', '.join(map(str, dimension.levels[:40]))}. {advice}",
    )
    return np.where(np.isin(levels, stray), np.nan, levels)
