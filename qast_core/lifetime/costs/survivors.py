"""The monthly cost of continuing care among those alive past follow-up, as they age and the dear ones die."""

import numpy as np

from qast_core.lifetime.costs.care import OLDEST
from qast_core.lifetime.costs.continuing import Continuing
from qast_core.records.arrays import FloatArray, ratio
from qast_core.records.units import MAX_AGE, SEX_NAMES
from qast_core.survival.fit import fit_survival
from qast_core.survival.followup import Followup
from qast_core.survival.settings import Course, MethodSettings


def cost_of_survivors(followup: Followup, continuing: Continuing, course: Course) -> FloatArray:
    """(rows, months after the join). Each stratum's share of the living comes from its own extrapolation."""
    join = followup.join_months
    levels, rise = continuing.replicates(followup.resampling)
    if levels.shape[1] == 1:
        return levels * _ageing(followup, join, continuing.age[0], rise)
    cost, alive = np.zeros((2, len(rise), followup.n_months - join))
    landmark = continuing.landmark
    for stratum, level in enumerate(levels.T):
        rows = np.flatnonzero((continuing.stratum == stratum) & (followup.cohort.time_months > landmark))
        own = followup.from_month(landmark, rows)
        lived = fit_survival(own, MethodSettings(course=course)).years_alive[:, join - landmark :]
        # The small term leaves a mix to speak of when nobody is left.
        years = (lived + 1e-30) * own.observed.entering[:, :1]
        cost += years * level[:, None] * _ageing(own, join - landmark, continuing.age[stratum], rise)
        alive += years
    return ratio(cost, alive, ratio(cost[0], alive[0]))


def _ageing(followup: Followup, join: int, centre: float, rise: FloatArray) -> FloatArray:
    """The survivors' mean of exp(rise × (age − centre)), from the mean and the variance of their ages."""
    if not rise.any():
        return np.ones((len(rise), followup.n_months - join))
    survivors = followup.survivor_weights(min(join, followup.join_months))
    apart = np.tile(np.minimum(np.arange(MAX_AGE) + 0.5, OLDEST) - centre, (len(SEX_NAMES), 1))
    mean, square = (followup.matched.mean_by_age(survivors, apart**power)[join:] for power in (1, 2))
    factor: FloatArray = np.exp(rise[:, None] * mean + rise[:, None] ** 2 * (square - mean**2) / 2)
    return factor
