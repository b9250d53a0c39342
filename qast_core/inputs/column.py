"""One column of a table, read as numbers, text, ids, dates or yes and no."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from qast_core.inputs.dates import date_readings
from qast_core.inputs.formats.grid import cell_text
from qast_core.inputs.numbers import (
    ERRORS,
    MISSING,
    UNKNOWN,
    clashing_currencies,
    marks_shown,
    names_money,
    readings,
    scale_in,
)
from qast_core.inputs.report import row_list
from qast_core.inputs.roles import plain
from qast_core.inputs.sheet import Sheet
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError, Question
from qast_core.records.notices import LIKELY

YES = frozenset(["1", "yes", "y", "true", "t", "是", "ja", "oui", "si", "sí", "wahr", "vrai"])
NO = frozenset(["0", "no", "n", "false", "f", "否", "nein", "non", "falsch", "faux"])
_SAMPLE_ROWS = 200
_LARGEST = 1e24


class Column:
    """Every array has one entry for each row of the table, left out or not.

    A cell that cannot be read raises an `InputError` that names file, column and row, unless its row is
    already left out. `name` is unique in the table; `header` is as the file has it. `neighbours` are all
    the table's columns.
    """

    def __init__(
        self,
        table: Sheet,
        neighbours: Sequence["Column"],
        name: str,
        header: str,
        position: int,
        cells: pa.ChunkedArray,
    ) -> None:
        self.table, self.name, self.header, self.position, self.cells = table, name, header, position, cells
        self.neighbours, self.rows = neighbours, table.rows
        self.labels: dict[str, str] = {}
        self.description = ""

    def cell(self, index: int) -> str:
        return cell_text(self.cells[int(index)].as_py())

    def take_from(self, sources: IntArray) -> None:
        """Give each row the cell of the row at this index. Errors still name the row that the cell came from."""
        self.cells, self.rows = self.cells.take(pa.array(sources)), self.rows[sources]

    def doubt(self, rows: BoolArray, fault: str, harm: float = LIKELY) -> None:
        """Name the kept `rows` in a warning or, if under one in a hundred, a note. `fault` follows "in rows 2, 5, "."""
        rows = rows & self.table.kept
        if count := int(np.count_nonzero(rows)):
            in_all = f" ({count:,} in all)" * (count > 5)
            self.note(
                f"{row_list(self.rows[rows])}{in_all}, {fault}",
                harm * (count >= 0.01 * self.table.kept.sum()),
            )

    def error(self, index: int, fault: str) -> InputError:
        """An error at the row with this index. The cell's text goes before `fault`: "'x' is not a date."."""
        cell = self.cell(index)
        what = f"'{cell[:60]}'" if cell else "the blank cell"
        return InputError(f"{self.table.name}, column '{self.name}', row {self.rows[index]}: {what} {fault}")

    def refuse(self, bad: BoolArray, fault: str) -> None:
        """Raise `error` at the first row that is `bad` and not left out, if there is one."""
        bad = bad & self.table.kept
        if count := int(np.count_nonzero(bad)):
            more = f" {count:,} rows have this fault." if count > 1 else ""
            raise self.error(int(np.argmax(bad)), fault + more)

    def question(self, message: str, option: str, choices: Sequence[str] = ()) -> Question:
        return self.table.report.question(f", column '{self.name}': {message}", option, choices)

    def note(self, text: str, harm: float = 0.0) -> None:
        self.table.note(f"in column '{self.name}', {text}", harm)

    @cached_property
    def missing_codes(self) -> list[str]:
        """The user's codes for missing: those for any column, and those given for this one as `NAME=CODE`."""
        parts = (code.rpartition("=") for code in self.table.options.missing_code)
        return [
            code.strip() if name and named(self.neighbours, name.strip()) is self else name + mark + code
            for name, mark, code in parts
        ]

    def distinct(self, missing: frozenset[str] = MISSING, coded: bool = True) -> tuple[IntArray, list[str]]:
        """The different cells as trimmed text, and each row's place among them; -1 where it is missing."""
        encoded = pc.dictionary_encode(self.cells).combine_chunks()
        gone = missing | {code.casefold() for code in self.missing_codes if coded}
        places: dict[str, int] = {}
        moved = [
            -1
            if text.casefold() in gone or (self.labels and self.labels.get(text, text).casefold() in gone)
            else places.setdefault(text, len(places))
            for text in map(cell_text, encoded.dictionary.to_pylist())
        ]
        indices = encoded.indices.fill_null(-1).to_numpy()
        return np.array([*moved, -1], np.int32)[indices], list(places)

    @cached_property
    def sample(self) -> list[str]:
        """The first different cells that are not missing."""
        texts = map(
            cell_text, self.cells[: 50 * _SAMPLE_ROWS].drop_null()[:_SAMPLE_ROWS].unique().to_pylist()
        )
        return [text for text in texts if text.casefold() not in UNKNOWN]

    def text(self) -> NDArray[np.object_]:
        """Trimmed text, with value labels in place of their codes, and "" where it is missing."""
        codes, texts = self.distinct()
        return np.array([*(self.labels.get(text, text) for text in texts), ""], object)[codes]

    def numbers(self, *, required: bool = False, small: bool = False) -> FloatArray:
        """NaN where a cell is missing, or an error if `required`. `small` says that all are under 1,000."""
        values = self._plain_numbers()
        if values is None:
            codes, texts = self.distinct(UNKNOWN)
            values = self.parse_numbers(codes, texts, small)
        for code in self.missing_codes:
            if (number := readings(code)[0]) is not None:
                values = np.where(values == number, np.nan, values)
        if max(np.nanmax(values, initial=0), -np.nanmin(values, initial=0)) > _LARGEST:
            self.refuse(
                np.abs(values) > _LARGEST,
                "is too large to be real. Correct it, or name it as a code for missing.",
            )
        if required:
            self.refuse(np.isnan(values), "must hold a number.")
        return values

    def amounts(self, *, required: bool = False, like: "Column | None" = None) -> FloatArray:
        """`numbers`, times any scale in the header, such as $000. With none, that of the column `like` counts."""
        values = self.numbers(required=required)
        scale = next(
            (one for one in (scale_in(f"{c.header} {c.description}") for c in (self, like) if c) if one > 1),
            1,
        )
        if scale > 1:
            self.note(f"the figures are multiplied by {scale:,.0f}, as the header says.")
            return values * scale
        for title in map(" ".join, self.table.above):
            if scale_in(title) > 1 and names_money(title):
                self.table.note(
                    f"its title may say that money is in units of {scale_in(title):,.0f}, but the figures are read as they "
                    "stand. If so, the costs are far too low: write the scale in the header, as in 'Cost ($000)'.",
                    LIKELY,
                )
        return values

    def parse_numbers(self, codes: IntArray, texts: list[str], small: bool = False) -> FloatArray:
        """The numbers that `texts` spell, for rows that point at them as `distinct` does."""
        pairs = [readings(text) for text in texts]
        if not pa.types.is_string(self.cells.type):
            pairs = [(point, point) for point, _ in pairs]
        chosen = self.table.options.decimal
        doubtful = [text for text, (a, b) in zip(texts, pairs, strict=True) if None not in (a, b) and a != b]
        if chosen is not None:
            picked = [pair[chosen == "comma"] for pair in pairs]
        elif small and len(marks_shown(pairs)) != 1:
            picked = [min((v for v in pair if v is not None), key=abs, default=None) for pair in pairs]
        else:
            first = (
                doubtful
                and self._decimal_mark(marks_shown(pairs), doubtful[0], any(map(str.isdigit, texts)))
                == "comma"
            )
            picked = [b if a is None or (first and b is not None) else a for a, b in pairs]
        values = np.array([*picked, np.nan], float)[codes]
        with_mark = f" with a decimal {chosen}" if chosen else ""
        self.refuse(
            np.isnan(values) & (codes >= 0),
            f"is not a number{with_mark}. Correct it, or name it as a code for missing.",
        )
        if signs := clashing_currencies(
            [texts[code] for code in np.unique(codes[self.table.kept]) if code >= 0]
        ):
            raise InputError(
                f"{self.table.name}, column '{self.name}': it mixes {' and '.join(signs)}. Use one currency."
            )
        return values

    def _decimal_mark(self, marks: set[str], example: str, among_whole: bool) -> str:
        """For cells such as 1,234: the mark that the column shows elsewhere, or else the rest of the file."""
        if len(marks) == 1:
            return marks.pop()
        by_commas = self.table.report.detected.get("separator") == "comma"
        elsewhere = self.table.decimal_marks
        if not marks and by_commas and "." in example and "comma" not in elsewhere:
            return "point"
        if not marks and by_commas and among_whole and "comma" not in elsewhere:
            self.note(f"'{example}' is read as a whole number, like the others.")
            return "point"
        if not marks and len(elsewhere) == 1 and not (by_commas and "." in example):
            (mark,) = elsewhere
            self.note(f"'{example}' is read with a decimal {mark}, like the file's other numbers.")
            return mark
        point, comma = readings(example)
        raise self.question(
            f"'{example}' could be {point:.15g} or {comma:.15g}. Is the decimal mark a point or a comma?",
            "decimal",
            ("point", "comma"),
        )

    def _plain_numbers(self) -> FloatArray | None:
        """The fast path, for numbers as a program writes them."""
        cells, table = self.cells, self.table
        if any(label.casefold() in UNKNOWN for label in self.labels.values()):
            return None
        if pa.types.is_string(cells.type):
            by_commas = (
                table.report.detected.get("separator") == "comma" and "comma" not in table.decimal_marks
            )
            own = marks_shown([readings(text) for text in self.sample])
            points = table.options.decimal or ("point" if by_commas or own == {"point"} else None)
            if points != "point" and pc.any(pc.match_substring(cells, ".")).as_py():
                return None
            if (table.options.decimal or ("comma" if own == {"comma"} and not points else None)) == "comma":
                cells = pc.replace_substring(cells, ",", ".")
        values = _cast(cells, pa.float64(), np.float64)
        return None if values is None or np.isinf(values).any() else values

    def ids(self) -> "pd.Index[Any]":
        """Whole numbers where all are, and otherwise text, so that 007 is not 7. `isna()` finds the blanks."""
        if self.cells.null_count == 0:
            whole = _cast(self.cells, pa.int64(), np.int64)
            if whole is not None and not _has_leading_zeros(self.cells):
                return self._index(whole)
        codes, texts = self.distinct(MISSING | ERRORS, coded=False)
        if all(re.fullmatch(r"(?:0|-?[1-9][0-9]{0,17})(?:\.0)?", text) for text in texts):
            whole = np.array([*(int(text.removesuffix(".0")) for text in texts), 0])[codes]
            blank = codes < 0
            return self._index(pd.arrays.IntegerArray(whole, blank) if blank.any() else whole)
        return self._index(np.array([*texts, None], object)[codes])

    def _index(self, values: Any) -> "pd.Index[Any]":
        index: pd.Index[Any] = pd.Index(values, name=self.name, copy=False)
        return index

    def flags(self) -> BoolArray:
        """Yes or no, true or false, 1 or 0. A blank is no, and so an `x` is yes."""

        def meaning(text: str) -> float | None:
            word = self.labels.get(text, text).casefold()
            word = word if word in YES | NO else re.sub(r"[.,]0+$", "", text.casefold())
            return 1 if word in YES or word == "x" else 0 if word in NO else None

        return np.asarray(self.mapped(meaning, "is not yes or no (1 or 0).") == 1)

    def mapped(
        self, meaning: Callable[[str], float | None], fault: str, missing: frozenset[str] = UNKNOWN
    ) -> FloatArray:
        """Each cell's `meaning`, asked once for each different cell; NaN where missing. None raises `fault`."""
        codes, texts = self.distinct(missing)
        meanings = [meaning(text) for text in texts]
        self.refuse(np.array([*(value is None for value in meanings), False])[codes], fault)
        return np.array([*meanings, np.nan], float)[codes]

    def holds_dates(self) -> bool:
        """Whether most cells are dates that could not be ordinary numbers."""
        dated = [text for text in self.sample if len(text) > 5 and date_readings(text)[0]]
        return 2 * sum(not re.fullmatch(r"\d+[.,]\d+|\d{6}", text) for text in dated) > len(self.sample)


