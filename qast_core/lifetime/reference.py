"""Quality of life in the matched general population."""

from dataclasses import dataclass

import numpy as np

from qast_core.population.norms import constant_norms
from qast_core.records.arrays import FloatArray
from qast_core.records.notices import Notices, note, warning
from qast_core.records.population import UtilityNorms
from qast_core.survival.followup import Followup


@dataclass(frozen=True, eq=False)
class ReferenceUtility:
    """`value` is the mean norm among the referents alive in each month. `assumed` marks a lack of norms."""

    norms: UtilityNorms
    value: FloatArray
    assumed: bool
    notices: Notices


def reference_utility(followup: Followup, norms: UtilityNorms | None) -> ReferenceUtility:
    cohort = followup.cohort
    if norms is None:
        notice = warning(
            "quality",
            "There are no utility norms for this population, so the reference is taken to be in full health "
            "(utility 1). That overstates the loss of QALE; give a reference utility to correct it.",
        )
        return ReferenceUtility(constant_norms(1.0), np.ones(followup.n_months), True, (notice,))
    notices = list(norms.notices)
    if younger := int((cohort.age < norms.first_age).sum()):
        notices.append(
            note(
                "quality",
                f"The norms ({norms.name}) start at age {norms.first_age}. Their youngest band is used for the "
                f"{younger:,} patients below it.",
            )
        )
    return ReferenceUtility(
        norms, followup.matched.mean_by_age(np.ones(cohort.n), norms.utility), False, tuple(notices)
    )
