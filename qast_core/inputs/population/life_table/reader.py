"""Read a life table from one file or several, each with one sheet or many."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.population.ages_across import tables_by_age
from qast_core.inputs.population.by_age import ByAge
from qast_core.inputs.population.headings import period_in
from qast_core.inputs.population.life_table.mortality import (
    EX,
    choose_measure,
    doubt_band_risks,
    find_measures,
    read_cells,
    scale_of,
)
from qast_core.inputs.population.life_table.series import band_widths, from_age_reached, yearly_risks
from qast_core.inputs.population.life_table.sexes import with_sex, with_sex_codes
from qast_core.inputs.report import ColumnQuestion, Loaded, ReadReport, quoted
from qast_core.inputs.roles import plain
from qast_core.inputs.source import Source
from qast_core.inputs.table import Table
from qast_core.population.life_table import build_life_table
from qast_core.population.summary import expectancies, expectancy_text, expectancy_title
from qast_core.records.errors import InputError
from qast_core.records.notices import (
    ABSURD,
    LIKELY,
    POSSIBLE,
    Notice,
)
from qast_core.records.population import LifeTable

_SERIES = ["sex", "first_year", "last_year"]
_UNDATED = 2000
_MOST_SERIES = 3000
_CREDIBLE_AGES_AT_DEATH = (20, 100)
_TOLERATED_YEARS = 0.5
_EARLY_CLOSE = 90
_AGE_REACHED = re.compile(
    "ageatteint|agereached|ageat(?:the)?endof(?:the)?year|(?:leeftijdop|ageon|ageat)31december"
)


def read_life_table(sources: Sequence[tuple[Source, ReadOptions | None]]) -> Loaded[LifeTable]:
    """The record has every file's notices. The report is the first file's."""
    if not sources:
        raise InputError("A life table needs a file.")
    reports, frames = zip(*(_read_file(source, options) for source, options in sources), strict=True)
    name = " and ".join(dict.fromkeys(report.name for report in reports))
    cells = pd.concat(frames, ignore_index=True)
    frame = _dated(cells, reports[0])
    if (twice := frame.duplicated(["sex", "year", "age"])).any():
        sex, year = frame.loc[twice, ["sex", "year"]].iloc[0]
        raise InputError(
            f"{name}: two tables are for the same sex and year ({sex}, {year}). Say which file is for which."
        )
    table = build_life_table(frame, name)
    for report in reports:
        report.facts |= {
            "Years": f"{table.first_year} to {table.last_year}"
            if table.last_year > table.first_year
            else str(table.last_year),
            "Ages": f"{table.first_age} to {table.last_age}, and extended from there",
            expectancy_title(table): expectancy_text(table, table.last_year),
        }
    _check_expectancy(table, frame, reports[0])
    notices = (*(notice for report in reports for notice in report.notices), *table.notices)
    return Loaded(replace(table, notices=notices, dated=bool(cells["last_year"].any())), reports[0])


def _read_file(source: Source, options: ReadOptions | None) -> tuple[ReadReport, pd.DataFrame]:
    frames: dict[str, pd.DataFrame] = {}
    skipped: dict[str, ColumnQuestion] = {}
    notes: list[Notice] = []
    for table in tables_by_age(source, options, every_sheet=True):
        report, sheet = table.report, table.report.detected.get("sheet", "")
        if len(report.offers.get("sheet", ())) > 1:
            table.name = f"{report.name}, sheet '{sheet}'"
        try:
            frames[sheet] = _read_sheet(table)
        except ColumnQuestion as question:
            skipped[sheet] = question
            # A sheet of notes must leave no trace, unless no sheet is a life table.
            report.assumptions[:] = notes
            report.rows_read -= len(table)
            continue
        if len(frames) == 1:
            report.headers, report.preview = table.headers, table.frame(30)
        notes = list(report.assumptions)
    if not frames:
        if len(skipped) > 1:
            raise report.question(
                f"no sheet has columns such as age and qx. Which of {quoted(list(skipped))} is it?",
                "sheet",
                report.offers["sheet"],
            )
        report.rows_read = len(table)
        raise skipped[sheet]
    frame = pd.concat(frames.values(), ignore_index=True)
    if len(frames) + len(skipped) > 1:
        if frame.duplicated([*_SERIES, "age"]).any():
            raise report.question(
                f"several sheets are for the same sex and year. Which of {quoted(list(frames))} is it?",
                "sheet",
                list(frames),
            )
        report.detect(
            "sheet", next(iter(frames)) if len(frames) == 1 else f"all {len(frames)} with a life table"
        )
        if len(frames) > 1:
            # What the last sheet's title said is not true of the whole file.
            for option in ("year", "sex"):
                report.detected.pop(option, None)
        report.note(
            f"the sheets read are {quoted(list(frames), 4)}"
            + (f"; {quoted(list(skipped), 4)} hold no life table." if skipped else ".")
        )
    return report, frame


def _read_sheet(table: Table) -> pd.DataFrame:
    """`qx` by sex, period and single `age`, with `ex` at the open age and the `published` one at the first."""
    layout = ByAge(table, dated=True)
    places, labels = find_measures(layout)
    measure, cells = choose_measure(layout, places)
    layout.refuse_repeats(cells, [labels, *(column for columns, _ in places.values() for column in columns)])
    cells["ex"] = np.nan
    if EX.name in places:
        keys = [*_SERIES, "start"]
        published = read_cells(layout, places[EX.name]).drop_duplicates(keys, keep=False)
        cells["ex"] = cells[keys].merge(published, how="left", on=keys)["value"].to_numpy()
    cells = _only_filled(table, _with_period(layout, with_sex(layout, cells)))
    series = [rows.assign(width=band_widths(rows)) for _, rows in cells.sort_values("start").groupby(_SERIES)]
    by_column = cells.groupby(cells["column"].map(lambda column: column.name), sort=False)["sex"].first()
    if len(by_column) in (2, 3) and by_column.is_unique:
        table.report.facts["Columns read"] = ", ".join(
            f"'{name}' for {sex}" for name, sex in by_column.items()
        )
    first = cells.iloc[0]
    said = [*layout.headings[first["column"]].names, *([labels.cell(first["index"])] if labels else [])]
    banded = pd.concat(series)
    per = scale_of(layout, banded, measure, said)
    if measure == "qx":
        doubt_band_risks(table, banded, per)
    if any((rows["width"].iloc[:-1] > 1).any() for rows in series):
        table.note("its bands of ages are spread over single years, keeping each band's mortality.")
    reached = _by_age_reached(layout, banded, measure)
    frame = pd.concat(_single_years(table, series, measure, per, reached), ignore_index=True)
    return with_sex_codes(layout, frame)


def _by_age_reached(layout: ByAge, cells: pd.DataFrame, measure: str) -> bool:
    """Whether an age is the one reached in the calendar year, which is half a year more than the true one on average."""
    table = layout.table
    said = any(_AGE_REACHED.search(plain(text)) for text in (*layout.titles, *table.headers))
    basis = table.options.age_basis or ("reached" if said else "last-birthday")
    table.report.detect("age_basis", basis)
    if basis == "reached" and (measure == "lx" or cells["width"].between(2, 200).any()):
        table.note(
            "its ages may be those reached in the year, which only risks for single years can be corrected "
            "for. Life expectancy is up to half a year too high.",
            POSSIBLE,
        )
        return False
    if basis == "reached":
        table.note(
            "its ages are those reached in the calendar year, and are moved to ages at the last birthday."
        )
    return basis == "reached"


def _single_years(
    table: Table, series: list[pd.DataFrame], measure: str, per: float, reached: bool
) -> Iterator[pd.DataFrame]:
    for rows in series:
        qx, years_left, notice = yearly_risks(rows, measure, per)
        qx = from_age_reached(qx, rows["start"].iloc[0], measure == "mx") if reached else qx
        if notice:
            table.note(notice)
        ex, published = np.full((2, len(qx)), np.nan)
        ex[-1], published[0] = years_left, rows["ex"].iloc[0]
        keys = {key: rows[key].iloc[0] for key in _SERIES}
        ages = int(rows["start"].iloc[0]) + np.arange(len(qx))
        yield pd.DataFrame({**keys, "age": ages, "qx": qx, "ex": ex, "published": published})


def _only_filled(table: Table, cells: pd.DataFrame) -> pd.DataFrame:
    groups = cells.groupby(_SERIES)["value"]
    if groups.ngroups > _MOST_SERIES:
        raise InputError(
            f"{table.name} has over {_MOST_SERIES:,} pairs of sex and year. Keep one country's rows."
        )
    filled = groups.transform("count") > 0
    if not filled.any():
        raise InputError(f"{table.name} has no figures in column '{cells['column'].iloc[0].name}'.")
    if not filled.all():
        sex, year, _ = cells.loc[~filled, _SERIES].iloc[0]
        table.note(f"a sex and year with no figures at all is left out, such as {sex}, {year}.")
    return cells[filled]


def _with_period(layout: ByAge, cells: pd.DataFrame) -> pd.DataFrame:
    table, chosen = layout.table, layout.table.options.year
    if (cells["first_year"] > 0).any():
        if (undated := cells["first_year"] == 0).any():
            raise InputError(
                f"{table.name}: no year heads the column '{cells['column'][undated].iloc[0].name}'. Write it in the header."
            )
        if chosen is not None:
            table.note(f"it gives its own years, so the year {chosen:g} is not used.")
        return cells
    first, last = (int(chosen),) * 2 if chosen else next(filter(None, map(period_in, layout.titles)), (0, 0))
    table.report.detect("year", (first + last) // 2 or _UNDATED)
    if first and chosen is None:
        table.note("its year is taken from its title or name.")
    return cells.assign(first_year=first, last_year=last)


def _dated(frame: pd.DataFrame, report: ReadReport) -> pd.DataFrame:
    if (frame["last_year"] > frame["first_year"]).any():
        report.note("a table for a period of several years stands for its middle year.")
    year = (frame["first_year"] + frame["last_year"]) // 2
    if (year == 0).any():
        label = int(year.max()) or _UNDATED
        report.note(
            f"a table that names no year is listed under {label}, and its rates serve for every year."
        )
        year = year.mask(year == 0, label)
    return frame.assign(year=year)


def _check_expectancy(table: LifeTable, frame: pd.DataFrame, report: ReadReport) -> None:
    """A wrong measure or scale shows in life expectancy, against the file's own or against common sense."""
    ours = expectancies(table)
    low, high = _CREDIBLE_AGES_AT_DEATH
    extremes = (ours.to_numpy().min(), ours.to_numpy().max())
    if odd := [years for years in extremes if not low <= years + table.first_age <= high]:
        report.note(
            f"{expectancy_title(table).lower()} comes to {odd[0]:.1f} years. "
            "Check that the figures are yearly, and their measure and scale.",
            ABSURD,
        )
    closing = frame.groupby(["sex", "year"]).tail(1)
    if ((closing["age"] <= _EARLY_CLOSE) & closing["ex"].isna()).any():
        report.note(
            f"it closes by age {_EARLY_CLOSE} with no life expectancy there, so old age is extended from the trend alone, "
            "which can be a year out. Add the publisher's column ex if you have it."
        )
    own = frame[(frame["age"] == table.first_age) & frame["published"].notna()]
    if len(own):
        gaps = np.abs(
            [ours[sex][year] for sex, year in zip(own["sex"], own["year"], strict=True)]
            - own["published"].to_numpy()
        )
        report.facts["Against the file's own life expectancy"] = f"within {gaps.max():.2f} years"
        if gaps.max() > _TOLERATED_YEARS:
            worst = own.iloc[int(np.argmax(gaps))]
            report.note(
                f"its own life expectancy is {worst['published']:g} ({worst['sex']}, {worst['year']}), but its rates "
                f"give {ours[worst['sex']][worst['year']]:.1f}. Check the measure and its scale.",
                LIKELY,
            )
