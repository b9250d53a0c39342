import pytest

from qast_core.export.sections import compare as compare_sections
from qast_core.export.sections import costs as cost_sections
from qast_core.export.sections import league as league_sections
from qast_core.lifetime.costs.settings import PhaseCosts
from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.measure import MeasureSettings
from qast_core.lifetime.study import Study
from qast_core.policy.league.entry import TypedRow
from qast_core.project import costs as cost_editing
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.editing import renamed
from qast_core.project.cohort.spec import MeasureSpec
from qast_core.project.compare.editing import following_renames, with_league_row
from qast_core.project.compare.spec import CompareSpec
from qast_core.project.league import editing, results
from qast_core.project.league.spec import LeagueSpec
from qast_core.project.model import Project
from qast_core.records.errors import InputError
from tests import projects
from tests.pages.driving import charts, every_view, opened

# Arm 'Late' lives 1 and 2 years and costs 1,650 in month 13. 'Early' lives 3 and 4, and costs 3,700 at onset.
ARMS = "id,age,sex,year,time_months,event,arm\n" + "".join(
    f"patient-{k},60,female,2000,{12 * k},1,{'Late' if k < 3 else 'Early'}\n" for k in range(1, 5)
)
COSTS = "id,month,cost\npatient-2,13,3300\npatient-3,0,3700\npatient-4,0,3700\n"


def two_arms(**league):
    project = projects.by_hand()
    work = MeasureSpec(
        settings=MeasureSettings(name="Work"),
        table=projects.stored("work.csv", projects.ANSWERS.replace("utility", "value").replace("0.8", "0.4")),
    )
    spec = project.active_cohort.replace(
        patients=projects.stored("arms.csv", ARMS),
        costs=projects.stored("costs.csv", COSTS),
        group_by=("arm",),
        measures=(work,),
    )
    project = project.with_cohort(spec).replace(valuation=Valuation(discount_rate=0, yearly_steps=True))
    return project.replace(
        league=editing.with_groups(Analysis(project), spec.name, ["arm"]).replace(**league)
    )


def shown(app):
    assert not app.exception
    assert not app.error
    return [float(metric.value.replace("\\", "").replace(",", "").rstrip("%")) for metric in app.metric]


def ratios(analysis):
    return {row.entry.name: (row.rank, row.entry.ratio.value) for row in results.league(analysis).rows}


def test_every_tab_of_the_costs_page():
    app = opened(two_arms(), "costs")
    for _ in every_view(app, "costs", "costs_box:Four patients"):
        assert shown(app) == pytest.approx([2675, 2675, 2675 / 2, 2675 / 2.5], abs=0.5)
    assert any("1.00 years" in text.value.replace("\\", "") for text in app.markdown)
    assert app.session_state["workspace"].project == two_arms()


def test_a_cohort_with_no_claims_takes_typed_costs():
    app = opened(projects.by_hand().replace(valuation=Valuation(discount_rate=0)), "costs")
    assert shown(app) == []
    app.radio(key="costs_from:Four patients").set_value("Typed costs").run()
    typed = {
        "edited_rows": {0: dict.fromkeys(("first", "continuing", "last"), "100,0")},
        "added_rows": [],
        "deleted_rows": [],
    }
    app.session_state[f"typed_costs:Four patients:():{app.session_state['token']}:1"] = typed
    app.run()
    assert shown(app) == [3000, 3000, 1500, 1200]


def test_a_price_index_with_a_gap_is_refused_and_a_whole_one_is_kept():
    analysis = Analysis(two_arms())
    frame = cost_editing.index_frame(analysis)
    assert frame["Year"].tolist() == [2000, 2001]
    with pytest.raises(InputError, match="no value for 2000, 2001"):
        cost_editing.with_costing(analysis, price_index={2010: 1})
    project = cost_editing.with_index_frame(analysis, frame.assign(Index=[50, 100]))
    assert Analysis(project).result(project.active_cohort).undiscounted[
        "lifetime_cost"
    ].value == pytest.approx(4525)


