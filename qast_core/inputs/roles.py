"""What a column is for, and the headers that it goes by."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


@dataclass(frozen=True)
class Role:
    """`name` is the header in the plainest file and the key in `ReadOptions.columns`; `label` is for people.

    `synonyms` are other headers, the likeliest first, matched whatever their case, spacing and punctuation.
    Those joined by "|" are equally likely, so a file that has two of them gets a question. `holds` narrows
    the columns that a question offers.
    """

    name: str
    label: str = field(default="", compare=False)
    synonyms: tuple[str, ...] = field(default=(), compare=False)
    holds: Literal["", "numbers", "years", "dates", "codes"] = field(default="", compare=False)

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ")

    def matches(self, headers: list[str]) -> list[int]:
        """The positions of the headers that fit best. Bracketed remarks count only as a tie-break."""
        whole = [plain(header) for header in headers]
        bare = [plain(_BRACKETS.sub("", unicodedata.normalize("NFKC", header))) for header in headers]
        for spellings in ((whole, bare), (_fields(headers, -1),), (_fields(headers, 0),)):
            for group in (self.name, *self.synonyms):
                for keys in spellings:
                    if found := [position for position, key in enumerate(keys) if key in _keys(group)]:
                        return found
        return []


@lru_cache(maxsize=4096)
def _keys(group: str) -> frozenset[str]:
    return frozenset(map(plain, group.split("|")))


def _fields(headers: list[str], place: int) -> list[str | None]:
    """The field of each `table.field`, or with `place` 0 of each `field.table`.

    Some field of the table must have an underscore: R's `relapse.time` is one name.
    """
    split = [header.split(".") if re.fullmatch(r"\w+(?:\.\w+)+", header) else [""] for header in headers]
    parts = [(names.pop(place), tuple(names)) for names in split]
    tables = {table for name, table in parts if "_" in name and not table[-1].isdigit()}
    return [plain(name) if table in tables else None for name, table in parts]


def plain(text: str) -> str:
    """Letters and digits only, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def words(text: str) -> list[str]:
    """The words of a header, split at punctuation, digits and humps: `OS_MONTHS`, `survDays`."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


ID = Role(
    "id",
    "patient id",
    (
        "patient id|pat id|pt id|pid|subject id|subjid|usubjid|person id|participant id|study id|record id",
        "case id|patient|subject|patient number|patient no|patient identifier|id number|mrn|respondent id",
        "patient barcode|bcr patient barcode|case submitter id",
        "編號|编号|病歷號|病历号|病人編號|患者编号|個案編號",
    ),
)
SEX = Role(
    "sex",
    "sex",
    ("gender|性別|性别|sexe|sexo|geschlecht|patient sex|sex code", "female|is female|male|is male"),
    "codes",
)
