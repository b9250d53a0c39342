"""A patient's sex and vital status, from words, letters, codes or value labels."""

import re
from collections.abc import Sequence

import numpy as np

from qast_core.inputs.column import NO, YES, Column
from qast_core.inputs.numbers import UNKNOWN
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import plain, words
from qast_core.inputs.sex_words import FEMALE_WORDS, MALE_WORDS
from qast_core.records.arrays import BoolArray, IntArray
from qast_core.records.units import BOTH, FEMALE, MALE

_SEX_WORDS = {
    FEMALE: f"{FEMALE_WORDS} f w k v",
    MALE: f"{MALE_WORDS} m h",
    BOTH: "both u other unspecified indeterminate intersex nonbinary diverse 9 99 999",
}
_SEXES = {word: sex for sex, names in _SEX_WORDS.items() for word in names.split()}
_DEAD = re.compile(
    r"\b(?:dead|died|deaths?|deceased|expired|dod|doc|tot|verstorben|décédée?|décès|mort|muert[oa]|fallecid[oa])\b"
    r"|^(?:d|event)$|死|歿"
)
_LIVING = re.compile(
    r"\b(?:alive|living|censor(?:ed)?|surviv(?:ed|or|ing)|lost|ltfu|emigrated|withdrawn|ned|awd|lebt|lebend"
    r"|vivante?|viv[oa])\b|^[ac]$|存活|生存|失訪|失访|失聯|設限|删失"
)
_DENIED = re.compile(r"\b(?:not?|non)[ -](?:dead|died|death|deceased|event)\b|未死")
_MOST_CODES = 50


class _Codes:
    """A column's different values. `keys` has each as a bare code, and `names` as its label, if it has one."""

    def __init__(self, column: Column, what: str) -> None:
        self.column = column
        self.rows, self.texts = column.distinct(UNKNOWN)
        kept = column.table.kept
        self.used = list(range(len(self.texts)))
        if not kept.all():
            self.used = [int(place) for place in np.unique(self.rows[kept]) if place >= 0]
        if len(self.used) > _MOST_CODES:
            raise column.error(
                self.first_row(self.used[-1]),
                f"is one of {len(self.used):,} different values, too many for {what}. Choose another column.",
            )
        self.keys = {place: _key(self.texts[place]) for place in self.used}
        self.names = {place: column.labels.get(self.texts[place], self.texts[place]) for place in self.used}

    def first_row(self, place: int) -> int:
        return int(np.argmax((self.rows == place) & self.column.table.kept))

    def named(self, codes: Sequence[str]) -> list[int]:
        wanted = {_key(code) for code in codes}
        return [place for place in self.used if {self.keys[place], _key(self.names[place])} & wanted]

    def shown(self, places: Sequence[int]) -> list[str]:
        return sorted(self.names[place] for place in places)

    def rarest(self, places: Sequence[int]) -> str:
        """Where the likeliest slip stands, for a message."""
        place = min(places, key=lambda place: int(np.count_nonzero(self.rows == place)))
        return f"'{self.names[place][:60]}' is first in row {self.column.table.rows[self.first_row(place)]}"


def _key(text: str) -> str:
    return re.sub(r"^0+(?=\d)|(?<=\d)[.,]0+$", "", text.strip().casefold())


def sexes(column: Column) -> IntArray:
    """The codes of `units`. A patient whose sex is not known takes the rates of both sexes together."""
    codes, options = _Codes(column, "sex"), column.table.options
    meanings = _sex_words(codes)
    for sex, given in ((FEMALE, options.female_code), (MALE, options.male_code)):
        meanings |= dict.fromkeys(codes.named(given), sex)
    if both := set(codes.named(options.female_code)) & set(codes.named(options.male_code)):
        raise column.error(codes.first_row(both.pop()), "is given as the code for both female and male.")
    if open_places := [place for place in codes.used if place not in meanings]:
        meanings |= _sex_codes(codes, open_places, meanings)
    for option, sex in (("female_code", FEMALE), ("male_code", MALE)):
        found = codes.shown([place for place in codes.used if meanings[place] == sex])
        column.table.report.detect(option, tuple(found), codes.shown(codes.used))
    lookup = [meanings.get(place, BOTH) for place in range(len(codes.texts))]
    values: IntArray = np.array([*lookup, BOTH], np.int8)[codes.rows]
    if unknown := np.count_nonzero((values == BOTH) & column.table.kept):
        column.note(
            f"{unknown:,} of the patients are neither female nor male, and take both sexes' rates together."
        )
    return values


def names_sexes(column: Column) -> bool:
    return {FEMALE, MALE} <= {_SEXES.get(plain(column.labels.get(text, text))) for text in column.sample}


def _sex_words(codes: _Codes) -> dict[int, int]:
    header = plain(codes.column.header).removeprefix("is").removeprefix("sex")
    known = dict(_SEXES)
    if header in ("female", "male"):
        yes, no = (FEMALE, MALE) if header == "female" else (MALE, FEMALE)
        known |= dict.fromkeys(YES, yes) | dict.fromkeys(NO - {"f"}, no)
        if "t" in codes.keys.values():
            known["f"] = no
    elif {"h", "m"} <= set(codes.keys.values()) and "f" not in codes.keys.values():
        known["m"] = FEMALE  # Hombre and mujer.
    # A legend in the header, as in "Sex (1=M, 2=F)".
    for code, word in re.findall(
        r"(\d)\s*[=:]\s*([^\W\d_]+)", codes.column.header + codes.column.description
    ):
        if plain(word) in _SEXES:
            known[code] = _SEXES[plain(word)]
    meanings = {}
    for place in codes.used:
        spellings = (plain("".join(words(codes.names[place]))), codes.keys[place].replace("-9", "9"))
        if found := [known[spelling] for spelling in spellings if spelling in known]:
            meanings[place] = found[0]
    return meanings


