import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.policy.time_equivalents.equivalents import (
    NoEquivalentError,
    time_equivalent,
    willingness_to_pay,
)
from qast_core.policy.time_equivalents.intervals import Z, ratio_interval
from qast_core.policy.time_equivalents.pair import pair
from qast_core.policy.time_equivalents.qaly_line import qaly_line
from qast_core.policy.time_equivalents.result import compare
from qast_core.policy.time_equivalents.settings import Comparison, TypedModel
from qast_core.project.time_equivalents.spec import TABLE_1, TimeEquivalentsSpec
from qast_core.records.errors import InputError


def model(form="linear", mild=(0, 3), severe=(0, 10), **more):
    states = [
        {"name": name, "intercept": a, "slope": b} for name, (a, b) in (("mild", mild), ("severe", severe))
    ]
    return TypedModel.of(form=form, states=states, **more).preferences()


def equivalent(preferences, days):
    return time_equivalent(preferences.curve("severe"), preferences.curve("mild"), days)


def table_1(measure):
    spec = TimeEquivalentsSpec()
    outcomes = compare(spec.typed.preferences(), spec.comparison).outcomes
    return [getattr(outcomes[state], measure).value for state in TABLE_1]


def test_the_example_gives_table_1():
    assert table_1("qaly_days") == pytest.approx([3.85, 2.93, 2.49, 2.35])
    assert table_1("s_qaly_days") == pytest.approx([4.5, 2.4, 1.0, 0.17], abs=0.03)
    assert table_1("wtp") == pytest.approx([30, 189, 368, 542])
    assert np.round(table_1("wtp_per_qaly_day")).tolist() == [26, 91, 147, 205]


def test_pay_for_an_s_qaly_day_is_table_1s():
    # The paper's 60 is 30 / (5 - 4.5); the calibrated curve has 4.483 days where it prints 4.5.
    assert np.round(table_1("wtp_per_s_qaly_day")).tolist() == [58, 73, 92, 112]
    for pay, days, printed in [(30, 4.5, 60), (189, 2.4, 73), (368, 1.0, 92), (542, 0.17, 112)]:
        slope = pay / math.log(6 / (1 + days))
        outcome = compare(model("log", (0, slope), (-pay, slope), money=1), Comparison()).outcomes["severe"]
        assert (outcome.s_qaly_days.value, round(outcome.wtp_per_s_qaly_day.value)) == (
            pytest.approx(days),
            printed,
        )


def test_three_days_that_equal_ten_weigh_three_tenths():
    result = compare(model(), Comparison(reference_days=10))
    assert result.outcomes["severe"].s_qaly_days.value == pytest.approx(3)
    assert result.outcomes["severe"].weight.value == pytest.approx(0.3)
    assert pair(result, "severe", 3).reverse_sentence == "3 days of 'severe' is as bad as 10 days of 'mild'."


@given(st.floats(0, 0.99), st.floats(-0.5, 0.99), st.floats(0.01, 100))
def test_linear_without_intercepts_is_the_ratio_of_utility_losses(mild, severe, days):
    found = equivalent(model(mild=(0, 1 - mild), severe=(0, 1 - severe)), days)
    assert found.value / days == pytest.approx((1 - mild) / (1 - severe))


def test_each_form_by_hand():
    # ln(1 + S) = ln(9) / 2, and 1 + 2 sqrt(S) = sqrt(49).
    assert equivalent(model("log", (0, 1), (0, 2)), 8).value == pytest.approx(2)
    assert equivalent(model("power", (0, 1), (-1, 2), power=0.5), 49).value == pytest.approx(9)


@given(st.sampled_from(["linear", "log", "power"]), st.floats(0.2, 2), st.floats(1, 50))
def test_the_equivalence_runs_both_ways(form, power, days):
    preferences = model(form, (-0.1, 1), (-0.5, 1.5), power=power)
    there = equivalent(preferences, days).value
    assert time_equivalent(
        preferences.curve("mild"), preferences.curve("severe"), there
    ).value == pytest.approx(days)


@pytest.mark.parametrize(
    ("severe", "cause"),
    [
        ((-21, 1), "even the briefest episode of it is worse. It takes 7 days"),
        ((0, 0), "a longer episode is no worse"),
        ((0, 1e-6), "even a hundred years"),
    ],
)
def test_no_equivalent_names_its_cause(severe, cause):
    preferences = model(severe=severe, money=1)
    with pytest.raises(NoEquivalentError, match=cause):
        equivalent(preferences, 5)
    result = compare(preferences, Comparison(reference="mild"))
    assert result.outcomes["severe"].s_qaly_days is None
    assert result.outcomes["severe"].wtp is not None
    assert any(cause in notice for notice in result.notices)


