"""The one thing that the analyst knows and the data do not."""

from qast_core.survival.settings import Course

QUESTION = "Is this a chronic condition, whose raised risk of death lasts for life?"
EXAMPLES = (
    "Yes for diabetes, dialysis, heart failure, stroke or schizophrenia. No for an injury, an infection, or a cancer "
    "that is often cured. Follow-up is rarely long enough to tell."
)
ANSWERS: dict[Course, str] = {"chronic": "Yes, it lasts", "not-chronic": "No", "unstated": "I don't know"}
