"""Cells that the user has pointed out, in a spreadsheet's own notation: `female F!A5:A95 F!C5:C95 2019`."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

from pydantic import model_validator

from qast_core.records.stored import Stored

MOST_ROWS = 200_000
_RANGE = re.compile(
    r"(?:(?P<sheet>.+)!)?\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})(?::\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6}))?",
    re.ASCII,
)
_WORD = re.compile(r"'(?:[^']|'')*'![^\s,;]+|[^\s,;]+")


class Range(NamedTuple):
    """Rows and columns count from 0. With no `sheet`, it is the one chosen, or else the first."""

    sheet: str | None
    rows: range
    columns: range

    @classmethod
    def parse(cls, text: str) -> "Range":
        if (match := _RANGE.fullmatch(text.strip())) is None:
            raise ValueError(f"'{text[:60]}' is not a range of cells, such as B5:B95 or Women!B5:B95")
        top, bottom = sorted((int(match[3]), int(match[5] or match[3])))
        left, right = sorted((column_number(match[2]), column_number(match[4] or match[2])))
        if bottom > MOST_ROWS or (bottom - top + 1) * (right - left + 1) > MOST_ROWS:
            raise ValueError(
                f"'{text[:60]}' is too large: cells must lie in the first {MOST_ROWS:,} rows, and be no more than that"
            )
        sheet = match["sheet"]
        if sheet and sheet[0] == sheet[-1] == "'":
            sheet = sheet[1:-1].replace("''", "'")
        return cls(sheet, range(top - 1, bottom), range(left - 1, right))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def __str__(self) -> str:
        sheet = (
            self.sheet
            if self.sheet is None or self.sheet.isalnum()
            else "'" + self.sheet.replace("'", "''") + "'"
        )
        corners = (f"{column_letters(self.columns[end] + 1)}{self.rows[end] + 1}" for end in (0, -1))
        return f"{sheet}!" * (sheet is not None) + ":".join(corners)


class Block(Stored):
    """One sex's `figures`, with the `ages` that run along them. `years` is one year, or a range that runs across them."""

    sex: Literal["female", "male", "both"]
    ages: str
    figures: str
    years: str = ""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        ages, figures = Range.parse(self.ages), Range.parse(self.figures)
        along = 0 if self.downward else 1
        if min(ages.shape) > 1 or ages.shape[along] != figures.shape[along]:
            raise ValueError(
                f"the ages, {self.ages}, must be one row or column, as long as the figures, {self.figures}"
            )
        n_years = 1 if self.year_range is None else max(self.year_range.shape)
        if n_years != figures.shape[1 - along] or (self.year_range and min(self.year_range.shape) > 1):
            raise ValueError(
                f"{self.figures} has {figures.shape[1 - along]} figures for each age, so it needs a range of as many years"
            )
        return self

    @property
    def downward(self) -> bool:
        rows, columns = Range.parse(self.ages).shape
        return rows > columns or (rows == columns and Range.parse(self.figures).shape[0] == 1)

    @property
    def year_range(self) -> Range | None:
        return None if re.fullmatch(r"[\d\s/-]*", self.years) else Range.parse(self.years)

    def __str__(self) -> str:
        return f"{self.sex} {self.ages} {self.figures} {self.years}".strip()


def as_blocks(given: object) -> object:
    """Blocks may be given as text."""

    def fields(block: object) -> object:
        if not isinstance(block, str):
            return block
        sex, *ranges = _WORD.findall(block) or [""]
        if len(ranges) not in (2, 3):
            raise ValueError(
                f"'{block[:80]}' must be a sex, the ages, the figures and any year, as 'female A5:A95 F5:F95'"
            )
        return dict(zip(Block.model_fields, [sex.lower(), *ranges], strict=False))

    blocks = [given] if isinstance(given, str) else given
    return [fields(block) for block in blocks] if isinstance(blocks, list | tuple) else blocks


def selected_range(sheet: str | None, cells: Sequence[tuple[int, str]]) -> str:
    """The range around these cells, each a row from 0 and a column's letters. Empty if there are none."""
    if not cells:
        return ""
    rows, columns = [row for row, _ in cells], [column_number(letters) for _, letters in cells]
    return str(Range(sheet, range(min(rows), max(rows) + 1), range(min(columns) - 1, max(columns))))


def column_number(letters: str) -> int:
    """A is 1, and AA 27."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def column_letters(number: int) -> str:
    return "" if number == 0 else column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26)
