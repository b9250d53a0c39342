"""Look inside a workbook before the reading library does.

It holds each sheet as a full rectangle, so one stray cell in a far corner would exhaust the memory. And it reads an
error, or a formula with no saved result, as a blank, which would turn a date of death into a survivor.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from qast_core.inputs import limits
from qast_core.inputs.blocks import column_number
from qast_core.inputs.report import ReadReport
from qast_core.records.errors import InputError

_ODS_CELLS = "content.xml"
_ADDRESS = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_HIDDEN_ROW = re.compile(rb'row [^>]*?(?:hidden="(?:1|true)"|visibility="(?:collapse|filter)")')
_ERROR = re.compile(rb"""( t=["'])e(?=["'])""")
_NO_RESULT = re.compile(
    rb'<((?:\w+:)?)c( (?![^>]*t="str")[^>]*)(?<!/)><\1f(?: [^>]*)?(?:/>|>[^<]*</\1f>)(?:<\1v ?/>|<\1v></\1v>)?</\1c>'
)
_ODS_ERROR = re.compile(
    rb"<table:table-cell([^>]*)(?<!/)>(?=\s*<text:p>(?:#[A-Z/0]+[!?]|#N/A|Err:\d+)</text:p>)"
)
_ODS_NO_RESULT = re.compile(rb"<table:table-cell((?![^>]*value-type)[^>]*table:formula=[^>]*)/>")
_ODS_VALUE = re.compile(rb' \w+:(?:\w+-)?value(?:-type)?="[^"]*"')
NO_RESULT = b"(a formula with no saved result)"
# The records of a binary sheet that start a row, that hold a value, and that hold an error.
_BINARY_ROW, _BINARY_VALUES, _BINARY_ERRORS = 0, range(2, 12), (3, 11)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name.startswith("xl/") or name == _ODS_CELLS for name in archive.namelist())


def revealed(archive: zipfile.ZipFile, report: ReadReport) -> io.BytesIO | None:
    """Check its size. If some cells would be lost, give a copy in which they are text."""
    limits.check_limit(
        report.name,
        sum(part.file_size for part in archive.infolist()),
        limits.MAX_UNPACKED_BYTES,
        "bytes unpacked",
    )
    changed = {}
    for name in archive.namelist():
        if name == _ODS_CELLS or re.fullmatch(r"xl/worksheets/[^/]+\.(?:xml|bin)", name):
            cells = archive.read(name)
            area = (
                _ods_area(cells)
                if name == _ODS_CELLS
                else _xlsx_area(cells)
                if name.endswith("xml")
                else _xlsb_area(cells, report.name)
            )
            limits.check_limit(report.name, area, limits.MAX_SHEET_CELLS, "cells on a sheet")
            if _HIDDEN_ROW.search(cells):
                report.note("it has hidden or filtered rows, which are read like any other.")
            if (shown := _ods_shown(cells) if name == _ODS_CELLS else _xlsx_shown(cells)) != cells:
                changed[name] = shown
    if not changed:
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as new:
        for name in dict.fromkeys(archive.namelist()):
            new.writestr(name, changed.get(name) or archive.read(name))
    copy.seek(0)
    return copy


def xls_errors(stream: IO[bytes], name: str) -> dict[str, dict[tuple[int, int], str]]:
    """The error cells of an Excel 97 workbook, by sheet and by row and column from 0."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=stream.read(),
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except (xlrd.XLRDError, AssertionError, LookupError, ValueError):
        # The reading library is more forgiving, and reports the damage that it cannot get past.
        return {}
    for sheet in book.sheets():
        limits.check_limit(name, sheet.nrows * sheet.ncols, limits.MAX_SHEET_CELLS, "cells on a sheet")
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def _xlsx_area(xml: bytes) -> int:
    last_row, letters = 0, {b"A"}
    for start in range(0, len(xml), 2**22):
        if addresses := _ADDRESS.findall(xml, start, start + 2**22 + 200):
            letters.update(address[0] for address in addresses)
            last_row = max(last_row, *(int(address[1]) for address in addresses))
    return last_row * max(column_number(column.decode()) for column in letters)


def _xlsx_shown(xml: bytes) -> bytes:
    def as_text(cell: re.Match[bytes]) -> bytes:
        prefix, attributes = cell[1], re.sub(rb' t="\w+"', b"", cell[2])
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, attributes, prefix, NO_RESULT, prefix, prefix)

    if not xml.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        return xml
    xml = _ERROR.sub(rb"\1str", xml)
    return _NO_RESULT.sub(as_text, xml) if any(mark in xml for mark in (b"<f", b":f>", b":f ")) else xml


def _ods_shown(xml: bytes) -> bytes:
    def opened(cell: re.Match[bytes]) -> bytes:
        return b'<table:table-cell%s office:value-type="string">' % _ODS_VALUE.sub(b"", cell[1])

    xml = _ODS_NO_RESULT.sub(
        lambda cell: opened(cell) + b"<text:p>%s</text:p></table:table-cell>" % NO_RESULT, xml
    )
    return _ODS_ERROR.sub(opened, xml)


def _ods_area(xml: bytes) -> int:
    """Of all sheets together, since all are loaded at once. Rows and cells may be marked as repeated."""
    corners: list[list[int]] = [[0, 0]]
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "table:table":
            corners.append([0, 0])
            row = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                corners[-1] = [row, max(corners[-1][1], column)]

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return sum(rows * columns for rows, columns in corners)


def _xlsb_area(data: bytes, name: str) -> int:
    row = last_row = last_column = 0
    for kind, first in _binary_records(data):
        if kind == _BINARY_ROW:
            row = first + 1
        elif kind in _BINARY_ERRORS:
            raise InputError(
                f"{name}, row {row}: a cell holds an error, such as #VALUE!. Correct it, or save the file as xlsx."
            )
        elif kind in _BINARY_VALUES:
            last_row, last_column = max(last_row, row), max(last_column, first + 1)
    return last_row * last_column


def _binary_records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and its first four bytes as a number. Kind and length are written seven bits a byte."""
    at = 0
    while at < len(data):
        head = [0, 0]
        for place in (0, 1):
            for shift in range(0, 28, 7):
                head[place] |= (data[at] & 127) << shift
                at += 1
                if data[at - 1] < 128:
                    break
        yield head[0], int.from_bytes(data[at : at + 4], "little")
        at += head[1]
