import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from qast_core.records.errors import InputError
from qast_core.survival.fit import fit_survival
from qast_core.survival.methods import METHODS
from qast_core.survival.settings import MethodSettings
from qast_core.survival.tail import FitError
from tests import builders
from tools import plain_way
from tools.validation import cohorts

FLAT = builders.table(0.1)
PARAMETRIC = [name for name, method in METHODS.items() if method.parametric]


def fitted(followup, name, **options):
    return fit_survival(followup, MethodSettings(name=name, **options))


def assert_sound(fit):
    assert np.isfinite(fit.survival).all()
    assert (fit.survival[:, 0] == 1).all()
    assert (np.diff(fit.survival) <= 1e-12).all()
    assert (fit.survival[:, -1] == 0).all()
    assert (fit.years_alive >= 0).all()
    assert (fit.years_alive.sum(axis=1) <= 120 - fit.followup.cohort.age.min() + 0.1).all()


@pytest.mark.parametrize(("knots", "skip"), [(3, 0), (3, 30), (4, 12), (5, 0)])
def test_the_rolling_filter_equals_refitting_every_month(knots, skip):
    patients = builders.exponential_cohort(1500, 0.25, 60)
    followup = builders.followup(patients)
    plain = plain_way.rolling_curve(
        patients.time_months, patients.event, followup.reference[0], 60, skip, knots
    )
    ours = fitted(followup, "rolling", knots=knots, skip_months=skip).survival[0]
    floored = np.minimum(plain[61:] / plain[60:-1], np.exp(-followup.survivors_hazard[0, : len(plain) - 61]))
    plain = np.append(plain[:61], plain[60] * np.cumprod(floored))
    plain = plain[: np.argmax(np.append(plain, 0) < 0.001) + 1]
    assert len(plain) > 120
    assert ours[: len(plain)] == pytest.approx(plain, abs=1e-7)
    assert ours[len(plain) :].max() < 1e-12


def test_logit_linear_continues_the_least_squares_line():
    followup = builders.followup(builders.exponential_cohort(1500, 0.3, 60), FLAT)
    months = np.arange(31, 61)
    w = followup.observed.survival[0, months] / np.exp(-months / 120)
    logit = np.polyval(np.polyfit(months, np.log(w / (1 - w)), 1), 96)
    assert fitted(followup, "logit-linear").survival[0, 96] == pytest.approx(
        np.exp(-0.8) / (1 + np.exp(-logit))
    )


def test_population_continues_each_censored_patient_from_their_own_time():
    fit = fitted(builders.followup(builders.cohort([6, 3.5, 24], event=[1, 0, 0], age=0), FLAT), "population")
    # With a constant hazard of 0.1, ten years are left at any time.
    assert fit.years_alive.sum() == pytest.approx((0.5 + (3.5 / 12 + 10) + (2 + 10)) / 3, abs=1e-3)
    assert fit.survival[0, 12] == pytest.approx((np.exp(-8.5 / 120) + 1) / 3)


def test_a_population_replicate_is_the_method_on_the_resampled_patients():
    rng = np.random.default_rng(0)
    patients = builders.cohort(rng.uniform(1, 70, 80), rng.random(80) < 0.4, rng.uniform(30, 90, 80))
    followup = builders.followup(patients, replicates=1)
    drawn = np.repeat(np.arange(80), followup.resampling.weights[1, followup.resampling.block].astype(int))
    direct = fitted(builders.followup(patients.take(drawn)), "population").years_alive.sum()
    assert fitted(followup, "population").years_alive[1].sum() == pytest.approx(direct, rel=1e-3)


@pytest.mark.parametrize(("name", "options"), [("smr", {}), ("excess", {"decay": "none"})])
def test_the_late_death_rate_is_carried_on(name, options):
    # In the last third, one death in 6 + 12 months at risk.
    fit = fitted(builders.followup(builders.cohort([2, 30, 36], event=[1, 1, 0]), FLAT), name, **options)
    assert fit.tail.hazard[0, :120] == pytest.approx(1 / 18)


