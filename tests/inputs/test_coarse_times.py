"""Follow-up in whole years or months, against the same patients with exact times."""

import numpy as np
import pandas as pd
import pytest

import qast_core
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort


def patients(n, mean_years, close_years):
    rng = np.random.default_rng(3)
    lived, close = rng.exponential(mean_years, n), rng.uniform(*close_years, n)
    frame = pd.DataFrame({"id": range(n), "age": rng.uniform(50, 75, n), "sex": "f", "year": 2005})
    return frame.assign(event=(lived <= close).astype(int)), np.minimum(lived, close)


def result(frame, method="auto", **options):
    return qast_core.estimate(frame, "us", method=method, bootstrap=0, cohort_options=options).results[0]


def years(*given, **more):
    return result(*given, **more).undiscounted["life_expectancy"].value


@pytest.mark.parametrize("close", [(5, 5), (3, 9)])
@pytest.mark.parametrize(("rounding", "durations"), [(np.floor, None), (np.round, "rounded")])
def test_whole_years_give_what_exact_times_do(close, rounding, durations):
    frame, time = patients(4000, 4, close)
    exact = years(frame.assign(time_years=time))
    assert years(frame.assign(time_years=rounding(time)), durations=durations) == pytest.approx(
        exact, rel=0.05
    )


def test_the_reading_is_a_warning_until_it_is_stated():
    frame = pd.DataFrame({"age": 60, "sex": "f", "year": 2000, "time_years": [0, 1, 5] * 10, "event": 1})
    assert "read as completed" in result(frame).warnings[0]
    assert result(frame, durations="completed").warnings == ()
    # Rounded, the zeros stand for the first half year.
    found = [years(frame, durations=each) for each in (None, "exact", "rounded")]
    assert found == pytest.approx([2.5, 2, 2 + 0.25 / 3])
    assert years(frame.iloc[:27]) == pytest.approx(2)


def test_whole_months_stay_exact_and_multiples_of_12_are_questioned():
    frame = pd.DataFrame({"age": 60, "sex": "f", "year": 2000, "time_months": [0, 12, 60] * 10, "event": 1})
    assert (years(frame), years(frame, durations="completed")) == pytest.approx((2, 2.5))
    assert "multiple of 12" in result(frame).warnings[0]
    assert years(frame.assign(time_months=[0, 13, 59] * 10)) == pytest.approx(2)


@pytest.mark.parametrize("method", ["auto", "weibull"])
def test_completed_months_with_a_common_close_do_not_read_as_a_fading_excess(method):
    frame, time = patients(3000, 1.8, (2, 2))
    exact = years(frame.assign(time_months=12 * time), method)
    assert years(frame.assign(time_months=np.floor(12 * time)), method) == pytest.approx(exact, rel=0.05)


def test_the_spread_is_unrelated_to_age_and_to_the_order_of_rows():
    frame, time = patients(600, 4, (3, 9))
    frame = frame.assign(time_years=np.floor(time))
    cohort, backwards = (read_cohort(each, ReadOptions()).record for each in (frame, frame.iloc[::-1]))
    assert backwards.time_months[::-1] == pytest.approx(cohort.time_months)
    assert abs(np.corrcoef(cohort.age, cohort.time_months % 12)[0, 1]) < 0.05


def test_answers_and_costs_from_the_year_of_death_are_kept():
    frame = pd.DataFrame({"id": range(40), "age": 60, "sex": "f", "year": 2000, "time_years": 1, "event": 1})
    late = pd.DataFrame({"id": range(40), "month": 24})
    found = qast_core.estimate(
        frame,
        "us",
        qol=late.rename(columns={"month": "time_months"}).assign(time_months=23.5, utility=0.5),
        costs=late.assign(cost=100),
        bootstrap=0,
    ).results[0]
    assert not any("left out" in notice for notice in found.notices)
    assert found.undiscounted["lifetime_cost"].value == pytest.approx(100)


def test_deaths_that_fall_off_fast_are_placed_early_in_their_year():
    # A hazard of 1.2 a year gives a mean of 0.83 years. The middle of each completed year would give 0.93.
    completed = np.floor(-np.log((np.arange(3000) + 0.5) / 3000) / 1.2)
    found = result(
        pd.DataFrame({"age": 60, "sex": "f", "year": 2000, "time_years": completed, "event": 1}),
        durations="completed",
    )
    assert found.undiscounted["life_expectancy"].value == pytest.approx(1 / 1.2, rel=0.02)
    assert "70% of the patients die in year 0" in found.warnings[0]
