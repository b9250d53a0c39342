from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from qast_core.population import builtin
from qast_core.population.life_table import life_expectancy
from qast_core.records.errors import InputError
from qast_core.records.scale import Scale
from qast_core.records.units import BOTH, FEMALE, MALE, SEX_NAMES


def years_left(name, year, age=0):
    """For women, then men."""
    table = builtin.load_life_table(name)
    return life_expectancy(table.hazard[[FEMALE, MALE], year - table.first_year, age:]).tolist()


@pytest.mark.parametrize(
    ("name", "year", "published"),
    [
        ("us", 1900, [48.96, 46.41]),
        ("us", 1950, [71.13, 65.63]),
        ("us", 2017, [80.96, 75.97]),
        ("us", 2095, [87.23, 83.68]),
        ("taiwan", 1992, [77.19, 71.78]),
        ("taiwan", 2010, [82.55, 76.13]),
        ("taiwan", 2025, [84.75, 77.93]),
    ],
)
def test_life_expectancy_at_birth_is_the_publishers(name, year, published):
    assert years_left(name, year) == pytest.approx(published, abs=0.03)


def test_taiwans_open_age_group_has_its_published_life_expectancy():
    assert years_left("taiwan", 2010, age=85) == pytest.approx([7.27, 6.67], abs=0.001)


@pytest.mark.parametrize("name", ["denmark", "slovenia"])
@pytest.mark.parametrize("year", [1985, 2000, 2010])
def test_life_expectancy_agrees_with_another_copy(validation, name, year):
    other = pd.read_csv(validation / "life_tables" / f"{name}.csv").query(f"year == {year}")
    expected = [np.cumprod(1 - other.loc[other["sex"] == sex, "qx"]).sum() + 0.5 for sex in SEX_NAMES[:2]]
    assert years_left(name, year) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("name", builtin.national_table_names())
def test_every_table_is_whole_and_credited(name):
    table = builtin.load_life_table(name)
    assert table.country == name
    assert np.isfinite(table.hazard).all()
    assert f"{table.first_year}-{table.last_year}" in table.source
    women, men = years_left(name, 2010)
    assert 75 < men < women < 85


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'mars'.*us, taiwan"):
        builtin.load_life_table("mars")
    with pytest.raises(InputError, match=r"'mars'.*full-health"):
        builtin.load_norms("mars")


def test_names_are_read_in_any_case():
    assert builtin.load_life_table("Taiwan") is builtin.load_life_table("taiwan")


def test_norms_hold_their_oldest_band_and_rise_to_1_in_childhood():
    assert builtin.load_norms("uk").utility[BOTH, [0, 18, 75, 119]].tolist() == [1, 0.94, 0.726, 0.726]


def test_every_set_of_norms_loads_under_its_own_title():
    names = builtin.norms_names()
    assert len({builtin.load_norms(name).name for name in names}) == len(names)
    assert (builtin.load_norms("full-health").utility == 1).all()


def test_weaker_norms_carry_a_notice():
    assert builtin.load_norms("us").notices == ()
    assert ["unchecked" in notice for notice in builtin.load_norms("denmark").notices] == [True]
    assert "visual analogue" in builtin.load_norms("finland").notices[0]


def test_default_norms_follow_the_tables_country():
    us = builtin.load_life_table("us")
    assert builtin.default_norms(us) is builtin.load_norms("us")


@pytest.mark.parametrize("country", ["taiwan", "slovenia", "finland", None])
def test_with_no_time_trade_off_norms_the_default_is_international(country):
    norms = builtin.default_norms(replace(builtin.load_life_table("us"), country=country))
    assert norms.name == builtin.load_norms("international").name
    assert any("--reference-utility 1" in notice for notice in norms.notices)


def test_default_norms_follow_the_patients_value_set():
    us = builtin.load_life_table("us")
    assert builtin.default_norms(us, Scale.of("EQ-5D-3L", "uk")).name == builtin.load_norms("uk").name
