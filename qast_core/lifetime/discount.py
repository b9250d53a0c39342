"""Discounting, and the one sum that gives every lifetime figure."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field

from qast_core.records.arrays import FloatArray
from qast_core.records.errors import InputError
from qast_core.records.stored import Stored

_HIGHEST_RATE = 0.25


def checked_rate(rate: float) -> float:
    """Refuse a discount rate that is negative, or that looks like a percentage."""
    if 0 <= rate <= _HIGHEST_RATE:
        return rate
    hint = f" For {rate:g}%, write {rate / 100:g}." if _HIGHEST_RATE < rate <= 100 * _HIGHEST_RATE else ""
    raise InputError(f"A discount rate must be from 0 to {_HIGHEST_RATE}, not {rate:g}.{hint}")


Rate = Annotated[float, AfterValidator(checked_rate)]


@dataclass(frozen=True)
class Discount:
    """The weight of each month since onset: its discount factor, or zero past the horizon."""

    rate: float = 0.0
    yearly_steps: bool = False
    horizon_months: float | None = None

    def factors(self, n_months: int) -> FloatArray:
        """(1 + rate) ^ -(years from onset to the month's start): Hwang et al. 1996, equation 5."""
        months = np.arange(n_months)
        years = months // 12 if self.yearly_steps else months / 12
        factors: FloatArray = (1.0 + self.rate) ** -years.astype(float)
        if self.horizon_months is not None:
            factors *= np.clip(self.horizon_months - months, 0, 1)
        return factors


class Valuation(Stored):
    """How curves are weighed. Changing it never refits them."""

    discount_rate: Rate = 0.03
    cost_discount_rate: Rate | None = None
    horizon_months: float | None = Field(None, gt=0)
    yearly_steps: bool = False

    @property
    def health(self) -> Discount:
        return Discount(self.discount_rate, self.yearly_steps, self.horizon_months)

    @property
    def cost_rate(self) -> float:
        """Costs take the rate for health unless they have their own."""
        return self.discount_rate if self.cost_discount_rate is None else self.cost_discount_rate

    @property
    def cost(self) -> Discount:
        return Discount(self.cost_rate, self.yearly_steps, self.horizon_months)

    @property
    def title(self) -> str:
        """Such as 'Discounted at 3%'."""
        costs = f" (costs {100 * self.cost.rate:g}%)" if self.cost.rate != self.discount_rate else ""
        return f"Discounted at {100 * self.discount_rate:g}%{costs}"

    @property
    def span(self) -> str:
        """Such as 'over a lifetime'."""
        return "over a lifetime" if self.horizon_months is None else f"within {self.horizon_title} of onset"

    @property
    def horizon_title(self) -> str:
        """Such as 'Lifetime' or '5 years'."""
        if self.horizon_months is None:
            return "Lifetime"
        return "1 year" if self.horizon_months == 12 else f"{self.horizon_months / 12:.4g} years"

    def undiscounted(self) -> "Valuation":
        return self.model_copy(update={"discount_rate": 0.0, "cost_discount_rate": None})


def discounted_total(years_alive: FloatArray, value: FloatArray | float, discount: Discount) -> FloatArray:
    """Sum a value, as a rate for a year alive, over the time alive (Hwang et al. 1996, equations 3 and 5).

    `years_alive` is (replicates, months) and `value` broadcasts to it. One entry a replicate results.
    """
    factors = discount.factors(years_alive.shape[-1])
    if np.ndim(value) < 2:
        return years_alive @ (factors * value)
    total: FloatArray = np.einsum("rm,rm,m->r", *np.broadcast_arrays(years_alive, value), factors)
    return total
