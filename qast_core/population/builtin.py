"""The life tables and utility norms that come with QAST. docs/data.md gives their sources and terms."""

import csv
import difflib
import gzip
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from qast_core.population import world
from qast_core.population.life_table import build_life_table
from qast_core.population.norms import build_norms, constant_norms
from qast_core.population.world import DATA_FOLDER
from qast_core.records.errors import InputError
from qast_core.records.notices import LIKELY, Notices, note, warning
from qast_core.records.population import LifeTable, UtilityNorms
from qast_core.records.scale import Scale

FULL_HEALTH, INTERNATIONAL = "full-health", "international"
_TIME_TRADE_OFF = "national TTO"


@dataclass(frozen=True)
class Description:
    """What a list or a menu shows for a built-in name."""

    title: str
    source: str
    notices: Notices = ()


_LIFE_TABLES = {
    "us": Description(
        "United States",
        "Social Security Administration, period life tables of the 2020 Trustees Report, 1900-2095 "
        "(projected from 2018). Public domain.",
    ),
    "taiwan": Description(
        "Taiwan", "Ministry of the Interior, Taiwan, 1992-2025. Open Government Data License."
    ),
    "denmark": Description("Denmark", "Statistics Denmark, 1974-2012, from the R package Epi. GPL-2."),
    "finland": Description("Finland", "Statistics Finland, 1951-2013, from the R package popEpi. GPL-3."),
    "slovenia": Description(
        "Slovenia", "Slovene census rates, 1930-2020, as published in the R package relsurv. GPL-2."
    ),
}

_FRYBACK, _JANSSEN = "Fryback 2007", "Janssen & Szende 2014"
_NORMS_SOURCES = {
    _FRYBACK: "Fryback et al. 2007, Medical Care 45:1162, Table 3.",
    _JANSSEN: "Janssen and Szende 2014, doi:10.1007/978-94-007-7596-1_3.",
}


def national_table_names() -> tuple[str, ...]:
    return tuple(_LIFE_TABLES)


def life_table_names() -> tuple[str, ...]:
    """The national tables, then the UN's."""
    return (*_LIFE_TABLES, *map(_un_name, world.countries()))


def life_table_name(given: str) -> str | None:
    """The listed name that this name, alias or ISO code stands for. Only their own five names give national tables."""
    if (key := given.strip().lower()) in _LIFE_TABLES:
        return key
    country = world.find_country(given)
    return None if country is None else _un_name(country)


def describe_life_table(name: str) -> Description:
    """The title and source, without loading the table."""
    return _LIFE_TABLES.get(name.strip().lower()) or Description(f"{_country(name).title} (UN)", world.SOURCE)


def load_life_table(name: str) -> LifeTable:
    key = name.strip().lower()
    return _life_table(key) if key in _LIFE_TABLES else world.un_life_table(_country(name))


@cache
def life_table_menu() -> dict[str, str]:
    """Each name's line in a searchable list, with the codes and aliases that it may be sought by."""
    lines = {}
    for name in life_table_names():
        country = _country(name)
        kind = "national table" if name in _LIFE_TABLES else "UN"
        lines[name] = f"{country.title}, {kind} ({', '.join([country.codes[0], *country.aliases])})"
    return dict(sorted(lines.items(), key=lambda line: world.bare_name(line[1].split(",")[0])))


def later_table(table: LifeTable) -> str | None:
    """The name of the UN's table, for a national one that it outlasts."""
    is_national = table.country in _LIFE_TABLES and table.source != world.SOURCE
    return f"{world.PREFIX}{table.country}" if is_national else None


def _un_name(country: world.Country) -> str:
    return world.PREFIX * (country.key in _LIFE_TABLES) + country.key


def _country(name: str) -> world.Country:
    if (country := world.find_country(name)) is None:
        near = difflib.get_close_matches(name.strip().lower(), life_table_names(), 3, 0.7)
        raise InputError(
            f"There is no built-in life table called '{name}'. "
            + f"Did you mean {' or '.join(near)}? " * bool(near)
            + f"Give a country's name or ISO code, or a national table: {', '.join(_LIFE_TABLES)}."
        )
    return country


def norms_names() -> tuple[str, ...]:
    return (INTERNATIONAL, FULL_HEALTH, *_norms_rows())


