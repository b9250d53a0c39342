from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.lifetime.costs.dying import suggest_last_months
from qast_core.lifetime.costs.observed import GAP
from qast_core.lifetime.costs.settings import CostSettings, PhaseCosts
from qast_core.lifetime.discount import Valuation
from qast_core.records.costs import CostRecords
from qast_core.records.errors import InputError
from qast_core.survival.settings import MethodSettings, ObservationSettings, SurvivalSettings
from tests.builders import UNDISCOUNTED, cohort, exponential_cohort, study, survey, table
from tools.simulation import KINDS
from tools.validation import costs as validation_costs


def claims(*rows, year=None):
    patient, month, amount = np.array(rows, dtype=float).T
    return CostRecords("costs", patient.astype(int), month.astype(int), amount, year and np.array(year))


def every_month(patients, cost):
    """`cost(month, months_left)` in each month that a patient starts; months_left is -1 if censored."""
    rows = []
    for patient, (time, dead) in enumerate(zip(patients.time_months, patients.event, strict=True)):
        last = int(np.ceil(time))
        rows += [(patient, month, cost(month, last - month if dead else -1)) for month in range(1, last + 1)]
    return claims(*rows)


def total(patients, costs, valuation=UNDISCOUNTED, **inputs):
    return study(patients, costs=costs, **inputs).fit().rows(valuation)["lifetime_cost"][0]


@given(st.lists(st.tuples(st.floats(0, 40), st.floats(-100, 1000), st.floats(0, 1)), min_size=1, max_size=12))
def test_with_no_censoring_it_is_the_plain_mean(rows):
    rows = [*rows, (2.5, 10.0, 1.0)]
    payments = [(k, np.ceil(share * round(time, 7)), amount) for k, (time, amount, share) in enumerate(rows)]
    expected = np.mean([amount for _, amount, _ in rows])
    assert total(cohort([time for time, _, _ in rows]), claims(*payments)) == pytest.approx(
        expected, abs=1e-6
    )


def test_one_paid_in_month_13_is_worth_0_970874_at_3_percent():
    assert total(cohort([24]), claims((0, 13, 1)), Valuation()) == pytest.approx(0.970874, abs=1e-6)
    assert total(cohort([24]), claims((0, 1, 1)), Valuation()) == pytest.approx(1)


def test_costs_may_have_their_own_rate():
    rows = (
        study(cohort([24]), costs=claims((0, 13, 110)))
        .fit()
        .rows(Valuation(discount_rate=0, cost_discount_rate=0.1))
    )
    assert (rows["lifetime_cost"][0], rows["cost_per_life_year"][0]) == pytest.approx((100, 50))


@pytest.mark.parametrize("estimator", ["kaplan-meier", "actuarial"])
def test_a_cost_at_onset_counts_in_full_whoever_dies_or_leaves_that_month(estimator):
    patients = cohort([0, 0.1, 0.2, 30], [1, 1, 0, 1])
    settings = SurvivalSettings(observation=ObservationSettings(estimator=estimator))
    assert total(
        patients, claims(*((k, 0, 1000) for k in range(4))), Valuation(), survival=settings
    ) == pytest.approx(1000)


@pytest.mark.parametrize("estimator", ["kaplan-meier", "actuarial"])
def test_a_short_month_of_death_is_neither_halved_nor_inflated(estimator):
    settings = SurvivalSettings(observation=ObservationSettings(estimator=estimator))
    assert total(
        cohort([2.01, 2.02]), claims((0, 3, 5000), (1, 3, 3000)), survival=settings
    ) == pytest.approx(4000)


def test_the_censored_are_stood_in_for_by_those_still_followed():
    # Month 1 costs 100 each. Of the two who are seen in month 2, one costs 300 and the other nothing.
    patients = cohort([1, 2, 2], [0, 1, 1])
    assert total(patients, claims((0, 1, 100), (1, 1, 100), (2, 1, 100), (1, 2, 300))) == pytest.approx(250)


def test_half_a_month_of_follow_up_weighs_half():
    # 50 in half a month and 100 in a whole one are both 100 a month.
    assert total(cohort([0.5, 1], [0, 1]), claims((0, 1, 50), (1, 1, 100))) == pytest.approx(100)


