"""The `smr` and `excess` extrapolators, which build on the survivors' own population hazard."""

import numpy as np

from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.notices import note
from qast_core.survival.followup import Followup
from qast_core.survival.settings import MethodSettings
from qast_core.survival.strata import Strata
from qast_core.survival.tail import Tail

_YEARLY_DECAYS = np.append(0.0, np.geomspace(0.02, 6, 48))
_NO_EXCESS = note(
    "survival",
    "Late follow-up has no more deaths than the life table expects, so the survivors follow the life table.",
)


def smr(followup: Followup, settings: MethodSettings) -> Tail:
    """The mortality ratio of the last third of follow-up lasts for life, for each patient. It is never taken below 1."""
    start = followup.join_months * 2 // 3
    deaths, expected = (
        counts[:, start:].sum(axis=1) for counts in (followup.observed.deaths, followup.expected_deaths)
    )
    smrs = np.maximum(ratio(deaths, expected, 1.0), 1)
    description = (
        f"Each survivor's population hazard was multiplied by {smrs[0]:.2f}, the SMR after month {start}."
    )
    strata = Strata.of(followup)
    curves = strata.mixed(
        smrs[:, None, None] * strata.by_step(strata.hazard), strata.share_under(followup, smrs[0])
    )
    return Tail(strata.monthly(followup, curves), description, () if smrs[0] > 1 else (_NO_EXCESS,))


def excess(followup: Followup, settings: MethodSettings) -> Tail:
    """An added hazard: constant, from the last third of follow-up, or decaying, from its last two thirds."""
    constant = settings.decay == "none"
    start = followup.join_months * (2 if constant else 1) // 3
    level, decay = _fit_excess(followup, start, np.zeros(1) if constant else _YEARLY_DECAYS)
    added = level[:, None] * np.exp(np.maximum(-decay[:, None] * (followup.tail_months - start) / 12, -200))
    course = f"halves every {np.log(2) / decay[0]:.1f} years" if decay[0] else "stays constant"
    description = (
        f"An excess hazard, fitted to deaths after month {start}, was added to the survivors' population hazard. "
        f"It is {12 * added[0, 0]:.4f} a year at the join and {course}."
    )
    return Tail(followup.survivors_hazard + added, description, () if level[0] > 0 else (_NO_EXCESS,))


def _fit_excess(followup: Followup, start: int, decays: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For each row, the decay with the highest Poisson likelihood, and the level that gives the deaths seen."""
    deaths, person_months = followup.observed.deaths[:, start:], followup.observed.person_months[:, start:]
    expected = followup.expected_deaths[:, start:]
    shapes = np.exp(-decays[:, None] * (np.arange(deaths.shape[1]) + 0.5) / 12)
    levels = ratio(np.maximum((deaths - expected).sum(axis=1), 0), shapes @ person_months.T)
    log_likelihood = [
        (deaths * np.log(expected + level[:, None] * shape * person_months + 1e-300)).sum(axis=1)
        for level, shape in zip(levels, shapes, strict=True)
    ]
    best = np.argmax(log_likelihood, axis=0)
    return levels[best, np.arange(len(best))], decays[best]
