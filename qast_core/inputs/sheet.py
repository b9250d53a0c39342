"""The rows of a table, which all its columns share."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qast_core.inputs.formats.grid import Grid
from qast_core.inputs.numbers import marks_shown, readings
from qast_core.inputs.report import ReadReport
from qast_core.records.arrays import BoolArray
from qast_core.records.errors import InputError, Question


class Sheet:
    """`rows` holds the file's own row numbers, `kept` marks those not left out, `above` is the title rows."""

    def __init__(self, grid: Grid, report: ReadReport) -> None:
        self.report, self.options, self.name = report, report.options, report.name
        self.rows, self.above, self.epoch = grid.rows, grid.above, grid.epoch
        self.kept: BoolArray = np.ones(len(grid.rows), bool)
        self._cells = grid.columns

    def __len__(self) -> int:
        return len(self.rows)

    def question(self, message: str, option: str, choices: Sequence[str] = ()) -> Question:
        """An ambiguity to raise, which names the file and the option that settles it."""
        return self.report.question(message, option, choices)

    def error(self, index: int, fault: str) -> InputError:
        """An error at the row with this index. `Column.error` names the column as well."""
        return InputError(f"{self.name}, row {self.rows[index]}: {fault}")

    def note(self, text: str, harm: float = 0.0) -> None:
        """Record an assumption, as a sentence that will follow the file's name. With a `harm`, it is a warning."""
        self.report.note(text, harm)

    def leave_out(self, rows: BoolArray, reason: str) -> None:
        """Set aside the marked rows. Each is listed once, under the first reason found ("no cost")."""
        rows = rows & self.kept
        if rows.any():
            earlier = self.report.left_out.get(reason, self.rows[:0])
            self.report.left_out[reason] = np.concatenate([earlier, self.rows[rows]])
            self.kept = self.kept & ~rows

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that the first rows show beyond doubt."""
        texts = [cells[:200] for cells in self._cells if pa.types.is_string(cells.type)]
        cells = pa.chunked_array([chunk for column in texts for chunk in column.chunks], pa.string())
        marked = cells.filter(pc.match_substring_regex(cells, r"\d[.,]\d")).unique()
        return marks_shown([readings(text.strip()) for text in marked[:2000].to_pylist()])
