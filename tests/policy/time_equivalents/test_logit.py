import math

import numpy as np
import pandas as pd
import pytest

from qast_core.api.choices import fit_choices
from qast_core.records.errors import InputError
from tools.validation.time_equivalents import rows


def pairs(*differences):
    """Choices between two options, given as the chosen one's attributes less the other's."""
    first = np.array(differences, float).reshape(len(differences), -1)
    frame = pd.DataFrame(np.vstack([first, 0 * first]), columns=list("xyz")[: first.shape[1]])
    return frame.assign(case=[*range(len(first))] * 2, chosen=np.repeat([1, 0], len(first)))


def test_three_choices_in_four_by_hand():
    fit = fit_choices(pairs(1, 1, 1, -1), attributes="x")
    assert fit.coefficients["x"].value == pytest.approx(math.log(3))
    assert fit.coefficients["x"].se == pytest.approx(math.sqrt(1 / 3 + 1))
    assert fit.log_likelihood == pytest.approx(3 * math.log(0.75) + math.log(0.25))
    assert fit.aic == pytest.approx(2 - 2 * fit.log_likelihood)


def test_clustered_errors_by_hand():
    # The two people's scores sum to 1/2 and -1/2, and the information is 3/4.
    fit = fit_choices(pairs(1, 1, 1, -1).assign(who=list("aabb") * 2), attributes="x", cluster="who")
    assert fit.coefficients["x"].se == pytest.approx(math.sqrt(2 * 0.5) / 0.75)
    assert "only 2 clusters" in fit.notices[0]


def test_it_equals_a_stratified_cox_model_on_uneven_shuffled_sets():
    from lifelines import CoxPHFitter

    rng = np.random.default_rng(3)
    case = np.arange(80).repeat(rng.integers(2, 6, 80))
    frame = pd.DataFrame({"case": case, "x": rng.normal(size=len(case)), "y": rng.normal(size=len(case))})
    utility = frame["x"] - 0.5 * frame["y"] + rng.gumbel(size=len(case))
    frame["chosen"] = (utility == utility.groupby(case).transform("max")).astype(int)
    cox = CoxPHFitter().fit(frame.assign(time=2 - frame["chosen"]), "time", "chosen", strata="case")
    fit = fit_choices(frame.sample(frac=1, random_state=1), attributes=["x", "y"]).to_frame()
    assert fit["value"].tolist() == pytest.approx(cox.params_.tolist(), rel=1e-4)
    assert fit["se"].tolist() == pytest.approx(cox.standard_errors_.tolist(), rel=1e-4)


def test_the_published_estimates_and_errors(validation):
    checks = rows(validation)
    assert len(checks) == 20
    assert [check.ours for check in checks] == pytest.approx([check.theirs for check in checks], rel=1e-3)


def test_clustered_errors_equal_statsmodels(validation):
    # statsmodels 0.15's Logit on the differences between the two tickets, clustered without a correction.
    peer = np.array([0.00618213, 0.17917592, 0.07350252, 0.08062023]) * math.sqrt(235 / 234)
    attributes = ["neg_price", "neg_time", "neg_change", "neg_comfort"]
    fit = fit_choices(validation / "choices" / "train_long.csv", attributes=attributes, cluster="person")
    assert fit.to_frame()["se"].tolist() == pytest.approx(peer, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_matter(unit):
    assert fit_choices(pairs(unit, unit, unit, -unit), attributes="x").values * unit == pytest.approx(
        [math.log(3)]
    )


def test_an_option_that_nobody_would_choose_is_not_separation():
    assert fit_choices(pairs(1, 1, 1, -1, 500), attributes="x").values == pytest.approx([math.log(3)])


@pytest.mark.parametrize(
    ("differences", "cause"),
    [
        ([(1, 0), (-1, 0)], "'y' never varies"),
        ([(1, 2), (-1, -2), (2, 4)], "'x' and 'y' always move together"),
        ([(1, 1), (2, -1), (1, 0)], "perfect separation: the chosen option always has the highest 'x'"),
        ([(1, 0), (-1, 0), (1, -1)], "perfect separation: the chosen option always has the lowest 'y'"),
        ([(2, -1), (-1, 2), (3, -2)], "perfect separation: a combination of 'x' and 'y'"),
        ([(1, -1), (-1, 1), (2, -1), (-1, 2)], "perfect separation: a combination of 'x' and 'y'"),
    ],
)
def test_a_model_with_no_answer_names_the_cause(differences, cause):
    with pytest.raises(InputError, match=cause):
        fit_choices(pairs(*differences), attributes=["x", "y"])


def test_one_cluster_is_refused():
    with pytest.raises(InputError, match="more clusters than coefficients"):
        fit_choices(pairs(1, 1, -1).assign(site=1), attributes="x", cluster="site")
