"""The United Nations' life tables, found by a country's name, alias or ISO code."""

import csv
import gzip
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from qast_core.population.abridged import single_year_hazards
from qast_core.population.life_table import build_life_table, life_expectancy
from qast_core.records.arrays import FloatArray
from qast_core.records.notices import note
from qast_core.records.population import LifeTable
from qast_core.records.units import BOTH

DATA_FOLDER = Path(__file__).parent / "data"
PREFIX = "un-"
SOURCE = "United Nations, World Population Prospects 2024, 1950-2100 (projected from 2024). CC BY 3.0 IGO."
# 2020 is left out, since drawing lines through it would spread the pandemic over twenty years.
PANDEMIC_YEARS = (2020, 2021, 2022)
_CRISIS_YEARS_LOST = 4
_WIDTHS = np.array([1, 4, *[5] * 19])


@dataclass(frozen=True)
class Country:
    """`key` is its name among the built-in tables and norms. `codes` are ISO 3166's, of three letters and two."""

    key: str
    title: str
    codes: tuple[str, ...]
    aliases: tuple[str, ...]


@cache
def countries() -> tuple[Country, ...]:
    with (DATA_FOLDER / "un_countries.csv").open(encoding="utf-8", newline="") as file:
        return tuple(
            Country(
                row["key"],
                row["title"],
                (row["iso3"], row["iso2"]),
                tuple(filter(None, row["aliases"].split("|"))),
            )
            for row in csv.DictReader(file)
        )


def find_country(name: str) -> Country | None:
    return _by_spelling().get(bare_name(re.sub(r"(?i)^un[-_ ]", "", name.strip())))


def bare_name(name: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", name).casefold())


@cache
def _by_spelling() -> dict[str, Country]:
    """A country's own name or code outranks another's alias."""
    aliases = {bare_name(alias): country for country in countries() for alias in country.aliases}
    return aliases | {
        bare_name(name): one for one in countries() for name in (one.key, one.title, *one.codes)
    }


def rates_of(country: Country) -> pd.DataFrame:
    """Deaths over person-years, by `sex` and `year`, at ages 0, 1, 5, 10 and so on to 100 and over."""
    with gzip.open(DATA_FOLDER / "un_rates.csv.gz", "rt", encoding="utf-8") as file:
        rows = [line.split(",") for line in file if line.startswith(country.codes[0])]
    index = pd.MultiIndex.from_tuples([(row[1], int(row[2])) for row in rows], names=["sex", "year"])
    return pd.DataFrame(np.array([row[3:] for row in rows], float), index)


@cache
def un_life_table(country: Country) -> LifeTable:
    rates = rates_of(country)
    frame = pd.concat(
        pd.DataFrame({"sex": sex, "year": year, "age": range(101), "qx": _risks(own), "ex": 1 / own[-1]})
        for (sex, year), own in zip(rates.index, rates.to_numpy(), strict=True)
    )
    table = build_life_table(frame, f"{country.title} (UN)", SOURCE, country.key)
    table.hazard.setflags(write=False)
    text = (
        f"The life table {table.name} is drawn between every tenth year, so its life expectancy is about 0.7 years off "
        "on average in the years between. A national table is better, if you have one."
    )
    years = rates.index.unique("year").to_numpy()
    lived = life_expectancy(table.hazard[BOTH, years - table.first_year])
    crises = years[1:-1][lived[1:-1] < np.minimum(lived[:-2], lived[2:]) - _CRISIS_YEARS_LOST]
    return replace(
        table,
        crisis_years=tuple(crises.tolist()),
        notices=(note("data", text),),
        years_passed_over=PANDEMIC_YEARS,
    )


def _risks(rates: FloatArray) -> FloatArray:
    """The risk at each age to 100. Infants who die do so early in the year, and children early in their band."""
    hazard = single_year_hazards(_WIDTHS, rates[:-1], central=True)
    # The years lived by those who die, as Coale and Demeny give them, for the two sexes together.
    infant = min(rates[0], 0.107)
    for ages, rate, lived in (
        (slice(1), rates[0], 0.049 + 2.742 * infant),
        (slice(1, 5), rates[1], 1.587 - 2.167 * infant),
    ):
        width = len(hazard[ages])
        hazard[ages] *= -np.log1p(-width * rate / (1 + (width - lived) * rate)) / hazard[ages].sum()
    return np.append(-np.expm1(-hazard), 1.0)
