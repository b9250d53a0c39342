"""Tables whose columns have types of their own: SPSS, Stata, SAS, Parquet and DataFrames."""

from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qast_core.inputs import limits
from qast_core.inputs.formats.grid import Grid, cell_text
from qast_core.inputs.formats.package_dates import EPOCHS, dated
from qast_core.inputs.formats.workbooks import text_column
from qast_core.inputs.report import ReadReport


def frame_grid(frame: pd.DataFrame) -> Grid:
    """Rows count from 1. An index that has a name is a column like any other."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    columns = [_from_series(frame.iloc[:, position]) for position in range(frame.shape[1])]
    return Grid([str(header) for header in frame.columns], columns, np.arange(1, len(frame) + 1))


def parquet_grid(opener: Callable[[], BinaryIO], report: ReadReport) -> Grid:
    import pyarrow.parquet

    with opener() as stream:
        file = pyarrow.parquet.ParquetFile(stream, pre_buffer=False)
        _check_shape(report.name, file.metadata.num_rows, file.metadata.num_columns)
        groups = (file.metadata.row_group(group) for group in range(file.num_row_groups))
        unpacked = sum(group.total_byte_size for group in groups)
        limits.check_limit(report.name, unpacked, limits.MAX_FILE_BYTES, "bytes unpacked")
        table = file.read(use_threads=False)
    return Grid(
        table.column_names, [_simplified(column) for column in table.columns], np.arange(1, len(table) + 1)
    )


def package_grid(opener: Callable[[], BinaryIO], kind: str, report: ReadReport) -> Grid:
    """`kind` is pyreadstat's name for the format: sav, dta, sas7bdat or xport."""
    import pyreadstat

    read = getattr(pyreadstat, f"read_{kind}")
    encoding = {"encoding": report.options.encoding} if report.options.encoding else {}
    report.detect("encoding", report.options.encoding or "as the file declares")
    with opener() as stream:
        _, about = read(stream, metadataonly=True, **encoding)
    _check_shape(report.name, about.number_rows or 0, about.number_columns)
    with opener() as stream:
        # Some files do not state their length.
        most = (
            0
            if about.number_rows
            else min(limits.MAX_ROWS, limits.MAX_CELLS // max(about.number_columns, 1)) + 1
        )
        # The library converts only the display formats that it has listed.
        frame, about = read(stream, disable_datetime_conversion=True, row_limit=most, **encoding)
    _check_shape(report.name, *frame.shape)
    grid = frame_grid(frame)
    grid.epoch = EPOCHS[kind]
    for position, header in enumerate(grid.headers):
        grid.columns[position] = dated(
            grid.columns[position], kind, about.original_variable_types.get(header) or ""
        )
        labels = about.variable_value_labels.get(header, {})
        grid.labels[position] = {cell_text(code): str(label).strip() for code, label in labels.items()}
        grid.descriptions[position] = about.column_names_to_labels.get(header) or ""
    return grid


def _check_shape(name: str, rows: int, columns: int) -> None:
    limits.check_limit(name, rows, limits.MAX_ROWS, "rows")
    limits.check_limit(name, columns, limits.MAX_COLUMNS, "columns")
    limits.check_limit(name, rows * columns, limits.MAX_CELLS, "cells")


def _from_series(series: "pd.Series[Any]") -> pa.ChunkedArray:
    try:
        if not isinstance(series.dtype, pd.PeriodDtype):
            array = pa.array(series, from_pandas=True)
            return _simplified(array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]))
    except (pa.ArrowException, OverflowError):
        pass
    return text_column(series.astype(object).where(series.notna(), None).tolist())


def _simplified(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """As text, int64 or float64. Dates become ISO text, and a length of time becomes text such as `31 days`."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _simplified(column.cast(kind.value_type))
    if pa.types.is_integer(kind) and kind != pa.uint64():
        return column.cast(pa.int64())
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        column = column.cast(pa.float64())
        return pc.if_else(pc.is_nan(column), None, column)
    if pa.types.is_timestamp(kind):
        column = column.cast(pa.date32())
    if pa.types.is_duration(kind):
        days = column.to_pandas() / pd.Timedelta(days=1)
        return text_column([None if day != day else f"{cell_text(day)} days" for day in days])
    try:
        column = column.cast(pa.string())
    except pa.ArrowException:
        return text_column(column.to_pylist())
    return pc.if_else(pc.equal(column, ""), None, column)
