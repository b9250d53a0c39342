import math

import numpy as np
import pandas as pd
import pytest

from qast_core.api.choices import estimate_time_equivalents
from qast_core.project.time_equivalents.spec import EXAMPLE_REFERENCE, TABLE_1
from qast_core.records.errors import InputError
from qast_core.records.paths import SAMPLE_FOLDER
from tools.samples import choices

INTERCEPTS, SLOPES, MONEY = np.array([-0.2, -0.6, 0]), np.array([0.6, 1.0, 0]), 0.01


def survey(seed, felt=np.log1p, n_sets=1500, offered=(0, 1, 2), durations=(1, 2, 4, 7, 14)):
    """Choices among a mild episode, a severe one and none."""
    rng = np.random.default_rng(seed)
    state = np.tile(offered, (n_sets, 1))
    days = rng.choice(durations, state.shape) * (state < 2)
    cost = rng.integers(0, 300, state.shape) + 150 * (state == 2)
    utility = INTERCEPTS[state] - SLOPES[state] * felt(days) - MONEY * cost + rng.gumbel(size=state.shape)
    columns = {
        "case": np.arange(n_sets).repeat(len(offered)),
        "chosen": (utility == utility.max(axis=1, keepdims=True)).astype(int),
        "state": np.take(["mild", "severe", "none"], state),
        "days": days,
        "cost": cost,
    }
    return pd.DataFrame({name: cells.ravel() for name, cells in columns.items()})


def covers(estimate, truth):
    return estimate.low <= truth <= estimate.high


def test_the_sample_survey_recovers_its_coefficients():
    result = estimate_time_equivalents(
        SAMPLE_FOLDER / "synthetic_choices.csv",
        reference=EXAMPLE_REFERENCE,
        form="log",
        severity="intercept",
        attributes="injection",
        characteristics="age",
        cluster="respondent",
    )
    truth = {f"intercept: {state}": -choices.MONEY * pay for state, (_, pay) in TABLE_1.items()} | {
        f"intercept: {EXAMPLE_REFERENCE}": 0,
        "slope": 333 * choices.MONEY - choices.SLOPE_BY_AGE * choices.MEAN_AGE,
        "attribute: injection": choices.INJECTION,
        "characteristic: age": choices.SLOPE_BY_AGE,
        "money": choices.MONEY,
    }
    found = result.fit.logit.coefficients
    assert found.keys() == truth.keys()
    assert [name for name in truth if not covers(found[name], truth[name])] == []


def test_intervals_cover_the_truth_at_their_stated_rate():
    days = (0.2 + 0.6 * math.sqrt(9) - 0.6) ** 2
    pay = (0.4 + 0.4 * math.sqrt(9)) / MONEY
    covered = []
    for seed in range(60):
        result = estimate_time_equivalents(survey(seed, np.sqrt, 800), reference="mild", days=9, form="power")
        outcome, found = result.outcomes["severe"], result.fit.logit.coefficients
        checks = [
            (outcome.s_qaly_days, days),
            (outcome.wtp, pay),
            (outcome.wtp_per_s_qaly_day, pay / (9 - days)),
            (found["power"], 0.5),
        ]
        covered.append([estimate.low is None or covers(estimate, truth) for estimate, truth in checks])
    # Of 60 intervals at 95%, fewer than 52 cover three times in a thousand.
    assert np.sum(covered, axis=0).min() >= 52
    assert not np.all(covered)


@pytest.mark.parametrize(
    ("form", "felt"),
    [("linear", lambda d: d / 3), ("log", lambda d: 2 * np.log1p(d)), ("power", lambda d: d**2 / 40)],
)
def test_aic_finds_the_form(form, felt):
    result = estimate_time_equivalents(survey(1, felt, 4000), reference="mild", severity="both").to_dict()
    assert result["form"] == form
    assert result["aic"] == min(result["aic_by_form"].values())


def test_the_fitted_linear_form_without_intercepts_gives_the_ratio_of_slopes():
    result = estimate_time_equivalents(survey(1), reference="mild", form="linear", severity="slope")
    mild, severe = (result.fit.logit.coefficients[f"slope: {state}"].value for state in ("mild", "severe"))
    assert result.outcomes["severe"].weight.value == pytest.approx(mild / severe)
    assert any("fits better" in notice for notice in result.notices)


def test_without_normal_health_only_differences_are_given():
    result = estimate_time_equivalents(survey(1, offered=(0, 1)), reference="mild", form="log")
    severe = result.outcomes["severe"]
    assert covers(severe.s_qaly_days, math.expm1(0.6 * math.log(6) - 0.4))
    assert severe.wtp_to_avoid is None
    assert any("No choice set offers normal health" in notice for notice in result.notices)


def test_two_durations_cannot_give_a_power():
    two = survey(1, durations=(1, 5))
    forms = estimate_time_equivalents(two, reference="mild").fit.forms_frame()
    assert forms["aic"].isna().tolist() == [False, False, True]
    with pytest.raises(InputError, match="too few different durations"):
        estimate_time_equivalents(two, reference="mild", form="power")


def test_a_cost_with_the_wrong_sign_gives_no_willingness_to_pay():
    frame = survey(1)
    result = estimate_time_equivalents(frame.assign(cost=-frame["cost"]), reference="mild")
    assert result.outcomes["severe"].wtp is None
    assert any("Dearer options" in notice for notice in result.notices)


def test_a_cost_that_may_not_matter_gives_no_interval():
    frame = survey(1)
    noise = np.random.default_rng(0).integers(0, 100, len(frame))
    results = [estimate_time_equivalents(frame.assign(cost=c), reference="mild") for c in (noise, -noise)]
    (result,) = [result for result in results if result.outcomes["severe"].wtp]
    assert result.outcomes["severe"].wtp.low is None
    assert any("puts no bound" in notice for notice in result.notices)
