"""The Prevention, Injury cases and Time equivalents pages."""

import math

import pytest

from qast_core.inputs.policy.prevention import read_scenario
from qast_core.project.examples import example_project
from qast_core.project.injury.spec import CaseSet
from qast_core.project.time_equivalents.spec import SurveySpec
from qast_core.records.paths import SAMPLE_FOLDER
from tests import projects
from tests.pages import driving
from tests.pages.driving import every_view, run_with

PREVENTION_PANELS = [
    f"prevention:open:{name}" for name in ("tune", "layers", "groups", "schedule", "files", "ranges")
]
AWKWARD = " ".join(projects.AWKWARD_TEXTS)


def opened(page, project=None):
    return driving.opened(project, page)


def plain(text):
    return text.replace("\\", "").replace("\u2060", "")


def figures(app):
    assert not app.exception
    return {plain(metric.label): float(plain(metric.value).replace(",", "")) for metric in app.metric}


def widget(app, kind, label):
    return next(each for each in getattr(app, kind) if plain(each.label) == label)


def test_the_sliders_give_table_4s_arithmetic_and_harm_is_a_loss():
    app = opened("prevention")
    app.slider(key="discount_rate").set_value(0.0)
    widget(app, "slider", "Helmet use after").set_value(80.0).run()
    widget(app, "checkbox", "Link").uncheck().run()
    widget(app, "slider", "Full-face helmet after").set_value(100.0).run()
    assert figures(app)["Cases prevented"] == round(2540.7 * (1 - (0.2 + 0.8 * 0.31) / (0.88 + 0.12 * 0.43)))
    widget(app, "slider", "Helmet use after").set_value(0.0).run()
    assert figures(app)["QALYs gained"] == round(4.8 * 2540.7 * (1 - 1 / 0.9316))
    assert any("loses" in text.value for text in app.markdown)


def test_a_linked_mix_moves_both_sides():
    app = opened("prevention")
    widget(app, "slider", "Full-face helmet, share of users").set_value(100.0).run()
    assert figures(app)["Cases prevented"] == round(
        2540.7 * (1 - (0.05 + 0.95 * 0.31) / (0.88 + 0.12 * 0.31))
    )


def test_a_value_that_the_browser_sends_late_is_no_move():
    """The first move evens out the paper's rounded mixes. A quick second one still carries the old mix."""
    app = driving.opened(example_project(), "prevention")
    old_mix = widget(app, "slider", "Full-face helmet, share of users").value
    widget(app, "slider", "Helmet use after").set_value(81.0).run().run()
    widget(app, "slider", "Full-face helmet, share of users").set_value(old_mix).run()
    _, full, partial = app.session_state["workspace"].project.prevention.active_scenario.shares("after")
    assert full / partial == pytest.approx(8.5 / 3.4)


def test_a_new_scenario_is_one_form():
    app = opened("prevention")
    widget(app, "button", "New scenario").click().run()
    for box, text in zip(
        app.main.text_input, ["Our law", "1.000", "0", "30,5", "80", "40", "90"], strict=False
    ):
        box.set_value(text)
    widget(app, "selectbox", "Country").set_value("kenya")
    widget(app, "button", "Create the scenario").click().run()
    project = app.session_state["workspace"].project
    assert figures(app)["Cases prevented"] == round(1000 * (1 - (0.1 + 0.9 * 0.58) / (0.6 + 0.4 * 0.58)))
    assert "Borrowed from Liu" in app.main.caption[0].value
    for _ in every_view(app, "prevention", *PREVENTION_PANELS):
        assert not app.error
    assert app.session_state["workspace"].project == project


def test_a_refused_input_is_named_and_the_rest_is_kept():
    app = run_with(opened("prevention"), "prevention:open:tune")
    widget(app, "text_input", "Cases per 100,000 a year").set_value("-5")
    widget(app, "text_input", "Population").set_value("5,400,000")
    run_with(app, "prevention:open:tune")
    assert plain(app.error[0].value).startswith("Cases per 100,000 a year: ")
    assert figures(app)["Cases prevented"] == pytest.approx(2 * 1300, abs=2)


def test_every_prevention_view_works_with_strata_and_a_cohort():
    project = projects.by_hand(AWKWARD)
    scenario = read_scenario(SAMPLE_FOLDER / "templates" / "prevention_scenario.toml").replace(
        name=AWKWARD, lag_years=1.5, loss_from={"kind": "cohort", "name": AWKWARD}
    )
    project = project.replace(prevention=project.prevention.with_added(scenario))
    app = opened("prevention", project)
    for _ in every_view(app, "prevention", *PREVENTION_PANELS):
        assert not app.error
    assert app.session_state["workspace"].project == project


