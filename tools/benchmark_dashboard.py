"""Measure the dashboard in Chromium against a bare Streamlit page: `python -m tools.benchmark_dashboard`."""

import re
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page

from pages.common.navigation import PAGES
from qast_core.export.project_file import save_project
from qast_core.inputs.source import StoredTable, Upload
from qast_core.project.analysis import Analysis
from qast_core.project.cohort.spec import CohortSpec
from qast_core.project.examples import example_project
from qast_core.project.league.editing import with_groups
from qast_core.records.arrays import FloatArray
from qast_core.records.stored import Blob
from tools.browser import APP, Server, go_to, open_saved_project, running_chromium, running_server, settle
from tools.large_cohort import large_cohort
from tools.markdown import markdown_table

PATIENTS, MOVES, COLD_STARTS, BROWSERS = 100_000, 11, 5, 5
# What to click for the sliders that are folded away.
_FOLDED = {
    "Share of the cases averted": ("Injury cases", ["Averting cases"]),
    "Rate for costs": ("Compare", ["More settings", "at their own rate"]),
}
_BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
st.title("Bare")
st.write(st.slider("Discount rate", 0.0, 10.0, 3.0, 0.5))
x = np.arange(1200) / 12
for rate in (0.02, 0.05, 0.1):
    st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.exp(-rate * x))))
"""
# Resolves to the milliseconds from the button's release until the script has ended and the result is painted.
# That is a changed chart or, if none changes within a second, the script's end. A busy browser can skip over a quick
# run's state, which then gives NaN.
_WATCH = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot .cartesianlayer, [data-testid=stMain] code')]
        .map(plot => plot.innerHTML).join();
    const before = drawn();
    window.repaint = new Promise(done => document.addEventListener('pointerup', () => {
        const start = performance.now();
        let ran = false, ended;
        const states = new MutationObserver(() => ran = true);
        states.observe(app, {attributeFilter: ['data-test-script-state']});
        const finish = time => { states.disconnect(); setTimeout(() => done(time), 200); };
        const check = () => {
            if (app.dataset.testScriptState === 'notRunning') {
                if (drawn() !== before) return requestAnimationFrame(() => finish(performance.now() - start));
                if (ran) requestAnimationFrame(() => ended ??= performance.now() - start);
                else if (performance.now() - start > 10000) return finish(NaN);
                if (performance.now() - start > ended + 1000) return finish(ended);
            }
            requestAnimationFrame(check);
        };
        requestAnimationFrame(check);
    }, {once: true, capture: true}));
}"""


def drag(page: Page, label: str, move: int) -> None:
    """Drag a slider to the place of this move, which always differs from the last, and release it."""
    slider = page.get_by_test_id("stSlider").filter(has_text=label).first
    slider.scroll_into_view_if_needed()
    thumb, track = slider.get_by_test_id("stSliderThumbValue").bounding_box(), slider.bounding_box()
    assert thumb is not None
    assert track is not None
    height = thumb["y"] + thumb["height"] + 6
    page.mouse.move(thumb["x"] + thumb["width"] / 2, height)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] * (0.1 + (7 * move + 9) % 17 / 20), height, steps=2)
    page.evaluate(_WATCH)
    page.mouse.up()


def repaint(page: Page, label: str, move: int) -> float:
    drag(page, label, move)
    return float(page.evaluate("window.repaint"))


def median_repaints(page: Page, label: str, bare: Page) -> FloatArray:
    """Ours and the bare page's. They take turns, so that a change in the machine's speed touches both."""
    times = [(repaint(page, label, move), repaint(bare, "Discount rate", move)) for move in range(MOVES)]
    return np.asarray(np.nanmedian(times, axis=0))


def new_page(browser: Browser) -> Page:
    return browser.new_context(viewport={"width": 1366, "height": 1400}).new_page()


def cold_start(browser: Browser, script: Path) -> float:
    """Milliseconds from starting the server until its first chart is drawn and its script has ended."""
    page, start = new_page(browser), time.perf_counter()
    with running_server(script) as server:
        page.goto(server.url)
        page.wait_for_selector(
            "[data-test-script-state=notRunning] .js-plotly-plot .scatterlayer path", state="attached"
        )
        elapsed = 1000 * (time.perf_counter() - start)
    page.context.close()
    return elapsed


def visitor(browser: Browser, server: Server, number: int) -> Page:
    """A browser with a large cohort and survey of its own, on the Overview."""
    patients, rng = large_cohort(PATIENTS, seed=number), np.random.default_rng(number)
    answers = patients.sample(10_000, random_state=rng)[["id", "time_months"]]
    answers = answers.assign(
        time_months=answers["time_months"] * rng.random(10_000), utility=rng.uniform(0.4, 1, 10_000)
    )
    files = [
        StoredTable(upload=Upload(name="synthetic.csv", blob=Blob(frame.to_csv(index=False).encode())))
        for frame in (patients, answers)
    ]
    spec = CohortSpec(name=f"Visitor {number}", patients=files[0], survey=files[1], life_table="us")
    page = new_page(browser)
    page.goto(f"{server.url}/report")
    open_saved_project(page, save_project(example_project().with_cohort(spec)))
    go_to(page, "Overview")
    return page


