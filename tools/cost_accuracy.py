"""Measure lifetime cost against synthetic whole lives: `python -m tools.cost_accuracy`. Prints Markdown tables."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from qast_core.lifetime.discount import Valuation
from qast_core.lifetime.result import Result
from qast_core.lifetime.study import Study
from qast_core.population.builtin import load_life_table
from qast_core.population.simulated import simulate_lifetimes
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.bootstrap import BootstrapSettings
from qast_core.records.cohort import Cohort
from qast_core.records.costs import CostRecords
from tools.markdown import markdown_table

_POPULATION = 40_000


@dataclass(frozen=True)
class Pattern:
    """A cancer that 40% would die of. A month costs 250, and the first five 2,500 more.

    A `drug` adds to every month up to `drug_months`. The last nine months of life add `disease_death` or
    `other_death` in all. A `dear_share` of the patients cost eight times as much, and die 8% a year faster.
    """

    drug: float = 0.0
    drug_months: int = 0
    disease_death: float = 18_000.0
    other_death: float = 18_000.0
    age_rise: float = 0.0
    dear_share: float = 0.0
    mean_age: float = 64.0
    followed_years: tuple[float, float] = (5, 11)


PATTERNS = {
    "Plain": Pattern(),
    "A drug that ends late in follow-up": Pattern(1200, 48, followed_years=(3, 7)),
    "Deaths of the disease are dear": Pattern(disease_death=70_000, other_death=9000),
    "Cost rises with age": Pattern(age_rise=0.035, mean_age=58),
    "Dear patients die sooner": Pattern(dear_share=0.3),
    "A drug, and dear deaths": Pattern(900, 60, 70_000, 9000, mean_age=70, followed_years=(4, 9)),
    "Age, and dear patients": Pattern(age_rise=0.05, dear_share=0.2),
    "All four": Pattern(900, 36, 70_000, 9000, 0.03, 0.25),
}


@dataclass(frozen=True, eq=False)
class Lives:
    """`months` is each whole life, `monthly` the usual cost of a month at onset, and `dying` the extra at its end."""

    everyone: Cohort
    months: FloatArray
    monthly: FloatArray
    dying: FloatArray

    def expected_costs(self, pattern: Pattern, who: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """For every month of these lives: the place in `who`, the month from 0, and the cost."""
        length = np.ceil(self.months[who]).astype(int)
        place = np.repeat(np.arange(len(who)), length)
        month, person = np.arange(len(place)) - (np.cumsum(length) - length)[place], who[place]
        left = length[place] - 1 - month
        care = self.monthly[person] * np.exp(pattern.age_rise * month / 12)
        care += 2500 * (month < 5) + pattern.drug * (month < pattern.drug_months)
        return (
            place,
            month,
            care * np.minimum(self.months[person] - month, 1)
            + self.dying[person] * np.maximum(9 - left, 0) / 45,
        )


@cache
def population(pattern: Pattern) -> tuple[Lives, float]:
    """With its mean lifetime cost, discounted at 3%."""
    rng, n = np.random.default_rng(0), _POPULATION
    age = np.clip(rng.normal(pattern.mean_age, 9, n), 25, 95)
    everyone = Cohort(
        "synthetic", age, rng.integers(2, size=n), np.full(n, 2005.0), np.zeros(n), np.zeros(n, bool)
    )
    other = np.minimum(simulate_lifetimes(load_life_table("us"), everyone, rng, n), 119.9 - age)
    dear = rng.random(n) < pattern.dear_share
    disease = np.where(rng.random(n) < 0.4, rng.exponential(2.2, n), np.inf)
    disease = np.minimum(disease, np.where(dear, rng.exponential(1 / 0.08, n), np.inf))
    monthly = (
        250
        * np.where(dear, 8, 1)
        * np.exp(pattern.age_rise * (age - pattern.mean_age))
        * rng.gamma(8, 1 / 8, n)
    )
    dying = np.where(disease < other, pattern.disease_death, pattern.other_death)
    lives = Lives(everyone, 12 * np.minimum(other, disease), monthly, dying)
    _, month, cost = lives.expected_costs(pattern, np.arange(n))
    return lives, float(cost @ 1.03 ** (-month / 12) / n)


def registry(pattern: Pattern, n: int, seed: int, noisy: bool) -> Study:
    """Noisy claims leave 60% of months empty, and are log-normal with an SD of 1.3 times their mean."""
    rng, (lives, _) = np.random.default_rng(seed), population(pattern)
    who = rng.choice(_POPULATION, n)
    close = 12 * rng.uniform(*pattern.followed_years, n)
    died = lives.months[who] <= close
    cohort = replace(lives.everyone.take(who), time_months=np.minimum(lives.months[who], close), event=died)
    place, month, cost = lives.expected_costs(pattern, who)
    cost *= np.where(died[place], 1, np.clip(close[place] - month, 0, 1))
    if noisy:
        cost *= rng.lognormal(-0.5, 1, len(cost)) * (rng.random(len(cost)) < 0.4) / 0.4
    return Study(
        cohort, load_life_table("us"), costs=CostRecords("claims", place, month + 1, cost).take(cost > 0)
    )


def estimated(pattern: Pattern, n: int, seed: int, noisy: bool, replicates: int = 0) -> tuple[Result, float]:
    study = replace(registry(pattern, n, seed, noisy), bootstrap=BootstrapSettings(replicates=replicates))
    return study.fit().result(Valuation()), population(pattern)[1]


def measured(pattern: Pattern, n: int, noisy: bool, n_cohorts: int) -> pd.DataFrame:
    rows = []
    for seed in range(n_cohorts):
        result, truth = estimated(pattern, n, seed, noisy, 200)
        cost = result.discounted["lifetime_cost"]
        warned = any(one.topic == "cost" for one in result.warnings)
        rows.append((cost.value / truth - 1, (cost.low or 0) <= truth <= (cost.high or 0), warned))
    return 100 * pd.DataFrame(rows, columns=["error", "held", "warned"])


def main() -> None:
    designs = {
        "6,000, exact": (6000, False, 5),
        "6,000, noisy": (6000, True, 10),
        "300, noisy": (300, True, 40),
    }
    runs = {
        name: {title: measured(pattern, *design) for title, design in designs.items()}
        for name, pattern in PATTERNS.items()
    }
    rows = [
        {"Mean error (worst), %": name}
        | {
            title: f"{one['error'].mean():+.1f} ({one['error'].abs().max():.0f})"
            for title, one in found.items()
        }
        for name, found in runs.items()
    ]
    for label, column in (("Interval holds, %", "held"), ("Warned, %", "warned")):
        shares = {
            title: f"{np.mean([found[title][column].mean() for found in runs.values()]):.0f}"
            for title in designs
        }
        rows.append({"Mean error (worst), %": label} | shares)
    print(markdown_table(rows))


if __name__ == "__main__":
    main()
