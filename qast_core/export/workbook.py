"""The Excel workbook: every table and the monthly curves, each on a sheet of its own."""

import io
import math
import numbers
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from qast_core.export.contents import Contents

_LONGEST_SHEET_NAME = 31


def workbook_bytes(contents: Contents) -> bytes:
    tables = [
        (section.title, caption, frame)
        for section in contents.all_sections
        for caption, frame in (section.tables | section.workbook_tables).items()
    ]
    if warnings := contents.warnings:
        tables.insert(0, ("All sections", "Warnings", pd.DataFrame({"Warning": warnings})))
    tables += [
        ("All sections", "Findings, methods and notes", _texts(contents)),
        ("All sections", "Input files", contents.files),
    ]
    names = [_sheet_name(number, caption) for number, (_, caption, _) in enumerate(tables, 1)]
    index = pd.DataFrame(
        {"Sheet": names, "Section": [table[0] for table in tables], "Table": [table[1] for table in tables]}
    )
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        _write(book.add_worksheet("Contents"), f"{contents.title} (QAST {contents.version})", index, bold)
        for name, (title, caption, frame) in zip(names, tables, strict=True):
            _write(book.add_worksheet(name), f"{title}: {caption}", frame, bold)
    return buffer.getvalue()


def _texts(contents: Contents) -> pd.DataFrame:
    rows = [("", "Failure", failure) for failure in contents.failures]
    for section in contents.all_sections:
        kinds: dict[str, Sequence[str]] = {
            "Finding": section.findings,
            "Warning": section.warnings,
            "Method": section.methods,
            "Note": section.notes,
            "Source": section.sources,
        }
        rows += [(section.title, kind, text) for kind, texts in kinds.items() for text in texts]
    return pd.DataFrame(rows, columns=["Section", "Kind", "Text"])


def _sheet_name(number: int, caption: str) -> str:
    """Numbered, so that names stay distinct when Excel's limit cuts them."""
    return re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", f"{number} {caption}")[:_LONGEST_SHEET_NAME].strip()


def _write(sheet: Any, heading: str, frame: pd.DataFrame, bold: Any) -> None:
    """Text goes through `write_string` alone, which never makes a formula or a link of it."""
    sheet.write_string(0, 0, heading, bold)
    for column, (header, cells) in enumerate(frame.items()):
        sheet.write_string(2, column, str(header), bold)
        width = len(str(header))
        for row, cell in enumerate(cells, 3):
            if isinstance(cell, bool | np.bool_):
                sheet.write_boolean(row, column, bool(cell))
            elif isinstance(cell, numbers.Real) and math.isfinite(cell):
                sheet.write_number(row, column, float(cell))
            elif not pd.isna(cell):
                sheet.write_string(row, column, str(cell))
                width = max(width, len(str(cell)))
        sheet.set_column(column, column, min(max(width, 10) + 2, 70))
    sheet.freeze_panes(3, 0)
