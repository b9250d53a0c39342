"""The utility of an episode of illness, against zero for normal health:

U = a[state] + attributes' effects - (b[state] + characteristics' effects) x f(days) - money x cost
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from qast_core.policy.time_equivalents.duration import Duration
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices

NO_EPISODE = -1
MONEY, POWER = -2, -1
TermKind = Literal["attribute", "characteristic"]


@dataclass(frozen=True)
class Term:
    """An episode's attribute adds to utility, and a person's characteristic adds to the slope.

    `usual` is its value until the user sets another.
    """

    name: str
    kind: TermKind
    usual: float = 0.0


@dataclass(frozen=True, eq=False)
class Preferences:
    """`parameters` holds each state's a, each state's b, each term's coefficient, money, and the power.

    Typed coefficients have a covariance of zero, and a model without costs has a money coefficient of zero.
    `surveyed_days` gives a state's shortest and longest duration, where they are known. `anchored` is false
    where the states were never compared with normal health, so that only their differences are known.
    """

    duration: Duration
    states: tuple[str, ...]
    terms: tuple[Term, ...]
    parameters: FloatArray
    covariance: FloatArray
    surveyed_days: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    anchored: bool = True
    notices: Notices = ()

    @property
    def money(self) -> float:
        """The marginal utility of money."""
        return float(self.parameters[MONEY])

    @property
    def longest_surveyed_days(self) -> float | None:
        return max((longest for _, longest in self.surveyed_days.values()), default=None)

    def state_named(self, name: str) -> str:
        """The model's own spelling of a state."""
        for state in (name, *self.states):
            if state in self.states and state.casefold() == name.strip().casefold():
                return state
        known = ", ".join(f"'{state}'" for state in self.states)
        raise InputError(f"There is no state '{name}'. The states are {known}.")

    def curve(self, state: str, values: Mapping[str, float] | None = None) -> "Curve":
        """`values` sets some of the terms, by name."""
        term_values = np.array([(values or {}).get(term.name, term.usual) for term in self.terms], float)
        return Curve(self, self.state_named(state), term_values)

    def mildest_first(self, days: float) -> list[str]:
        return sorted(self.states, key=lambda state: -self.curve(state).utility(days))


@dataclass(frozen=True, eq=False)
class Curve:
    """One state's utility against duration, for given values of the terms."""

    preferences: Preferences
    state: str
    values: FloatArray

    @property
    def intercept(self) -> float:
        return self.utility(0)

    @property
    def slope(self) -> float:
        model = self.preferences
        n_states = len(model.states)
        personal = np.array([term.kind == "characteristic" for term in model.terms], bool)
        added = (self.values * personal) @ model.parameters[2 * n_states : MONEY]
        return float(model.parameters[n_states + model.states.index(self.state)] + added)

    def utility(self, days: float) -> float:
        return float(self.utilities(np.array([days], float))[0])

    def utilities(self, days: FloatArray) -> FloatArray:
        return self._design(days) @ self.preferences.parameters[:POWER]

    def gradient(self, days: float) -> FloatArray:
        gradient: FloatArray = self.gradients(np.array([days], float))[0]
        return gradient

    def gradients(self, days: FloatArray) -> FloatArray:
        """The derivative of utility in each parameter, as (days, parameters)."""
        return np.column_stack([self._design(days), -self.slope * self.preferences.duration.by_power(days)])

    def _design(self, days: FloatArray) -> FloatArray:
        model = self.preferences
        state = np.full(len(days), model.states.index(self.state))
        felt = model.duration.felt(days)
        return design(len(model.states), model.terms, state, felt, self.values[None, :], np.zeros(len(days)))


def design(
    n_states: int,
    terms: tuple[Term, ...],
    state: IntArray,
    felt: FloatArray,
    values: FloatArray,
    cost: FloatArray,
) -> FloatArray:
    """What multiplies each parameter but the power, for each option. `values` is (options, terms)."""
    in_state = state[:, None] == np.arange(n_states)
    personal = np.array([term.kind == "characteristic" for term in terms], bool)
    by_term = values * np.where(personal, -felt[:, None], 1.0)
    return np.column_stack([in_state, in_state * -felt[:, None], by_term, -cost])
