"""Read the general population's utility by age and sex."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from qast_core.inputs.numbers import UNKNOWN, shown
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.ages_across import tables_by_age
from qast_core.inputs.population.by_age import ByAge
from qast_core.inputs.report import Loaded, quoted
from qast_core.inputs.source import Source
from qast_core.inputs.table import Column, Role, Table
from qast_core.population.norms import build_norms
from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    POSSIBLE,
)
from qast_core.records.population import UtilityNorms
from qast_core.records.units import MAX_AGE, SEX_NAMES

UTILITY = Role(
    "utility",
    "mean utility",
    (
        "mean utility|utility mean|utilities|norm|norms|utility norm|效用|效用值",
        "mean|average|index|index value|mean index|eq5d index|value|score|hrqol|hrql|qol",
        "eq5d|eq5d3l|eq5d5l|hui2|hui3|sf6d|qwb|qwbsa|halex|15d",
    ),
)
# A standard error or an interval after the mean.
_REMARK = re.compile(r"(?<=\d)\s*(?:[(\[±].*|[*†‡]+)$")
_ISO_CODES = {"1": "male", "2": "female"}


def read_norms(source: Source, options: ReadOptions | None = None) -> Loaded[UtilityNorms]:
    (table,) = tables_by_age(source, options)
    return Loaded(norms_in(table), table.report)


def norms_in(table: Table) -> UtilityNorms:
    """From the rows that are not left out."""
    layout = ByAge(table, dated=False)
    cells = layout.cells(_columns(layout), _means).assign(first_year=0, last_year=0)
    layout.refuse_repeats(cells)
    cells = _scaled(table, _with_sexes(layout, cells))
    _check_bands(table, cells)
    chosen = [value for value in table.options.where.values() if value]
    name = f"{table.name} ({', '.join(chosen)})" if chosen else table.name
    norms = build_norms(cells.rename(columns={"start": "age_start", "value": "utility"}), name)
    table.report.facts |= {
        "Youngest age": str(norms.first_age),
        "Utility": f"{cells['value'].min():.3f} to {cells['value'].max():.3f}",
    }
    return replace(norms, notices=(*table.notices, *norms.notices))


def _columns(layout: ByAge) -> list[Column]:
    """The one column of means, or one for each sex, or one for each band of ages."""
    if UTILITY.name not in layout.table.options.columns:
        by_sex = {column: heading for column, heading in layout.headings.items() if heading.sex}
        names = [heading.names[0] for heading in by_sex.values()]
        means = [list(by_sex)[place] for place in UTILITY.matches(names)]
        columns = (
            layout.across or means or [column for column, heading in by_sex.items() if not heading.names[0]]
        )
        if layout.across or (columns and len({by_sex[column].sex for column in columns}) == len(columns)):
            return columns
    column = layout.table.require(UTILITY)
    if column not in layout.headings:
        raise layout.table.column_question(UTILITY, f"'{column.name}' is in use for age or sex")
    return [column]


def _means(column: Column) -> FloatArray:
    codes, texts = column.distinct(UNKNOWN)
    return column.parse_numbers(codes, [_REMARK.sub("", text) for text in texts], small=True)


def _with_sexes(layout: ByAge, cells: pd.DataFrame) -> pd.DataFrame:
    table, options = layout.table, layout.table.options
    labels = set(cells["sex"])
    if labels == {""}:
        sex = options.sex or layout.title_sex() or "both"
        table.report.detect("sex", sex)
        return cells.assign(sex=sex)
    unknown = sorted(labels - {*SEX_NAMES, ""})
    meanings = {"": "both"}
    if unknown and layout.sex is not None:
        lacking = [sex for sex in SEX_NAMES if sex not in labels]
        if (
            len(unknown) == 1
            and (options.female_code or options.male_code)
            and labels & {*SEX_NAMES}
            and lacking
        ):
            meanings[unknown[0]] = lacking[0]
        elif labels == set(_ISO_CODES):
            layout.sex.note("1 is read as male and 2 as female, as in ISO 5218.")
            table.report.detect("female_code", ("2",), unknown)
            meanings |= _ISO_CODES
        else:
            if {"female", "male"} <= labels:
                layout.sex.refuse(np.isin(layout.sex.text(), unknown), "is not female, male or both.")
            word = "male" if "female" in labels else "female"
            raise layout.sex.question(
                f"which of {quoted(unknown)} means {word}?", f"{word}_code", layout.sex.distinct()[1]
            )
    return cells.assign(sex=cells["sex"].replace(meanings))


def _scaled(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    blank, scale = cells["value"].isna(), table.options.utility_scale
    if blank.all():
        raise InputError(f"{table.name} has no figures in column '{cells['column'].iloc[0].name}'.")
    if scale is None and 2 < cells["value"].median() <= 100:
        raise table.question(
            f"its norms run up to {shown(cells['value'].max())}, but a utility is 1 for full health. Is "
            "full health 100 here?",
            "utility_scale",
            ("100",),
        )
    if scale == "100" and cells["value"].max() <= 1:
        raise table.question("no norm is over 1. Is full health 1 here?", "utility_scale", ("1",))
    table.report.detect("utility_scale", scale or "1")
    if scale == "100":
        table.note(
            "its norms are divided by 100. A rating scale is not a preference-based utility, so the loss "
            "of QALE is likely too low.",
            POSSIBLE,
        )
    given = cells["start"].where(~blank).groupby(cells["sex"])
    inside = blank & (cells["start"] > given.transform("min")) & (cells["start"] < given.transform("max"))
    cells = cells.assign(value=cells["value"] / int(scale or 1))
    for bad, fault in (
        (inside, "must hold a number: norms can have no gaps."),
        (
            (cells["value"] <= 0) | (cells["value"] > 1),
            f"is not a mean utility, above 0 and at most {scale or 1}.",
        ),
    ):
        if bad.any():
            raise cells["column"][bad].iloc[0].error(cells["index"][bad].iloc[0], fault)
    if blank.any():
        table.note("some of the youngest or oldest ages are blank, so the nearest norm is held there.")
    return cells[~blank]


def _check_bands(table: Table, cells: pd.DataFrame) -> None:
    if cells["start"].min() >= MAX_AGE:
        raise InputError(f"{table.name} has no norm for an age under {MAX_AGE}.")
    for _, rows in cells.sort_values("start").groupby("sex"):
        start, last = (
            rows["start"].to_numpy(),
            rows["upper"].fillna(rows["start"] + rows["width"] - 1).to_numpy(),
        )
        if (overlap := last[:-1] > start[1:]).any():
            at = int(np.argmax(overlap))
            raise table.error(
                rows["index"].iloc[at],
                f"its ages overlap the band that starts at {start[at + 1]:g}. Keep one set of bands.",
            )
        if (gap := last[:-1] + 1 < start[1:]).any():
            table.note(f"it has no band for age {last[np.argmax(gap)] + 1:g}, so the one before is held.")
