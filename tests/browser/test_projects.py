import re

from playwright.sync_api import expect

from qast_core.export.project_file import save_project
from tests import projects
from tools.browser import go_to, open_saved_project, running_server, settle


def main(page):
    return page.get_by_test_id("stMain")


def figures(page):
    return page.get_by_test_id("stMetricValue").all_inner_texts()


def legend_names(page):
    return {text.removeprefix("<b>x</b> $a$ ") for text in page.locator(".legendtext").all_text_contents()}


def with_project(visit, project):
    page = visit("report")
    open_saved_project(page, save_project(project))
    return page


def download(page, label, to):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).first.click()
    started.value.save_as(to)
    return to


def test_work_survives_a_refresh_and_reaches_another_browser_only_as_a_saved_file(visit, tmp_path):
    page = with_project(visit, projects.by_hand())
    go_to(page, "Overview")
    before = figures(page)
    page.get_by_role("slider", name="Discount rate").press("ArrowRight")
    expect(main(page)).to_contain_text("discounted at 3.5%")
    settle(page)
    mine = figures(page)
    assert mine[0] == "2.50"
    assert mine != before

    page.reload()
    settle(page)
    assert figures(page) == mine
    assert "?" not in page.url
    go_to(page, "Report")
    saved = download(page, "Save project", tmp_path / "mine.qast").read_bytes()

    other = visit("report")
    expect(other.locator("body")).not_to_contain_text("Four patients")
    open_saved_project(other, saved)
    open_saved_project(other, saved[:200])
    expect(main(other)).to_contain_text("Your open work is unchanged")
    go_to(other, "Overview")
    assert figures(other) == mine

    page.get_by_role("button", name="Clear my data").click()
    page.get_by_role("button", name="Yes, clear everything").click()
    expect(main(page)).to_contain_text("Your data is cleared")
    page.reload()
    settle(page)
    expect(page.locator("body")).not_to_contain_text("Four patients")


def test_users_text_stays_text_in_pages_and_in_a_report_that_works_offline(visit, chromium, tmp_path):
    project = projects.awkward().replace(report={"appendix": False})
    page = with_project(visit, project)
    page.get_by_role("button", name="Make the report").click()
    report = download(page, "Download the report", tmp_path / "report.html")
    go_to(page, "Survival extrapolation")
    page.get_by_role("tab", name="By group").click()
    expect(page.locator(".legendtext", has_text="肺癌")).to_be_visible()
    assert legend_names(page) >= set(projects.AWKWARD_TEXTS)
    assert project.active in main(page).inner_text().replace("\u2060", "")
    assert page.locator("img[src*=picture], .katex").count() == 0

    with chromium.new_context(offline=True) as context:
        offline, requests, faults = context.new_page(), [], []
        offline.on("request", lambda request: requests.append(request.url))
        offline.on("pageerror", lambda error: faults.append(error))
        offline.goto(report.as_uri())
        expect(offline.locator("h1")).to_have_text(project.title)
        expect(offline.locator(".js-plotly-plot")).to_have_count(offline.locator("figure").count())
        assert legend_names(offline) >= set(projects.AWKWARD_TEXTS)
        assert download(offline, "Save as SVG", tmp_path / "chart.svg").read_bytes().startswith(b"<svg")
        assert download(offline, "Save as PNG", tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
        assert faults == []
        assert [url for url in requests if not re.match("file:|blob:|data:", url)] == []


def test_a_deep_link_works_on_a_cold_server(visit):
    with running_server() as cold:
        page = visit("time_equivalents", at=cold)
        expect(page.get_by_role("heading", level=1)).to_have_text("Time equivalents")
        expect(page.get_by_test_id("stSidebarNav")).to_contain_text("Decisions")
        assert page.locator("[data-testid=stAlertContentError], [role=dialog]").count() == 0
        page.goto(f"{cold.url}/overview")
        expect(page.get_by_role("heading", level=1)).to_have_text("Overview")


def test_settings_survive_a_visit_to_a_cohort_that_has_none_of_them(visit):
    page = visit("quality")
    before = figures(page)
    for cohort in ("MGUS", "Disease registry"):
        page.get_by_role("combobox", name="Cohort").click()
        page.get_by_role("option", name=cohort).click()
        settle(page)
    page.get_by_role("tab", name="Utility").click()
    settle(page)
    assert figures(page) == before
