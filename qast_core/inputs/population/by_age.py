"""A published table by age, whatever its layout, as one line a cell.

Age, sex and year may each stand in a column, in the headings over the figures, or in the title.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qast_core.inputs.ages import Band, age_band
from qast_core.inputs.numbers import readings
from qast_core.inputs.population.ages_across import ages_across
from qast_core.inputs.population.headings import (
    period_in,
    sex_by_letter,
    sex_in,
    sex_in_title,
    without_sex_and_period,
)
from qast_core.inputs.population.row_labels import row_bands, row_periods, row_sexes
from qast_core.inputs.report import quoted
from qast_core.inputs.roles import SEX, plain
from qast_core.inputs.table import Column, Role, Table
from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.errors import InputError

AGE = Role(
    "age",
    "age or band of ages",
    (
        "age start|start age|age from|age min|min age|age lower|age low|lower age|age grp start|from",
        "x|age x|exact age|age years|age in years|age group|age band|age grp|age range|age interval|age class|ages",
        "年齡|年龄|年齢|年齡組|年龄组|alter|edad|eta|alder|leeftijd|idade",
    ),
)
_AGE_END = Role(
    "age_end", "last age of a band", ("end age|age to|age max|max age|age upper|age high|upper age|to",)
)
_AGE_WIDTH = Role("age_width", "width of a band of ages", ("age int|age grp span|age span|width",))
YEAR = Role(
    "year",
    "calendar year",
    (
        "calendar year|year start|year1|start year|period|time period|ref date|years|yr|per|time",
        "年|年份|年度|jahr|annee|ano|ar",
    ),
)
_YEAR_END = Role("year_end", "last year of a period", ("year2|end year",))


@dataclass(frozen=True)
class Heading:
    """What stands over a column of figures. `names` has its own header first, less any sex and period."""

    names: tuple[str, ...]
    sex: str | None
    period: tuple[int, int] | None


class ByAge:
    """`headings` is for every column that is not a key. `titles` ends with the file's name."""

    def __init__(self, table: Table, dated: bool) -> None:
        self.table = table
        above = [row for row in table.above if any(map(str.strip, row))]
        self.titles = [table.report.detected.get("sheet") or "", *map(" ".join, above), table.report.name]
        self._spans = (
            []
            if table.report.detected.get("separator") == "spaces"
            else [r for r in above[-3:] if any(r[1:])]
        )
        self._ages = self._age_columns()
        self._end, self._width = (self._optional(role) for role in (_AGE_END, _AGE_WIDTH))
        self.sex = (
            table.find(SEX if self._by_sex_column() else Role(SEX.name, SEX.label)) or self._column_of_sexes()
        )
        self.year, self._year_end = (table.find(YEAR), self._optional(_YEAR_END)) if dated else (None, None)
        self.keys = {*self._ages, self._end, self._width, self.sex, self.year, self._year_end}
        self._sections, below = self._rows_of_words()
        self.headings = {c: self._heading(c, below) for c in table.columns if c not in self.keys}

    def cells(
        self, columns: Sequence[Column], read: Callable[[Column], FloatArray], rows: BoolArray | None = None
    ) -> pd.DataFrame:
        """`sex`, `period`, the band's fields and `value`, with the cell's `column` and row `index`.

        `sex` is "" where the file does not say, and the cell's own text where that is an unknown code.
        """
        bands = {column: row_bands(column, self._end, self._width) for column in self._ages}
        sexes, periods = self._row_sexes(), row_periods(self.year, self._year_end) if self.year else None
        wanted = np.flatnonzero(self.table.kept if rows is None else self.table.kept & rows)
        parts = []
        for column in columns:
            heading = self.headings[column]
            if bands:
                on_left = [age for age in self._ages if age.position < column.position] or self._ages[:1]
                ages = bands[on_left[-1]][wanted]
            elif band := age_band(column.header):
                ages = np.tile(band, (len(wanted), 1))
            else:
                continue
            period = (
                periods[wanted]
                if periods is not None
                else np.tile(heading.period or (0, 0), (len(wanted), 1))
            )
            part = {
                "sex": sexes[wanted] if sexes is not None else heading.sex or "",
                "first_year": period[:, 0],
                "last_year": period[:, 1],
                **dict(zip(Band._fields, ages.T.astype(float), strict=True)),
                "value": read(column)[wanted],
            }
            parts.append(pd.DataFrame({**part, "column": column, "index": wanted}))
        cells = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
        if cells.empty:
            raise InputError(f"{self.table.name} has no row of figures by age.")
        return cells

    @property
    def across(self) -> list[Column]:
        """The columns that are ages, in a table whose ages run from left to right."""
        return [] if self._ages else [column for column in self.headings if age_band(column.header)]

    def title_sex(self) -> str | None:
        said = next(filter(None, map(sex_in_title, self.titles)), None)
        return (
            said
            or (sex_in(self.titles[0]) if len(self.titles[0]) > 1 else None)
            or sex_by_letter(self.titles[-1])
        )

    def refuse_repeats(self, cells: pd.DataFrame, measured: Sequence[Column | None] = ()) -> None:
        """Ask which set is meant, if a column such as `country` tells several apart."""
        keys = ["sex", "first_year", "last_year", "start"]
        repeated = cells.duplicated(keys)
        if not repeated.any():
            return
        second = cells[repeated].iloc[0]
        first = cells[(cells[keys] == second[keys]).all(axis=1)].iloc[0]
        if first["column"] is not second["column"]:
            pair = quoted([first["column"].name, second["column"].name])
            raise InputError(
                f"{self.table.name}: the columns {pair} are for the same sex and year. Keep or choose one."
            )
        figures = {*cells["column"].unique(), *measured, *self.keys}
        others = [column for column in self.table.columns if column not in figures]
        # Names and codes tell sets apart. Fractions are figures, such as standard errors.
        for column in (
            column
            for column in others
            if not any(re.fullmatch(r"\d*[.,]\d*[1-9]\d*", text) for text in column.sample)
        ):
            labels = column.text()[cells["index"]]
            names = [name for name in pd.unique(labels) if name]
            if (
                1 < len(names) <= len(cells) / 2
                and cells[keys].assign(of=labels).duplicated().sum() < repeated.sum() - 1
            ):
                raise self.table.row_question(column, "it holds more than one set of figures", names[:400])
        raise self.table.error(
            second["index"],
            f"age {second['start']:g} stands twice for the same sex and year, here and in row "
            f"{self.table.rows[first['index']]}. Keep one.",
        )

    def _optional(self, role: Role) -> Column | None:
        """A rare role, kept out of the report unless the file has it."""
        headers = [column.header for column in self.table.columns]
        return (
            self.table.find(role)
            if role.name in self.table.options.columns or role.matches(headers)
            else None
        )

    def _age_columns(self) -> list[Column]:
        """One, or one for each of several tables side by side, or none if the ages are the headers."""
        table = self.table
        if AGE.name not in table.options.columns:
            if ages_across([column.header for column in table.columns]):
                return []
            found = AGE.matches(
                [column.header or "".join(self._over(column, False)[:1]) for column in table.columns]
            )
            columns = [table.columns[place] for place in found]
            first = table.columns[0]
            if (
                not found
                and not first.header
                and sum(map(bool, map(age_band, first.sample))) > len(first.sample) / 2
            ):
                columns = [first]
            if columns and len({plain(column.header) for column in columns}) == 1:
                table.report.roles[AGE] = columns[0].name
                return columns
        return [table.require(AGE)]

    def _by_sex_column(self) -> bool:
        """Here `female` heads a column of figures, not of yes and no."""
        found = SEX.matches([column.header for column in self.table.columns])
        return not any(sex_in(self.table.columns[place].header) for place in found)

    def _column_of_sexes(self) -> Column | None:
        if SEX.name in self.table.options.columns:
            return None
        for column in self.table.columns:
            texts = column.distinct()[1] if column.sample and sex_in(column.sample[0]) else []
            if {"female", "male"} <= set(map(sex_in, texts)) and all(
                len(t) < 12 and sex_in(t) for t in texts
            ):
                self.table.report.roles[SEX] = column.name
                return column
        return None

    def _over(self, column: Column, spanning: bool = True) -> list[str]:
        """The headings above the header, nearest first. A heading spans the blank cells on its right."""
        rows = (
            row[0 if spanning else column.position : column.position + 1] for row in reversed(self._spans)
        )
        return [texts[-1] for row in rows if (texts := [cell.strip() for cell in row if cell.strip()])]

    def _rows_of_words(self) -> tuple[dict[int, str], list[int]]:
        """Set aside the rows with no figure: sexes that head a section, and more headings under the header."""
        table, sections, below = self.table, dict[int, str](), list[int]()
        unaged = np.ones(len(table), bool)
        for column in self._ages or table.columns[-1:]:
            codes, texts = column.distinct()
            known = [
                age_band(column.labels.get(text, text)) is not None or readings(text) != (None, None)
                for text in texts
            ]
            unaged &= ~np.array([*known, False])[codes]
        wordy = np.zeros(len(table), bool)
        for index in np.flatnonzero(unaged)[:1000].tolist():
            texts = [text for column in table.columns if (text := column.cell(index))]
            if all(readings(text) == (None, None) for text in texts):
                wordy[index] = True
                if len(texts) == 1 and (sex := sex_in(texts[0])):
                    sections[index] = sex
                elif wordy[:index].all():
                    below.append(index)
        table.leave_out(wordy, "a heading, not data")
        return sections, below

    def _heading(self, column: Column, below: list[int]) -> Heading:
        on_left = [
            other.header for other in self.table.columns if other.position <= column.position and other.header
        ]
        header = on_left[-1] if below and on_left else column.header
        own = [
            text for text in (*(column.cell(index) for index in below), header, column.description) if text
        ]
        texts = own + self._over(column)
        sex = next(filter(None, (sex_in(t) if len(t) < 30 else sex_in_title(t) for t in texts)), None)
        if (
            sex is None
            and (letter := sex_by_letter(header))
            and header[-2:-1] in "_. "
            and header[-1] in "fmFM"
        ):
            sex, texts = letter, [header[:-2], *texts[1:]]
        names = ("" if plain(text) in ("f", "m") and sex else without_sex_and_period(text) for text in texts)
        bare = not any(without_sex_and_period(text) for text in own) or (
            sex is not None and plain(header) in ("f", "m")
        )
        found = [name for name in names if name]
        return Heading(
            ("",) * bare + tuple(found) or ("",), sex, next(filter(None, map(period_in, texts)), None)
        )

    def _row_sexes(self) -> np.ndarray | None:
        if self.sex is not None:
            return row_sexes(self.sex)
        if not self._sections:
            return None
        sexes = np.full(len(self.table), self.title_sex() or "", object)
        for index, sex in self._sections.items():
            sexes[index:] = sex
        return sexes
