"""A result in plain words, for the top of a page and of the report."""

from qast_core.lifetime.caveats import NO_DIFFERENCE
from qast_core.lifetime.result import Result


def survival_sentence(result: Result) -> str:
    """Undiscounted, since 'lives 12 years' must mean calendar years."""
    figures = result.undiscounted
    lived, loss = figures["life_expectancy"].value, figures["loss_of_life_expectancy"].value
    return (
        f"Patients live {lived:.1f} years on average{_within(result) or ' after onset'}, {_difference(loss, 'years')} "
        "people of the same age and sex in the general population."
    )


def quality_sentence(result: Result) -> str:
    figures, rate = result.discounted, result.valuation.discount_rate
    discounted = f", discounted at {100 * rate:g}% a year" if rate else ""
    return (
        f"Weighed by quality of life, patients have {figures['qale'].value:.1f} QALYs{_within(result)}{discounted}: "
        f"{_difference(figures['loss_of_qale'].value, 'QALYs')} the general population."
    )


def shortfall_sentence(result: Result) -> str:
    absolute, share = (result.discounted[name] for name in ("loss_of_qale", "proportional_shortfall"))
    if absolute.value < 0:
        return "The patients have more QALYs than the general population, so there is no shortfall."
    text = f"The absolute shortfall is {absolute.text()} QALYs and the proportional shortfall {share.text('.1%')}."
    if (nice := result.severity_shortfall) is None:
        return f"{text} NICE's severity weight needs a lifetime horizon."
    return (
        f"{text} At NICE's own discount rate of 3.5% they are {nice['absolute']:.2f} and {nice['proportional']:.1%}, "
        f"which gives a severity weight of {result.severity_weight:g} (1.2 from 12 QALYs or 85%; 1.7 from 18 or 95%)."
    )


def loss_caption(result: Result) -> str:
    """For the chart of the patients' curve against the population's, whose areas are the discounted figures."""
    loss = result.discounted.get("loss_of_qale", result.discounted["loss_of_life_expectancy"]).value
    if abs(loss) < NO_DIFFERENCE:
        return "The two curves hold about the same area, so the patients lose next to nothing."
    return f"The shaded area is what each patient {'loses' if loss > 0 else 'gains over the general population'}."


def _within(result: Result) -> str:
    return "" if result.valuation.horizon_months is None else f" {result.valuation.span}"


def _difference(loss: float, unit: str) -> str:
    if abs(loss) < NO_DIFFERENCE:
        return "about the same as"
    return f"{abs(loss):.1f} {unit} {'fewer' if loss > 0 else 'more'} than"
