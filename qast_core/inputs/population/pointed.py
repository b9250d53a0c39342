"""A table by age from the cells that the user has pointed out, whatever the layout around them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.ages import age_band
from qast_core.inputs.blocks import Block, Range, column_letters
from qast_core.inputs.formats.files import raw_cells, source_name
from qast_core.inputs.formats.grid import Grid, cell_text, is_figure
from qast_core.inputs.formats.workbooks import text_column
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.report import ReadReport
from qast_core.inputs.source import Source
from qast_core.inputs.table import Table
from qast_core.records.errors import InputError

SHOWN_ROWS, _SHOWN_COLUMNS = 2000, 260
# A letter or a star that flags a figure, as in `0.0031 p`.
_FLAG = re.compile(r"(?<=\d)(?: +[a-z]{1,3}| *[*†‡]+)$")
Sheets = dict[str | None, list[list[Any]]]


def sheet_view(
    source: Source, options: ReadOptions, sheet: str | None
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A sheet's first cells as text, under letters and row numbers; and the names of all sheets."""
    report = ReadReport(source_name(source), options)
    rows = [
        list(map(cell_text, row[:_SHOWN_COLUMNS])) for row in raw_cells(source, report, sheet, SHOWN_ROWS)
    ]
    frame = pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=object).fillna("")
    return frame.rename(columns=lambda place: column_letters(place + 1)), report.offers.get("sheet", ())


def pointed_table(source: Source, options: ReadOptions) -> Table:
    """With the columns sex, year, age and value. Choices of columns and rows no longer apply."""
    report = ReadReport(source_name(source), options.replace(columns={}, where={}, sex=None))
    ranges = [
        one
        for block in options.cells
        for one in (Range.parse(block.ages), Range.parse(block.figures), block.year_range)
        if one
    ]
    sheets: Sheets = {
        name: raw_cells(
            source, report, name or options.sheet, max(one.rows.stop for one in ranges if one.sheet == name)
        )
        for name in dict.fromkeys(one.sheet for one in ranges)
    }
    lines = [line for block in options.cells for line in _lines(block, sheets, report.name)]
    rows, *cells = zip(*lines, strict=True)
    columns = dict(zip(("sex", "year", "age", "value"), cells, strict=True))
    if not any(columns["year"]):
        del columns["year"]
    elif not all(columns["year"]):
        raise InputError(
            f"{report.name}: some of the chosen cells have a year and some have none. Give each a year."
        )
    # The first rows may name the year, or the kind of age.
    first = Range.parse(options.cells[0].figures)
    titles = [
        [text]
        for row in sheets[first.sheet][: min(first.rows.start, 10)]
        if len(texts := [cell for cell in map(cell_text, row) if cell]) == 1
        for text in texts
    ]
    report.note(
        f"only these cells are read: {'; '.join(map(str, options.cells[:6]))}{' and more' * (len(options.cells) > 6)}."
    )
    table = Table(
        Grid(
            list(columns), [text_column(list(values)) for values in columns.values()], np.array(rows), titles
        ),
        report,
    )
    report.offers.pop("sheet", None)
    return table


def _lines(block: Block, sheets: Sheets, name: str) -> list[tuple[int, str, str, str, Any]]:
    """The row number, sex, year, age and figure of each cell. A heading, with no age and no figure, is skipped."""
    where = Range.parse(block.figures)
    ages, figures = _cells(Range.parse(block.ages), sheets).ravel(), _cells(where, sheets)
    rows = np.broadcast_to(np.array(where.rows)[:, None] + 1, where.shape)
    if not block.downward:
        figures, rows = figures.T, rows.T
    years = (
        [block.years]
        if block.year_range is None
        else list(map(cell_text, _cells(block.year_range, sheets).ravel()))
    )
    labels = _age_labels(list(map(cell_text, ages)))
    lines: list[tuple[int, str, str, str, Any]] = [
        (
            int(row),
            block.sex,
            year,
            label,
            _FLAG.sub("", figure.strip()) if isinstance(figure, str) else figure,
        )
        for label, by_year, own_rows in zip(labels, figures, rows, strict=True)
        for year, figure, row in zip(years, by_year, own_rows, strict=True)
        if age_band(label) or is_figure(cell_text(figure))
    ]
    if not any(cell_text(line[-1]) for line in lines):
        raise InputError(f"{name}: the cells {block.figures} are empty.")
    return lines


def _cells(where: Range, sheets: Sheets) -> np.ndarray:
    cells = np.full(where.shape, "", object)
    for place, row in enumerate(sheets[where.sheet][where.rows.start : where.rows.stop]):
        own = row[where.columns.start : where.columns.stop]
        cells[place, : len(own)] = own
    return cells


def _age_labels(texts: list[str]) -> list[str]:
    """The user has said that these are ages, so other words in them are passed over. A last one with more words is open."""
    labels = []
    for text in texts:
        known = [part for part in (text, *re.split(r"[,;|]", text)) if age_band(part)]
        numbers = re.findall(r"\d+", text)
        labels.append(known[0] if known else "-".join(numbers) if len(numbers) in (1, 2) else text)
    if len(texts) > 1 and labels[-1].isdigit() and not age_band(texts[-1]):
        words = [re.sub(r"[\d\W]", "", text) for text in texts[-2:]]
        labels[-1] += "+" * ("+" in texts[-1] or len(words[1]) > len(words[0]))
    return labels
