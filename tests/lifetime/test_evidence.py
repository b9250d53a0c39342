from dataclasses import replace

import numpy as np
import pytest

from qast_core.lifetime import evidence
from qast_core.project.memo import Memo
from qast_core.records.errors import InputError
from qast_core.survival.methods import METHODS
from qast_core.survival.settings import MethodSettings
from tests import builders

FLAT = builders.table(0.1)


def test_the_backtest_by_hand():
    study = builders.study(builders.cohort([6, 18, 24, 24], [1, 1, 0, 0]), FLAT)
    test = evidence.backtest(study)
    assert (test.cut_months, test.horizon_months, test.observed_years.value) == (12, 24, 1.5)
    predicted = (0.5 + 3 * (1 + 10 * (1 - np.exp(-0.1)))) / 4
    assert test.predict(MethodSettings(name="population")).error == pytest.approx(
        predicted / 1.5 - 1, abs=1e-5
    )


@pytest.mark.parametrize(
    ("cut", "horizon", "message"), [(24, None, "before its horizon"), (None, 99, "past month 24")]
)
def test_an_impossible_backtest_is_refused(cut, horizon, message):
    with pytest.raises(InputError, match=message):
        evidence.backtest(builders.study(builders.cohort([24], 0)), cut, horizon)


def test_a_method_that_fails_is_reported_and_the_others_go_on():
    found = evidence.gather_evidence(replace(builders.study(builders.cohort([48] * 40, 0)), cache=Memo()))
    rows = found.to_frame().set_index("method")
    assert list(rows.index) == list(METHODS)
    assert "0 distinct times of death" in rows.loc["weibull", "failure"]
    assert rows.loc["population", "life_expectancy"] > 4


@pytest.mark.parametrize(
    ("patients", "level", "reason"),
    [
        (builders.exponential_cohort(3000, 0.25, 180), "well supported", "beyond the observed curve"),
        (builders.exponential_cohort(3000, 0.25, 40), "uncertain", "five or more are advised"),
        (builders.exponential_cohort(3000, 0.02, 100), "uncertain", "above 75%"),
        (builders.exponential_cohort(3000, 0.25, 2), "too little follow-up", "0.2 years"),
        (builders.cohort([96] * 50, 0), "too little follow-up", "Only 0 deaths"),
    ],
)
def test_the_verdict_gives_its_reasons(patients, level, reason):
    verdict = evidence.verdict(builders.study(patients, replicates=100))
    assert verdict.level == level
    assert any(reason in text for text in verdict.reasons)


def test_each_method_is_cached_apart_and_backtested_to_the_chosen_horizon():
    study = builders.study(builders.exponential_cohort(3000, 0.3, 48), FLAT, cache=Memo())
    found = evidence.gather_evidence(study, 12, 36)
    assert found.backtest.horizon_months == 36
    assert found.predictions.keys() == METHODS.keys()
    # A hazard of 0.3 gives 3.3 years. The population's 0.1 for the 30% who are left gives 2.3 + 3.
    years = [found.alternatives[name].life_expectancy for name in ("exponential", "population")]
    assert years == pytest.approx([3.3, 5.3], rel=0.1)