def resident_mib(server: Server) -> int:
    status = Path(f"/proc/{server.pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) // 1024


def five_at_once(browser: Browser, server: Server) -> str:
    pages = [visitor(browser, server, number) for number in range(BROWSERS)]
    memory = [resident_mib(server)]
    for move in range(200 // BROWSERS):
        for page in pages:
            drag(page, "Discount rate", move)
        for page in pages:
            page.evaluate("window.repaint")
        if move % 10 == 9:
            memory.append(resident_mib(server))
    own = sum(
        set(re.findall(r"Visitor (\d)", page.content())) == {str(number)} for number, page in enumerate(pages)
    )
    errors = sum(
        page.locator("[data-testid=stException], [data-testid=stAlertContentError]").count() for page in pages
    )
    return (
        f"{own} of {BROWSERS} browsers saw their own data only, with {errors} errors. Server memory after 0, 50, 100, "
        f"150 and 200 slider moves: {', '.join(map(str, memory))} MiB."
    )


def sixty_rows() -> bytes:
    """A project whose league table has 60 computed rows."""
    patients = large_cohort(30_000, seed=1).assign(
        condition=[f"Condition {k % 60 + 1}" for k in range(30_000)]
    )
    table = StoredTable(upload=Upload(name="synthetic.csv", blob=Blob(patients.to_csv(index=False).encode())))
    spec, rng = (
        CohortSpec(name="Sixty", patients=table, life_table="us", group_by=("condition",)),
        np.random.default_rng(1),
    )
    for group in patients["condition"].unique():
        spec = spec.with_own(
            group, utility={"utility": rng.uniform(0.2, 0.9)}, costs={"continuing": rng.lognormal(6, 1)}
        )
    project = example_project().with_cohort(spec)
    return save_project(project.replace(league=with_groups(Analysis(project), spec.name, spec.group_by)))


def on_show(page: Page, where: str, bare: Page) -> dict[str, FloatArray]:
    sliders = page.get_by_test_id("stSlider").filter(visible=True)
    labels = sliders.get_by_test_id("stWidgetLabel").all_inner_texts()
    return {f"{where}: {label}": median_repaints(page, label, bare) for label in labels}


def on_each_tab(page: Page, where: str, bare: Page) -> dict[str, FloatArray]:
    timings = on_show(page, where, bare)
    for name in page.get_by_role("tab").all_inner_texts()[1:]:
        page.get_by_role("tab", name=name, exact=True).click()
        settle(page)
        timings |= on_show(page, f"{where}, {name}", bare)
    for first in page.get_by_role("tab").all()[:1]:
        first.click()
        settle(page)
    return timings


def click(page: Page, *texts: str) -> None:
    for text in texts:
        page.get_by_text(text).first.click()
        settle(page)


def sliders(browser: Browser, server: Server, bare_script: Path) -> dict[str, FloatArray]:
    """Every slider, on every tab: with a large cohort, then on the examples, then with a long league table."""
    with running_server(bare_script) as bare_server:
        bare, large, page = new_page(browser), visitor(browser, server, 0), new_page(browser)
        bare.goto(bare_server.url)
        page.goto(server.url)
        settle(bare)
        timings = on_show(large, "Overview, 100,000 patients", bare)
        for title in (title for section in PAGES.values() for title, _ in section.values()):
            go_to(page, title)
            timings |= on_each_tab(page, title, bare)
        for label, (title, texts) in _FOLDED.items():
            go_to(page, title)
            click(page, *texts)
            timings[f"{title}: {label}"] = median_repaints(page, label, bare)
        click(page, "More settings")
        go_to(page, "Report")
        open_saved_project(page, sixty_rows())
        go_to(page, "League table")
        timings |= on_each_tab(page, "League table, 60 rows", bare)
        for one in (bare, large, page):
            one.context.close()
    return timings


def main(bare_script: Path) -> None:
    bare_script.write_text(_BARE_PAGE)
    with running_chromium() as browser:
        starts = [(cold_start(browser, APP), cold_start(browser, bare_script)) for _ in range(COLD_STARTS)]
        with running_server() as server:
            timings = {"Cold start": np.median(starts, axis=0), **sliders(browser, server, bare_script)}
            rows = (
                {
                    "Median": what,
                    "QAST, ms": f"{ours:.0f}",
                    "Bare page, ms": f"{theirs:.0f}",
                    "Ratio": f"{ours / theirs:.2f}",
                }
                for what, (ours, theirs) in timings.items()
            )
            print(markdown_table(rows), flush=True)
            print(five_at_once(browser, server))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "bare.py")