@pytest.mark.parametrize(
    "league",
    [
        None,
        LeagueSpec(),
        LeagueSpec(published=False),
        LeagueSpec(published=False, typed=[TypedRow(name="=1", health=0, cost=-1)]),
    ],
)
def test_every_tab_of_the_league_page_leaves_the_project_as_it_was(league):
    project = two_arms() if league is None else two_arms().replace(league=league)
    app = opened(project, "league")
    for _ in every_view(app, "league", "league_add"):
        shown(app)
    assert app.session_state["workspace"].project == project


def test_the_slider_reranks_without_refitting(monkeypatch):
    analysis = Analysis(two_arms())
    assert ratios(analysis) == {
        "Early": (1, pytest.approx(3700 / 2.8)),
        "Late": (2, pytest.approx(1650 / 1.2)),
    }
    monkeypatch.setattr(Study, "fit", lambda _: pytest.fail("refitted"))
    project = analysis.project.replace(valuation=Valuation(discount_rate=0.1, yearly_steps=True))
    early, late = 0.8 * (1 + 1 / 1.1 + 1 / 1.1**2 + 0.5 / 1.1**3), 0.8 * (1 + 0.5 / 1.1)
    moved = Analysis(project, analysis.memo)
    assert ratios(moved) == {
        "Late": (1, pytest.approx(1500 / late)),
        "Early": (2, pytest.approx(3700 / early)),
    }
    plain = project.replace(league=project.league.replace(undiscounted_health=True, life_years=True))
    assert ratios(Analysis(plain, analysis.memo))["Late"] == (1, pytest.approx(1500 / 1.5))


def test_a_league_row_has_the_intervals_of_its_own_page():
    analysis = Analysis(
        two_arms().replace(
            valuation=Valuation(discount_rate=0.033, cost_discount_rate=0.06, horizon_months=30)
        )
    )
    entry = next(row.entry for row in results.league(analysis).rows if row.entry.name == "Late")
    figures = analysis.result(analysis.project.active_cohort.replace(group="Late")).discounted
    for ours, name in (
        (entry.ratio, "cost_per_qaly"),
        (entry.loss, "loss_of_qale"),
        (entry.cost, "lifetime_cost"),
    ):
        assert vars(ours) == pytest.approx(vars(figures[name]))


def test_published_rows_and_scenarios_are_marked_beside_computed_ones():
    project = two_arms(published=True)
    project = project.replace(league=project.league.replace(scenarios=project.prevention.names[:1]))
    rows = results.league(Analysis(project)).rows
    assert all({"§", "*"} <= set(row.marks) for row in rows if row.entry.origin == "published")
    assert ["".join(row.marks).strip("!") for row in rows if row.entry.origin == "cohort"] == ["", ""]
    assert [row.marks["Δ"] for row in rows if row.entry.origin == "scenario"] == ["incremental ratio"]


def test_rows_are_renamed_removed_filtered_and_saved():
    project = two_arms(published=True)
    listed = results.entries(Analysis(project))[0]
    frame = editing.names_frame(listed)
    frame.loc[0, ["Name", "Yearly cases"]] = ["Screened lung", 10]
    frame.loc[[1, 2], "Remove"] = True
    spec = editing.with_names(project.league, listed, frame)
    spec = editing.without_rows(spec, editing.ticked(listed, frame)).replace(shown={"text": "LUNG"})
    project = renamed(project.replace(league=spec), "Another name")
    reopened = Project.model_validate_json(project.model_dump_json(), context={"blobs": project.blobs})
    rows = results.league(Analysis(reopened)).rows
    assert [(row.entry.name, row.entry.yearly_cases) for row in rows] == [
        ("Screened lung", 10),
        ("Lung cancer, female", None),
    ]


def test_a_half_typed_row_waits_and_a_lost_cohort_spoils_no_other_row():
    frame = editing.typed_frame(LeagueSpec(typed=[TypedRow(name="A", health=2, cost=10)]))
    with pytest.raises(InputError, match="row 1 needs its cost"):
        editing.with_typed_frame(LeagueSpec(), frame.assign(cost=None))
    project = two_arms()
    project = project.replace(league=editing.with_typed_frame(project.league, frame))
    project = project.with_cohort(project.active_cohort.replace(name="Other")).without_cohort("Four patients")
    league = results.league(Analysis(project))
    assert ([row.entry.ratio.value for row in league.rows], len(league.faults)) == ([5], 2)


