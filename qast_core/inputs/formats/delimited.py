"""Text files: find the separator and the header, then read the cells as text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import BinaryIO, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.csv

from qast_core.inputs import limits
from qast_core.inputs.formats.encodings import ENCODINGS, MIXED, codec_of, detect_encoding, mended
from qast_core.inputs.formats.grid import HEAD_ROWS, Grid, filled, header_row, is_footnote
from qast_core.inputs.report import ReadReport
from qast_core.records.errors import InputError

# In order of preference: a comma is the likeliest to stand inside a cell.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
_ANY_SPACE = re.compile(r'"([^"]*)"|(\S+)')
_TWO_SPACES = re.compile(r'"([^"]*)"|(\S+(?: \S+)*)')
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
_HEAD_CHARACTERS = 2**20
_FAST_FROM_CHARACTERS = 2**16
_BATCH_ROWS = 50_000

T = TypeVar("T")
Splitter = Callable[[Iterable[str]], Iterator[list[str]]]


def read_delimited(opener: Callable[[], BinaryIO], report: ReadReport) -> Grid:
    return _decoded(opener, report, _read)


def text_rows(opener: Callable[[], BinaryIO], report: ReadReport, most_rows: int) -> list[list[str]]:
    """The first rows as they stand, each as long as it is."""

    def read(opener: Callable[[], BinaryIO], codec: str, report: ReadReport) -> list[list[str]]:
        *_, split = _layout(opener, codec, report)
        with io.TextIOWrapper(opener(), codec) as text:
            return list(islice(split(text), most_rows))

    return _decoded(opener, report, read)


def _decoded(
    opener: Callable[[], BinaryIO],
    report: ReadReport,
    read: Callable[[Callable[[], BinaryIO], str, ReadReport], T],
) -> T:
    with opener() as stream:
        encoding = detect_encoding(stream, report)
        if encoding == MIXED:
            stream.seek(0)
            opener, encoding = partial(io.BytesIO, mended(stream.read())), "utf-8"
    report.detect("encoding", encoding, ENCODINGS)
    try:
        return read(opener, codec_of(encoding), report)
    except UnicodeError:
        raise report.question(
            f"it is not valid {encoding} text. Which encoding is it?", "encoding", ENCODINGS
        ) from None
    except csv.Error:
        raise InputError(
            f"{report.name} has a cell too long to be data. Look for a quotation mark that is never closed."
        ) from None


def _layout(
    opener: Callable[[], BinaryIO], codec: str, report: ReadReport
) -> tuple[str, list[str], str, Splitter]:
    """The start of the text, its first lines, the separator, and a way to split lines by it."""
    with io.TextIOWrapper(opener(), codec) as text:
        sample = text.read(_HEAD_CHARACTERS)
    lines = io.StringIO(sample).readlines()
    lines = lines[: -1 if len(sample) == _HEAD_CHARACTERS else None][: 2 * HEAD_ROWS]
    # Fixed-width exports pad text with NULs, so those alone do not make a file binary.
    if _CONTROL.search("".join(lines)) or "\0" in sample[:2]:
        raise InputError(
            f"{report.name} is not a table that can be read. Save it as CSV, Excel, SPSS, Stata, SAS or Parquet."
        )
    separator = report.options.separator or _detect_separator(lines)
    report.detect("separator", separator)
    split = _space_splitter(lines) if separator == "spaces" else _splitter(SEPARATORS[separator])
    return sample, lines, separator, split


def _read(opener: Callable[[], BinaryIO], codec: str, report: ReadReport) -> Grid:
    sample, lines, separator, split = _layout(opener, codec, report)
    head = list(islice(split(lines), HEAD_ROWS))
    number = header_row(head, report)
    headers = head[number - 1] if number else [""] * max(map(len, head))
    body = [row for row in head[number:] if filled(row)]
    # R writes quoted row names with no header above them.
    one_more = body and all(len(row) == len(headers) + 1 and row[-1].strip() for row in body)
    if one_more and all(line.startswith('"') for line in lines[number : number + len(body)]):
        headers = ["", *headers]
    limits.check_limit(report.name, len(headers), limits.MAX_COLUMNS, "columns")
    line_count = _count_lines(opener, codec)
    limits.check_limit(report.name, line_count - number, limits.MAX_ROWS, "rows")
    limits.check_limit(report.name, line_count * len(headers), limits.MAX_CELLS, "cells")
    columns = None
    if (
        separator != "spaces"
        and len(sample) >= _FAST_FROM_CHARACTERS
        and "\0" not in sample
        and not any(f'{SEPARATORS[separator]} "' in line for line in lines)
    ):
        columns = _regular_columns(opener, codec, SEPARATORS[separator], number, len(headers))
    # Fewer rows than lines means line breaks within quotation marks, which need a closer look.
    if columns is None or len(columns[0]) != line_count - number:
        with io.TextIOWrapper(opener(), codec) as text:
            rows = islice(enumerate(split(text), 1), number, None)
            columns = _irregular_columns(rows, len(headers), SEPARATORS.get(separator), report)
    numbers = np.arange(number + 1, number + 1 + len(columns[0]), dtype=np.int32)
    return Grid(headers, columns, numbers, head[: max(number - 1, 0)])


def _splitter(mark: str) -> Splitter:
    return lambda lines: csv.reader(lines, delimiter=mark, skipinitialspace=True)


def _agreement(rows: Iterable[list[str]]) -> tuple[int, int]:
    """How many rows have the commonest number of cells above one, and that number."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 1))


