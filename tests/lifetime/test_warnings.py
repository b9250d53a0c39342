"""Figures that a reader would find absurd. The population's hazard is 0.1, so a newborn has ten years."""

import copy
import pickle

import numpy as np
import pytest

from qast_core.charts.quality import loss_chart
from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.sentences import loss_caption, shortfall_sentence
from qast_core.population.norms import constant_norms
from qast_core.records.costs import CostRecords
from qast_core.records.notices import by_subject, note, warning, warnings_in
from tests import builders
from tests.builders import UNDISCOUNTED

FLAT = builders.table(0.1)


def fit(years, utility=None, **inputs):
    answers = None if utility is None else builders.survey(np.linspace(0, 12 * years, 60), utility)
    patients = builders.cohort([12 * years] * 60, age=0)
    return builders.study(patients, FLAT, survey=answers, norms=constant_norms(0.7), **inputs).fit()


def test_sound_figures_give_no_warning():
    result = fit(6, 0.6, costs=PhaseCosts(onset=10)).result(Valuation())
    assert result.warnings == ()
    assert loss_caption(result) == "The shaded area is what each patient loses."


def test_patients_who_outlive_the_population_get_one_warning_with_the_likely_causes():
    (found,) = fit(12, 0.7).result(UNDISCOUNTED).warnings
    assert found.topic == "survival"
    assert "live 2.0 years longer" in found.text
    assert "deaths that were not recorded" in found.text


def test_a_gain_of_qalys_blames_the_norms_and_no_caption_calls_it_a_loss():
    fitted = fit(8, 1.0)
    result = fitted.result(UNDISCOUNTED)
    (found,) = result.warnings
    assert (found.topic, "gain 1.0 QALYs" in found, "(a constant 0.7)" in found) == ("quality", True, True)
    assert "gains" in loss_caption(result)
    assert "no shortfall" in shortfall_sentence(result)
    assert loss_chart(fitted, UNDISCOUNTED).data[0].name == "Gain in QALE"
    assert found not in fitted.bearing_on(result, "survival")


def test_a_gain_that_shows_only_within_the_horizon_is_warned_of_there():
    fitted = fit(3, 0.7)
    assert fitted.result(UNDISCOUNTED).warnings == ()
    # Three whole years, against 10 (1 - exp(-0.3)) = 2.59.
    assert "0.4 years longer" in fitted.result(Valuation(horizon_months=36)).warnings[0]


def test_a_life_worse_than_death_and_a_negative_cost_are_warned_of():
    refunds = CostRecords("costs", np.arange(60), np.full(60, 30), np.full(60, -5.0))
    texts = " ".join(fit(3, -0.2, costs=refunds).result(UNDISCOUNTED).warnings)
    assert ("QALE is zero or less" in texts, "cost is below zero" in texts) == (True, True)


def test_a_warning_about_the_extrapolation_is_a_note_within_follow_up():
    fitted = builders.study(builders.exponential_cohort(500, 0.5, 12), FLAT).fit()
    short, whole = (fitted.result(Valuation(horizon_months=months)) for months in (12, 13))
    assert any("reaches only month 12" in text for text in whole.warnings)
    assert (short.warnings, short.notices) == ((), whole.notices)


@pytest.mark.parametrize(("year", "words"), [(2030.0, "too low"), (1970.0, "too high"), (2010.0, None)])
def test_a_life_table_from_another_age_is_warned_of(year, words):
    result = builders.study(builders.cohort([36] * 60, year=year), FLAT).fit().result(UNDISCOUNTED)
    assert [words in text for text in result.warnings] == [True] * (words is not None)


def test_warnings_come_worst_first_and_survive_copying():
    notices = [
        note("data", "a"),
        warning("cost", "b", 0.1),
        warning("quality", "c", 2),
        warning("cost", "b", 0.1),
    ]
    for each in (notices, copy.deepcopy(notices), pickle.loads(pickle.dumps(notices))):
        assert [(one.text, one.topic) for one in warnings_in(each)] == [("c", "quality"), ("b", "cost")]


def test_a_notice_names_its_subjects_unless_all_share_it():
    shared, own = note("data", "shared"), warning("data", "own")
    found = by_subject({"A": [shared, own], "B": [shared, own], "C": [shared]})
    assert (found, warnings_in(found)) == (("shared", "A; B: own"), ("A; B: own",))
