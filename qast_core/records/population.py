"""Mortality and utility in a general population."""

from dataclasses import dataclass

from qast_core.records.arrays import FloatArray
from qast_core.records.notices import Notices
from qast_core.records.scale import Scale


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Yearly hazards of death, constant within each year of age and calendar year.

    `hazard` is (sex code, calendar year from `first_year`, age 0 to 119), with no gaps; a sex that is not
    in `sexes` holds NaN. The publisher gave ages `first_age` to `last_age`: the rest is extended.
    `country` is set for a built-in table, and chooses its utility norms. The year of one that is not
    `dated` is only a label. In the `years_passed_over`, it leaves out the deaths of a pandemic.
    The deaths of its `crisis_years` reach into the years around them, which are interpolated.
    """

    name: str
    first_year: int
    hazard: FloatArray
    sexes: tuple[int, ...]
    first_age: int
    last_age: int
    source: str = ""
    country: str | None = None
    notices: Notices = ()
    dated: bool = True
    years_passed_over: tuple[int, ...] = ()
    crisis_years: tuple[int, ...] = ()

    @property
    def last_year(self) -> int:
        return self.first_year + int(self.hazard.shape[1]) - 1


@dataclass(frozen=True, eq=False)
class UtilityNorms:
    """Mean utility as (sex code, age 0 to 119). The publisher's youngest age is `first_age`."""

    name: str
    utility: FloatArray
    first_age: int = 0
    source: str = ""
    notices: Notices = ()
    scale: Scale | None = None
