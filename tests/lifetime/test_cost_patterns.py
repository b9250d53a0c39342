"""Lifetime cost against synthetic whole lives, whose costs follow none of the estimator's formulas."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import qast_core
from qast_core.lifetime.costs.settings import CostSettings
from qast_core.lifetime.discount import Valuation
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.paths import SAMPLE_FOLDER
from qast_core.survival.settings import MethodSettings, SurvivalSettings
from tests.builders import UNDISCOUNTED, cohort, exponential_cohort, study, table
from tests.lifetime.test_costs import claims, every_month
from tools.cost_accuracy import PATTERNS, estimated, measured, registry


def cost_warnings(result):
    return [one for one in result.warnings if one.topic == "cost"]


@pytest.mark.parametrize("name", PATTERNS)
def test_each_pattern_of_cost_is_recovered_with_no_warning(name):
    result, truth = estimated(PATTERNS[name], 8000, 101, noisy=False)
    assert result.discounted["lifetime_cost"].value == pytest.approx(truth, rel=0.05)
    assert cost_warnings(result) == []


@pytest.mark.parametrize("name", ["Plain", "A drug, and dear deaths", "Cost rises with age"])
def test_skewed_claims_with_many_empty_months_do_as_well(name):
    result, truth = estimated(PATTERNS[name], 6000, 102, noisy=True)
    assert result.discounted["lifetime_cost"].value == pytest.approx(truth, rel=0.05)
    assert cost_warnings(result) == []


def test_intervals_hold_the_truth_in_small_noisy_cohorts():
    assert measured(PATTERNS["Deaths of the disease are dear"], 300, True, 30)["held"].mean() >= 90


@pytest.mark.parametrize("seed", range(5))
def test_25_patients_give_no_slope_with_age_and_one_cost_of_dying(seed):
    phases = registry(PATTERNS["All four"], 25, seed, noisy=True).fit().costs.phases
    assert phases.continuing.rise == 0
    assert phases.dying.excess[0] == phases.dying.other[0]


def test_what_is_found_is_what_was_simulated():
    phases = registry(PATTERNS["All four"], 8000, 103, noisy=False).fit().costs.phases
    assert phases.continuing.start == 36
    assert phases.continuing.rise == pytest.approx(0.03, abs=0.006)
    assert phases.dying.excess[0] == pytest.approx(70_000, rel=0.15)
    assert phases.dying.other[0] < 20_000


@pytest.mark.parametrize(("yearly", "word"), [(-0.25, "falling"), (0.2, "rising")])
def test_a_cost_that_still_changes_is_warned_of_with_the_other_figure(yearly, word):
    patients = exponential_cohort(600, 0.05, 60)
    costs = every_month(patients, lambda month, _: 1000 * np.exp(yearly * month / 12))
    result = study(patients, table(0.05), costs=costs).fit().result(Valuation())
    (warning,) = cost_warnings(result)
    assert f"still {word}" in warning
    assert f"not {result.discounted['lifetime_cost'].value:,.0f}" in warning


class TestOverruling:
    """Nobody dies in five years at 100 a month. After that the hazard is 0.1, so ten more years are lived."""

    patients = cohort([60] * 40, 0, age=0)

    def total(self, **chosen):
        whole = study(
            self.patients,
            table(0.1),
            costs=every_month(self.patients, lambda *_: 100),
            costing=CostSettings(**chosen),
        )
        population = whole.survival.replace(method=whole.survival.method.replace(name="population"))
        return replace(whole, survival=population).fit().rows(UNDISCOUNTED)["lifetime_cost"][0]

    def test_the_continuing_cost(self):
        assert self.total(continuing_cost=40) == pytest.approx(6000 + 120 * 40, rel=0.002)

    def test_the_cost_of_dying(self):
        assert self.total(dying_cost=5000, last_months=1) == pytest.approx(6000 + 120 * 100 + 5000, rel=0.002)

    def test_the_rise_with_age(self):
        later = 1200 / (0.1 - np.log(1.02))
        assert self.total(continuing_cost=100, age_rise=0.02) == pytest.approx(6000 + later, rel=0.01)

    def test_the_end_of_first_treatment(self):
        costs = every_month(self.patients, lambda month, _: 400 if month <= 24 else 100)
        found, told = (
            study(self.patients, costs=costs, costing=CostSettings(first_months=first, last_months=1))
            .fit()
            .costs
            for first in (None, 12)
        )
        assert found.care[0] == pytest.approx(100)
        # Months 13 to 60: twelve at 400 and 36 at 100.
        assert told.care[0] == pytest.approx(175)
        assert "month 12 (as typed)" in told.description


def test_the_whole_sample_registry_costs_the_mean_of_its_diseases():
    files = {"life_table": "us", "costs": SAMPLE_FOLDER / "synthetic_registry_costs.csv", "bootstrap": 0}
    patients = SAMPLE_FOLDER / "synthetic_registry.csv"
    (whole,) = qast_core.estimate(patients, **files).results
    diseases = [one for one in qast_core.estimate(patients, by="disease", **files).results if one.group]
    costs = [one.discounted["lifetime_cost"].value for one in diseases]
    mean = np.average(costs, weights=[one.n for one in diseases])
    assert whole.discounted["lifetime_cost"].value == pytest.approx(mean, rel=0.05)


def test_a_cost_that_rises_with_age_is_carried_on_from_the_age_at_the_join():
    # Everyone lives through ten years of follow-up, at 100 a month at age 50 and 4% more for each year.
    ages = np.linspace(40, 70, 200)
    rows = [
        (k, month, 100 * np.exp(0.04 * (age + (month - 0.5) / 12 - 50)))
        for k, age in enumerate(ages)
        for month in range(1, 121)
    ]
    fit = study(cohort([120] * 200, 0, age=ages), table(0.05), costs=claims(*rows)).fit()
    assert fit.costs.care[0] == pytest.approx(100 * np.exp(0.04 * (ages + 10 - 50)).mean(), rel=0.015)


def test_the_replicates_of_both_slopes_vary_as_those_of_new_cohorts_do():
    pattern = replace(PATTERNS["Deaths of the disease are dear"], age_rise=0.02)
    bootstrap = BootstrapSettings(replicates=100)
    fits = [
        replace(registry(pattern, 1200, seed, noisy=True), bootstrap=bootstrap).fit() for seed in range(20)
    ]
    rises = np.array(
        [fit.costs.phases.continuing.replicates(fit.survival.followup.resampling)[1] for fit in fits]
    )
    assert rises[0, 0] == fits[0].costs.phases.continuing.rise
    for rows in (rises, np.array([fit.costs.phases.dying.other for fit in fits])):
        assert rows.std(axis=1).mean() == pytest.approx(rows[:, 0].std(), rel=0.6)


def test_the_other_figure_of_a_falling_cost_is_that_of_five_more_years_of_it():
    patients = cohort([60] * 40, 0, age=0)
    whole = study(
        patients, table(0.1), costs=every_month(patients, lambda month, _: 1000 * np.exp(-0.2 * month / 12))
    )
    fit = replace(whole, survival=SurvivalSettings(method=MethodSettings(name="population"))).fit()
    # Of ten years at a hazard of 0.1: five with a fall of 0.2 a year, and the rest at that level.
    years = (1 - np.exp(-1.5)) / 0.3 + np.exp(-1.5) / 0.1
    result = fit.result(UNDISCOUNTED)
    other = result.discounted["lifetime_cost"].value - 12 * fit.costs.care[0] * (10 - years)
    (found,) = re.findall(r"about ([\d,]+), not", " ".join(result.warnings))
    assert float(found.replace(",", "")) == pytest.approx(other, rel=0.01)


def flat_lives(cost, followed=(60, 60), n=600):
    """Deaths at the population's own 0.1 a year. `cost` takes the month from 1 and the months left. Also the truth."""
    life = -120 * np.log((np.arange(n) + 0.5) / n)
    close = np.random.default_rng(0).uniform(*followed, n).round()
    patients = cohort(np.minimum(life, close), life <= close, age=0)
    rows = np.array(
        [
            (k, month, cost(month, np.ceil(life[k]) - month))
            for k in range(n)
            for month in range(1, int(np.ceil(life[k])) + 1)
        ]
    )
    seen = rows[(rows[:, 1] <= close[rows[:, 0].astype(int)]) & (rows[:, 2] > 0)]
    whole = study(
        patients,
        table(0.1),
        costs=claims(*seen),
        survival=SurvivalSettings(method=MethodSettings(name="population")),
    )
    return whole, rows[:, 2].sum() / n


