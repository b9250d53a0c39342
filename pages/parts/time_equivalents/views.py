"""The Time equivalents page's answer, its table, and the view behind each tab."""

from functools import partial

import streamlit as st

from pages.common.display import Headline, answer, chart, folded, headlines, lazy_tabs, table, warnings
from pages.common.text import md
from qast_core.charts import time_equivalents as charts
from qast_core.policy.time_equivalents.duration import days_text
from qast_core.project.time_equivalents import tables
from qast_core.project.time_equivalents.results import Findings

_DOTTED = "A dotted curve is outside the durations surveyed."


def lead(found: Findings) -> None:
    outcome, span = found.pair.outcome, days_text(found.result.reference_days)
    answer(found.pair.sentence)
    warnings(found.notices)
    figures = (
        (
            "Time equivalent",
            outcome.s_qaly_days,
            "S-QALY days",
            f"The duration of this state that is as bad as {span} of the reference. Shorter is more severe.",
        ),
        (
            "Implied weight",
            outcome.weight,
            "against the reference",
            f"The time equivalent over {span}. Unlike a QALY weight, it changes with the duration.",
        ),
        (
            "Ordinary QALY",
            outcome.qaly_days,
            f"QALY days in {span}",
            "The state's QALY weight times the days: the days of full health that they are worth.",
        ),
        (
            "Willingness to pay",
            outcome.wtp,
            f"{found.currency or 'money'}, for the reference instead",
            f"The most that a person would pay to spend these {span} in the reference state instead.",
        ),
    )
    headlines(
        [
            Headline(label, estimate, unit, help, tables.number_spec(estimate.value))
            for label, estimate, unit, help in figures
            if estimate is not None
        ]
    )
    if terms := tables.terms_summary(found.result):
        st.caption(md(terms))


def _outcomes(found: Findings) -> None:
    result = found.result
    st.markdown(f"**Every state for {days_text(result.reference_days)}**")
    frame = tables.outcomes_table(result, found.currency)
    table(frame, "time-equivalents")
    st.caption(md(tables.outcomes_legend(result)))


def show(found: Findings) -> None:
    views = {"Equally bad": _equivalence, "Against the QALY": _qaly_line}
    views[lazy_tabs(list(views), "equivalents_tab")](found)
    panels = {"Every state's figures": _outcomes, "Every state's curve": _curves} | (
        {"Estimation": _estimation} if found.result.fit else {}
    )
    folded("equivalents", {label: partial(panel, found) for label, panel in panels.items()})


def _equivalence(found: Findings) -> None:
    pair = found.pair
    caption = f"A level line joins two episodes that are equally bad. {pair.reverse_sentence} {_DOTTED}"
    chart(charts.equivalence_chart(pair), "equivalence", caption)


def _qaly_line(found: Findings) -> None:
    result, outcome = found.result, found.pair.outcome
    if outcome.qaly_line is None:
        st.info(
            md(f"To draw its QALY line, give '{outcome.state}' a QALY weight under Change the preferences.")
        )
    else:
        st.markdown(md(f"For '{outcome.state}', the ordinary QALY {outcome.qaly_line.text}."))
    caption = f"{tables.scale_summary(result, found.currency)} {_DOTTED}"
    chart(charts.qaly_line_chart(result, outcome), "qaly-line", caption)
    if result.day_value is not None:
        folded(
            "equivalents",
            {"Every state against the QALY": lambda: table(tables.bias_table(result), "qaly-errors")},
        )


def _curves(found: Findings) -> None:
    caption = f"Each curve crosses the dashed line at its time equivalent. {_DOTTED}"
    chart(charts.curves_chart(found.result), "utility-curves", caption)


def _estimation(found: Findings) -> None:
    fit = found.result.fit
    assert fit is not None
    st.markdown(md(tables.fit_summary(fit.logit)))
    table(tables.coefficients_table(fit.logit), "coefficients")
    st.caption(md(tables.formula(fit.preferences)))
    table(tables.forms_table(fit), "forms")
    st.caption(
        "AIC weighs fit against the number of coefficients. Lower is better, and a gap under 2 is a tie."
    )
