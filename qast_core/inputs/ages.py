"""Ages and bands of ages, as patient files and published tables write them."""

import html
import math
import re
import unicodedata
from typing import NamedTuple

OPEN_BAND_YEARS = 5

_UNITS = re.compile(
    r"^(?:aged?s?|y)[ _]?(?=[0-9<_lg])_?|^aged?\s*(?=[0-9>≥\[(.uo-])"
    r"|\s*(?:years? of age|years? old|years?|yrs?|y/?o|y|歲|岁|歳|jahre?|(?<![a-z])ans?|años?|år)(?![a-z])"
)
_AGE = "([0-9]{1,3})"
_SINGLE = re.compile(rf"'?{_AGE}(?:[.,]0+)?")
_BAND = re.compile(rf"{_AGE}\s*(?:[-–—−~至_]|to|bis|à)\s*{_AGE}")
_INTERVAL = re.compile(rf"([\[(]){_AGE}, ?{_AGE}([\])])")
_ABOVE = re.compile(
    rf"{_AGE}\s*(?:\+|-|plus|(?:and|or|&) (?:over|older|above|more|up)|und (?:älter|mehr)|et plus|ou plus|y más|及?以上)"
    rf"|(?:>=|≥|≧|ge)\s*{_AGE}|\[{_AGE}, ?inf[)\]]"
)
_OVER = re.compile(rf"(?:>|over)\s*{_AGE}")
_BELOW = re.compile(rf"(?:<|under|less than|lt|unter|未滿)\s*{_AGE}")


class Band(NamedTuple):
    """Ages from `start`. `width` is infinite for an open group, and NaN where the label does not give it.

    `upper` is the second number of a label such as 1-4 or 1-5, which some publishers include and some do not.
    """

    start: float
    width: float = math.nan
    upper: float = math.nan


def bare_age(label: str) -> str:
    """Without its unit, and in plain characters."""
    text = " ".join(unicodedata.normalize("NFKC", html.unescape(label[:80])).casefold().split())
    return _UNITS.sub("", text).strip(" *")


def age_band(label: str) -> Band | None:
    text = bare_age(label)
    if match := _SINGLE.fullmatch(text):
        return Band(int(match[1]))
    if (match := _BAND.fullmatch(text)) and int(match[1]) <= int(match[2]):
        return Band(int(match[1]), upper=int(match[2]))
    if match := _INTERVAL.fullmatch(text):
        start, end = int(match[2]) + (match[1] == "("), int(match[3]) + (match[4] == "]")
        return Band(start, end - start) if start < end else None
    if match := _ABOVE.fullmatch(text):
        return Band(int(match[1] or match[2] or match[3]), math.inf)
    if match := _OVER.fullmatch(text):
        # After a band that ends at 74, "over 74" starts at 75; "over 75" is used for the same ages.
        return Band(int(match[1]) + (int(match[1]) % 5 == 4), math.inf)
    match = _BELOW.fullmatch(text)
    return Band(0, int(match[1])) if match and int(match[1]) else None


def band_middle(label: str) -> float | None:
    """The age that stands for a patient in this band. None for a single age, which is no band."""
    if (band := age_band(label)) is None:
        return None
    if band.width == math.inf:
        return int(re.findall(_AGE, bare_age(label))[0]) + OPEN_BAND_YEARS / 2
    width = band.upper + 1 - band.start if math.isnan(band.width) else band.width
    return None if math.isnan(width) else band.start + width / 2