def named(columns: Sequence[Column], header: str) -> Column | None:
    """The column with this header, exactly or else whatever its case, spacing and punctuation."""
    exact = [column for column in columns if column.name == header]
    found = exact or [column for column in columns if plain(column.name) == plain(header)]
    return found[0] if len(found) == 1 else None


def _cast(cells: pa.ChunkedArray, kind: pa.DataType, dtype: type) -> NDArray[Any] | None:
    """Chunk by chunk into one array, so that a large column is never held twice."""
    values: NDArray[Any] = np.empty(len(cells), dtype)
    start = 0
    for chunk in cells.chunks:
        try:
            if dtype is np.float64 and pa.types.is_string(cells.type):
                try:
                    cast = chunk.cast(kind)
                except pa.ArrowInvalid:
                    cast = pc.if_else(pc.is_in(chunk, pa.array(["NA", "."])), None, chunk).cast(kind)
            else:
                cast = chunk.cast(kind)
        except pa.ArrowInvalid:
            return None
        values[start : start + len(chunk)] = cast.to_numpy(zero_copy_only=False)
        start += len(chunk)
    return values


def _has_leading_zeros(cells: pa.ChunkedArray) -> bool:
    if not pa.types.is_string(cells.type):
        return False
    return bool(pc.any(pc.not_equal(cells.filter(pc.starts_with(cells, "0")), "0")).as_py())