def _space_splitter(lines: list[str]) -> Splitter:
    """Split at runs of two spaces where cells hold single ones, as in `Age group`, and otherwise at any."""

    def splitter(pattern: re.Pattern[str]) -> Splitter:
        return lambda lines: ([inner or bare for inner, bare in pattern.findall(line)] for line in lines)

    patterns = (_ANY_SPACE, _TWO_SPACES) if any("  " in line for line in lines) else (_ANY_SPACE,)
    return max(map(splitter, patterns), key=lambda split: _agreement(split(lines))[0])


def _detect_separator(lines: list[str]) -> str:
    lines = [line for line in lines if line.strip()]
    names = {mark: name for name, mark in SEPARATORS.items()}
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\n', lines[0])) and declared[1] in names:
        return names[declared[1]]
    scores = {}
    for name, mark in SEPARATORS.items():
        rows = list(_splitter(mark)(lines))
        count, width = _agreement(rows)
        # Commas that only ever stand between digits are decimal marks: a header would have others.
        if name == "comma" and not any(re.search(r"\D,|,\D", line) for line in lines):
            count, width = 0, 1
        scores[name] = count + sum(len(row) > 1 for row in rows) if width > 1 else 0
    best = max(scores, key=scores.__getitem__)
    spaced = 2 * _agreement(_space_splitter(lines)(lines))[0]
    if spaced > len(lines) and spaced > 1.5 * scores[best]:
        return "spaces"
    if scores[best]:
        return best
    return "comma" if sum("," in line for line in lines) in (0, len(lines)) else "semicolon"


def _count_lines(opener: Callable[[], BinaryIO], codec: str) -> int:
    count, ended = 0, True
    if "16" in codec or "32" in codec:
        with io.TextIOWrapper(opener(), codec) as text:
            return sum(1 for _ in text)
    with opener() as stream:
        while chunk := stream.read(2**20):
            cells = np.frombuffer(chunk, np.uint8)
            count += int(np.count_nonzero(cells == 10) or np.count_nonzero(cells == 13))
            ended = chunk[-1] in (10, 13)
    return count + (not ended)


def _regular_columns(
    opener: Callable[[], BinaryIO], codec: str, mark: str, skipped: int, width: int
) -> list[pa.ChunkedArray] | None:
    """The fast path, for a large file whose rows all have the header's width."""
    names = [str(position) for position in range(width)]
    reading = pyarrow.csv.ReadOptions(
        column_names=names, skip_rows=skipped, encoding="utf8" if codec == "utf-8-sig" else codec
    )
    parsing = pyarrow.csv.ParseOptions(delimiter=mark, ignore_empty_lines=False)
    as_text = pyarrow.csv.ConvertOptions(
        column_types=dict.fromkeys(names, pa.string()), strings_can_be_null=True, null_values=[""]
    )
    try:
        with opener() as stream:
            # Arrow's threads must not hold a Python file: they can outlive a failed read, and the interpreter.
            native = pa.BufferReader(stream.getvalue()) if isinstance(stream, io.BytesIO) else stream.name
            if codec == "utf-8-sig":
                source = pa.input_stream(native, compression=None)
            else:
                source, reading.encoding = pa.BufferReader(stream.read().decode(codec).encode()), "utf8"
        with source:
            return list(pyarrow.csv.read_csv(source, reading, parsing, as_text).columns)
    except pa.ArrowInvalid:
        return None


def _irregular_columns(
    rows: Iterator[tuple[int, list[str]]], width: int, mark: str | None, report: ReadReport
) -> list[pa.ChunkedArray]:
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    after_gap = False
    while batch := list(islice(rows, _BATCH_ROWS)):
        cells = []
        for number, row in batch:
            if len(row) != width:
                row = _fitted(row, width, mark, after_gap, f"{report.name}, row {number}")
            whole = "".join(row)
            if mark and "\n" in whole and any(_swallows_rows(cell, mark, width) for cell in row):
                raise InputError(
                    f"{report.name}, row {number}: a quotation mark opens here and is not closed."
                )
            after_gap = not whole or (after_gap and is_footnote(row, width, True))
            cells.append(row)
        for chunk, column in zip(chunks, zip(*cells, strict=True), strict=True):
            chunk.append(pa.array([cell.strip().strip("\0") or None for cell in column], pa.string()))
    return [pa.chunked_array(chunk, pa.string()) for chunk in chunks]


def _swallows_rows(cell: str, mark: str, width: int) -> bool:
    return any(line.count(mark) >= max(width - 1, 1) for line in cell.split("\n")[1:])


def _fitted(row: list[str], width: int, mark: str | None, after_gap: bool, where: str) -> list[str]:
    """A row cut or padded to the header's width, unless that could put a value under the wrong name."""
    shifted = bool(filled(row[width:])) or (mark is None and 0 < len(row) < width)
    if not shifted:
        return (row + [""] * width)[:width]
    text = " ".join(filled(row))
    if is_footnote([text], width, after_gap) and (after_gap or sum(map(str.isalpha, text)) > 0.6 * len(text)):
        return [text] + [""] * (width - 1)
    advice = (
        f"Put quotation marks around any cell that holds a '{mark}'" if mark else "Write NA in blank cells"
    )
    raise InputError(
        f"{where}: it has {len(row)} cells, but the header has {width}. {advice}, or choose another separator."
    )
