"""Real life tables, against their publishers' own figures."""

import numpy as np
import pandas as pd
import pytest

from qast_core.inputs.population.life_table.reader import read_life_table
from qast_core.population.life_table import life_expectancy
from qast_core.population.summary import expectancies
from qast_core.records.paths import SAMPLE_FOLDER
from tools.validation import life_tables


def test_the_template_is_the_us_table_of_2017():
    table = read_life_table([(SAMPLE_FOLDER / "templates" / "life_table.csv", None)]).record
    assert expectancies(table).loc[2017, "male"] == pytest.approx(75.97, abs=0.05)


def test_publishers_own_files_give_their_life_expectancies(validation):
    checks = life_tables.rows(validation)
    assert len(checks) == 6
    for check in checks:
        assert check.ours == pytest.approx(check.theirs, abs=0.3 if "Japan" in check.what else 0.1), (
            check.what
        )


def test_stata_survival_probabilities(validation):
    path = validation / "as_saved" / "stata_popmort.dta"
    table, theirs = read_life_table([(path, None)]).record, pd.read_stata(path).astype(float)
    sex, year, age = (theirs[name].astype(int) for name in ("sex", "_year", "_age"))
    np.testing.assert_allclose(np.exp(-table.hazard[2 - sex, year - 1951, age]), theirs["prob"], rtol=1e-6)


@pytest.mark.parametrize(
    "name", ["biostat3", "denmark", "england_2017_19", "minnesota", "slovenia", "us", "us_nchs_2000"]
)
def test_plain_tables_keep_every_risk(validation, name):
    path = validation / "life_tables" / f"{name}.csv"
    table, theirs = read_life_table([(path, None)]).record, pd.read_csv(path).query("age < 95")
    sex = theirs["sex"].map({"female": 0, "male": 1, "both": 2})
    np.testing.assert_allclose(
        1 - np.exp(-table.hazard[sex, theirs["year"] - table.first_year, theirs["age"]]),
        theirs["qx"],
        atol=1e-12,
    )


def test_the_un_abridged_table_keeps_every_death_rate(validation):
    path = validation / "life_tables" / "taiwan_un_abridged.csv"
    table = read_life_table([(path, None)]).record
    for row in pd.read_csv(path).fillna({"age_width": 20}).itertuples():
        sex, ages = (
            ["female", "male", "both"].index(row.sex),
            slice(row.age_start, row.age_start + int(row.age_width)),
        )
        hazard = table.hazard[sex, row.year_start + 2 - table.first_year, ages]
        assert (1 - np.exp(-hazard.sum())) / life_expectancy(hazard) == pytest.approx(row.mx, rel=0.01)


def test_a_workbook_of_periods_says_which_column_is_for_which_sex(validation):
    report = read_life_table([(validation / "as_saved" / "ons_nltuk198020213.xlsx", None)]).report
    assert report.facts["Columns read"] == "'qx' for male, 'qx (2)' for female"
    assert report.facts["Years"] == "1981 to 2022"
    assert "year" not in report.detected
