"""An invented choice survey, whose respondents have the preferences of the calibrated worked example.

Each question offers an episode at no cost, a different one at a cost, and normal health at a higher cost.
"""

import numpy as np
import pandas as pd

from qast_core.project.time_equivalents.spec import example_model

N_QUESTIONS = 10
MONEY = 0.005
INJECTION = -0.3
# The slope rises by this much with each year of age, and is the example's at the mean age.
SLOPE_BY_AGE = 0.01
MEAN_AGE = 50
_DAYS = (1, 2, 3, 5, 7, 10)
_COSTS = ((0,), (25, 50, 100, 200, 300), (300, 500, 700, 900, 1200))


def choices(rng: np.random.Generator, n_respondents: int = 300) -> dict[str, pd.DataFrame]:
    states = example_model().states
    n_sets = n_respondents * N_QUESTIONS
    shape, ill = (n_sets, len(_COSTS)), np.array([True, True, False])
    state, days = rng.integers(len(states), size=shape), rng.choice(_DAYS, shape) * ill
    injection = rng.integers(2, size=shape) * ill
    cost = np.column_stack([rng.choice(levels, n_sets) for levels in _COSTS])
    age = rng.integers(MEAN_AGE - 25, MEAN_AGE + 26, n_respondents).repeat(N_QUESTIONS)[:, None]
    # The example's utility is in dollars.
    intercept = MONEY * np.take([s.intercept for s in states], state)
    slope = MONEY * np.take([s.slope for s in states], state) + SLOPE_BY_AGE * (age - MEAN_AGE)
    utility = ill * intercept - slope * np.log1p(days) + INJECTION * injection - MONEY * cost
    chosen = np.argmax(utility + rng.gumbel(size=shape), axis=1)[:, None] == np.arange(len(_COSTS))
    case = np.arange(n_sets)[:, None]
    columns = {
        "respondent": case // N_QUESTIONS + 1,
        "case": case + 1,
        "chosen": chosen.astype(int),
        "state": np.where(ill, np.take([s.name for s in states], state), "No episode"),
        "days": days,
        "cost": cost,
        "injection": injection,
        "age": age,
    }
    return {
        "choices": pd.DataFrame(
            {name: np.broadcast_to(cells, shape).ravel() for name, cells in columns.items()}
        )
    }
