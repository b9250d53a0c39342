"""The columns of a published table that give each row its ages, sex and period."""

import numpy as np

from qast_core.inputs.ages import Band, age_band
from qast_core.inputs.numbers import UNKNOWN, readings
from qast_core.inputs.population.headings import is_other_age, period_in, sex_in
from qast_core.inputs.roles import plain
from qast_core.inputs.table import Column
from qast_core.records.arrays import FloatArray
from qast_core.records.units import SEX_NAMES


def row_bands(column: Column, ends: Column | None, widths: Column | None) -> FloatArray:
    """The fields of `Band`, as (rows, 3). Rows for all ages together are left out."""
    codes, cells = column.distinct(UNKNOWN)
    labels = [column.labels.get(cell, cell) for cell in cells]
    column.table.leave_out(np.array([*map(is_other_age, labels), False])[codes], "not a year or band of age")
    found = [
        age_band(label) or age_band(cell) or Band(np.nan) for label, cell in zip(labels, cells, strict=True)
    ]
    bands = np.array([*found, Band(np.nan)], float)[codes]
    column.refuse(~(bands[:, 0] <= 150), "is not an age in whole years, or a band such as 65-69 or 85+.")
    if widths is not None:
        width = widths.mapped(lambda text: readings(text)[0] or np.inf, "")
        bands[:, 1] = np.where((width > 0) & (width < 99), width, np.inf)
    elif ends is not None:
        upper = ends.mapped(
            lambda text: readings(text)[0] if text[-1].isdigit() else np.inf, "is not an age."
        )
        closed = upper < 120
        bands[:, 1], bands[:, 2] = np.where(closed, np.nan, np.inf), np.where(closed, upper, np.nan)
    return bands


def _filled_down(column: Column) -> tuple[np.ndarray, list[str]]:
    """As `Column.distinct`, where a label may stand only on the first row of its block."""
    codes, texts = column.distinct(UNKNOWN)
    blank = (codes < 0) & column.table.kept
    if 2 * blank.sum() >= column.table.kept.sum():
        codes = codes[np.maximum.accumulate(np.where(codes >= 0, np.arange(len(codes)), 0))]
        column.note("a blank cell takes the label above it.")
    column.refuse(codes < 0, "must be filled in.")
    return codes, texts


def row_sexes(column: Column) -> np.ndarray:
    """A name in `SEX_NAMES`, or else the cell's own code."""
    options = column.table.options
    codes, texts = _filled_down(column)
    told = dict.fromkeys(map(plain, options.female_code), "female") | dict.fromkeys(
        map(plain, options.male_code), "male"
    )
    labels = [column.labels.get(text, text.removesuffix(".0")) for text in texts]
    names = [
        told.get(plain(a)) or told.get(plain(b)) or sex_in(b) or b for a, b in zip(texts, labels, strict=True)
    ]
    if {"female", "male"} <= set(names):
        stray = [name not in SEX_NAMES and not name.isdigit() for name in names]
        column.refuse(np.array([*stray, False])[codes], "is not female, male or both.")
    return np.asarray(np.array([*names, ""], object)[codes])


def row_periods(first: Column, last: Column | None) -> np.ndarray:
    """The first and last year, as (rows, 2)."""
    ends = []
    for column in (first, last or first):
        codes, texts = _filled_down(column)
        found = [
            period_in(column.labels.get(text, text).replace(",", "", len(text) == 5)) or (0, 0)
            for text in texts
        ]
        ends.append(np.array([*found, (0, 0)])[codes])
        column.refuse(ends[-1][:, 0] == 0, "is not a year of four digits, or a period such as 2017-2019.")
    return np.column_stack([ends[0][:, 0], ends[1][:, 1]])
