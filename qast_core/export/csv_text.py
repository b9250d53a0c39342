"""CSV that a spreadsheet opens without running anything in it."""

import re
from collections.abc import Sequence

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"\s*[+-]?(\d[\d,.]*|\.\d+)([eE][+-]?\d+)?\s*")


def csv_text(frame: pd.DataFrame) -> str:
    """Text that would start a formula gets a leading apostrophe, the spreadsheets' mark for plain text."""
    safe = frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_inert).to_numpy())
    return safe.rename(columns=_inert).to_csv(index=False, lineterminator="\n")


def csv_download(frame: pd.DataFrame, warnings: Sequence[str] = ()) -> bytes:
    """With a byte-order mark, without which Excel misreads anything but ASCII.

    Warnings about the whole table stand in the first row of a last column, so that the file stays one table.
    """
    if warnings:
        cells = [" ".join(warnings)] + [""] * (len(frame) - 1)
        frame = frame.assign(**{"Warnings on this table": cells[: len(frame)]})
    return csv_text(frame).encode("utf-8-sig")


def _inert(cell: object) -> object:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell
