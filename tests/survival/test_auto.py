import re

import numpy as np
import pandas as pd
import pytest

import qast_core
from qast_core.charts.survival import survival_chart
from qast_core.lifetime.evidence import verdict
from qast_core.records.notices import warnings_in
from qast_core.survival.settings import MethodSettings, SurvivalSettings
from qast_core.survival.verdict import UNCERTAIN, WELL_SUPPORTED
from tests import builders
from tests.survival.test_methods import fitted
from tools import accuracy
from tools.simulation import HARD_KINDS, KINDS
from tools.validation import cohorts

TABLE = builders.gompertz_table()


def lives(n, ages, hazard, followed_years):
    """With no sampling error: each age's patients die at even quantiles. Also gives the true life expectancy."""
    years = (np.arange(1200) + 0.5) / 12
    times, truth = [], []
    for age in ages:
        population = TABLE.hazard[0, 0, np.minimum(age + years, 119).astype(int)]
        cumulative = np.append(0, np.cumsum(hazard(population, years) / 12))
        times.append(np.interp(-np.log((np.arange(n) + 0.5) / n), cumulative, np.arange(1201)))
        truth.append(np.trapezoid(np.exp(-cumulative)) / 12)
    months = np.concatenate(times)
    close = 12 * followed_years
    return builders.cohort(np.minimum(months, close), months <= close, np.repeat(ages, n)), np.mean(truth)


def life_expectancy(patients, **settings):
    return fitted(builders.followup(patients), "auto", **settings).years_alive.sum()


@pytest.mark.parametrize(
    "hazard",
    [
        lambda h, t: 3 * h,
        lambda h, t: h + 0.02,
        lambda h, t: h + 0.2 * h**0.5,
        lambda h, t: h + 0.2 * np.exp(-0.5 * t),
    ],
    ids=["ratio", "constant", "power", "fading"],
)
def test_ample_data_at_mixed_ages_give_the_true_life_expectancy(hazard):
    patients, truth = lives(3000, range(30, 81, 10), hazard, 10)
    assert life_expectancy(patients) == pytest.approx(truth, rel=0.03)


def test_it_uses_nothing_after_the_cut():
    patients = builders.exponential_cohort(500, 0.2, 120)
    other_future = builders.cohort(np.where(patients.time_months > 36, 37, patients.time_months), True)
    one, other = (
        fitted(builders.followup(each, replicates=20, cut_months=36), "auto")
        for each in (patients, other_future)
    )
    assert np.array_equal(one.survival, other.survival)


@pytest.fixture(scope="module")
def young():
    """Too few deaths to show that the excess lasts, which it does."""
    return lives(150, (30, 35, 40), lambda h, t: h + 0.2 * h**0.5, 5)


def test_an_unstated_course_warns_with_both_figures_until_it_is_answered(young):
    patients, truth = young
    fits = {
        course: fitted(builders.followup(patients), "auto", course=course)
        for course in ("unstated", "chronic", "not-chronic")
    }
    years = {course: fit.years_alive.sum() for course, fit in fits.items()}
    (asked,) = warnings_in(fits["unstated"].notices)
    if_chronic, as_it_stands = map(float, re.search(r"about ([\d.]+) years, not ([\d.]+),", asked).groups())
    assert (if_chronic, as_it_stands) == pytest.approx((years["chronic"], years["unstated"]), abs=0.051)
    assert abs(years["chronic"] - truth) < abs(years["unstated"] - truth) / 2
    assert years["not-chronic"] == pytest.approx(years["unstated"])
    assert warnings_in([*fits["chronic"].notices, *fits["not-chronic"].notices]) == ()


def test_the_cured_are_not_asked():
    patients, _ = lives(500, (60, 70), lambda h, t: h + 0.7 * np.exp(-t), 8)
    assert warnings_in(fitted(builders.followup(patients), "auto").notices) == ()


def test_another_method_says_that_it_ignores_the_course(young):
    assert (
        "neither the stated course"
        in warnings_in(fitted(builders.followup(young[0]), "smr", course="chronic").notices)[0]
    )


def test_a_true_published_ratio_or_later_survival_halves_the_error(young):
    patients, truth = young
    # At ages 55 to 64 the population's hazard is 0.011. From 15 to 25 years on it sums to 0.07, and the excess to 0.17.
    for evidence in (
        {"published_ratio": [(2.9, 2.8, 3.0, 55, 64)]},
        {"later_survival": [(15, 25, 5000, 3930)]},
    ):
        fit = fitted(builders.followup(patients), "auto", course="not-chronic", **evidence)
        assert abs(fit.years_alive.sum() - truth) < abs(life_expectancy(patients) - truth) / 2
        assert warnings_in(fit.notices) == ()
        assert any(trace.name.startswith("The ") for trace in survival_chart(fit).data)


def test_later_survival_is_drawn_from_the_curve_at_its_start(young):
    fit = fitted(builders.followup(young[0]), "auto", later_survival=[(15, 25, 5000, 3000)])
    drawn = survival_chart(fit).data[-1]
    assert (drawn.x[0], drawn.x[-1], drawn.y[-1] / drawn.y[0]) == pytest.approx((15, 25, 0.6), abs=0.02)


@pytest.mark.parametrize(
    ("ratio", "words"), [((8, 7, 9, 60, 80), "disagrees with the cohort"), ((2, 1, 3, 10, 20), "is not used")]
)
def test_evidence_that_does_not_fit_the_cohort_is_warned_of(ratio, words):
    patients, _ = lives(2000, (60, 70), lambda h, t: h, 10)
    assert (
        words in warnings_in(fitted(builders.followup(patients), "auto", published_ratio=[ratio]).notices)[0]
    )


@pytest.mark.parametrize("bad", [{"published_ratio": [(5, 1, 2)]}, {"later_survival": [(5, 10, 50, 60)]}])
def test_impossible_evidence_is_refused(bad):
    with pytest.raises(qast_core.InputError, match=r"within its interval|more are alive"):
        MethodSettings.of(**bad)


@pytest.mark.parametrize("replicates", [0, 300])
def test_the_verdict_judges_the_loss_and_not_the_backtest(replicates):
    def judged(n, **settings):
        patients, _ = lives(n, (75, 80), lambda h, t: 1.35 * h, 8)
        return verdict(
            builders.study(
                patients, replicates=replicates, survival=SurvivalSettings(method=MethodSettings(**settings))
            )
        )

    few = judged(60)
    assert (few.level, "loss of life expectancy is badly" in few.reasons[0]) == (UNCERTAIN, True)
    assert any("A pass says little" in reason for reason in few.reasons)
    assert judged(4000).level == WELL_SUPPORTED
    # Its own interval is narrow, but it drops the excess.
    assert judged(4000, name="population").level == UNCERTAIN


def test_intervals_cover_simulated_life_expectancies_of_every_kind():
    results = pd.DataFrame(accuracy.simulated_results(KINDS | HARD_KINDS, cohorts_a_kind=2))
    assert results["Interval holds"].mean() >= 0.88


@pytest.mark.parametrize(("name", "most"), [(accuracy.SHORT_CASES, 1.6), (accuracy.LONG_CASES, 3.9)])
def test_the_mean_error_on_real_cohorts_cut_short(validation, name, most):
    cases = accuracy.read_cases(validation, name, replicates=0)
    errors = [case.errors(case.predicted(MethodSettings()).value)[0] for case in cases]
    assert (np.mean(errors) <= most, max(errors) <= 12) == (True, True)


def test_a_general_population_loses_next_to_nothing(validation):
    followup = builders.followup(
        cohorts.cohort(validation, "flchain"), cohorts.life_table(validation, "minnesota")
    )
    assert fitted(followup, "auto").years_alive.sum() == pytest.approx(
        followup.reference_years_alive.sum(), rel=0.03
    )


def test_a_ratio_also_thins_out_the_old_among_those_censored_before_the_join():
    rng, table = np.random.default_rng(0), builders.gompertz_table()
    age = rng.integers(20, 90, 100_000)
    passed = np.append(0, np.cumsum(3 * table.hazard[0, 0]))
    life = 12 * (np.interp(passed[age] + rng.exponential(size=len(age)), passed, np.arange(121)) - age)
    close = rng.uniform(48, 120, len(age))
    patients = builders.cohort(np.minimum(life, close), life <= close, age=age)
    found = fitted(builders.followup(patients, table), "smr").years_alive.sum()
    assert found == pytest.approx(life.mean() / 12, rel=0.015)
