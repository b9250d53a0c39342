"""What was detected, assumed and left out in reading a file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.roles import Role
from qast_core.records.arrays import IntArray
from qast_core.records.errors import Question
from qast_core.records.notices import Notice, Notices, distinct, note, warning

T = TypeVar("T")


class ColumnQuestion(Question):
    """Which column holds `role`? The answer goes in `ReadOptions.columns`."""

    role: Role


class RowQuestion(Question):
    """Which value of the column `header` marks the rows to read? The answer goes in `ReadOptions.where`."""

    header: str


@dataclass(eq=False)
class ReadReport:
    """Filled in as a file is read, so that it says how far the reading got even when it fails.

    `detected` holds the value in use of each reading option that matters to this file, and `offers` the
    values that the file suggests for it. `roles` gives the header found for each role that was sought.
    `left_out` holds the file's own row numbers by reason. `facts` is a summary, as label and text.
    `preview` has the first rows as written, and `understood` the first kept rows as they were read.
    """

    name: str
    options: ReadOptions
    rows_read: int = 0
    headers: tuple[str, ...] = ()
    preview: pd.DataFrame = field(default_factory=pd.DataFrame)
    understood: pd.DataFrame = field(default_factory=pd.DataFrame)
    detected: dict[str, Any] = field(default_factory=dict)
    offers: dict[str, tuple[str, ...]] = field(default_factory=dict)
    roles: dict[Role, str | None] = field(default_factory=dict)
    left_out: dict[str, IntArray] = field(default_factory=dict)
    assumptions: list[Notice] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for reports in _watchers.get():
            reports.append(self)

    @property
    def rows_left_out(self) -> int:
        return sum(len(rows) for rows in self.left_out.values())

    @property
    def notices(self) -> Notices:
        """The assumptions, and a count of the rows left out for each reason."""
        counts = [
            note("data", f"{len(rows):,} of {self.rows_read:,} rows left out: {reason} ({row_list(rows)}).")
            for reason, rows in self.left_out.items()
        ]
        return tuple(notice.about(self.name) for notice in distinct([*counts, *self.assumptions]))

    def left_out_rows(self) -> pd.DataFrame:
        """One line for each row left out: `file`, `row` and `reason`."""
        rows = np.concatenate([np.empty(0, int), *self.left_out.values()])
        reasons = np.repeat(np.array(list(self.left_out), object), [len(r) for r in self.left_out.values()])
        frame = pd.DataFrame({"file": self.name, "row": rows, "reason": reasons})
        return frame.sort_values("row", ignore_index=True)

    def note(self, text: str, harm: float = 0.0) -> None:
        """Record an assumption, as a sentence that will follow the file's name. With a `harm`, it is a warning."""
        self.assumptions.append(warning("data", text, harm) if harm else note("data", text))

    def detect(self, option: str, value: Any, offers: Sequence[str] = ()) -> None:
        """Record that a reading option matters to this file, and the value in use (None: not yet known)."""
        self.detected[option] = value
        if offers:
            self.offers[option] = tuple(offers)

    def question(self, message: str, option: str, choices: Sequence[str] = ()) -> Question:
        """An ambiguity to raise. A reading option gets this file's prefix on the command line."""
        if option in ReadOptions.model_fields:
            self.detect(option, None, choices)
            option = self.options.flag_prefix + option
        return Question(f"{self.name}{'' if message[0] in ',:' else ': '}{message}", option, tuple(choices))


@dataclass(frozen=True, eq=False)
class Loaded(Generic[T]):
    """A validated record, and the report on the file that it came from."""

    record: T
    report: ReadReport


_watchers: ContextVar[tuple[list[ReadReport], ...]] = ContextVar("watchers", default=())


@contextmanager
def collected_reports() -> Iterator[list[ReadReport]]:
    """The report of every file that is opened within the block, whichever reader opens it."""
    reports: list[ReadReport] = []
    token = _watchers.set((*_watchers.get(), reports))
    try:
        yield reports
    finally:
        _watchers.reset(token)


def row_list(rows: IntArray) -> str:
    shown = ", ".join(str(row) for row in rows[:5])
    return f"row {shown}" if len(rows) == 1 else f"rows {shown}{' and more' if len(rows) > 5 else ''}"


def quoted(values: Sequence[object], most: int = 12) -> str:
    """A short list of a file's own words, for a message."""
    shown = ", ".join(f"'{str(value)[:60]}'" for value in values[:most])
    return shown + (f" and {len(values) - most:,} more" if len(values) > most else "")
