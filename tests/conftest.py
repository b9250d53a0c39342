"""What every test shares: the validation data, seeded properties, and no silent skips in CI."""

import os
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parents[1]

# The workers already fill the cores, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

pytest_plugins = ["tests.browser.fixtures"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def validation():
    """Other people's data and answer keys, read in place beside the checkout."""
    folder = ROOT.parent / "shared" / "validation"
    if not folder.is_dir():
        pytest.skip("the validation data is not at ../shared/validation")
    return folder


@pytest.fixture(scope="session", autouse=True)
def charts_are_checked():
    """The product skips Plotly's check. Every chart must pass it, and need none of the shorthand that it expands."""
    from qast_core.charts import style

    def outline(part):
        if isinstance(part, dict):
            return {
                name: outline(value) for name, value in part.items() if value is not None and np.size(value)
            }
        return (
            [outline(one) for one in part]
            if isinstance(part, list) and part and isinstance(part[0], dict)
            else None
        )

    def checked(traces, layout, **options):
        full, quick = go.Figure(traces, layout), go.Figure(traces, layout, **options)
        assert outline(quick._data) == outline(full._data)
        assert outline(quick._layout) == outline(full._layout | {"template": {}})
        return quick

    with mock.patch.object(style, "go", SimpleNamespace(Figure=checked)):
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="module")
def few_methods():
    from tests.builders import with_few_methods

    with with_few_methods():
        yield