def describe_norms(name: str) -> Description:
    """The title, source and caveats, without building the norms."""
    name = _known(name, norms_names(), "set of utility norms")
    if name == FULL_HEALTH:
        return Description("Full health", "A utility of 1 at every age.")
    if name == INTERNATIONAL:
        title = f"International mean of {len(_time_trade_off_names())} countries, EQ-5D-3L, time trade-off"
        return Description(title, f"The mean of the national sets in {_NORMS_SOURCES[_JANSSEN]}")
    row = _norms_rows()[name][0]
    title = ", ".join(filter(None, (row["country"], row["instrument"], row["value_set"])))
    notices = []
    if "VAS" in row["value_set"]:
        text = (
            f"The norms '{title}' are valued on a visual analogue scale (VAS), which runs below time trade-off "
            "utilities. The loss of QALE is then too low: choose norms on the patients' own scale."
        )
        notices.append(warning("quality", text, LIKELY))
    if row["instrument"] == "HALex":
        text = f"The norms '{title}' come from a health index that nobody's preferences have valued."
        notices.append(note("quality", text))
    if row["source"] != _FRYBACK:
        notices.append(
            note("quality", f"The norms '{title}' come from a secondary copy, unchecked against the book.")
        )
    return Description(title, _NORMS_SOURCES[row["source"]], tuple(notices))


def load_norms(name: str) -> UtilityNorms:
    return _norms(_known(name, norms_names(), "set of utility norms"))


def default_norms(life_table: LifeTable, scale: Scale | None = None) -> UtilityNorms:
    """Norms on the patients' scale; or else the country's own by time trade-off; or else the international mean."""
    own = life_table.country if life_table.country in (*_time_trade_off_names(), "us") else INTERNATIONAL
    name = own or INTERNATIONAL
    if scale is not None and scale.differs_from(_scale(name)):
        others = (other for other in _norms_rows() if "vas" not in _scale(other).value_set)
        # Of sets on one scale, that which has the value set's own name is the better known.
        ranked = sorted(others, key=lambda other: other != scale.value_set)
        name = next((other for other in ranked if not scale.differs_from(_scale(other))), name)
    norms = load_norms(name)
    if name == own != INTERNATIONAL:
        return norms
    why = (
        f"{life_table.name} has no time trade-off norms"
        if name == INTERNATIONAL
        else "They are on the patients' scale"
    )
    text = (
        f"The general population's utility is taken from the norms '{norms.name}'. {why}. For full health instead, "
        "choose that (--reference-utility 1)."
    )
    return replace(norms, notices=(note("quality", text), *norms.notices))


def value_set_names() -> tuple[str, ...]:
    """The EQ-5D value sets that some built-in norms are on."""
    return tuple(name.removesuffix("-tto") for name in _time_trade_off_names())


def _time_trade_off_names() -> list[str]:
    return [name for name, rows in _norms_rows().items() if rows[0]["value_set"] == _TIME_TRADE_OFF]


def _scale(name: str) -> Scale:
    if name == INTERNATIONAL:
        return Scale.of("EQ-5D-3L", INTERNATIONAL)
    row = _norms_rows()[name][0]
    weights = name.removesuffix("-tto") if "VAS" not in row["value_set"] else f"{name} vas"
    return Scale.of(row["instrument"], weights if row["value_set"] else "")


def _known(name: str, names: Collection[str], kind: str) -> str:
    key = name.strip().lower()
    if key not in names:
        raise InputError(f"There is no built-in {kind} called '{name}'. Choose from: {', '.join(names)}.")
    return key


@cache
def _life_table(name: str) -> LifeTable:
    """A file's rows are sex, year, life expectancy at the last age (or nan), then qx from age 0."""
    with gzip.open(DATA_FOLDER / f"{name}.csv.gz", "rt", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    numbers = np.array([row[1:] for row in rows], dtype=float)
    qx = numbers[:, 2:]
    n_ages = qx.shape[1]
    ex = np.full_like(qx, np.nan)
    ex[:, -1] = numbers[:, 1]
    frame = pd.DataFrame(
        {
            "sex": pd.Categorical([row[0] for row in rows]).repeat(n_ages),
            "year": numbers[:, 0].astype(int).repeat(n_ages),
            "age": np.tile(np.arange(n_ages), len(rows)),
            "qx": qx.ravel(),
            "ex": ex.ravel(),
        }
    )
    about = _LIFE_TABLES[name]
    table = build_life_table(frame, about.title, about.source, country=name)
    # Every caller shares this one copy.
    table.hazard.setflags(write=False)
    return table


@cache
def _norms(name: str) -> UtilityNorms:
    if name == FULL_HEALTH:
        return constant_norms(1.0)
    about = describe_norms(name)
    if name == INTERNATIONAL:
        each = [_norms(country) for country in _time_trade_off_names()]
        utility, first_age = (
            np.mean([one.utility for one in each], axis=0),
            max(one.first_age for one in each),
        )
        norms = UtilityNorms(about.title, utility, first_age, about.source)
    else:
        frame = pd.DataFrame(_norms_rows()[name]).astype({"age_start": int, "utility": float})
        norms = build_norms(frame, about.title, about.source)
    norms.utility.setflags(write=False)
    return replace(norms, notices=norms.notices + about.notices, scale=_scale(name))


@cache
def _norms_rows() -> dict[str, list[dict[str, str]]]:
    by_name: dict[str, list[dict[str, str]]] = {}
    with (DATA_FOLDER / "norms.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            by_name.setdefault(row["name"], []).append(row)
    return by_name
