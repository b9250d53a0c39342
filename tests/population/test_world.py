import pandas as pd
import pytest

from qast_core.population import builtin, world
from qast_core.population.coverage import coverage_notices
from qast_core.population.summary import expectancies
from qast_core.records.errors import InputError
from qast_core.records.notices import warnings_in
from tests.builders import cohort
from tools.validation.life_tables import united_nations_gaps


def test_life_expectancy_at_birth_is_the_uns_own(validation):
    gaps = united_nations_gaps(validation, "un_e0_decadal.csv")
    assert len(gaps) == 187 * 15 * 2
    assert (gaps <= 0.1).mean() >= 0.99
    assert gaps.max() <= 0.5


def test_the_pandemic_does_not_spread_to_the_years_before_it(validation):
    published = pd.read_csv(validation / "life_tables" / "un_e0_2010_2023.csv").set_index(["iso3", "year"])
    found = expectancies(builtin.load_life_table("mexico"))["male"][2019]
    assert found == pytest.approx(published["e0M"]["MEX", 2019], abs=1.5)


@pytest.mark.parametrize(
    ("title", "names"),
    [
        ("Kenya (UN)", ["kenya", "KEN", "ke", "un-kenya"]),
        ("Vietnam (UN)", ["Viet Nam", "VNM"]),
        ("Côte d'Ivoire (UN)", ["Ivory Coast", "cote divoire"]),
        ("Namibia (UN)", ["NA"]),
        ("Denmark (UN)", ["un-denmark", "DNK"]),
        ("Denmark", ["denmark", "Denmark"]),
    ],
)
def test_a_country_goes_by_name_alias_or_code(title, names):
    assert {builtin.load_life_table(name).name for name in names} == {title}


def test_every_listed_name_stands_for_itself():
    names = builtin.life_table_names()
    assert len(set(names)) == len(world.countries()) + 5 == len(builtin.life_table_menu())
    assert tuple(map(builtin.life_table_name, names)) == names


def test_a_slip_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean kenya"):
        builtin.load_life_table("kenyya")


@pytest.mark.parametrize(
    ("table", "norms"), [("germany", "germany"), ("GBR", "uk"), ("kenya", "international")]
)
def test_a_country_brings_its_own_norms_if_it_has_any(table, norms):
    assert builtin.default_norms(builtin.load_life_table(table)).name == builtin.load_norms(norms).name


@pytest.mark.parametrize(
    ("table", "year", "offered"), [("denmark", 2018, True), ("denmark", 2010, False), ("DNK", 2018, False)]
)
def test_a_national_table_that_ends_too_early_offers_the_uns(table, year, offered):
    warnings = warnings_in(coverage_notices(cohort([12], year=year), builtin.load_life_table(table)))
    assert ["un-denmark" in warning for warning in warnings] == [True] * offered


def test_patients_who_were_followed_in_the_pandemic_are_counted():
    notices = coverage_notices(cohort([12, 60, 12], year=[2017, 2017, 2023]), builtin.load_life_table("peru"))
    assert any("1 of 3 patients are followed in 2020 to 2022" in notice for notice in notices)


def test_haitis_earthquake_of_2010_is_warned_of_in_the_years_around_it():
    found = [
        warnings_in(coverage_notices(cohort([12], year=year), builtin.load_life_table("haiti")))
        for year in (2014, 1995)
    ]
    assert [["in 2010" in warning for warning in some] for some in found] == [[True], []]