@pytest.fixture(scope="module")
def rising():
    """Treatment in month 1, 100 a month, and 900 and 400 in the last two. Follow-up ends at month 60."""
    patients = exponential_cohort(400, 0.15, 62)

    def cost(month, left):
        return 50_000 * (month == 1) + {0: 900, 1: 400}.get(left, 100)

    settings = SurvivalSettings(observation=ObservationSettings(cut_months=60))
    return study(patients, table(0.15), costs=every_month(patients, cost), survival=settings, replicates=30)


def test_the_phases_are_found_and_hold_no_first_treatment(rising):
    costs = rising.fit().costs
    assert costs.phases.last_months == 2
    assert costs.care == pytest.approx(np.full(len(costs.care), 100))
    # Beyond 100 a month: 300 in the month before, and 900 less the part lived of the last, which is about half.
    assert costs.phases.dying.other[0] == pytest.approx(300 + 900 - 50, abs=5)


def test_past_follow_up_it_is_the_formula_done_slowly(rising):
    fit = rising.fit()
    dying = fit.costs.phases.dying
    for row in (0, 7):
        alive = np.append(fit.survival.survival[row], 0)
        for month in (60, 200):
            deaths = [alive[month + k] - alive[month + k + 1] for k in (0, 1)]
            expected = 1200 * fit.survival.years_alive[row, month] + dying.other[row] * (
                dying.timing @ deaths
            )
            assert fit.costs.flow[row, month] == pytest.approx(expected)


def test_a_last_phase_longer_than_follow_up_is_shortened_with_a_notice(rising):
    fit = replace(rising, costing=CostSettings(first_months=40, last_months=36)).fit()
    assert fit.costs.phases.last_months == 20
    assert any("too short for a last phase of 36" in notice for notice in fit.caveats.notices)


def test_with_no_deaths_no_rise_is_invented():
    patients = cohort([48] * 20, 0)
    fit = study(patients, costs=every_month(patients, lambda *_: 100)).fit()
    assert fit.rows(UNDISCOUNTED)["cost_per_life_year"][0] == pytest.approx(1200)
    assert any("no rise in cost before death" in notice for notice in fit.caveats.notices)


@pytest.mark.parametrize(("rise", "expected"), [([], 1), ([900, 400], 2), ([50, 900, 500, 300, 150], 5)])
def test_k_is_where_the_rise_levels_off(rise, expected):
    curve = np.array([*rise, *[100.0] * (36 - len(rise))])
    assert suggest_last_months(curve, np.full(36, 50.0)) == expected


def test_cost_and_survival_are_resampled_together():
    patients = cohort(np.arange(1, 41))
    result = (
        study(patients, costs=every_month(patients, lambda *_: 100), replicates=200)
        .fit()
        .result(UNDISCOUNTED)
    )
    cost, ratio = result.undiscounted["lifetime_cost"], result.undiscounted["cost_per_life_year"]
    assert cost.se == pytest.approx(100 * np.arange(1, 41).std() / np.sqrt(40), rel=0.15)
    assert (ratio.low, ratio.high) == pytest.approx((1200, 1200))


def test_a_group_takes_only_its_own_claims():
    whole = study(cohort([12, 12, 12, 12]), costs=claims((0, 1, 10), (1, 1, 30), (2, 1, 500)))
    assert whole.for_group("a", np.array([1, 2])).fit().rows(UNDISCOUNTED)["lifetime_cost"] == pytest.approx(
        [265]
    )
    without = whole.for_group("b", np.array([3])).fit().result(UNDISCOUNTED)
    assert "lifetime_cost" not in without.discounted
    assert any("has no lifetime cost" in notice for notice in without.notices)


def test_typed_phases_give_the_last_one_precedence():
    phases = PhaseCosts(onset=7, first=1000, continuing=10, last=100, first_months=3, last_months=6)
    long, short, shortest = 3 * 1000 + 11.5 * 10 + 600, 2 * 1000 + 600, 4 * 100
    assert total(cohort([20.5, 8, 4]), phases) == pytest.approx(7 + (long + short + shortest) / 3)


