"""Synthetic cohorts whose whole lifetime is known, to measure the extrapolators against.

A patient dies at the earlier of two times: one from the life table and one from the disease. Each cohort
draws its own ages and risks, so that no method can suit one set of numbers.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qast_core.population.simulated import simulate_lifetimes
from qast_core.records.arrays import FloatArray
from qast_core.records.cohort import Cohort
from qast_core.records.population import LifeTable

Generator = np.random.Generator
_WHOLE_POPULATION = 150_000


@dataclass(frozen=True)
class Kind:
    """`disease_years` draws times to death from the disease. `smr` multiplies the life table's hazard.

    The excess of a `lasting` kind stays for life.
    """

    disease_years: Callable[[Generator, int], FloatArray]
    mean_age: tuple[float, float] = (55, 72)
    smr: tuple[float, float] = (1, 1)
    lasting: bool = False
    # The mortality ratio falls with age by this share of its logarithm a year, from its value at 40.
    waning: float = 0.0


@dataclass(frozen=True)
class Simulated:
    """A censored sample, and the whole lifetimes of the population that it was drawn from, which it heads."""

    cohort: Cohort
    age: FloatArray
    years_lived: FloatArray

    @property
    def life_expectancy(self) -> float:
        return float(self.years_lived.mean())


def _some(rng: Generator, share: float, years: FloatArray) -> FloatArray:
    return np.where(rng.random(len(years)) < share, years, np.inf)


def _cure(rng: Generator, n: int) -> FloatArray:
    return _some(rng, rng.uniform(0.3, 0.7), rng.uniform(1.5, 3.5) * rng.weibull(rng.uniform(0.8, 1.3), n))


def _constant(rng: Generator, n: int) -> FloatArray:
    return rng.exponential(1 / rng.uniform(0.02, 0.10), n)


def _rising(rng: Generator, n: int) -> FloatArray:
    return rng.uniform(12, 25) * rng.weibull(rng.uniform(1.3, 1.8), n)


def _shock(rng: Generator, n: int) -> FloatArray:
    return _some(rng, rng.uniform(0.1, 0.3), rng.exponential(rng.uniform(0.03, 0.2), n))


def _young(rng: Generator, n: int) -> FloatArray:
    return _some(rng, rng.uniform(0.1, 0.3), rng.exponential(rng.uniform(1.5, 4), n))


KINDS = {
    "cure": Kind(_cure),
    "constant excess": Kind(_constant, lasting=True),
    "rising excess": Kind(_rising, lasting=True),
    "early shock": Kind(_shock, smr=(1, 1.8)),
    "young patients": Kind(_young, mean_age=(20, 35), smr=(1, 2.5)),
    "no excess": Kind(lambda rng, n: np.full(n, np.inf)),
}
# Where the default does worst: a long life ahead, and an excess that never fades.
HARD_KINDS = {
    "young, constant excess": Kind(_constant, mean_age=(30, 45), lasting=True),
    "middle-aged, SMR 2 to 4 for life": Kind(
        KINDS["no excess"].disease_years, mean_age=(40, 55), smr=(2, 4), lasting=True
    ),
    "young, a ratio that falls with age": Kind(
        KINDS["no excess"].disease_years, (28, 42), (3, 8), True, 0.025
    ),
}


def simulate(
    kind: Kind, table: LifeTable, n: int, rng: Generator, followed_years: tuple[float, float]
) -> Simulated:
    """Each patient is censored at a time drawn evenly from `followed_years`."""
    size = max(_WHOLE_POPULATION, n)
    age = np.clip(rng.normal(rng.uniform(*kind.mean_age), 10, size), 1, 95)
    sex, year = rng.integers(2, size=size), rng.uniform(2000, 2006, size)
    everyone = Cohort("synthetic", age, sex, year, np.zeros(size), np.zeros(size, dtype=bool))
    frailer = replace(
        table, hazard=table.hazard * rng.uniform(*kind.smr) ** np.exp(-kind.waning * (np.arange(120) - 40))
    )
    years_lived = np.minimum(simulate_lifetimes(frailer, everyone, rng, size), kind.disease_years(rng, size))
    years_lived = np.minimum(years_lived, 119.99 - age)
    censored = rng.uniform(*followed_years, n)
    cohort = replace(
        everyone.take(np.arange(n)),
        time_months=12 * np.minimum(years_lived[:n], censored),
        event=years_lived[:n] <= censored,
    )
    return Simulated(cohort, age, years_lived)