@pytest.mark.parametrize("name", ["auto", "excess"])
def test_a_fading_excess_is_recovered(name):
    rng = np.random.default_rng(1)
    # An excess of 0.3 exp(-0.3 t) has the cumulative hazard 1 - exp(-0.3 t).
    draws = rng.exponential(size=100_000)
    disease = np.where(draws < 1, -np.log1p(-np.minimum(draws, 1 - 1e-12)) / 0.3, np.inf)
    years = np.minimum(disease, rng.exponential(10, len(draws)))
    fit = fitted(builders.followup(builders.cohort(12 * np.minimum(years, 8), years <= 8, age=0), FLAT), name)
    t = np.linspace(0, 120, 100_000)
    assert fit.years_alive.sum() == pytest.approx(
        np.trapezoid(np.exp(-0.1 * t - 1 + np.exp(-0.3 * t)), t), rel=0.03
    )


@pytest.mark.parametrize("background", ["floor", "additive"])
def test_the_exponential_model_by_hand(background):
    patients = builders.exponential_cohort(400, 0.4, 36)
    fit = fitted(builders.followup(patients, FLAT, replicates=400), "exponential", background=background)
    rate = patients.deaths / (patients.time_months.sum() / 12)
    assert fit.tail.hazard[0, :12].sum() == pytest.approx(rate, rel=1e-3)
    assert fit.tail.aic == pytest.approx(2 - 2 * patients.deaths * (np.log(rate) - 1), abs=0.05)
    rates = -np.log(fit.survival[1:, 48] / fit.survival[1:, 36])
    assert rates.std() == pytest.approx(rate / patients.deaths**0.5, rel=0.12)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("weibull", stats.weibull_min(1.4, scale=4)),
        ("log-normal", stats.lognorm(1.1, scale=3)),
        ("log-logistic", stats.fisk(1.6, scale=3)),
        ("generalised-gamma", stats.gengamma(2, 0.8, scale=1.5)),
        ("spline", stats.weibull_min(0.8, scale=4)),
    ],
)
def test_a_parametric_model_recovers_the_next_years_hazard_of_its_own_distribution(name, truth):
    years = truth.rvs(10_000, random_state=0)
    patients = builders.cohort(12 * np.minimum(years, 5), years <= 5, age=20)
    hazard = fitted(builders.followup(patients), name).tail.hazard[0, :12].sum()
    assert hazard == pytest.approx(truth.logsf(5) - truth.logsf(6), rel=0.05)


def test_the_cure_model_levels_off_at_the_cured_share_and_then_follows_the_population():
    rng = np.random.default_rng(0)
    years = np.where(rng.random(5000) < 0.4, np.inf, rng.weibull(1.2, 5000))
    followup = builders.followup(builders.cohort(12 * np.minimum(years, 8), years <= 8))
    fit = fitted(followup, "mixture-cure")
    assert float(re.search("cured_fraction = ([\\d.]+)", fit.tail.description)[1]) == pytest.approx(
        0.4, abs=0.02
    )
    assert fit.tail.hazard == pytest.approx(followup.survivors_hazard)


def test_gompertz_recovers_its_parameters():
    years = np.log1p(0.2 * np.random.default_rng(0).exponential(size=20_000) / 0.05) / 0.2
    fit = fitted(
        builders.followup(builders.cohort(12 * np.minimum(years, 8), years <= 8, age=20)), "gompertz"
    )
    assert fit.tail.hazard[0, :12].sum() == pytest.approx(0.25 * (np.exp(1.8) - np.exp(1.6)), rel=0.05)


def test_the_spline_reaches_its_maximum_on_colrec(validation):
    followup = builders.followup(cohorts.cohort(validation, "colrec"), cut_months=60)
    assert fitted(followup, "spline").tail.aic < fitted(followup, "weibull").tail.aic + 4


@pytest.mark.parametrize("name", ["mixture-cure", "gompertz"])
def test_a_curve_that_levels_off_is_bounded_by_population_mortality(name):
    rng = np.random.default_rng(0)
    months = np.where(rng.random(400) < 0.5, rng.exponential(6, 400), np.inf)
    fit = fitted(builders.followup(builders.cohort(np.minimum(months, 96), months < 96, age=0), FLAT), name)
    assert fit.years_alive[0, 96:].sum() == pytest.approx(10 * fit.survival[0, 96], rel=0.005)


