"""QALE from surveys as they come: repeated, small, brief, and on some scale of their own."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import qast_core
from qast_core.population.builtin import load_norms
from qast_core.population.norms import constant_norms
from qast_core.project.memo import Memo
from qast_core.quality.repeats import Spread
from qast_core.quality.settings import QualitySettings
from qast_core.records.population import UtilityNorms
from qast_core.records.scale import Scale
from tests.builders import UNDISCOUNTED, cohort, exponential_cohort, study, survey, table

PATIENTS = exponential_cohort(400, 0.08, 120, age=40)
HOLD = QualitySettings(after_last="hold-until-age", hold_until_age=60)


def result(answers, patients=PATIENTS, **inputs):
    return study(patients, table(0.05), survey=answers, **inputs).fit().result(UNDISCOUNTED)


def mean_utility(answers, **inputs):
    figures = result(answers, **inputs).undiscounted
    return figures["qale"].value / figures["life_expectancy"].value


def warned(found, words):
    return any(words in warning for warning in found.warnings)


def test_those_who_answer_more_often_count_no_more():
    # Half are at 0.3 and answer every second month. Half are at 0.9 and answer yearly. The answers' mean is 0.39.
    rng, rows = np.random.default_rng(0), []
    for person in range(200):
        gap, utility = ((2, 0.3), (12, 0.9))[person % 2]
        rows += [(time, utility, person) for time in np.arange(rng.uniform(0, gap), 120, gap)]
    assert mean_utility(survey(*zip(*rows, strict=True)), patients=cohort([120] * 200, 0)) == pytest.approx(
        0.6, abs=0.01
    )


def test_one_answer_a_person_is_left_as_it_is():
    spread = Spread.of(np.array([1.0, 5, 30]), np.arange(3))
    assert (spread.time_months.tolist(), spread.weight.tolist()) == ([1, 5, 30], [1, 1, 1])


def test_an_answer_stands_for_the_time_to_halfway_to_its_neighbours():
    spread = Spread.of(np.array([0.0, 2, 12]), np.zeros(3, int))
    assert np.bincount(spread.answer, spread.weight) == pytest.approx(3 * np.array([1, 6, 5]) / 12)


@pytest.mark.parametrize("linked", [True, False])
@pytest.mark.parametrize(("gaps", "end"), [((3, 12), 35), ((6, 12), 60), ((3, 36), 110)])
def test_scheduled_visits_that_end_with_the_unwell_alone_show_no_decline(gaps, end, linked):
    rows = [
        (time, (0.3, 0.9)[person % 2], person)
        for person in range(200)
        for time in range(0, end, gaps[person % 2])
    ]
    answers = replace(survey(*zip(*rows, strict=True)), linked=linked)
    assert mean_utility(answers, patients=cohort([120] * 200, 0)) == pytest.approx(0.6, abs=0.01)


def test_a_small_flat_survey_errs_at_most_twice_as_much_as_its_plain_mean():
    ours, plain = [], []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        answers = survey(rng.uniform(0, 120, 60), rng.normal(0.6, 0.15, 60))
        ours.append(mean_utility(answers) - 0.6)
        plain.append(answers.utility.mean() - 0.6)
    assert np.linalg.norm(ours) <= 2 * np.linalg.norm(plain)


@pytest.mark.parametrize(("early", "late"), [(0.4, 0.8), (0.8, 0.4)])
def test_a_small_survey_still_follows_a_recovery_or_a_decline(early, late):
    levels = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        time = rng.uniform(0, 120, 60)
        answers = survey(time, np.where(time < 60, early, late) + rng.normal(0, 0.1, 60))
        levels.append(study(PATIENTS, survey=answers).fit().quality.value[0, 200])
    assert np.mean(levels) == pytest.approx(late, abs=0.03)


@pytest.mark.parametrize(("first", "last", "expected"), [(0, 3, True), (90, 120, True), (0, 100, False)])
def test_answers_that_cover_little_of_life_are_warned_of(first, last, expected):
    assert warned(result(survey(np.linspace(first, last, 200), 0.7)), "that they are applied to") == expected


@pytest.mark.parametrize(("norm", "late"), [(1, 0.5), (0.8, 0.5), (0.4, 0.4)])
def test_against_a_constant_old_age_never_raises_utility(norm, late):
    fit = study(PATIENTS, survey=survey([12, 100], 0.5), norms=constant_norms(norm), quality=HOLD).fit()
    assert fit.quality.value[0, [200, 400]] == pytest.approx([0.5, late])


@pytest.mark.parametrize(("utility", "expected"), [(0.5, True), (0.78, False)])
def test_against_norms_by_age_it_takes_the_norm_and_warns_of_a_rise(utility, expected):
    norms = UtilityNorms("norms", np.tile(np.where(np.arange(120) < 60, 0.9, 0.8), (3, 1)))
    fit = study(PATIENTS, survey=survey([12, 100], utility), norms=norms, quality=HOLD).fit()
    assert fit.quality.value[0, [200, 400]] == pytest.approx([utility, 0.8])
    assert warned(fit.result(UNDISCOUNTED), "as if old age cured them") == expected


@pytest.mark.parametrize(("norms", "expected"), [("uk", False), ("us", True), ("us-hui3", True)])
def test_norms_on_another_scale_are_warned_of_by_name(norms, expected):
    answers = replace(survey([1, 100], 0.6), scale=Scale.of("EQ-5D-3L", "uk"))
    found = [one for one in result(answers, norms=load_norms(norms)).warnings if "different scales" in one]
    assert [load_norms(norms).name in one and "value set uk" in one for one in found] == [True] * expected


def test_the_analysts_word_on_the_scale_chooses_the_norms():
    patients = pd.DataFrame({"age": 60, "sex": "f", "year": 2000, "time_months": [12, 24], "event": 1})
    answers = pd.DataFrame({"time_months": [1, 20], "utility": 0.6})
    found = qast_core.estimate(patients, "us", qol=answers, qol_options={"instrument": "hui3"}, bootstrap=0)
    named = qast_core.estimate(patients, "us", qol=answers, reference_utility="us-hui3", bootstrap=0)
    assert found.results[0].discounted["loss_of_qale"] == named.results[0].discounted["loss_of_qale"]


def test_children_at_0_93_lose_qalys_in_childhood():
    # Up to age 9 the norm is 1, so four years at 0.93 are 0.28 short.
    children = cohort([48] * 30, 0, age=4)
    fit = study(children, table(1e-9), survey=survey([1, 47], 0.93), norms=load_norms("us")).fit()
    assert fit.rows(UNDISCOUNTED.replace(horizon_months=48))["loss_of_qale"][0] == pytest.approx(
        0.28, abs=1e-3
    )


def test_a_cached_fit_follows_the_rule_that_is_chosen():
    norms = UtilityNorms("norms", np.tile(np.where(np.arange(120) < 60, 0.9, 0.8), (3, 1)))
    first = study(PATIENTS, survey=survey([12, 100], 0.45), norms=norms, cache=Memo())
    assert [
        one.fit().quality.value[0, 400] for one in (first, replace(first, quality=HOLD))
    ] == pytest.approx([0.4, 0.8])
