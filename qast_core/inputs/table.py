"""The one reader of tables, whatever their format. A reader for one kind of file is built on it:

table = read_table(source, options)
ids, cost = table.require(ID), table.require(Role("cost", "cost", ("amount|paid",)))
amounts = cost.numbers()
table.leave_out(np.isnan(amounts), "no cost")
cost.refuse(amounts < 0, "is negative.")
kept = table.finish()
return Loaded(Costs(ids.ids()[kept], amounts[kept], notices=table.notices), table.report)
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from qast_core.inputs.column import Column, named
from qast_core.inputs.column_dates import holds_years, is_dated, shows_dates
from qast_core.inputs.formats.files import open_grids, source_name
from qast_core.inputs.formats.grid import Grid, cell_text
from qast_core.inputs.formats.tidying import tidy
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.report import ColumnQuestion, Loaded, ReadReport, RowQuestion, quoted
from qast_core.inputs.roles import ID, Role, plain
from qast_core.inputs.sheet import Sheet
from qast_core.inputs.source import Source
from qast_core.records.arrays import BoolArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices

__all__ = ["ID", "Column", "Loaded", "ReadReport", "Role", "Table", "read_sheets", "read_table"]

PREVIEW_ROWS = 30
_COULD_HOLD: dict[str, Callable[[Column], bool]] = {
    "": lambda column: True,
    "numbers": lambda column: (
        len(column.sample) > min(2, len(column.cells) - 1)
        and not column.holds_dates()
        and all(re.search(r"\d", text) for text in column.sample[:5])
    ),
    "years": lambda column: holds_years(column) or (is_dated(column) and shows_dates(column)),
    "dates": is_dated,
    "codes": lambda column: 0 < len(column.sample) <= 8,
}


def read_table(source: Source, options: ReadOptions | None = None) -> "Table":
    """Read a path, an upload or a DataFrame. Titles, blank rows and footnotes are set aside."""
    report = ReadReport(source_name(source), options or ReadOptions())
    (grid,) = open_grids(source, report)
    return Table(grid, report)


def read_sheets(source: Source, options: ReadOptions | None = None) -> Iterator["Table"]:
    """As `read_table`, but a table for each sheet of a workbook, unless one is chosen. They share a report."""
    report = ReadReport(source_name(source), options or ReadOptions())
    for grid in open_grids(source, report, every_sheet=True):
        yield Table(grid, report)


class Table(Sheet):
    """A sheet with its columns, and the search for the one that plays each role."""

    def __init__(self, grid: Grid, report: ReadReport) -> None:
        grid = tidy(grid, report)
        super().__init__(grid, report)
        self.columns: list[Column] = []
        seen: Counter[str] = Counter()
        for position, (header, cells) in enumerate(zip(grid.headers, grid.columns, strict=True)):
            if header or cells.null_count < len(cells):
                name = header or f"column {position + 1}"
                seen[name] += 1
                column = Column(
                    self, self.columns, name + f" ({seen[name]})" * (seen[name] > 1), header, position, cells
                )
                column.labels, column.description = (
                    grid.labels.get(position, {}),
                    grid.descriptions.get(position, ""),
                )
                self.columns.append(column)
        report.rows_read += len(self)
        if not report.headers:
            report.headers, report.preview = self.headers, self.frame(PREVIEW_ROWS)
        if not len(self):
            raise InputError(f"{self.name} has column names but no rows of data.")
        if any(pa.types.is_string(column.cells.type) for column in self.columns):
            report.detect(
                "decimal", self.options.decimal or ("comma" if self.decimal_marks == {"comma"} else "point")
            )
        for header, value in self.options.where.items():
            self._keep_only(header, value)

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def notices(self) -> Notices:
        """The assumptions so far, and a count of the rows left out. They belong on the record."""
        return self.report.notices

    def named(self, header: str) -> Column | None:
        return named(self.columns, header)

    def find(
        self, role: Role | str, *synonyms: str, fits: Callable[[Column], bool] | None = None
    ) -> Column | None:
        """The column that the user chose for a role, or else the one whose header fits it, if any.

        `fits` passes over columns whose cells belie their header, such as a `died` that holds dates.
        """
        role = role if isinstance(role, Role) else Role(role, "", synonyms)
        self.report.roles[role] = None
        chosen = self.options.columns.get(role.name)
        if chosen == "":
            return None
        column = self._by_header(role, fits) if chosen is None else self.named(chosen)
        if chosen is not None and column is None:
            raise self.column_question(role, f"it has no column '{chosen}'")
        self.report.roles[role] = column.name if column else None
        return column

    def require(self, role: Role | str, *synonyms: str) -> Column:
        """As `find`, but a role with no column is a question."""
        role = role if isinstance(role, Role) else Role(role, "", synonyms)
        column = self.find(role)
        if column is None:
            raise self.column_question(role, f"no column is named '{role.name}' or the like")
        return column

    def _by_header(self, role: Role, fits: Callable[[Column], bool] | None) -> Column | None:
        taken = {
            self.named(header)
            for name, header in self.options.columns.items()
            if name != role.name and header
        }
        free = [column for column in self.columns if column not in taken]
        while True:
            found = role.matches([column.header for column in free])
            found = found or role.matches([column.description for column in free])
            unfit = [free[position] for position in found if fits and not fits(free[position])]
            if not unfit:
                break
            free = [column for column in free if column not in unfit]
        if len(found) > 1:
            raise self.column_question(
                role, f"{quoted([free[k].name for k in found])} could each be meant", [free[k] for k in found]
            )
        hint = self.options.column_hints.get(role.name)
        return free[found[0]] if found else self.named(hint) if hint else None

    def candidates(self, role: Role) -> list[Column]:
        """The columns with no role yet, whose cells could be this one's."""
        used = {header for other, header in self.report.roles.items() if other != role}
        return [
            column for column in self.columns if column.name not in used and _COULD_HOLD[role.holds](column)
        ]

    def column_question(self, role: Role, fault: str, likely: Sequence[Column] = ()) -> ColumnQuestion:
        """It offers first the `likely` columns, which `fault` has named, or else the candidates."""
        names = [column.name for column in likely or self.candidates(role)]
        listed = (
            f"It could be {quoted(names, 30)}" if names else f"Its columns are {quoted(self.headers, 30)}"
        )
        asked = f"{self.name}: {fault}. Which column holds the {role.title}?"
        question = ColumnQuestion(
            asked if likely else f"{asked} {listed}.",
            f"{self.options.flag_prefix}column {role.name}=NAME",
            tuple(dict.fromkeys([*names, *self.headers])),
        )
        question.role = role
        return question

    def row_question(self, column: Column, fault: str, values: Sequence[str]) -> RowQuestion:
        """Ask which value of a column marks the rows to read."""
        question = RowQuestion(
            f"{self.name}: {fault}. Which '{column.name}' is meant: {quoted(values, 30)}?",
            f"{self.options.flag_prefix}where COLUMN=VALUE",
            tuple(values),
        )
        question.header = column.name
        return question

    def note_roles(self) -> None:
        """State which column was taken for each role, where neither its name nor the user said so."""
        taken = [
            f"'{header}' as the {role.title}"
            for role, header in self.report.roles.items()
            if header
            and role.name not in self.options.columns
            and not plain(header).startswith(plain(role.name))
        ]
        if taken:
            self.note(f"it is read with {', '.join(taken)}.")
        for role, header in self.report.roles.items():
            if header and (rivals := self.rivals(role)):
                self.note(f"the {role.title} is taken from '{header}', not {quoted(rivals)}.")

    def rivals(self, role: Role) -> list[str]:
        """The unused columns whose headers would also fit a role, unless the user has chosen."""
        used = self.report.roles.values()
        unused = [] if role.name in self.options.columns else [c for c in self.columns if c.name not in used]
        return [column.name for column in unused if role.matches([column.header])]

    def finish(self) -> BoolArray | slice:
        """An index that picks the kept rows from any array, without a copy if all are. Some must be left."""
        if not self.kept.any():
            reasons = "; ".join(f"{reason} ({len(rows):,})" for reason, rows in self.report.left_out.items())
            raise InputError(f"{self.name} has no usable row. Rows left out: {reasons}.")
        return slice(None) if self.kept.all() else self.kept

    def show_understood(self, columns: dict[str, NDArray[Any]]) -> None:
        """Put the first kept rows, as they were read, in the report. The arrays hold only kept rows."""
        rows = pd.Index(self.rows[self.finish()][:PREVIEW_ROWS], name="Row")
        self.report.understood = pd.DataFrame(
            {title: cells[: len(rows)] for title, cells in columns.items()}, rows
        )

    def frame(self, most: int | None = None) -> pd.DataFrame:
        """The cells as text, under the file's own row numbers."""
        texts = {c.name: [cell_text(cell) for cell in c.cells[:most].to_pylist()] for c in self.columns}
        return pd.DataFrame(texts, index=pd.Index(self.rows[:most], name="Row"), dtype=object)

    def _keep_only(self, header: str, value: str) -> None:
        column = self.named(header)
        if column is None:
            raise InputError(
                f"{self.name} has no column '{header}' to choose rows by. It has {quoted(self.headers)}."
            )
        codes, texts = column.distinct(frozenset([""]))
        wanted = [
            value.strip().casefold() in (t.casefold(), column.labels.get(t, t).casefold()) for t in texts
        ]
        if not any(wanted):
            raise self.row_question(column, f"no row has '{value}'", texts[:200])
        self.leave_out(~np.array([*wanted, False])[codes], f"'{column.name}' is not '{value}'")