AWKWARD = {
    "five patients": builders.cohort([3, 14, 20, 31, 40], [1, 0, 1, 0, 0], age=[40, 50, 60, 70, 80]),
    "one patient": builders.cohort([18], 0),
    "no deaths": builders.cohort(np.linspace(12, 72, 50), 0),
    "all dead": builders.cohort(np.linspace(0, 30, 50)),
    "two months": builders.exponential_cohort(200, 1.0, 2),
    "outlive the reference": builders.exponential_cohort(300, 0.02, 72, age=85),
    "very old": builders.cohort([2, 5, 12], [1, 1, 0], age=[110, 118, 119]),
}


@pytest.mark.parametrize("case", AWKWARD)
@pytest.mark.parametrize("name", METHODS)
def test_awkward_cohorts_give_a_sound_curve_with_a_notice_or_a_refusal(name, case):
    followup = builders.followup(AWKWARD[case], replicates=20)
    refusal = ""
    try:
        fit = fitted(followup, name)
    except FitError as error:
        refusal = str(error)
    else:
        assert_sound(fit)
        assert fit.notices
    assert not refusal or (name in refusal and name not in ("auto", "population", "smr", "excess"))


PATIENT = st.tuples(st.floats(0, 120).map(lambda months: round(months, 1)), st.booleans(), st.floats(0, 105))


def check_any_cohort(patients, name, estimator, background):
    time, event, age = zip(*patients, strict=True)
    try:
        followup = builders.followup(builders.cohort(time, event, age), replicates=8, estimator=estimator)
        fit = fitted(followup, name, background=background)
    except InputError:
        assert name != "auto" or max(time) < 1
    else:
        assert_sound(fit)


@pytest.mark.parametrize("name", [name for name in METHODS if name not in PARAMETRIC])
@given(st.lists(PATIENT, min_size=1, max_size=25), st.sampled_from(["kaplan-meier", "actuarial"]))
def test_any_cohort_gives_a_sound_curve_or_a_refusal(name, patients, estimator):
    check_any_cohort(patients, name, estimator, "floor")


@pytest.mark.parametrize("name", PARAMETRIC)
@settings(max_examples=4)
@given(
    st.lists(PATIENT, min_size=6, max_size=25, unique_by=lambda patient: patient[0]),
    st.sampled_from(["floor", "additive"]),
)
def test_any_cohort_gives_a_sound_parametric_curve_or_a_refusal(name, patients, background):
    check_any_cohort(patients, name, "kaplan-meier", background)


def test_a_shape_is_not_fitted_to_one_month():
    with pytest.raises(InputError, match="needs over 2 months"):
        fitted(builders.followup(builders.exponential_cohort(500, 1, 1)), "weibull")


@pytest.mark.parametrize("name", ["rolling", "logit-linear"])
def test_survivors_never_outlive_the_population_under_a_logit_method(name):
    # A fifth die at once, and nobody after: logit W then rises for good.
    fit = fitted(
        builders.followup(
            builders.cohort([1] * 30 + [12] * 10 + [24] * 60, [1] * 40 + [0] * 60, age=0), FLAT
        ),
        name,
    )
    assert fit.years_alive[0, 24:].sum() == pytest.approx(0.6 * 10, rel=0.01)
    assert any("the population's is used" in notice for notice in fit.notices)


def test_a_mortality_ratio_acts_on_each_patient():
    # Half have a population hazard of 0.01 and half of 0.1, and all die at three times that.
    table = builders.table(np.array([0.01, 0.1, 0.1])[:, None, None])
    share = (np.arange(5000) + 0.5) / 5000
    years = np.concatenate([-np.log(share) / 0.03, -np.log(share) / 0.3])
    patients = builders.cohort(12 * np.minimum(years, 3), years <= 3, age=0, sex=[0] * 5000 + [1] * 5000)
    truth = ((1 - np.exp(-0.03 * 120)) / 0.03 + 1 / 0.3) / 2
    assert fitted(builders.followup(patients, table), "smr").years_alive.sum() == pytest.approx(
        truth, rel=0.01
    )
