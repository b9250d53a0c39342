"""Every page, as it opens: where its chart starts, at a laptop's width and a tablet's, and what axe-core finds."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pages.common.navigation import PAGES
from tools.browser import go_to, settle

_SIDEWAYS = """() => [...document.querySelectorAll('html, [data-testid=stMain], [data-testid=stMain] div')]
    .filter(one => one.scrollWidth > one.clientWidth + 1 && /auto|scroll/.test(getComputedStyle(one).overflowX))
    .filter(one => !one.closest('[data-testid=stDataFrame]')).map(one => one.outerHTML.slice(0, 150))"""
_CHART_INKS = """() => [...new Set([...document.querySelectorAll('.js-plotly-plot .main-svg text')]
    .filter(one => one.textContent).map(one => getComputedStyle(one).fill))]"""
# Faults in Streamlit's own markup, which a page cannot change.
_STREAMLITS = {("aria-allowed-attr", "stSidebar"), ("list", "stSidebarNavItems"), ("listitem", "<li")}


def contrast_with_white(colour):
    parts = [int(part) / 255 for part in colour[colour.index("(") + 1 : -1].split(",")[:3]]
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
    return 1.05 / (0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05)


def test_every_page_leads_with_its_chart_and_can_be_read_by_all(visit):
    page, tabs, faults = visit(viewport={"width": 1440, "height": 900}), 0, []
    for address, (title, _) in (shown for section in PAGES.values() for shown in section.items()):
        go_to(page, title)
        assert page.url.rpartition("/")[2] == address * (address != "overview")
        tabs += page.get_by_role("tab").count()
        if title not in ("Data upload", "Report"):
            chart = page.locator(".js-plotly-plot").first
            assert chart.bounding_box()["y"] < 500, title
            expect(page.get_by_label("Chart of ").first).to_be_attached()
            assert min(map(contrast_with_white, page.evaluate(_CHART_INKS))) >= 4.5, title
        assert page.locator("[aria-label*='\\\\']").count() == 0, title
        faults += [
            (title, found["id"], node["html"][:150])
            for found in Axe().run(page).response["violations"]
            for node in found["nodes"]
            if found["impact"] in ("serious", "critical")
            and not any(rule == found["id"] and part in node["html"] for rule, part in _STREAMLITS)
        ]
        page.set_viewport_size({"width": 820, "height": 900})
        page.wait_for_timeout(300)
        settle(page)
        assert page.evaluate(_SIDEWAYS) == [], title
        page.set_viewport_size({"width": 1440, "height": 900})
    assert faults == []
    assert tabs <= 25
    assert page.get_by_role("combobox", name="Cohort", exact=True).count() == 0