def test_a_price_index_brings_claims_to_one_year():
    index = {2000: 80, 2001: 100, 2002: 120}
    by_month = claims((0, 1, 80), (0, 13, 100))
    assert total(cohort([24]), by_month, costing=CostSettings(price_index=index)) == pytest.approx(240)
    dated = claims((0, 1, 120), (0, 2, 100), year=[2002, 2001])
    assert total(
        cohort([24]), dated, costing=CostSettings(price_index=index, price_year=2000)
    ) == pytest.approx(160)
    with pytest.raises(InputError, match="no value for 2003"):
        total(cohort([24]), claims((0, 1, 5), year=[2003]), costing=CostSettings(price_index=index))
    with pytest.raises(InputError, match="no value for the price year, 1990"):
        CostSettings.of(price_index=index, price_year=1990)


@pytest.mark.parametrize("utility", [0, -0.2])
def test_no_health_gives_no_ratio_and_says_why(utility):
    result = (
        study(cohort([12, 24]), costs=claims((0, 1, 10)), survey=survey([0, 24], utility))
        .fit()
        .result(Valuation())
    )
    assert "cost_per_qaly" not in result.discounted
    assert "cost_per_life_year" in result.discounted
    assert any("QALE is zero or less" in notice for notice in result.notices)


def test_health_that_may_be_nil_gives_a_ratio_with_no_interval():
    answers = survey([5, 5, 5], [0.9, -0.5, -0.3])
    result = (
        study(cohort([12, 24]), costs=claims((0, 1, 10)), survey=answers, replicates=50)
        .fit()
        .result(Valuation())
    )
    assert result.discounted["cost_per_qaly"].low is None
    assert any("has no interval" in notice for notice in result.notices)


@pytest.mark.parametrize("method", ["auto", "population", "rolling"])
def test_a_flat_cost_follows_life_expectancy_under_any_method(method):
    settings = SurvivalSettings(method=MethodSettings(name=method))
    flat = PhaseCosts(first=100, continuing=100, last=100)
    rows = study(exponential_cohort(200, 0.1, 60), costs=flat, survival=settings).fit().rows(Valuation())
    assert rows["cost_per_life_year"] == pytest.approx([1200])


def test_censored_costs_match_the_zhao_tian_estimate(validation):
    assert validation_costs.censored_costs(validation).value == pytest.approx(80_134.84, rel=0.01)


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(
            kind, marks=[pytest.mark.xfail(reason="survival runs high")] * (kind == "young patients")
        )
        for kind in KINDS
    ],
)
def test_a_known_lifetime_cost_is_recovered_from_ten_years(kind):
    truth, ours = validation_costs.simulated_costs(kind)
    assert ours == pytest.approx(truth, rel=0.05)


def test_claims_that_cover_only_part_of_follow_up_get_a_warning():
    def warned(patients, months, **inputs):
        costs = claims(*((patient, month, 1) for patient in range(2) for month in months[patient]))
        return GAP in study(patients, costs=costs, **inputs).fit().caveats.notices

    patients, cut = cohort([60, 60], 0), SurvivalSettings(observation=ObservationSettings(cut_months=24))
    assert not warned(patients, [range(1, 61)] * 2)
    assert warned(patients, [range(1, 25)] * 2)
    assert not warned(patients, [range(1, 25)] * 2, survival=cut)
    # Claims that start in 2002 miss the first two years of a patient from 2000.
    assert warned(cohort([60, 60], 0, year=[2000, 2002]), [range(25, 61), range(1, 61)])


def test_the_actuarial_estimator_gives_the_plain_mean_too():
    patients = cohort([1, 2, 2, 3, 8])
    actuarial = SurvivalSettings(observation=ObservationSettings(estimator="actuarial"))
    assert total(patients, every_month(patients, lambda *_: 100), survival=actuarial) == pytest.approx(320)


def test_a_typed_cost_at_onset_is_never_discounted_and_keeps_its_price_year():
    fit = study(cohort([24]), costs=PhaseCosts(onset=1000), costing=CostSettings(price_year=2020)).fit()
    result = fit.result(Valuation(discount_rate=0.25))
    assert (result.discounted["lifetime_cost"].value, result.price_year) == (pytest.approx(1000), 2020)