def test_willingness_to_pay_by_hand():
    preferences = model(money=0.5)
    severe, mild = preferences.curve("severe"), preferences.curve("mild")
    assert willingness_to_pay(severe, mild, 2).value == pytest.approx(28)
    assert willingness_to_pay(severe, None, 2).value == pytest.approx(40)
    assert willingness_to_pay(model().curve("severe"), None, 2) is None


def test_qaly_days_lost_count_from_the_references_weight():
    asked = Comparison(reference_days=2, qaly_weights={"mild": 0.9, "severe": 0.4})
    assert compare(model(money=1), asked).outcomes["severe"].wtp_per_qaly_day.value == pytest.approx(14)
    opposed = compare(model(money=1), asked.replace(qaly_weights={"mild": 0.4, "severe": 0.9}))
    assert opposed.outcomes["severe"].wtp_per_qaly_day is None
    assert any("do not rank 'severe'" in notice for notice in opposed.notices)


def test_attributes_and_characteristics_enter_utility():
    terms = [
        {"name": "needle", "coefficient": -4},
        {"name": "age", "kind": "characteristic", "coefficient": 0.1},
    ]
    asked = Comparison(reference_days=8, values={"needle": 1, "age": 20}, reference_values={"needle": 0})
    outcomes = compare(model(terms=terms), asked).outcomes
    # The reference loses (3 + 2) x 8 = 40, which is 4 + 12 x 3 and 4 + 5 x 7.2.
    assert outcomes["severe"].s_qaly_days.value == pytest.approx(3)
    assert outcomes["mild"].s_qaly_days.value == pytest.approx(7.2)


def test_durations_outside_the_survey_get_a_notice():
    preferences = model(shortest_days=1, longest_days=10)
    assert compare(preferences, Comparison()).notices == ()
    (notice,) = compare(preferences, Comparison(reference_days=2)).notices
    assert notice.startswith("0.6 days of 'severe' is outside the durations surveyed (1 to 10 days)")
    (notice,) = pair(compare(preferences, Comparison()), "severe", 6).extrapolations
    assert notice.startswith("20 days of 'mild'")


@pytest.mark.parametrize(
    ("form", "power", "severe", "crossings", "verdicts"),
    [
        ("power", 0.5, (0, 3), [9], ("understates", "overstates")),
        ("power", 0.5, (2, 3), [1, 4], ("overstates", "understates", "overstates")),
        ("power", 2, (-2, 0.12), [10 / 3, 5], ("understates", "overstates", "understates")),
        ("log", 1, (0, 3 / math.log(4)), [3], ("understates", "overstates")),
        ("linear", 1, (-2, 0.5), [4], ("understates", "overstates")),
        ("linear", 1, (0, 2), [], ("understates",)),
        ("linear", 1, (0, 1), [], ("matches",)),
    ],
)
def test_where_a_qaly_line_of_slope_one_crosses_the_curve(form, power, severe, crossings, verdicts):
    line = qaly_line(model(form, severe=severe, power=power).curve("severe"), weight=0.5, day_value=2)
    assert line.crossing_days == pytest.approx(crossings)
    assert line.verdicts == verdicts


def test_the_qaly_line_is_matched_to_the_curves_or_priced():
    preferences = model("log", money=2)
    asked = Comparison(qaly_weights={"severe": 0.5})
    assert compare(preferences, asked).outcomes["severe"].qaly_line.crossing_days == pytest.approx([5])
    assert compare(preferences, asked.replace(money_per_qaly=36525)).day_value == pytest.approx(200)


def test_fiellers_interval_by_hand():
    # With only the bottom uncertain, 6 / (2 ± 1) runs from 2 to 6.
    top, bottom = np.eye(2)
    found = ratio_interval(6, top, 2, bottom, np.diag([0, 1 / Z**2]))
    assert (found.value, found.low, found.high) == pytest.approx((3, 2, 6))
    assert ratio_interval(6, top, 2, bottom, np.diag([0, 1.1])).low is None


def test_a_time_equivalents_interval_by_hand():
    def with_slope_known_within(reach):
        return replace(model(), covariance=np.diag([0, 0, 0, (reach / Z) ** 2, 0, 0]))

    found = equivalent(with_slope_known_within(5), 10)
    assert (found.value, found.low, found.high) == pytest.approx((3, 30 / 15, 30 / 5))
    assert equivalent(with_slope_known_within(11), 10).high is None


def test_bad_typed_coefficients_are_named():
    with pytest.raises(InputError, match="'Flu' stands twice"):
        TypedModel.of(states=[{"name": "Flu", "slope": 1}, {"name": "flu", "slope": 2}])
    with pytest.raises(InputError, match=r"no state 'flu'\. The states are 'mild', 'severe'"):
        compare(model(), Comparison(reference="flu"))
