"""Value sets, which turn an instrument's states into utilities. Every kind is a `Formula`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from qast_core.quality.instruments import Instrument
from qast_core.quality.terms import Term, find_term
from qast_core.records.arrays import FloatArray, IntArray
from qast_core.records.errors import InputError
from qast_core.records.scale import Scale

State = tuple[int, ...]
# From levels, as (answers, dimensions), to utilities, with NaN for a state that has no value.
Formula = Callable[[IntArray], FloatArray]


@dataclass(frozen=True, eq=False)
class ValueSet:
    """`name` is what a user types, and `title` what they read."""

    name: str
    title: str
    instrument: Instrument
    formula: Formula
    source: str = ""
    built_in: bool = False

    @property
    def label(self) -> str:
        return self.title if self.source in ("", self.title) else f"{self.title}, {self.source}"

    @property
    def scale(self) -> Scale:
        """A user's own weights could be any country's, so only their instrument is known."""
        title = (
            f"{self.instrument.title}, {self.title} value set"
            if self.name != "standard"
            else self.instrument.title
        )
        return Scale.of(self.instrument.name, self.name if self.built_in else "", title)

    def utilities(self, answers: pd.DataFrame) -> FloatArray:
        """One for each row of a frame with a column of levels for each dimension; NaN where one is missing."""
        levels = answers[list(self.instrument.dimension_names)].to_numpy(float, na_value=np.nan)
        complete = ~np.isnan(levels).any(axis=1)
        utility = np.full(len(levels), np.nan)
        # Rounding removes the dust of adding decimals, and adding zero removes a negative zero.
        utility[complete] = self.formula(levels[complete].astype(int)).round(10) + 0.0
        return utility

    def overridden(self, values: Mapping[State, float]) -> Self:
        """The same, but for some single states."""
        single = look_up(values)

        def formula(levels: IntArray) -> FloatArray:
            own = single(levels)
            return np.where(np.isnan(own), self.formula(levels), own)

        return replace(self, formula=formula)


def additive(
    instrument: Instrument, coefficients: Mapping[str, float], start: float = 1.0, power: float | None = None
) -> Formula:
    """`start` plus the sum of coefficient x term or, with a `power`, minus that power of the sum's size."""
    terms = _terms(instrument, coefficients)

    def formula(levels: IntArray) -> FloatArray:
        total = sum((value * term(levels) for term, value in terms), np.zeros(len(levels)))
        return start + (total if power is None else np.sign(total) * np.abs(total) ** power)

    return formula


def multiplicative(
    instrument: Instrument, multipliers: Mapping[str, float], start: float = 1.0, offset: float = 0.0
) -> Formula:
    """`start` x the product of the multipliers whose terms apply, plus `offset`."""
    terms = _terms(instrument, multipliers)

    def formula(levels: IntArray) -> FloatArray:
        product = np.ones(len(levels))
        for term, value in terms:
            product *= value ** term(levels).astype(float)
        return start * product + offset

    return formula


def look_up(values: Mapping[State, float]) -> Formula:
    states, utilities = pd.MultiIndex.from_tuples(list(values)), np.array([*values.values(), np.nan])
    return lambda levels: utilities[states.get_indexer(pd.MultiIndex.from_arrays(list(levels.T)))]


def _terms(instrument: Instrument, values: Mapping[str, float]) -> Sequence[tuple[Term, float]]:
    terms = []
    for name, value in values.items():
        if (term := find_term(name, instrument)) is None:
            raise InputError(f"'{name}' is not a term of {instrument.title}.")
        terms.append((term, value))
    return terms
