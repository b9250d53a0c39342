"""Tell a file's format from its first bytes, and open it."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from qast_core.inputs import limits
from qast_core.inputs.formats.delimited import read_delimited, text_rows
from qast_core.inputs.formats.grid import Grid
from qast_core.inputs.formats.packed import unpacked
from qast_core.inputs.formats.typed_files import frame_grid, package_grid, parquet_grid
from qast_core.inputs.formats.workbooks import Workbook
from qast_core.inputs.report import ReadReport, quoted
from qast_core.inputs.source import Source, Upload
from qast_core.records.errors import InputError
from qast_core.records.stored import Blob

_SIGNATURES = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"PAR1\x15": "parquet",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
    b"HEADER RECORD*******LIB": "xport",
}
_TITLES = {
    "packed": "a workbook or an archive",
    "workbook": "a workbook",
    "parquet": "Parquet",
    "sav": "SPSS data",
    "dta": "Stata data",
}


def source_name(source: Source) -> str:
    return str(source.attrs.get("name", "The table")) if isinstance(source, pd.DataFrame) else source.name


def as_upload(path: Path) -> Upload:
    """A small file, such as a value set, read into memory."""
    with _opener(path)() as stream:
        data = stream.read(limits.MAX_UPLOAD_BYTES + 1)
    limits.check_limit(path.name, len(data), limits.MAX_UPLOAD_BYTES, "bytes")
    return Upload(name=path.name, blob=Blob(data))


def open_grids(source: Source, report: ReadReport, every_sheet: bool = False) -> Iterator[Grid]:
    """The file's one table or, with `every_sheet`, each table of a workbook whose sheet is not chosen."""
    if isinstance(source, pd.DataFrame):
        yield frame_grid(source)
        return
    opener, kind = _opened(source)
    if kind == "text":
        yield read_delimited(opener, report)
        return
    with _damage_named(report.name, kind):
        if kind == "workbook":
            book = Workbook(opener, report)
            sheets = book.tables() if every_sheet and report.options.sheet is None else []
            yield from (book.grid(sheet, report) for sheet in sheets or [book.choose_sheet(report)])
        else:
            yield parquet_grid(opener, report) if kind == "parquet" else package_grid(opener, kind, report)


def raw_cells(source: Source, report: ReadReport, sheet: str | None, most_rows: int) -> list[list[Any]]:
    """A sheet's first rows as they stand, with no header sought. The default is the first sheet."""
    if not isinstance(source, pd.DataFrame):
        opener, kind = _opened(source)
        if kind == "text":
            return text_rows(opener, report, most_rows)
        if kind == "workbook":
            with _damage_named(report.name, kind):
                book = Workbook(opener, report)
                report.offers["sheet"] = tuple(book.sheets)
                if sheet is not None and sheet not in book.sheets:
                    raise InputError(f"{report.name} has no sheet '{sheet}'. It has {quoted(book.sheets)}.")
                return book.cells(sheet or book.sheets[0], most_rows)
    (grid,) = open_grids(source, report)
    return [
        list(grid.headers),
        *map(list, zip(*(column[: most_rows - 1].to_pylist() for column in grid.columns), strict=True)),
    ]


def _opened(source: Path | Upload) -> tuple[Callable[[], BinaryIO], str]:
    """A way to open it, unpacked, and its format."""
    opener = _opener(source)
    with opener() as stream, _damage_named(source.name, "packed"):
        if (inner := unpacked(stream, source.name)) is not None:
            opener = partial(io.BytesIO, inner)
    with opener() as stream:
        return opener, _format(stream.read(32))


def _opener(source: Path | Upload) -> Callable[[], BinaryIO]:
    if isinstance(source, Upload):
        limits.check_limit(source.name, len(source.blob.data), limits.MAX_UPLOAD_BYTES, "bytes")
        return lambda: io.BytesIO(source.blob.data)
    try:
        with source.open("rb") as stream:
            if not stream.seekable():
                # A pipe can be read only once.
                data = stream.read(limits.MAX_UPLOAD_BYTES + 1)
                return _opener(Upload(name=source.name, blob=Blob(data)))
        limits.check_limit(source.name, source.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    except OSError as error:
        raise InputError(f"{source} cannot be opened: {error.strerror}.") from None
    return lambda: source.open("rb")


def _format(start: bytes) -> str:
    for signature, kind in _SIGNATURES.items():
        if start.startswith(signature):
            return kind
    old_stata = len(start) > 4 and 102 <= start[0] <= 115 and start[1] in (1, 2) and start[2] == 1
    return "dta" if old_stata else "text"


@contextmanager
def _damage_named(name: str, kind: str) -> Iterator[None]:
    """The libraries raise errors of many types on a damaged file, and Rust's panics are not even Exceptions."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} cannot be read as {_TITLES.get(kind, 'SAS data')}: it may be damaged or locked with a "
            "password. Save it again, or export it as CSV."
        ) from error
