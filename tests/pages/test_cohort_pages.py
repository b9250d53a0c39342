import pytest

from pages.common.navigation import PAGES
from qast_core.records.paths import APP_FOLDER
from tests import projects
from tests.pages.driving import charts, every_view, opened, run_with


def figures(app):
    assert not app.exception
    return {metric.label.replace("\\", ""): metric.value.replace("\\", "") for metric in app.metric}


def test_the_discount_slider_and_the_horizon_reweigh_the_overview():
    app = opened(projects.by_hand())
    app.slider(key="discount_rate").set_value(0.0).run()
    assert (figures(app)["Life expectancy"], figures(app)["QALE"]) == ("2.50", "2.00")
    app.session_state["more_settings"] = True
    app.run().checkbox(key="yearly_steps").check()
    app.session_state["more_settings"] = True
    app.slider(key="discount_rate").set_value(10.0).run()
    assert figures(app)["QALE"] == f"{0.8 * (1 + 0.75 / 1.1 + 0.5 / 1.1**2 + 0.25 / 1.1**3):.2f}"
    app.selectbox(key="horizon").set_value(12.0).run()
    assert figures(app)["QALE"] == "0.80"


@pytest.mark.parametrize(("page", "n_charts"), [("survival", 6), ("quality", 2)])
def test_every_view_works_on_four_patients(page, n_charts):
    drawn = []
    for app in every_view(opened(page=page), page):
        assert len(figures(app)) == 4
        assert not app.error
        drawn.append(len(charts(app)))
    assert max(drawn) >= n_charts


def test_after_a_split_the_overview_names_the_groups_by_column_and_value():
    project = projects.by_hand()
    rows = "".join(f"60,female,2000,{12 * k},1,{1 + k // 3}\n" for k in range(1, 5))
    patients = projects.stored("colrec.csv", f"age,sex,year,time_months,event,stage\n{rows}")
    app = opened(
        project.with_cohort(project.active_cohort.replace(patients=patients, survey=None, group_by=["stage"]))
    )
    assert "Stage 1 takes the most" in app.markdown[0].value
    assert app.dataframe[0].value["Group"].tolist() == ["stage 1", "stage 2"]


def test_a_setting_that_cannot_be_used_gives_a_message_and_can_be_undone():
    app = opened(projects.by_hand(), "survival")
    panel = "survival:Method and settings"
    run_with(app, panel).text_input(key="join:Four patients").set_value("500")
    run_with(app, panel)
    assert "cannot start after month 48" in app.error[0].value
    app.text_input(key="join:Four patients").set_value("")
    run_with(app, panel)
    assert figures(app)["Life expectancy"] == "2.50"


def test_no_page_fails_when_the_cohort_cannot_be_read():
    project = projects.by_hand()
    app = opened(
        project.with_cohort(project.active_cohort.replace(patients=projects.stored("x.csv", "a,b\n1,2\n")))
    )
    for page in (name for section in PAGES.values() for name in section):
        assert not app.switch_page(f"pages/{page}.py").run().exception


def test_a_report_is_withdrawn_when_a_setting_changes():
    app = opened(projects.by_hand(), "report")
    next(button for button in app.button if button.label == "Make the report").click().run()
    assert len(app.main.get("download_button")) == 3
    app.slider(key="discount_rate").set_value(5.0).run()
    assert len(app.main.get("download_button")) == 1


def test_a_change_made_in_another_tab_is_followed_even_back_to_the_first_value():
    app = opened(projects.by_hand())
    app.slider(key="discount_rate").set_value(3.5).run()
    workspace = app.session_state["workspace"]
    workspace.update(valuation=workspace.project.valuation.replace(discount_rate=0.03))
    assert app.run().slider(key="discount_rate").value == 3
    assert workspace.project.valuation.discount_rate == 0.03


def test_a_slider_that_was_just_moved_does_not_pass_to_the_next_scenario():
    app = opened(projects.by_hand(), "prevention")
    others = app.session_state["workspace"].project.prevention.scenarios[1:]
    next(slider for slider in app.slider if slider.label == "Helmet use after").set_value(85.0).run()
    app.selectbox(key="prevention:active").set_value(others[1].name).run()
    assert app.session_state["workspace"].project.prevention.scenarios[1:] == others


def test_a_cohort_can_be_added_beside_one_with_its_own_life_table():
    project = projects.by_hand()
    table = projects.stored("table.csv", (APP_FOLDER / "sample_data/templates/life_table.csv").read_text())
    app = opened(project.with_cohort(project.active_cohort.replace(life_table=(table,))), "data")
    assert not app.exception
    assert len(app.get("file_uploader")) == 1
