"""A Plotly chart that is updated in place. `st.plotly_chart` builds a changed one anew, which slows every slider."""

from importlib.resources import files
from pathlib import Path

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from qast_core.charts.data import description

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def plot(figure: go.Figure, name: str, image_format: str) -> None:
    """`name` is unique on the page, and names a saved image."""
    # A declared folder is served by this server, so the browser asks no other for Plotly's own script.
    served = declare_component("plotly", path=str(files("plotly") / "package_data"))
    st.components.v2.component("qast_plot", js=_SCRIPT, isolate_styles=False)(
        key=f"chart-{name}",
        height=figure.layout.height,
        data={
            "library": f"component/{served.name}/plotly.min.js?v={plotly.__version__}",
            "figure": figure.to_json(),
            "description": description(figure),
            "image": {"format": image_format, "filename": name, "scale": 2},
        },
    )
