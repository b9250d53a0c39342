"""The bandwidth, and the expert settings of the Quality of life page."""

from typing import Any

import streamlit as st

from pages.common.display import open_expander
from pages.common.widgets import bound, choice, number_box, percent_slider
from pages.common.workspace import Workspace
from qast_core.lifetime.quality import AFTER_LAST_RULES
from qast_core.quality.settings import QualitySettings
from qast_core.quality.smoothers import SMOOTHERS, smoother


def show(workspace: Workspace) -> None:
    spec = workspace.project.active_cohort
    survey = workspace.analysis.survey(spec)
    slider, settings = st.container(), spec.quality
    if (box := open_expander("Smoothing settings", "quality:Smoothing settings", "tune")).open:
        with box:
            settings = _expert(settings, spec.name, survey is not None and survey.recalled is not None)
    with slider:
        settings = _bandwidth(settings, spec.name)
    workspace.update_cohort(quality=settings)


def _bandwidth(stored: QualitySettings, cohort: str) -> QualitySettings:
    options: dict[str, Any] = {"disabled": stored.cross_validate, "width": 480}
    if smoother(stored.smoother).in_months:
        limits = {
            "min_value": min(1.0, stored.width_months),
            "max_value": max(60.0, stored.width_months),
            "step": 1.0,
        }
        width = bound(
            st.slider,
            "Bandwidth (months on each side)",
            f"width:{cohort}",
            stored.width_months,
            **limits,
            **options,
        )
        return stored.replace(width_months=width)
    text = "The share of the answers that is averaged at each time. More gives a smoother curve. The paper uses 5%."
    share = percent_slider(
        "Bandwidth", f"bandwidth:{cohort}", stored.bandwidth, top=50.0, lowest=1.0, help=text, **options
    )
    return stored.replace(bandwidth=share)


def _expert(stored: QualitySettings, cohort: str, has_recalled: bool) -> QualitySettings:
    left, right = st.columns(2)
    changes: dict[str, Any] = {"drop_recalled": False}
    with left:
        titles = {name: kind.title for name, kind in SMOOTHERS.items()}
        text = "Nearest on each side is the published method. Local linear follows a steep start better."
        changes["smoother"] = choice("Smoother", f"smoother:{cohort}", stored.smoother, titles, help=text)
        changes["cross_validate"] = bound(
            st.checkbox,
            "Choose the bandwidth by cross-validation",
            f"cross_validate:{cohort}",
            stored.cross_validate,
            help="Takes the bandwidth that best predicts the answers of people left out.",
        )
        if has_recalled:
            changes["drop_recalled"] = bound(
                st.checkbox, "Leave out recalled answers", f"recalled:{cohort}", stored.drop_recalled
            )
    with right:
        text = "The survey ends long before most lives do, so this choice carries many years."
        changes["after_last"] = choice(
            "After the last answer, utility",
            f"after:{cohort}",
            stored.after_last,
            AFTER_LAST_RULES,
            help=text,
        )
        if changes["after_last"] == "hold-until-age":
            changes["hold_until_age"] = number_box(
                "That age",
                f"hold_age:{cohort}",
                stored.hold_until_age,
                low=0,
                high=120,
                whole=True,
            )
    return stored.replace(**changes)
