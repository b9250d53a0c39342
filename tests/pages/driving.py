"""Open a page under AppTest, and everything that is folded on it."""

import json

from streamlit.testing.v1 import AppTest

from qast_core.records.paths import APP_FOLDER
from tests import projects


def opened(project=None, page="overview"):
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120).switch_page("pages/report.py").run()
    app.session_state["workspace"].project = project or projects.by_hand()
    return app.switch_page(f"pages/{page}.py").run()


def run_with(app, *open_expanders, **state):
    """AppTest forgets the open tab and expanders at each run."""
    for key, value in (dict.fromkeys(open_expanders, True) | state).items():
        app.session_state[key] = value
    assert not app.run().exception
    return app


def every_view(app, name, *open_expanders):
    """Each tab in turn, with all its panels open. `name` starts the keys of the page's tabs and panels."""
    for tab in [one.label for one in app.tabs] or [None]:
        state = {f"{name}_tab": tab} if tab else {}
        run_with(app, *open_expanders, **state)
        labels = [one.label for one in (*app.expander, *app.status)]
        yield run_with(app, *open_expanders, *(f"{name}:{label}" for label in labels), **state)


def charts(app):
    """The JSON of each chart on show."""
    parts = (one.proto for one in app.get("bidi_component"))
    return [json.loads(part.json)["figure"] for part in parts if part.component_name == "qast_plot"]