def _sex_codes(codes: _Codes, places: list[int], meanings: dict[int, int]) -> dict[int, int]:
    """The meanings of the values that no word explains."""
    column, options = codes.column, codes.column.table.options
    keys = {codes.keys[place] for place in places}
    lacking = [sex for sex in (FEMALE, MALE) if sex not in meanings.values()]
    told = bool(options.female_code) != bool(options.male_code)
    if len(lacking) == 1 and len(keys) == 1 and told:
        return dict.fromkeys(places, lacking[0])
    if len(lacking) == 2 and keys in ({"1", "2"}, {"2"}) and not (options.female_code or options.male_code):
        column.note(
            "1 is read as male and 2 as female, as in ISO 5218. If yours differ, give the code for female."
        )
        return {place: MALE if codes.keys[place] == "1" else FEMALE for place in places}
    if not lacking:
        column.refuse(
            np.isin(codes.rows, places),
            "is not female or male. Correct it, or name it as a code for missing.",
        )
    word = "female" if FEMALE in lacking and not (told and options.female_code and len(keys) == 1) else "male"
    raise column.question(
        f"which of {quoted(codes.shown(places))} means {word}? ({codes.rarest(places)}.)",
        f"{word}_code",
        codes.shown(codes.used),
    )


def deaths(column: Column) -> tuple[BoolArray, BoolArray]:
    """Who died, and whose status is blank."""
    codes, chosen = _Codes(column, "a status"), column.table.options.death_code
    if chosen:
        dead = codes.named(chosen)
        if absent := [code for code in chosen if not codes.named([code])]:
            if not dead:
                raise column.question(
                    f"no row has {quoted(absent)}. Which of {quoted(codes.shown(codes.used))} mean death?",
                    "death_code",
                    codes.shown(codes.used),
                )
            column.note(f"no row has {quoted(absent)}, which you gave as a code for death.")
    else:
        dead = _death_codes(codes)
    censored = [place for place in codes.used if place not in dead]
    column.table.report.detect("death_code", tuple(codes.shown(dead)), codes.shown(codes.used))
    obvious = plain(column.header) in ("event", "dead", "died", "death") and set(codes.keys.values()) <= {
        *"01"
    }
    if codes.used and not (obvious and not chosen):
        column.note(
            f"death is {quoted(codes.shown(dead)) or 'in no row'}, and censored is "
            f"{quoted(codes.shown(censored)) or 'in no row'}."
        )
    if chosen and len(censored) > 1:
        column.table.report.facts["Counted as censored"] = (
            f"{quoted(codes.shown(censored))}. If one of these means unknown, name it as a code for missing"
        )
    lookup = np.zeros(len(codes.texts) + 1, bool)
    lookup[dead] = True
    return lookup[codes.rows], codes.rows < 0


def could_be_status(column: Column) -> bool:
    return names_status(column) or all(_key(text) in YES | NO | {"2"} for text in column.sample)


def names_status(column: Column) -> bool:
    """Whether its words are all for the dead or the living, and it has both."""
    return {
        _status(label) if len(label := column.labels.get(text, text)) > 1 else None for text in column.sample
    } == {True, False}


def _death_codes(codes: _Codes) -> list[int]:
    column = codes.column
    legend = dict(re.findall(r"(\d)\s*[=:]\s*([^\W\d_]+)", f"{column.header} {column.description}"))
    meanings = {place: _status(legend.get(codes.keys[place], codes.names[place])) for place in codes.used}
    open_places = [place for place, meaning in meanings.items() if meaning is None]
    if not open_places:
        return [place for place, meaning in meanings.items() if meaning]
    answers = {
        place: codes.names[place].casefold()
        if codes.names[place].casefold() in YES | NO
        else codes.keys[place]
        for place in open_places
    }
    odd = [place for place in open_places if answers[place] not in YES | NO]
    header = plain(column.header)
    coded = any(answer.isdigit() for answer in answers.values())
    # Both ways round are in use for these: 1 is alive in North American registries, and censored in CDISC's.
    two_ways = "vital" in header or (re.search("cens|cnsr", header) and (coded or "censored" not in header))
    mixed = len(open_places) < len(meanings) and not legend
    if odd or two_ways or (mixed and coded):
        raise column.question(
            f"it holds {quoted(codes.shown(codes.used))} ({codes.rarest(odd or open_places)}). "
            "Which of them mean death?",
            "death_code",
            codes.shown(codes.used),
        )
    said = [meaning for meaning in meanings.values() if meaning is not None]
    if legend and len(said) == 1:
        return [place for place in codes.used if (meanings[place] is None) != said[0]]
    yes_is_death = not re.search("alive|living|survived|censored|^(?:是否)?存活$", header)
    return [
        place
        for place in codes.used
        if (meanings[place] if place not in answers else (answers[place] in YES) == yes_is_death)
    ]


def _status(text: str) -> bool | None:
    text = text.casefold().replace("_", " ")
    if _DENIED.search(text):
        return False
    dead, living = bool(_DEAD.search(text)), bool(_LIVING.search(text))
    # "Alive, no disease" is plain, but "not known to be dead" is not.
    hedged = re.search(r"\bnot?\b", text) and not re.match("alive|dead|died", text)
    return None if dead == living or hedged else dead
