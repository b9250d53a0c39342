"""A file's cells, and the rules that tell its header from its title and its data from its footnotes."""

import re
from dataclasses import dataclass, field
from statistics import median

import pyarrow as pa

from qast_core.inputs.dates import Epoch
from qast_core.inputs.report import ReadReport
from qast_core.inputs.roles import plain
from qast_core.records.arrays import IntArray
from qast_core.records.errors import InputError

HEAD_ROWS = 250
TOTALS = ("total", "totals", "grandtotal", "sum", "合計", "合计", "總計", "总计")
_FIGURE = re.compile(r"[-+−(<$€£¥ ]*\d[\d\s.,:/'’T+−-]*(?:[eE][-+]?\d+)?[%)€ ]*|-?[.,]\d+")
_YEAR = re.compile(r"(?:19|20)\d\d(?:\s?[-–]\s?\d{2,4})?")
_FOOTNOTE = re.compile(
    r"(?i)[#*†©]|(?:sources?|notes?|footnotes?|資料來源|资料来源|備註|备注|說明|说明|註|注)\s*\d*\s*[:：]"
)
_USUAL_HEADERS = re.compile(
    "(?:patient)?id|age(?:years|group|start)?|sex|gender|year|time(?:months)?|months?|event|status|utility|"
    "costs?|name|health|[qmle]x|term|coefficient|state|case|chosen|instrument|mo|alter|性別|性别|年齡|年龄"
)


@dataclass
class Grid:
    """The columns under a header. `rows` holds the file's own row numbers, and `above` its title rows.

    A column is text, whole numbers or real numbers, with nulls for blanks. `labels` and `descriptions`
    hold a statistical package's value labels and variable labels, by position, and `epoch` is how it counts dates.
    """

    headers: list[str]
    columns: list[pa.ChunkedArray]
    rows: IntArray
    above: list[list[str]] = field(default_factory=list)
    labels: dict[int, dict[str, str]] = field(default_factory=dict)
    descriptions: dict[int, str] = field(default_factory=dict)
    epoch: Epoch | None = None


def filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number or a date."""
    return len(cell) < 50 and _FIGURE.fullmatch(cell) is not None


def header_row(head: list[list[str]], report: ReadReport) -> int:
    """The header's row number, counting from 1; 0 where the user says that there is none."""
    if not any(map(filled, head)):
        raise InputError(f"{report.name} is empty. It needs a row of column names, and data below it.")
    number = report.options.header_row
    if number is None:
        number = find_header(head)
    if number is None:
        raise report.question(
            "no row looks like a row of column names. Which row is it (0 for none)?", "header_row"
        )
    if number > len(head):
        raise report.question(f"it has no row {number}. Which row holds the column names?", "header_row")
    report.detect("header_row", number)
    return number


def find_header(head: list[list[str]]) -> int | None:
    """Of the wide rows of words that come before the data, the one most like a header."""
    rows = {number: cells for number, row in enumerate(head, 1) if (cells := filled(row))}
    if not rows:
        return None
    with_figures = [len(cells) for cells in rows.values() if any(map(is_figure, cells))]
    width = median(with_figures[len(with_figures) // 2 :] or [len(cells) for cells in rows.values()])
    candidates: list[int] = []
    comments: list[int] = []
    data_rows = 0
    for number, cells in rows.items():
        figures = [cell for cell in cells if is_figure(cell)]
        years_across = all(map(_YEAR.fullmatch, figures)) and any(
            _USUAL_HEADERS.fullmatch(plain(cell)) for cell in cells[: 1 if len(figures) < 3 else None]
        )
        if (not figures or years_across) and len(cells) >= max(min(2, width), width / 2):
            (comments if cells[0].startswith("#") and len(cells[0]) > 1 else candidates).append(number)
        elif figures and len(cells) >= 0.75 * width and not cells[0].startswith("#"):
            data_rows += 1
            if data_rows > 5 or any(len(rows[found]) >= len(cells) for found in candidates):
                break
    usable = candidates or comments[::-1]
    if not usable:
        return None
    widest = max(len(rows[number]) for number in usable)

    def likeness(number: int) -> tuple[int, bool]:
        usual = sum(bool(_USUAL_HEADERS.fullmatch(plain(cell))) for cell in set(rows[number]))
        # A header may lack one name, that of a column of row numbers.
        return usual, len(rows[number]) + (not head[number - 1][0].strip()) >= widest

    return max(usable, key=likeness)


def is_footnote(row: list[str], width: int, after_gap: bool) -> bool:
    """Whether a row at the foot of a table is prose, and not a record with blank cells."""
    cells = filled(row)
    if not cells:
        return False
    if _FOOTNOTE.match(cells[0]) and not re.fullmatch(r"#\w+", cells[0]):
        return True
    if plain(cells[0]) in TOTALS:
        return len(cells) < width and len(cells) <= max(2, width / 2)
    prose = not is_figure(cells[0]) and (" " in cells[0] or (len(cells[0]) > 7 and not cells[0].isascii()))
    if after_gap:
        # A citation's commas leave a year in a cell of its own. Any other figure marks a record.
        prose = prose and not any(
            is_figure(cell) and not _YEAR.fullmatch(cell.rstrip(".")) for cell in cells[1:]
        )
        return len(cells) < width and (prose or (len(cells) == 1 and cells[0].isalpha()))
    return prose and width > 1 and len(cells) == 1


def cell_text(cell: object) -> str:
    """A stored value as a person would type it."""
    if cell is None:
        return ""
    if isinstance(cell, float):
        return (
            "" if cell != cell else str(int(cell)) if cell.is_integer() and abs(cell) < 1e17 else repr(cell)
        )
    return str(cell).strip().removesuffix(" 00:00:00")
