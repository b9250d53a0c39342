"""How costs are priced, and split into phases of care."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from qast_core.records.stored import Stored
from qast_core.records.units import MAX_AGE

MOST_LAST_MONTHS = 36
Currency = Annotated[str, StringConstraints(strip_whitespace=True, max_length=20)]
Year = Annotated[int, Field(ge=1800, le=2200)]
_Amount = Annotated[float, Field(ge=0, le=1e15)]


class PhaseCosts(Stored):
    """Typed costs, for a cohort with no claims. All but `onset` are for one month alive in that phase."""

    onset: _Amount = 0.0
    first: _Amount = 0.0
    continuing: _Amount = 0.0
    last: _Amount = 0.0
    first_months: int = Field(12, ge=0, le=120)
    last_months: int = Field(12, ge=0, le=120)


class CostAssumptions(Stored):
    """What is carried past follow-up. None takes each from the claims.

    First treatment ends after `first_months`, and cost rises in the `last_months` of life by `dying_cost` in all.
    `continuing_cost` is for a month at the join, and grows by the share `age_rise` for each year of age.
    """

    first_months: int | None = Field(None, ge=0, le=12 * MAX_AGE)
    last_months: int | None = Field(None, ge=1, le=MOST_LAST_MONTHS)
    continuing_cost: _Amount | None = None
    age_rise: float | None = Field(None, ge=-0.15, le=0.15)
    dying_cost: _Amount | None = None


class CostSettings(CostAssumptions):
    """`price_index` moves each year's claims to `price_year`, by default its latest year. Without an index,
    `price_year` is only a label.

    `count_after_death` keeps late bills, in the month of death.
    """

    currency: Currency = ""
    price_year: Year | None = None
    price_index: dict[Year, Annotated[float, Field(gt=0)]] = Field(default_factory=dict)
    count_after_death: bool = False

    @model_validator(mode="after")
    def _index_has_the_year(self) -> Self:
        if self.price_index and self.price_year is not None and self.price_year not in self.price_index:
            raise ValueError(f"The price index has no value for the price year, {self.price_year}")
        return self

    @property
    def assumptions(self) -> CostAssumptions:
        return CostAssumptions(**{name: getattr(self, name) for name in CostAssumptions.model_fields})

    @property
    def prices_of(self) -> int | None:
        return self.price_year or max(self.price_index, default=None)


def money_title(currency: str, price_year: int | None) -> str:
    """Such as 'USD of 2020', or nothing when neither is known."""
    if price_year is None:
        return currency
    return f"{currency} of {price_year}" if currency else f"prices of {price_year}"
