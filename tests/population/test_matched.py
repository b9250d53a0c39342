import numpy as np
import pandas as pd
import pytest

from qast_core.population import matched
from qast_core.population.coverage import coverage_notices
from qast_core.population.life_table import build_life_table, life_expectancy
from qast_core.population.norms import build_norms
from qast_core.population.simulated import simulate_lifetimes
from qast_core.records.errors import InputError
from tests import builders
from tools.validation import cohorts


def by_year_and_age():
    """Hazard 0.01 x (age - 59) in 2000, doubled in 2001 and trebled from 2002."""
    return builders.table(np.outer([1, 2, 3], np.maximum(np.arange(120) - 59, 1) / 100))


def test_age_and_calendar_year_both_advance():
    person = builders.cohort([1], age=60.75, year=2000.5)
    survival = matched.match_population(person, by_year_and_age()).survival[0]
    # A quarter at 60 in 2000, a quarter at 61 in 2000, half a year at 61 in 2001.
    assert survival[12] == pytest.approx(np.exp(-(0.01 / 4 + 0.02 / 4 + 0.04 / 2)))
    assert survival[4] == pytest.approx(np.exp(-(0.01 / 4 + 0.02 / 12)))


def test_the_period_option_holds_the_year_of_onset():
    person = builders.cohort([1], age=60.75, year=2000.5)
    survival = matched.match_population(person, by_year_and_age(), calendar_advances=False).survival[0]
    assert survival[12] == pytest.approx(np.exp(-(0.01 / 4 + 0.02 * 3 / 4)))


@pytest.mark.parametrize(("year", "hazard"), [(1950.0, 0.01), (2050.0, 0.03)])
def test_the_nearest_year_is_held_with_a_notice(year, hazard):
    person = builders.cohort([1], year=year)
    assert matched.match_population(person, by_year_and_age()).survival[0, 12] == pytest.approx(
        np.exp(-hazard)
    )
    assert "1 of 1 patients" in coverage_notices(person, by_year_and_age())[0]


def test_the_reference_is_the_mean_of_the_curves_and_ends_at_120():
    table = builders.table(np.array([0.02, 0.1, 0.05]).reshape(3, 1, 1))
    followup = builders.followup(builders.cohort([6, 6], age=[60, 100], sex=[0, 1]), table)
    expected = ((1 - np.exp(-0.02 * 60)) / 0.02 + (1 - np.exp(-0.1 * 20)) / 0.1) / 2
    # The curves drop to zero within their last month, which the trapezoid counts by half.
    assert followup.reference_years_alive.sum() == pytest.approx(expected, abs=0.01)
    assert followup.reference[0, -1] == 0


def varied_cohort(n):
    rng = np.random.default_rng(0)
    return builders.cohort(
        np.full(n, 12), 0, rng.uniform(0, 95, n), rng.integers(2, size=n), rng.uniform(1999, 2003, n)
    )


def test_simulated_referents_agree_with_the_exact_reference():
    patients = varied_cohort(300)
    lived = simulate_lifetimes(by_year_and_age(), patients, np.random.default_rng(1))
    exact = builders.followup(patients, by_year_and_age()).reference_years_alive.sum()
    assert exact == pytest.approx(lived.mean(), abs=3 * lived.std() / len(lived) ** 0.5)


def test_pooling_a_large_cohort_into_cells_changes_the_reference_by_under_a_day(monkeypatch):
    patients = varied_cohort(5000)
    exact = builders.followup(patients).reference_years_alive.sum()
    monkeypatch.setattr(matched, "MAX_PROFILES", 100)
    pooled = builders.followup(patients)
    assert len(pooled.matched.age) < 800
    assert pooled.reference_years_alive.sum() == pytest.approx(exact, abs=1 / 365)


def test_a_replicate_is_the_reference_of_the_resampled_patients():
    patients = varied_cohort(60)
    followup = builders.followup(patients, replicates=2)
    drawn = np.repeat(np.arange(60), followup.resampling.weights[1, followup.resampling.block].astype(int))
    direct = builders.followup(patients.take(drawn)).reference_years_alive.sum()
    assert followup.reference_years_alive[1].sum() == pytest.approx(direct, rel=1e-4)


def test_colrec_matches_r(validation):
    followup = builders.followup(
        cohorts.cohort(validation, "colrec"), cohorts.life_table(validation, "slovenia")
    )
    assert followup.reference[0, [12, 60, 120]] == pytest.approx([0.9569, 0.7944, 0.6088], abs=0.001)
    assert followup.reference_years_alive.sum() == pytest.approx(16.215, rel=0.005)


KANNISTO = 1 / (1 + np.exp(11 - 0.11 * np.arange(120)))


def closed_at_85(sex="female", year=2000, ex=np.nan):
    qx = np.append(-np.expm1(-KANNISTO[:85]), 1.0)
    return pd.DataFrame({"year": year, "sex": sex, "age": range(86), "qx": qx, "ex": ex})


def test_an_open_age_group_is_extended_along_its_own_law():
    table = build_life_table(closed_at_85(), "t")
    assert table.hazard[0, 0] == pytest.approx(KANNISTO)
    assert builders.followup(builders.cohort([6], age=97), table).reference_years_alive.sum() > 1


def test_the_extension_gives_the_published_life_expectancy():
    assert life_expectancy(build_life_table(closed_at_85(ex=6.5), "t").hazard[0, 0, 85:]) == pytest.approx(
        6.5, abs=1e-4
    )


def test_years_between_published_ones_are_interpolated_with_a_notice():
    later = closed_at_85(year=2002)
    later.loc[0, "qx"] = 1 - np.exp(-3 * KANNISTO[0])
    table = build_life_table(pd.concat([closed_at_85(), later]), "t")
    assert table.hazard[0, 1, 0] == pytest.approx(2 * KANNISTO[0])
    assert "interpolated" in table.notices[0]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (closed_at_85().drop(index=40), "age 40 is missing"),
        (pd.concat([closed_at_85(), closed_at_85().iloc[[7]]]), "age 7 stands twice"),
        (closed_at_85().iloc[:50], "ends at age 50"),
        (closed_at_85().assign(qx=lambda frame: 1000 * frame["qx"]), "probability"),
    ],
)
def test_a_faulty_table_is_refused_by_name(frame, message):
    with pytest.raises(InputError, match=message):
        build_life_table(frame, "t")


def test_a_sex_that_the_table_lacks_is_refused():
    with pytest.raises(InputError, match="no rates for sex 'male'"):
        builders.followup(builders.cohort([6], sex=1), build_life_table(closed_at_85(), "t"))


def test_norms_hold_their_oldest_band_and_rise_to_1_in_childhood():
    norms = build_norms(pd.DataFrame({"sex": "both", "age_start": [18, 65], "utility": [0.9, 0.8]}), "n")
    assert norms.utility[1, [0, 18, 64, 65, 119]] == pytest.approx([1, 0.9, 0.9, 0.8, 0.8])
    assert (np.diff(norms.utility[1, :19]) <= 0).all()
