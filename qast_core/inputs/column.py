"""One column of a table, read as numbers, text, ids, dates or yes and no."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from qast_core.inputs.dates import ORDERS, date_readings
from qast_core.inputs.formats.grid import cell_text
from qast_core.inputs.numbers import MISSING, UNKNOWN, clashing_currencies, marks_shown, readings
from qast_core.inputs.roles import plain
from qast_core.inputs.sheet import Sheet
from qast_core.records.arrays import BoolArray, FloatArray, IntArray
from qast_core.records.errors import InputError, Question

YES = frozenset(["1", "yes", "y", "true", "t", "是", "ja", "oui", "si", "sí", "wahr", "vrai"])
NO = frozenset(["0", "no", "n", "false", "f", "否", "nein", "non", "falsch", "faux"])
_SAMPLE_ROWS = 200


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
        self.neighbours = neighbours
        self.labels: dict[str, str] = {}
        self.description = ""

    def cell(self, index: int) -> str:
        return cell_text(self.cells[int(index)].as_py())

    def error(self, index: int, fault: str) -> InputError:
        """An error at the row with this index. The cell's text goes before `fault`: "'x' is not a date."."""
        cell = self.cell(index)
        what = f"'{cell[:60]}'" if cell else "the blank cell"
        return InputError(
            f"{self.table.name}, column '{self.name}', row {self.table.rows[index]}: {what} {fault}"
        )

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
        if required:
            self.refuse(np.isnan(values), "must hold a number.")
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
            first = doubtful and self._decimal_mark(marks_shown(pairs), doubtful[0]) == "comma"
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

    def _decimal_mark(self, shown: set[str], example: str) -> str:
        """For cells such as 1,234: the mark that the column shows elsewhere, or else the rest of the file."""
        if len(shown) == 1:
            return shown.pop()
        by_commas = self.table.report.detected.get("separator") == "comma"
        elsewhere = self.table.decimal_marks
        if not shown and by_commas and "." in example and "comma" not in elsewhere:
            return "point"
        if not shown and len(elsewhere) == 1 and not (by_commas and "." in example):
            (mark,) = elsewhere
            self.note(f"'{example}' is read with a decimal {mark}, like the file's other numbers.")
            return mark
        point, comma = readings(example)
        raise self.question(
            f"'{example}' could be {point:g} or {comma:g}. Is the decimal mark a point or a comma?",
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
        codes, texts = self.distinct(coded=False)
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

    def mapped(self, meaning: Callable[[str], float | None], fault: str) -> FloatArray:
        """Each cell's `meaning`, asked once for each different cell; NaN where missing. None raises `fault`."""
        codes, texts = self.distinct(UNKNOWN)
        meanings = [meaning(text) for text in texts]
        self.refuse(np.array([*(value is None for value in meanings), False])[codes], fault)
        return np.array([*meanings, np.nan], float)[codes]

    def holds_dates(self) -> bool:
        """Whether most cells are dates that could not be ordinary numbers."""
        dated = [text for text in self.sample if len(text) > 5 and date_readings(text)[0]]
        return 2 * sum(not re.fullmatch(r"\d+[.,]\d+|\d{6}", text) for text in dated) > len(self.sample)

    def dates(self, not_after: NDArray[np.datetime64] | None = None) -> NDArray[np.datetime64]:
        """Days, with NaT where missing. A two-digit year is the latest that is past, or `not_after` a date."""
        codes, texts = self.distinct(UNKNOWN | {"0", "00000000", "0000-00-00", "99999999"})
        parsed = [date_readings(text) for text in texts]
        order = self._date_order([found for found, _ in parsed], texts)
        parts = np.array([*(found.get(order, (-1, 1, 1)) for found, _ in parsed), (-1, 1, 1)])
        in_order = f" in the order {order}" if self.table.report.detected.get("date_order") else ""
        self.refuse(
            (parts[codes, 0] < 0) & (codes >= 0),
            f"is not a date{in_order}. Write it as 2010-07-31, or name it as a code for missing.",
        )
        for assumption in sorted({assumption for _, assumption in parsed} - {""}):
            self.note(f"{assumption}.")
        short = (parts[:, 0] >= 0) & (parts[:, 0] < 100)
        if short.any():
            latest = self.table.options.latest_year or datetime.date.today().year
            self.table.report.detect("latest_year", latest)
            parts[short, 0] = latest - (latest - parts[short, 0]) % 100
            rule = f"{latest - 99} to {latest}" if not_after is None else "the last such year before onset"
            self.note(f"two-digit years are read as {rule}.")
        days = _days(parts)[codes]
        if not_after is not None and short.any():
            days = np.where(short[codes] & (days > not_after), _days(parts - [100, 0, 0])[codes], days)
        days[parts[codes, 0] < 0] = np.datetime64("NaT")
        return days

    def _date_order(self, parsed: list[dict[str, tuple[int, int, int]]], texts: list[str]) -> str:
        chosen = self.table.options.date_order
        if all(len({found.get(order) for order in ORDERS}) == 1 for found in parsed):
            return chosen or "ymd"
        orders = [chosen] if chosen else likeliest_orders(parsed)
        if len(orders) > 1:
            others = (column for column in self.neighbours if column.holds_dates())
            cells = [date_readings(text)[0] for column in others for text in column.distinct()[1]]
            orders = [order for order in likeliest_orders(cells) if order in orders] or orders
        for text, found in zip(texts, parsed, strict=True):
            if len({found.get(order) for order in orders}) > 1:
                raise self.question(
                    f"no date settles the order of day, month and year in '{text}'. Is it {' or '.join(orders)}?",
                    "date_order",
                    orders,
                )
        self.table.report.detect("date_order", orders[0])
        return orders[0]


def named(columns: Sequence[Column], header: str) -> Column | None:
    """The column with this header, exactly or else whatever its case, spacing and punctuation."""
    exact = [column for column in columns if column.name == header]
    found = exact or [column for column in columns if plain(column.name) == plain(header)]
    return found[0] if len(found) == 1 else None


def likeliest_orders(parsed: list[dict[str, tuple[int, int, int]]]) -> list[str]:
    counts = {order: sum(order in found for found in parsed) for order in ORDERS}
    return [order for order in ORDERS if counts[order] == max(counts.values())]


def _days(parts: IntArray) -> NDArray[np.datetime64]:
    months = ((parts[:, 0] - 1970) * 12 + parts[:, 1] - 1).astype("datetime64[M]")
    days: NDArray[np.datetime64] = months.astype("datetime64[D]") + (parts[:, 2] - 1).astype("timedelta64[D]")
    return days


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
