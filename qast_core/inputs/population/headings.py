"""What a published table's labels say about sex and calendar period, and which rows are for no age."""

import re
import unicodedata

from qast_core.inputs.roles import plain, words
from qast_core.inputs.sex_words import FEMALE_WORDS, MALE_WORDS

_SEX_WORDS = {
    "female": f"{FEMALE_WORDS} fltper fltcoh",
    "male": f"{MALE_WORDS} mltper mltcoh",
    "both": "both total persons person all overall combined bothsexes btsx ensemble insgesamt ambos bltper bltcoh",
}
_SEXES = {word: sex for sex, names in _SEX_WORDS.items() for word in names.split()}
_LETTERS = {
    "f": "female",
    "w": "female",
    "fmle": "female",
    "m": "male",
    "mle": "male",
    "t": "both",
    "b": "both",
}
_SIGNS = {"female": "女", "male": "男", "both": "兩性|两性|全體|全体|合計|合计|總計|总计"}
_BOTH_IN_A_TITLE = re.compile(
    r"(?i)both sexes|total(?: population|\s*(?:$|[,;\t)]))|\bpersons\b|bltper|兩性|两性|全體|全体"
)

_YEAR = r"(?:1[7-9]|2[01])[0-9]{2}"
_PERIOD = re.compile(rf"(?<![0-9.])({_YEAR})(?:\s*(?:[-–—/_~]|to)\s*({_YEAR}|[0-9]{{2}}))?(?![0-9])")
_WITHIN_INFANCY = re.compile(
    r"(?i)[0-9]+(?:\s*[-–]\s*[0-9]+)?\s*(?:m|w|d|months?|weeks?|days?|個?月|週|周|日)"
)


def is_other_age(label: str) -> bool:
    """Whether a row is for all ages together, or for a part of the first year of life."""
    totals = ("total", "all", "allages", "overall", "totalallages", "合計", "合计", "總計", "总计", "全體")
    return plain(label) in totals or _WITHIN_INFANCY.fullmatch(label.strip()) is not None


def sex_in(label: str) -> str | None:
    """The sex that a cell or a heading names, as in `SEX_NAMES`."""
    found = _sexes_in(label) or {_LETTERS.get(plain(label), "")} - {""}
    if {"female", "male"} <= found:
        return "both"
    return next((sex for sex in _SEX_WORDS if sex in found), None)


def sex_in_title(title: str) -> str | None:
    """Prose needs plainer words than a heading does."""
    found = _sexes_in(re.sub(r"(?i)isle of man", "", title)) - {"both"}
    if len(found) == 1:
        return found.pop()
    return "both" if not found and _BOTH_IN_A_TITLE.search(title) else None


def sex_by_letter(name: str) -> str | None:
    """From a name such as qx_f or table_M.csv."""
    found = {_LETTERS[word] for word in words(name) if word in ("f", "m")}
    return found.pop() if len(found) == 1 else None


def without_sex_and_period(label: str) -> str:
    text = re.sub("|".join([_PERIOD.pattern, "[男女]性?", _SIGNS["both"]]), " ", label)
    text = re.sub(r"(?<=[a-z])(?=Male|Female|Total)", " ", text)
    parts = re.split(r"([^\W\d_]+)", text)
    return "".join(part for part in parts if plain(part) not in {*_SEXES, "sexes"}).strip(" _-.,:/")


def _sexes_in(text: str) -> set[str]:
    found = {_SEXES[plain(word)] for word in words(text) if plain(word) in _SEXES}
    return found | {sex for sex, signs in _SIGNS.items() if re.search(signs, text)}


def period_in(text: str) -> tuple[int, int] | None:
    """The first and last year of the first period named: 2011, 2017-2019, 2017/19, or Taiwan's 民國110年."""
    text = unicodedata.normalize("NFKC", text)
    if match := _PERIOD.search(text):
        first, last = int(match[1]), int(match[2] or match[1])
        last += first // 100 * 100 if last < 100 else 0
        is_date = re.match(r"[-/][0-9]", text[match.end() :])
        return (first, last) if first <= last <= first + 10 and not is_date else (first, first)
    match = re.search(r"民國\s*([0-9]{2,3})\s*年", text)
    return (1911 + int(match[1]),) * 2 if match else None
