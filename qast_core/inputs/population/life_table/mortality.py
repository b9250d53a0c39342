"""Which measure of mortality a life table gives, and on what scale."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from qast_core.inputs.numbers import shown
from qast_core.inputs.population.by_age import ByAge
from qast_core.inputs.roles import plain
from qast_core.inputs.table import Column, Role, Table
from qast_core.records.arrays import BoolArray

# In order of preference.
MEASURES = {
    "qx": Role("qx", "probability of dying (qx)"),
    "px": Role("px", "probability of surviving (px)"),
    "mx": Role("mx", "death rate (mx)"),
    "lx": Role("lx", "number of survivors (lx)"),
}
EX = Role("ex", "life expectancy (ex)")
_VALUE = Role("value", "figures", ("obs value|fact value numeric|val|data|estimate",))
_UNNAMED, _PROBABILITY, _UNUSED = "", "probability", "unused"
_SYMBOL = re.compile(
    r"(?:^|[\s(\[_*×])(?:[nN_]|10*\s?[*×]?\s?)?([qQpPmMlLeE])(?:[_ ]?[xXₓ]|\([xX](?:, ?n)?\))(?![A-Za-z0-9])"
)
_PHRASES = {
    _UNUSED: r"personyears|yearslived|numberof(?:life)?years|numberdying|numberofdeaths|margin|error|interval$"
    r"|^[adt]x$|定常人口",
    "ex": r"expectan|expectation|lifeexp|平均餘命|平均余命|预期寿命|lebenserwartung|esperan|^e$|^eox$",
    "px": r"prob.*surviv|surviv.*prob|生存機率|生存概率|生存率|uberlebenswahr|^p$",
    "qx": r"prob.*(?:dying|death)|(?:death|mortality)(?:prob|risk)|riskof(?:dying|death)"
    r"|死亡[機机概]率|sterbewahr|quotient|^q$",
    "mx": r"(?:death|mortality|central)rate|hazard|^(?:rate|haz|mu|m|mortality)$",
    "lx": r"surviv(?:ors|ingto)|number(?:surviving|oflives|alive)|leftalive|生存[數数]|尚存人[數数]|uberlebende|^l$",
    _PROBABILITY: r"^prob(?:ability)?$",
}
_PER = {
    "100000": r"(?:per|/|×|x) ?100[ ,.]?000|十萬|十万",
    "1000": r"(?:per|/|×|x) ?1[ ,.]?000(?![ ,.]?0)|^1000\D|‰|per mille|per thousand|千分",
    "100": r"%|per ?cent|per 100\b",
}
# The mean yearly risk from 60 to 84 lies between these, from the 1700s to projections for 2100.
_LEAST_OLD_AGE_RISK, _MOST_OLD_AGE_RISK = 0.005, 0.2
# Japanese women of 2016, among the longest-lived there have been, are a fifth above this.
_LEAST_RISK_SO_FAR = 0.0105

# The columns that hold a measure and, where a column of labels names it, its rows.
Place = tuple[list[Column], BoolArray | None]


def measure_named(text: str) -> str | None:
    """A capital L is person-years, not survivors, unless the whole header is in capitals."""
    if re.search(r"(?i)margin of|standard error|confidence|\bs\.?e\.? ?\(", text[:200]):
        return _UNUSED
    if match := _SYMBOL.search(text[:200]):
        return _UNUSED if match[1] == "L" and "x" in match[0] else f"{match[1].lower()}x"
    key = plain(re.sub(r"\([^()]*\)|\bper .*", "", text[:200])) if len(text) < 40 else plain(text[:200])
    return next((name for name, phrase in _PHRASES.items() if re.search(phrase, key)), None)


def find_measures(layout: ByAge) -> tuple[dict[str, Place], Column | None]:
    """Where each measure stands, and the column that names the measure of each row, if there is one."""
    table, chosen = layout.table, layout.table.options.columns
    named: dict[str, list[Column]] = {}
    for column, heading in layout.headings.items():
        name = _UNNAMED if column in layout.across or _VALUE.matches([heading.names[0]]) else None
        if heading.names[0] or not (heading.sex or heading.period):
            name = (
                name
                if name is not None
                else next(
                    filter(None, map(measure_named, heading.names[: 1 + bool(column.description)])), None
                )
            )
        else:
            name = next(filter(None, map(measure_named, heading.names)), _UNNAMED)
        if name is not None:
            named.setdefault(name, []).append(column)
    if not named.keys() & {*MEASURES, _UNNAMED, _PROBABILITY}:
        named["lx"] = [column for column in named.get(_UNUSED, []) if plain(column.header) == "lx"]
    places: dict[str, Place] = {
        name: (_distinct(layout, columns), None) for name, columns in named.items() if columns
    }
    labels = _column_of_measures(layout) if _UNNAMED in places else None
    if labels is not None:
        columns, _ = places.pop(_UNNAMED)
        codes, texts = labels.distinct()
        by_row = np.array([*map(measure_named, texts), None])[codes]
        places |= {name: (columns, by_row == name) for name in (*MEASURES, EX.name) if (by_row == name).any()}
    for role in (*MEASURES.values(), EX):
        if role.name in chosen:
            places.pop(role.name, None)
            if own := table.find(role):
                places[role.name] = ([own], None)
    return places, labels


def choose_measure(layout: ByAge, places: dict[str, Place]) -> tuple[str, pd.DataFrame]:
    """The measure to read, and its cells."""
    table, options = layout.table, layout.table.options
    wanted: str | None = options.measure or next(filter(options.columns.get, MEASURES), None)
    order = [wanted] if wanted in places else ["qx", "px", _PROBABILITY, "mx", "lx", _UNNAMED]
    name = next((name for name in order if name in places), None)
    if name is None:
        raise table.column_question(MEASURES[wanted or "qx"], "no column is named qx, mx, lx, px or the like")
    cells = read_cells(layout, places[name])
    if wanted is not None and name != wanted and name in MEASURES:
        table.note(f"'{places[name][0][0].name}' is read as {wanted}, as you chose.")
    measure = wanted or (name if name in MEASURES else _by_title_or_shape(layout, cells, name))
    if wanted is None and measure != "lx" and _is_coarse(cells):
        if "lx" in places:
            table.note(f"{measure} is rounded to three decimals or fewer, so lx is read instead.")
            name, measure, cells = "lx", "lx", read_cells(layout, places["lx"])
        elif (cells["value"] == 0).any():
            table.note(f"{measure} is rounded to zero at some ages, which overstates survival there.")
    table.report.detect("measure", measure)
    for known, role in (*MEASURES.items(), (EX.name, EX)):
        columns = places.get(name if known == measure else known, ([], None))[0]
        if known in (measure, EX.name) and len(columns) <= 1:
            table.report.roles[role] = columns[0].name if columns else None
    return measure, cells


def read_cells(layout: ByAge, place: Place) -> pd.DataFrame:
    return layout.cells(place[0], lambda column: column.numbers(), place[1])


def _distinct(layout: ByAge, columns: list[Column]) -> list[Column]:
    """Beside qx or mx, the same letters in capitals are another actuarial function."""
    lower = [column for column in columns if re.match(r"n?[qpmle]\(?x", column.header)]
    if lower and not layout.across:
        return [column for column in columns if not re.match(r"n?[QPMLE]\(?x\)?$", column.header)]
    return columns


def _column_of_measures(layout: ByAge) -> Column | None:
    for column in layout.headings:
        if column.sample and not column.sample[0][0].isdigit():
            texts = column.distinct()[1]
            if len(texts) < 30 and MEASURES.keys() & set(map(measure_named, texts)):
                return column
    return None


def _by_title_or_shape(layout: ByAge, cells: pd.DataFrame, name: str) -> str:
    young = cells["value"][cells["start"] < 70].dropna()
    start = cells["value"][cells["start"] == cells["start"].min()]
    measure = None
    if (
        len(young)
        and young.median() > 0.5
        and start.nunique() == 1
        and np.log10(max(start.max(), 0.1)) % 1 == 0
        and (young <= start.max()).all()
        and young.nunique() > 2
    ):
        measure = "lx"
    elif len(young) and young.median() > 0.5 and young.max() <= 1:
        measure = "px"
    elif name == _PROBABILITY:
        measure = "qx"
    elif (
        not layout.table.options.cells
        and len(said := {measure_named(title) for title in layout.titles} & {"qx", "mx"}) == 1
    ):
        measure = said.pop()
    if measure is None:
        raise layout.table.question(
            "it does not say what its figures are. Are they probabilities of dying (qx), death rates (mx), "
            "survivors (lx) or probabilities of surviving (px)?",
            "measure",
            tuple(MEASURES),
        )
    layout.table.note(f"its figures are read as the {MEASURES[measure].label}.")
    return measure


def _is_coarse(cells: pd.DataFrame) -> bool:
    values = cells["value"].dropna().to_numpy()
    return bool(
        len(values)
        and np.median(values) <= 1
        and np.allclose(values * 1000, (values * 1000).round(), rtol=0, atol=1e-4)
    )


def scale_of(layout: ByAge, cells: pd.DataFrame, measure: str, labels: Iterable[str]) -> float:
    """How many people the figures are given for. `cells` has each band's `width`."""
    table, values = layout.table, cells["value"].dropna()
    if measure == "lx":
        return 1.0
    per: str | None = table.options.per
    if per is None and (values[cells["start"] < 95] > 1).sum() <= max(1, len(values) // 100):
        per = "1"
    elif per is None:
        said = [scale for text in labels for scale, sign in _PER.items() if re.search(sign, text, re.I)]
        per = said[0] if said else _likely_scale(table, cells, measure)
        table.note(f"{measure} is read as given per {int(per):,}.")
    table.report.detect("per", per)
    return float(per)


def _likely_scale(table: Table, cells: pd.DataFrame, measure: str) -> str:
    old = cells[cells["start"].between(60, 84) & np.isfinite(cells["width"])]
    largest = cells["value"].max()
    fitting = []
    for per in _PER:
        if measure == "px":
            fits = 0.9 * int(per) < largest <= int(per)
        else:
            risk = (old["value"] / (old["width"] if measure == "qx" else 1)).mean() / int(per)
            fits = _LEAST_OLD_AGE_RISK < risk < _MOST_OLD_AGE_RISK and largest <= int(per) * (
                1 if measure == "qx" else 6
            )
        fitting += [per] * bool(fits)
    if len(fitting) != 1:
        raise table.question(
            f"{measure} runs up to {shown(largest)}, so it is not per person. How many people is it given for?",
            "per",
            sorted(fitting or _PER),
        )
    return fitting[0]


def doubt_band_risks(table: Table, cells: pd.DataFrame, per: float) -> None:
    """A table for modelling may give each band its yearly risk, which is a fifth of the band's own."""
    old = cells[cells["start"].between(60, 84) & cells["width"].between(2, 20)]
    yearly = (old["value"] / per / old["width"]).groupby([old["sex"], old["first_year"]]).mean()
    if table.options.measure is None and yearly.max() < _LEAST_RISK_SO_FAR:
        raise table.question(
            "its risks are too low to be those of dying within a whole band of ages. Are they such risks "
            "all the same (qx), or yearly rates (mx)?",
            "measure",
            ("qx", "mx"),
        )
