"""The charts are our own component, so what Streamlit's would do is tested here."""

import pytest
from playwright.sync_api import expect

from tools.browser import settle


def saved_image(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download plot").click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def test_a_chart_follows_the_slider_in_place_and_the_theme_and_the_window(visit):
    page, held = visit("report"), []
    page.route("**/plotly.min.js*", lambda route: held.append(route))
    page.get_by_test_id("stSidebarNav").get_by_role("link", name="Overview").click()
    chart, slider = (
        page.get_by_role("figure", name="Chart of "),
        page.get_by_role("slider", name="Discount rate"),
    )
    title = chart.locator(".ytitle")

    # The slider moves while Plotly is still on its way.
    expect(chart).to_be_visible()
    slider.press("ArrowRight")
    expect(page.get_by_role("figure", name="discounted at 3.5%")).to_be_visible()
    held.pop().continue_()
    settle(page)
    expect(title).to_contain_text("discounted at 3.5%")

    frame = chart.locator(".main-svg").first.element_handle()
    slider.press("End")
    expect(title).to_contain_text("discounted at 10%")
    assert frame.evaluate("one => one.isConnected")

    # The inks are those of .streamlit/config.toml.
    expect(title).to_have_css("fill", "rgb(23, 36, 46)")
    page.emulate_media(color_scheme="dark")
    expect(title).to_have_css("fill", "rgb(228, 235, 240)")

    page.set_viewport_size({"width": 1000, "height": 1400})
    page.wait_for_function("one => one.clientWidth < 800", arg=frame)
    assert frame.bounding_box() == pytest.approx(chart.bounding_box(), abs=1)
    chart.get_by_role("button", name="Fullscreen").click()
    page.wait_for_function("one => one.clientHeight === innerHeight", arg=frame)
    chart.get_by_role("button", name="Fullscreen").click()
    page.wait_for_function("one => one.clientHeight < 500", arg=frame)

    names = chart.locator(".modebar-btn").evaluate_all("all => all.map(one => one.dataset.title)")
    assert names[1:] == ["Zoom", "Pan", "Zoom in", "Zoom out", "Autoscale", "Reset axes", "Fullscreen"]
    assert saved_image(page)[1].startswith(b"\x89PNG")
    page.get_by_text("More settings").click()
    page.get_by_text("SVG").click()
    expect(chart).to_have_js_property("imageFormat", "svg")
    name, image = saved_image(page)
    assert name.endswith(".svg")
    assert b"discounted at 10%" in image


def test_old_figures_fade_while_new_ones_are_slow_to_come(visit):
    page = visit("report")
    # Once a run has begun, nothing more of it arrives.
    page.add_init_script("""window.WebSocket = class extends WebSocket {
        constructor(...given) {
            super(...given);
            this.addEventListener('message', event => window.left-- <= 0 && event.stopImmediatePropagation());
        }
    }""")
    page.reload()
    settle(page)
    page.evaluate("window.left = 2")
    page.get_by_role("slider", name="Discount rate").press("End")
    expect(page.locator("[data-stale=true]").first).to_have_css("opacity", "0.33")
