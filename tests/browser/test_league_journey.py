import re
from itertools import combinations

from playwright.sync_api import expect

from tools.browser import settle

_LABELS = """() => [...document.querySelectorAll('.textpoint text')].map(text => {
    const box = text.getBoundingClientRect();
    return [box.left, box.top + 1, box.right, box.bottom - 1];
})"""


def test_the_opening_rows_follow_the_slider_and_the_published_table_is_a_click_away(visit):
    page = visit("league")
    before = page.get_by_text("A QALY lived costs").inner_text()
    page.get_by_role("slider", name="Discount rate").press("End")
    expect(page.get_by_text("Discounting of computed rows: 10%")).to_be_visible()
    assert page.get_by_text("A QALY lived costs").inner_text() != before

    page.get_by_text("Published table (Taiwan)").click()
    expect(page.get_by_text("Haemodialysis", exact=True)).to_be_visible()
    settle(page)
    boxes = page.evaluate(_LABELS)
    assert page.locator(".textpoint text", has_text=re.compile("^[A-Z]")).count() == 42
    assert all(
        a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1] for a, b in combinations(boxes, 2)
    )

    page.get_by_role("tab", name="Ranking").click()
    settle(page)
    expect(page.locator(".textpoint text", has_text=re.compile(r"^1\. ")).first).to_be_in_viewport()
    page.reload()
    expect(page.get_by_role("tab", name="Ranking")).to_have_attribute("aria-selected", "true")
