"""Numbers as people write them."""

import re
import unicodedata

MISSING = frozenset(
    ["", ".", "na", "n/a", "nan", "null", "#n/a", "<na>", "nat", "blank(s)", "#null!", "\\n", "'--"]
)
# These may be a group's name, so they count as missing only where a number, a date or a code is wanted.
_NOT_KNOWN = (
    "-|--|–|—|..|...|…|?|none|missing|unknown|unk|n.a.|not available|[not available]|not applicable|"
    "[not applicable]|not known|not stated|not recorded|not reported|[unknown]|[not "
    "evaluated]|[discrepancy]|refused|don't know|不詳|不详|未知"
)
UNKNOWN = MISSING | frozenset(_NOT_KNOWN.split("|"))

_CURRENCY = r"(?:[A-Z]{0,3}[$€£¥₩₹]|USD|EUR|GBP|TWD|NTD|CNY|RMB|JPY|CAD|AUD|CHF|DKK|SEK|NOK|kr\.?|元|円)"
# The currencies that a sign may stand for.
_MEANINGS = {
    "$": "USD CAD AUD TWD",
    "US$": "USD",
    "NT$": "TWD",
    "NTD": "TWD",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "円": "JPY",
    "RMB": "CNY",
    "元": "CNY TWD",
    "kr": "DKK SEK NOK",
}
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY} ?)?(?P<inner>-?)(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)"
    rf"(?P<exponent>[eE][-+]?\d{{1,3}})? ?(?:{_CURRENCY}|(?P<percent>%))?(?P<after>-?)",
    re.ASCII,
)
_ACCOUNTING_ZERO = re.compile(rf"{_CURRENCY} *-(?:\?\?)?|- *{_CURRENCY}")
_SIGN = rf"(?:{_CURRENCY}|(?i:usd|eur|gbp|twd))"
# A letter, or a number, counts only beside a currency or a sign of multiplying: `m` is also a month.
_SCALES = {
    1e9: rf"(?i:\b(?:billions?|bn|mrd|milliards?)\b)|{_SIGN} ?[bB]n?\b|10\^9",
    1e8: "[億亿]",
    1e7: r"(?i:\bcrores?\b)",
    1e6: rf"(?i:\b(?:millions?|millionen|millones|mio|mil|mln|mn)\b)|{_SIGN} ?(?:[mM]|MM|mn)\b|\b[mM] ?{_SIGN}|"
    r"000[,' ]?000|10\^6|百[萬万]",
    1e5: r"(?i:\blakhs?\b)|10\^5",
    1e4: r"[萬万]|10\^4",
    1e3: rf"(?i:\b(?:thousands?|tausend|tsd|milliers|teur)\b)|{_SIGN} ?[kK]\b|\b[kK] ?{_SIGN}|\bT€|\([kK]\)|10\^3|[千천]|"
    rf"(?<![\d,.])000s?(?![\d,])|(?:[(x×*]|\bin|{_SIGN}) ?1[,.']?000s? ?(?:[)\]]|$|{_SIGN})",
}
_OF_A_COUNT = re.compile(
    r"(?i)(?:\bper|\bof|\bfor|\bn ?=|/|每) ?(?:a |one )?(?:[\d ,.^]*(?:thousand|million|十?[千萬万])|[\d ,.^]+)"
    r"|(?:thousand|million|[\d,]+) (?:patients|people|persons|population|simulations|runs|draws)"
)
ERRORS = frozenset(["#value!", "#ref!", "#div/0!", "#name?", "#num!", "(a formula with no saved result)"])
_SHAPES = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:{other}\d\d)+{other}\d{{3}})(?:{mark}\d*)?"
    )
    for mark, other in ((r"\.", ","), (",", r"\."))
}


def readings(text: str) -> tuple[float | None, float | None]:
    """A cell's value if the decimal mark is a point, and if it is a comma; None where it cannot be."""
    if len(text) > 60:
        return None, None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").replace("’", "'")
    text = text.lstrip("'=").strip('" ')
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    if _ACCOUNTING_ZERO.fullmatch(text):
        return 0.0, 0.0
    match = _DRESSED.fullmatch(text)
    if match is None or not match["digits"].strip(".,' "):
        return None, None
    digits, sign = match["digits"], -1 if "-" in match["sign"] + match["inner"] + match["after"] else 1

    def value(shape: re.Pattern[str], mark: str) -> float | None:
        if not shape.fullmatch(digits):
            return None
        number = float(re.sub(rf"[^\d{mark}]", "", digits).replace(mark, ".") + (match["exponent"] or ""))
        return None if number > 1e300 else sign * number / (100 if match["percent"] else 1)

    return value(_SHAPES[r"\."], "."), value(_SHAPES[","], ",")


def scale_in(header: str) -> float:
    """What a header says its figures must be multiplied by, as in `Cost ($000)`. A rate per 1,000 is no such thing."""
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[³⁴⁵⁶⁹])", "^", header))
    text = _OF_A_COUNT.sub("", text.replace("_", " ").replace("’", "'"))
    return next((scale for scale, sign in _SCALES.items() if re.search(sign, text)), 1.0)


def names_money(text: str) -> bool:
    return re.search(rf"{_CURRENCY}|(?i:dollars|euros|pounds)", text) is not None


def currency_label(text: str) -> str:
    """`usd.` and `USD` are one currency."""
    label = " ".join(unicodedata.normalize("NFKC", text).split()).rstrip(".")
    return label.upper() if len(label) == 3 and label.isalpha() else label


def shown(number: float) -> str:
    """For a message: with no exponent, as far as that can be read."""
    return f"{number:,.0f}" if 1e4 <= abs(number) < 1e21 else f"{number:g}"


def marks_shown(pairs: list[tuple[float | None, float | None]]) -> set[str]:
    """The decimal marks that some of these readings leave no doubt about."""
    return {
        "point" if comma is None else "comma" for point, comma in pairs if (point is None) != (comma is None)
    }


def clashing_currencies(texts: list[str]) -> list[str]:
    """The currency signs in these cells, if they cannot all mean the same."""
    signs = sorted(
        {sign.rstrip(".") for sign in re.findall(_CURRENCY, unicodedata.normalize("NFKC", " ".join(texts)))}
    )
    meanings = [set(_MEANINGS.get(sign, sign).split()) for sign in signs]
    return signs if len(signs) > 1 and not set.intersection(*meanings) else []
