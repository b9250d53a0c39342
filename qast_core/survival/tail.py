"""The interface of an extrapolator."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qast_core.records.arrays import BoolArray, FloatArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices
from qast_core.survival.followup import Followup
from qast_core.survival.settings import MethodSettings


class FitError(InputError):
    """This method cannot be fitted to these data. Others may."""


def misses_loss(loss_years: FloatArray | float, other: FloatArray | float) -> BoolArray:
    """Whether a loss of life expectancy is far enough from another to change a decision: 20%, and half a year."""
    return np.asarray(np.abs(np.subtract(loss_years, other)) > np.maximum(0.2 * np.abs(other), 0.5))


@dataclass(frozen=True)
class Mark:
    """Outside evidence, to draw: between these months it implies `factor` times the fitted hazard, within 95% limits."""

    title: str
    from_month: int
    to_month: int
    factor: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Tail:
    """Monthly hazards from the join on, as (rows, months), and what the method has to say for itself.

    `description` gives the settings and fitted values in a sentence. `logit_fit` is a fitted logit W for
    each month from 0 to the join, NaN outside the fit. A method that does not start from the observed curve
    gives its own `head`: survival up to the join, and months alive in each month. A warning also lowers the verdict.
    """

    hazard: FloatArray
    description: str
    notices: Notices = ()
    aic: float | None = None
    bic: float | None = None
    logit_fit: FloatArray | None = None
    head: tuple[FloatArray, FloatArray] | None = None
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Extrapolator:
    title: str
    summary: str
    extrapolate: Callable[[Followup, MethodSettings], Tail]
    parametric: bool = False
