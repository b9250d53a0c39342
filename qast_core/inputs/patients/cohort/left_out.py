"""Whether the patients who were left out could bias the rest."""

import numpy as np

from qast_core.inputs.patients.cohort.follow_up import FollowUp
from qast_core.inputs.table import Table
from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.notices import POSSIBLE, material

# Leaving them out matters if it moves the share who died, or the mean age, by this much.
_SHARE_MOVED, _YEARS_MOVED, _CLEAR = 0.02, 1.0, 2.0


def doubt_left_out(table: Table, lost: BoolArray, found: FollowUp, age: FloatArray) -> None:
    """`lost` marks the patients that were wanted, and could not be used."""
    n_lost = int(np.count_nonzero(lost))
    if not n_lost:
        return
    offered = n_lost + int(table.kept.sum())
    start, harm = f"{n_lost:,} of {offered:,} patients are left out.", material(n_lost / offered)
    advice = "see the reasons, and complete those rows."
    if died := _unlike(
        found.dead[lost & found.known].astype(float), found.dead[table.kept].astype(float), _SHARE_MOVED
    ):
        table.note(
            f"{start} {died[0]:.0%} of them died, against {died[1]:.0%} of the rest, so life expectancy is likely too "
            f"{'high' if died[0] > died[1] else 'low'}: {advice}",
            2 * max(harm, POSSIBLE),
        )
    elif aged := _unlike(age[lost & ~np.isnan(age)], age[table.kept], _YEARS_MOVED):
        table.note(
            f"{start} Their mean age is {aged[0]:.0f}, against {aged[1]:.0f} for the rest, so life expectancy is likely too "
            f"{'high' if aged[0] > aged[1] else 'low'}: {advice}",
            max(harm, POSSIBLE),
        )
    elif harm:
        table.note(
            f"{start} If they fared differently from the rest, life expectancy is biased: {advice}", harm
        )


def _unlike(lost: FloatArray, kept: FloatArray, least_move: float) -> tuple[float, float] | None:
    """Both means, if they differ clearly and by enough to matter."""
    if not len(lost):
        return None
    everyone, gap = np.append(lost, kept), abs(lost.mean() - kept.mean())
    clear = gap > _CLEAR * everyone.std() * (1 / len(lost) + 1 / len(kept)) ** 0.5
    return (
        (float(lost.mean()), float(kept.mean()))
        if clear and abs(everyone.mean() - kept.mean()) >= least_move
        else None
    )
