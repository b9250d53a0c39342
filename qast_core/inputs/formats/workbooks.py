"""Excel and OpenDocument workbooks."""

import zipfile
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from qast_core.inputs import limits
from qast_core.inputs.formats.grid import (
    HEAD_ROWS,
    Grid,
    cell_text,
    filled,
    find_header,
    header_row,
    is_figure,
)
from qast_core.inputs.formats.workbook_parts import revealed, xls_errors
from qast_core.inputs.report import ReadReport, quoted, row_list
from qast_core.inputs.roles import plain


class Workbook:
    """An open workbook. `tables` names the sheets that hold a table of figures."""

    def __init__(self, opener: Callable[[], BinaryIO], report: ReadReport) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        copy, self._errors = None, {}
        with opener() as stream:
            if stream.read(2) == b"PK":
                with zipfile.ZipFile(stream) as archive:
                    copy = revealed(archive, report)
            else:
                stream.seek(0)
                self._errors = xls_errors(stream, report.name)
            stream.seek(0)
            self._book = CalamineWorkbook.from_filelike(copy or stream)
        self._name = report.name
        self._sheets: dict[str, Any] = {}
        self.sheets = [
            sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def tables(self) -> list[str]:
        return [sheet for sheet in self.sheets if _holds_figures(_texts(self.cells(sheet, 60)))]

    def choose_sheet(self, report: ReadReport) -> str:
        chosen = report.options.sheet
        if chosen is not None:
            same = [sheet for sheet in self.sheets if sheet == chosen]
            found = same or [sheet for sheet in self.sheets if plain(sheet) == plain(chosen)]
            fault = f"it has no sheet '{chosen}'"
        else:
            found = self.sheets if len(self.sheets) == 1 else self.tables()
            found = found or [sheet for sheet in self.sheets if self.cells(sheet, 60)] or self.sheets[:1]
            fault = "more than one sheet holds a table"
        if len(found) != 1:
            raise report.question(
                f"{fault}. Which of {quoted(found or self.sheets)} is it?", "sheet", self.sheets
            )
        if chosen is None and len(self.sheets) > 1:
            report.note(f"the sheet '{found[0]}' is read, as the only one that holds a table.")
        return found[0]

    def grid(self, sheet: str, report: ReadReport) -> Grid:
        report.detect("sheet", sheet, self.sheets)
        cells = self.cells(sheet, None)
        head = _texts(cells[:HEAD_ROWS])
        number = header_row(head, report)
        headers = head[number - 1] if number else [""] * len(head[0])
        body = cells[number:]
        merged = getattr(self._sheets[sheet], "merged_cell_ranges", None) or ()
        rows = np.unique(
            [
                row + 1
                for (top, _), (last, _) in merged
                if top >= number
                for row in range(top + 1, min(last + 1, len(cells)))
            ]
        )
        if len(rows):
            report.note(
                f"cells in {row_list(rows)} are merged with those above, and hold nothing of their own."
            )
        columns = [_column([row[position] for row in body]) for position in range(len(headers))]
        return Grid(headers, columns, np.arange(number + 1, len(cells) + 1), head[: max(number - 1, 0)])

    def cells(self, name: str, most: int | None) -> list[list[Any]]:
        if name not in self._sheets:
            self._sheets[name] = self._book.get_sheet_by_name(name)
        sheet = self._sheets[name]
        if sheet.end is None:
            return []
        limits.check_limit(self._name, sheet.end[1] + 1, limits.MAX_COLUMNS, "columns")
        limits.check_limit(
            self._name, (sheet.end[0] + 1) * (sheet.end[1] + 1), limits.MAX_SHEET_CELLS, "cells"
        )
        cells: list[list[Any]] = list(sheet.to_python(skip_empty_area=False, nrows=most))
        for (row, column), text in self._errors.get(name, {}).items():
            if row < len(cells) and column < len(cells[row]):
                cells[row][column] = text
        return cells


def _texts(cells: list[list[Any]]) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in cells]


def _holds_figures(head: list[list[str]]) -> bool:
    number = find_header(head)
    if number is None or len(filled(head[number - 1])) < 2:
        return False
    body = [cell for row in head[number:] for cell in filled(row)]
    return sum(map(is_figure, body)) > len(body) / 5


def _column(cells: list[Any]) -> pa.ChunkedArray:
    if all(type(cell) in (int, float) or cell == "" for cell in cells):
        return pa.chunked_array(
            [pa.array([None if cell == "" else float(cell) for cell in cells], pa.float64())]
        )
    return text_column(cells)


def text_column(cells: list[Any]) -> pa.ChunkedArray:
    """Mixed cells as text. A stored 1.234 gains a zero, so that it cannot pass for a thousand and more."""
    texts = [cell_text(cell) for cell in cells]
    texts = [
        text + "0" if isinstance(cell, float) and text[-4:-3] == "." and "e" not in text else text
        for cell, text in zip(cells, texts, strict=True)
    ]
    return pa.chunked_array([pa.array([text or None for text in texts], pa.string())])