def test_a_copy_leaves_the_first_scenario_as_it_was_and_can_join_the_league():
    app = opened("prevention")
    widget(app, "button", "Copy").click().run()
    widget(app, "slider", "Helmet use after").set_value(12.0).run()
    assert figures(app)["QALYs gained"] == 0
    widget(app, "button", "Add to league table").click().run()
    assert app.session_state["workspace"].project.league.scenarios == ("Taipei helmet law, 1997 (2)",)
    widget(app, "selectbox", "Scenario").set_value("Taipei helmet law, 1997").run()
    assert figures(app)["Cases prevented"] == pytest.approx(1300, abs=1)


def test_the_injury_page_gives_exhibit_16():
    app = opened("injury")
    assert figures(app)["QALYs lost"] == pytest.approx(8998, rel=0.02)
    widget(app, "selectbox", "Instrument").set_value("QWB")
    widget(app, "selectbox", "Compared with").set_value("full")
    app.slider(key="discount_rate").set_value(7.0).run()
    assert figures(app)["QALYs lost"] == pytest.approx(9822, rel=0.02)


@pytest.mark.parametrize("rows", [f"{AWKWARD},40,0,{AWKWARD},,0.5", "a,40,1,,,"])
def test_every_injury_view_works_on_one_case(rows):
    cases = projects.stored("one.csv", f"case,age,fatal,instrument,duration_days,utility\n{rows}\n")
    project = projects.by_hand()
    project = project.replace(
        injury=project.injury.with_set(CaseSet(name=AWKWARD, cases=cases, life_table="us", year=2000))
    )
    app = opened("injury", project)
    panels = [f"injury:open:{name}" for name in ("public", "edit", "upload_file", "save")]
    panels += [f"lives:open:{name}" for name in ("gavel", "table", "balance", "schedule")]
    for _ in every_view(app, "injury", *panels):
        assert not app.error
    assert app.session_state["workspace"].project == project


def test_a_missing_year_is_a_message_and_can_be_given():
    project = projects.by_hand()
    app = opened(
        "injury",
        project.replace(injury=project.injury.with_set(project.injury.active_set.replace(year=None))),
    )
    assert "has no year" in app.error[0].value
    widget(run_with(app, "injury:open:public"), "text_input", "Year of the life table").set_value("2000")
    assert figures(run_with(app, "injury:open:public"))["QALYs lost"] == pytest.approx(8998, rel=0.02)


def test_time_equivalents_open_on_table_1_and_follow_the_slider():
    app = opened("time_equivalents")
    assert figures(app) == {
        "Time equivalent": 2.4,
        "Implied weight": 0.48,
        "Ordinary QALY": 2.93,
        "Willingness to pay": 189,
    }
    assert "calibrated" in app.main.caption[0].value
    widget(app, "slider", "Days in the reference state").set_value(15.0).run()
    assert figures(app)["Time equivalent"] == round(16 * math.exp(-189 / 333) - 1, 2)
    assert "outside the durations surveyed" in app.warning[0].value
    widget(app, "slider", "Days in the reference state").set_value(0.5).run()
    assert "Time equivalent" not in figures(app)
    assert any("even the briefest episode" in text.value for text in app.markdown)


def test_the_synthetic_survey_is_estimated_and_the_typed_coefficients_are_kept():
    app = opened("time_equivalents")
    widget(app, "radio", "Take them from").set_value("survey").run()
    widget(app, "button", "Try the synthetic survey").click().run()
    assert "synthetic" in app.main.caption[0].value
    assert figures(app)["Willingness to pay"] == pytest.approx(189, abs=40)
    for _ in every_view(app, "equivalents", "equivalents:open:balance", "equivalents:open:person"):
        assert not app.error
    widget(app, "radio", "Take them from").set_value("typed")
    assert figures(run_with(app, "equivalents:open:typed"))["Willingness to pay"] == 189


def test_a_survey_with_no_answer_names_the_cause_and_can_be_left():
    text = "case,chosen,state,days\n" + "".join(f"{k},1,a,{k}\n{k},0,a,{2 * k}\n" for k in range(1, 9))
    project = projects.by_hand()
    spec = project.time_equivalents.replace(
        source="survey", survey=SurveySpec(table=projects.stored("s.csv", text))
    )
    app = opened("time_equivalents", project.replace(time_equivalents=spec))
    assert "perfect separation" in app.error[0].value
    widget(app, "button", "Remove this file").click().run()
    assert figures(app)["Time equivalent"] == 2.4


def test_a_renamed_state_keeps_its_weight():
    spec = projects.by_hand().time_equivalents
    states = [
        dict(state) | ({"name": "Flu"} if state.name == "Cold, housebound" else {})
        for state in spec.typed.states
    ]
    asked = spec.with_states(states).comparison
    assert (asked.state, asked.qaly_weights["Flu"]) == ("Flu", pytest.approx(2.93 / 5))