@pytest.mark.parametrize(
    ("period", "phase"), [(3, 0), (3, 1), (3, 2), (6, 5), (12, 1), (12, 11), (5, 0), (18, 3), (24, 23)]
)
def test_refills_and_yearly_scans_are_no_change_of_level(period, phase):
    whole, truth = flat_lives(
        lambda month, _: 20 + 900 * (month % period == phase), (max(60, 5 * period),) * 2
    )
    result = whole.fit().result(UNDISCOUNTED)
    assert result.discounted["lifetime_cost"].value == pytest.approx(truth, rel=0.05)
    assert cost_warnings(result) == []


def test_a_drug_that_ends_in_the_last_months_seen_is_not_carried_on_and_is_warned_of():
    whole, truth = flat_lives(lambda month, left: 100 + 1500 * (month <= 56) + 1000 * (left < 12))
    result = whole.fit().result(UNDISCOUNTED)
    assert result.discounted["lifetime_cost"].value == pytest.approx(truth, rel=0.05)
    assert "falls after month 56" in cost_warnings(result)[0]


def test_claims_that_are_not_yet_in_are_no_fall():
    whole, truth = flat_lives(lambda month, left: 500 + 1000 * (left < 12), (48, 60))
    records, patients = whole.costs, whole.cohort
    kept = patients.event[records.patient] | (records.month < patients.time_months[records.patient] - 1)
    fit = replace(whole, costs=records.take(kept)).fit()
    assert fit.costs.phases.late_drop is None
    assert fit.rows(UNDISCOUNTED)["lifetime_cost"][0] == pytest.approx(truth, rel=0.05)


def test_follow_up_in_completed_years_keeps_the_cost_of_a_month():
    whole, _ = flat_lives(lambda *_: 300, (60, 120), 2000)
    patients, records = whole.cohort, whole.costs
    years = pd.DataFrame(
        {
            "id": range(2000),
            "age": 20,
            "sex": "f",
            "year": 2000,
            "time_years": patients.time_months // 12,
            "event": patients.event * 1,
        }
    )
    costs = pd.DataFrame({"id": records.patient, "month": records.month, "cost": records.amount})
    (result,) = qast_core.estimate(years, "us", costs=costs, bootstrap=0).results
    assert result.undiscounted["cost_per_life_year"].value == pytest.approx(3600, rel=0.02)


def test_a_rise_with_age_counts_in_a_narrow_band_of_ages():
    ages = np.linspace(58, 62, 200)
    rows = [
        (k, month, 100 * np.exp(0.04 * (age + month / 12 - 60)))
        for k, age in enumerate(ages)
        for month in range(1, 121)
    ]
    assert study(
        cohort([120] * 200, 0, age=ages), costs=claims(*rows)
    ).fit().costs.phases.continuing.rise == pytest.approx(0.04, rel=0.05)
