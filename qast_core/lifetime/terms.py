"""The name, unit and plain meaning of each lifetime figure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    title: str
    unit: str
    meaning: str
    spec: str = ",.2f"


FIGURES = {
    "life_expectancy": Term(
        "Life expectancy", "years", "The years that a patient lives after onset, on average."
    ),
    "reference_life_expectancy": Term(
        "Reference life expectancy",
        "years",
        "The years lived by people of the same age, sex and calendar year in the general population.",
    ),
    "loss_of_life_expectancy": Term(
        "Loss of life expectancy", "years", "The reference life expectancy minus the patients' own."
    ),
    "qale": Term(
        "QALE",
        "QALYs",
        "Quality-adjusted life expectancy: each year of life counts by its utility, from 1 for full health to 0 "
        "for death. One quality-adjusted life year (QALY) is a year in full health.",
    ),
    "reference_qale": Term(
        "Reference QALE", "QALYs", "The quality-adjusted life expectancy of the matched general population."
    ),
    "loss_of_qale": Term(
        "Loss of QALE",
        "QALYs",
        "The reference QALE minus the patients' own, also called the absolute shortfall. Preventing one case gains this.",
    ),
    "proportional_shortfall": Term(
        "Proportional shortfall", "share", "The loss of QALE as a share of the reference QALE.", ".1%"
    ),
    "lifetime_cost": Term(
        "Lifetime cost", "per patient", "All costs from onset to death, on average.", ",.0f"
    ),
    "cost_per_qaly": Term(
        "Cost per QALY",
        "per QALY",
        "Lifetime cost over QALE: an average ratio, not an incremental one.",
        ",.0f",
    ),
    "cost_per_life_year": Term(
        "Cost per life year", "per life year", "Lifetime cost over life expectancy: an average ratio.", ",.0f"
    ),
}
# Each average ratio, and the health that it divides the lifetime cost by.
RATIO_OF = {"cost_per_qaly": "qale", "cost_per_life_year": "life_expectancy"}
