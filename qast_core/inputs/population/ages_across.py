"""Open a table by age, whose header may be a row of ages."""

from collections.abc import Iterator, Sequence

import numpy as np

from qast_core.inputs.ages import age_band
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.pointed import pointed_table
from qast_core.inputs.source import Source
from qast_core.inputs.table import Table, read_sheets, read_table
from qast_core.records.errors import Question

_FEWEST_ACROSS = 3


def tables_by_age(source: Source, options: ReadOptions | None, every_sheet: bool = False) -> Iterator[Table]:
    """Also those whose header is a row of ages, which the reader takes for data."""
    options = options or ReadOptions()
    if options.cells:
        yield pointed_table(source, options)
        return
    try:
        yield from read_sheets(source, options) if every_sheet else [read_table(source, options)]
    except Question as question:
        if not question.option.endswith("header_row") or options.header_row is not None:
            raise
        for number, row in read_table(source, options.replace(header_row=0, where={})).frame(50).iterrows():
            if ages_across(list(row)):
                yield read_table(source, options.replace(header_row=number))
                return
        raise


def ages_across(headers: Sequence[str]) -> bool:
    starts = [band.start for header in headers if (band := age_band(header))]
    return len(starts) >= max(_FEWEST_ACROSS, len(headers) / 2) and bool((np.diff(starts) > 0).all())
