import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qast_core.quality.settings import QualitySettings
from qast_core.quality.smoothers import SMOOTHERS
from qast_core.quality.smoothing import smooth_survey
from qast_core.records.bootstrap import Resampling
from tests import builders
from tools.validation import hwang

RNG = np.random.default_rng(0)
TIMES, UTILITIES = np.sort(RNG.uniform(0, 80, 288)), RNG.uniform(-0.2, 1, 288)


def smoothed(times, utilities, resampling=None, **settings):
    resampling = resampling or builders.point_only(len(times))
    return smooth_survey(
        builders.survey(times, utilities), QualitySettings(**settings), resampling, np.arange(len(times))
    )


def test_equation_7_as_printed():
    expected = [
        UTILITIES[max(h - 14, 0) : h + 14].mean() for h in np.searchsorted(TIMES, np.arange(81), side="right")
    ]
    assert smoothed(TIMES, UTILITIES).mean[0] == pytest.approx(expected)


def test_equation_6_as_printed():
    expected = [UTILITIES[abs(TIMES - month) <= 4].mean() for month in range(81)]
    assert smoothed(TIMES, UTILITIES, smoother="fixed-width", width_months=4).mean[0] == pytest.approx(
        expected
    )


def test_an_empty_fixed_window_takes_the_nearest_answer():
    assert smoothed([0, 20], [0.2, 0.8], smoother="fixed-width", width_months=2).mean[
        0, [5, 15]
    ] == pytest.approx([0.2, 0.8])


def test_tsauos_nearest_15_of_288():
    expected = [UTILITIES[np.argsort(abs(TIMES - month))[:15]].mean() for month in range(81)]
    assert smoothed(TIMES, UTILITIES, smoother="nearest").mean[0] == pytest.approx(expected)


def test_local_linear_follows_a_line_to_its_ends():
    times = np.linspace(0, 80, 400)
    mean = smoothed(times, 0.1 + times / 100, smoother="local-linear", bandwidth=0.2).mean[0]
    assert mean == pytest.approx(0.1 + np.arange(81) / 100, abs=0.006)


def test_a_window_that_ends_inside_a_tie_takes_its_mean():
    # One answer a side: month 5 lies between a pool with mean 0.3 and a single 0.9.
    result = smoothed([0, 0, 10], [0.2, 0.4, 0.9])
    assert result.mean[0, 5] == pytest.approx(0.6)
    assert "less than one" in result.notices[0]


@pytest.mark.parametrize("name", SMOOTHERS)
@given(st.lists(st.tuples(st.integers(0, 12), st.floats(-0.5, 1)), min_size=1, max_size=30), st.randoms())
def test_row_order_does_not_matter_and_means_stay_in_range(name, answers, random):
    times, utilities = np.array(answers).T
    mean = smoothed(times, utilities, smoother=name, bandwidth=0.2).mean
    random.shuffle(answers)
    assert smoothed(*np.array(answers).T, smoother=name, bandwidth=0.2).mean == pytest.approx(mean, abs=1e-6)
    assert utilities.min() <= mean.min() <= mean.max() <= utilities.max()


@pytest.mark.parametrize("name", ["hwang", "fixed-width", "nearest"])
def test_a_replicate_is_the_smoother_on_the_resampled_answers(name):
    resampling = Resampling.draw(288, 1, (4,))
    drawn = np.repeat(np.arange(288), resampling.weights[1, resampling.block].astype(int))
    direct = smoothed(TIMES[drawn], UTILITIES[drawn], smoother=name).mean[0]
    assert smoothed(TIMES, UTILITIES, resampling, smoother=name).mean[1, : len(direct)] == pytest.approx(
        direct
    )


def test_cross_validation_smooths_noise_widely_and_a_signal_narrowly():
    assert smoothed(TIMES, UTILITIES, cross_validate=True).size >= 0.2
    assert smoothed(TIMES, np.sin(TIMES / 3), cross_validate=True).size <= 0.02


def test_hwangs_table_i():
    """Its first row. `tools.validation` runs all twelve."""
    printed = hwang.TABLE_I[0]
    ours = hwang.simulate(printed, 250)
    assert ours.true_mean == pytest.approx(printed.true_mean, rel=0.015)
    assert ours.mean_estimate == pytest.approx(printed.mean_estimate, rel=0.05)
    assert ours.bootstrap_se == pytest.approx(ours.spread, rel=0.15)
