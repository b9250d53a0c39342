"""Dates as people write them."""

import datetime
import re
import unicodedata
from typing import NamedTuple

import numpy as np

ORDERS = ("dmy", "mdy", "ymd")
Parts = tuple[int, int, int]

_MONTH_NAMES = (
    "january januar janvier enero|february februar fevrier febrero|march marz mars marzo mrz|april avril abril|"
    "may mai mayo|june juni juin junio|july juli juillet julio|august aout agosto|september septembre septiembre|"
    "october oktober octobre octubre|november novembre noviembre|december dezember decembre diciembre"
)
_MONTHS = [names.split() for names in _MONTH_NAMES.split("|")]
_CLOCK = re.compile(
    r"(?:t|,?\s+|:)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:z|utc|gmt|[-+]\d\d:?\d\d)?$"
)
_FILLER = re.compile(
    r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)\b"
)
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_DAY_NUMBER = re.compile(r"(?!\d\d?\.\d{4}$)(-?\d{1,5})(?:[.,]\d+)?", re.ASCII)
_MINGUO = 1911


class Epoch(NamedTuple):
    """A statistical package's first day, and the ticks of its clock in a day."""

    day_0: np.datetime64
    ticks_a_day: int


def day_number(text: str) -> int | None:
    """The count of days that a bare number could be. Which day it is depends on where the count starts."""
    match = _DAY_NUMBER.fullmatch(text)
    return int(match[1]) if match else None


def date_readings(text: str) -> tuple[dict[str, Parts], str]:
    """The (year, month, day) that a cell stands for under each order, and an assumption to state, if any.

    A year under 100 is left as it is written.
    """
    if iso := _ISO.fullmatch(text):
        parts = (int(iso[1]), int(iso[2]), int(iso[3]))
        return dict.fromkeys(ORDERS, parts) if _valid({"ymd": parts}) else {}, ""
    text = unicodedata.normalize("NFKD", text[:60]).casefold().replace("民國", "")
    text = _FILLER.sub(" ", _CLOCK.sub("", "".join(c for c in text if not unicodedata.combining(c)))).strip()
    if day_number(text) is not None:
        return {}, ""
    if not re.fullmatch(r"[a-z0-9\s.,/年月日-]+", text):
        return {}, ""
    tokens = re.findall(r"\d+|[a-z]+", text)
    if len(tokens) == 1 and tokens[0].isdigit():
        return _compact(tokens[0])
    names = [token for token in tokens if token.isalpha()]
    figures = [token for token in tokens if token.isdigit()]
    if len(tokens) not in (2, 3) or len(names) > 1 or any(len(figure) > 4 for figure in figures):
        return {}, ""
    month = _month(names[0]) if names else 0
    if len(tokens) == 2:
        year, *rest = sorted(figures, key=len, reverse=True)
        parts = (int(year), month if names else int(rest[0]), 15)
        return _valid(dict.fromkeys(ORDERS, parts)) if len(
            year
        ) == 4 else {}, "a month stands for its 15th day"
    if names:
        day_text, year = figures[::-1] if len(figures[0]) == 4 else figures
        return _valid(dict.fromkeys(ORDERS, (int(year), month, int(day_text)))), ""
    first, second, third = map(int, figures)
    if len(figures[0]) == 3 or (len(figures[0]) == 2 and "年" in text):
        return _minguo(first, second, third)
    if len(figures[0]) == 4:
        return _valid(dict.fromkeys(ORDERS, (first, second, third))), ""
    return _valid(
        {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    ), ""


def _compact(digits: str) -> tuple[dict[str, Parts], str]:
    if len(digits) == 7 and digits[0] in "01" and not 1800 <= int(digits[3:]) <= 2200:
        return _minguo(int(digits[:3]), int(digits[3:5]), int(digits[5:]))
    if len(digits) == 6:
        found = _valid(dict.fromkeys(ORDERS, (int(digits[:4]), int(digits[4:]), 15)))
        return found, "a month stands for its 15th day"
    if len(digits) not in (7, 8) or int(digits) < 1_000_000:
        return {}, ""
    digits = digits.zfill(8)
    first, second, year = int(digits[:2]), int(digits[2:4]), int(digits[4:])
    leading = _valid(dict.fromkeys(ORDERS, (int(digits[:4]), int(digits[4:6]), int(digits[6:]))))
    trailing = _valid({"dmy": (year, second, first), "mdy": (year, first, second)}) if year > 99 else {}
    return leading or trailing, ""


def _minguo(year: int, month: int, day: int) -> tuple[dict[str, Parts], str]:
    found = _valid(dict.fromkeys(ORDERS, (year + _MINGUO, month, day)))
    return found, "years are read in Taiwan's calendar, where 100 is 2011"


def _month(name: str) -> int:
    found = [
        n for n, names in enumerate(_MONTHS, 1) if len(name) > 2 and any(m.startswith(name) for m in names)
    ]
    return found[0] if len(found) == 1 else 0


def _valid(candidates: dict[str, Parts]) -> dict[str, Parts]:
    def exists(year: int, month: int, day: int) -> bool:
        try:
            return 1800 <= datetime.date(year + 2000 * (year < 100), month, day).year <= 2200
        except ValueError:
            return False

    return {order: parts for order, parts in candidates.items() if exists(*parts)}