def compared(project, rows):
    return project.replace(
        compare=project.compare.with_shown(options=[{"name": row.name, "patients": row} for row in rows])
    )


def test_two_groups_are_compared_on_a_page_of_their_own():
    app = opened(two_arms(), "compare")
    for _ in range(2):
        next(one for one in app.button if one.label == "A cohort or group").click().run()
    for _ in every_view(app, "compare"):
        assert abs(shown(app)[0]) == round((3700 - 1650) / 1.6)


def test_a_hazard_ratio_and_typed_totals_are_typed_with_decimal_commas():
    app = opened(page="compare")
    next(one for one in app.button if one.label.lower().endswith("typed totals")).click().run()
    for place, (health, cost) in enumerate([("6,8", "70 000"), ("7", "100,000")]):
        app.text_input(key=f"compare:0:2:{place}:health").set_value(health)
        app.text_input(key=f"compare:0:2:{place}:cost").set_value(cost)
    assert shown(app.run())[0] == 150_000
    next(one for one in app.button if one.label == "New comparison").click().run()
    next(one for one in app.button if "hazard ratio" in one.label).click().run()
    app.text_input(key="compare:1:2:1:ratio").set_value("0,5").run()
    assert app.session_state["workspace"].project.compare.shown.options[1].hazard_ratio.ratio == 0.5
    assert "gains" in app.markdown[0].value


@pytest.mark.parametrize(("cost", "followed"), [(900, "New"), (5, "Old")])
def test_an_option_follows_its_league_row_through_a_new_name_but_not_to_other_figures(cost, followed):
    old, new = TypedRow(name="Old", health=2, cost=900), TypedRow(name="New", health=2, cost=cost)
    spec = following_renames(with_league_row(CompareSpec(), old.entry()), [old], [new])
    (option,) = spec.comparisons[0].options
    assert (option.name, option.league_row) == (followed, f"typed:{followed}")


def test_without_costs_the_league_still_has_a_chart():
    project = projects.by_hand()
    app = opened(project.replace(league=editing.with_groups(Analysis(project), project.active, [])), "league")
    assert "Health lost by each patient" in charts(app)[0]


def test_the_report_has_costs_measures_the_table_the_comparison_and_the_frontier():
    rows = two_arms().league.cohorts
    analysis = Analysis(compared(two_arms(), rows))
    costs, work = cost_sections.sections(analysis)
    assert costs.json()["discounted"]["lifetime_cost"]["value"] == pytest.approx(2675)
    assert work.json()["measure"]["undiscounted"]["total"]["value"] == pytest.approx(1)
    (table,), (pair,) = league_sections.sections(analysis), compare_sections.sections(analysis)
    assert [row["name"] for row in table.json()["rows"]] == ["Early", "Late"]
    assert (pair.json()["icer"]["value"], pair.json()["options"][0]["icer"]) == pytest.approx(
        (1281.25, 1281.25)
    )
    assert cost_sections.sections(Analysis(projects.by_hand())) == []


def test_users_text_stays_text_in_the_charts():
    project = projects.awkward()
    spec = project.active_cohort.replace(
        costs=PhaseCosts(continuing=10, last=20), costing={"currency": "<b>x</b>"}
    )
    project = project.with_cohort(spec)
    league = editing.with_groups(Analysis(project), spec.name, spec.group_by)
    project = compared(project.replace(league=league), league.cohorts)
    found = [
        one
        for topic in (league_sections, cost_sections, compare_sections)
        for one in topic.sections(Analysis(project))
    ]
    drawn = repr(
        [
            figure.to_dict()
            for section in found
            for part in (section.results, section.checks())
            for figure in part.figures.values()
        ]
    )
    assert "&lt;b&gt;x&lt;/b&gt;" in drawn
    assert not any(text in drawn for text in ("<b>x", "$a$", "<i>y"))
