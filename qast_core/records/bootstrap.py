"""The joint bootstrap: one set of weights for a patient's survival, utilities and costs."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field
from scipy import sparse

from qast_core.records.arrays import FloatArray, IntArray, ratio
from qast_core.records.stored import Stored

MAX_BLOCKS = 2000
MAX_REPLICATES = 10_000
# With fewer entries than this share of a matrix, a sparse product is faster than a dense one.
_SPARSE_SHARE = 0.05


class BootstrapSettings(Stored):
    replicates: int = Field(500, ge=0, le=MAX_REPLICATES)
    seed: int = Field(1, ge=0)


@dataclass(frozen=True, eq=False)
class Resampling:
    """How often each replicate draws each block of people.

    `block` gives each person's block. Up to `MAX_BLOCKS` people each is a block of their own; more are
    dealt at random into that many, which is as valid and keeps the cost from growing with the cohort.
    `weights` is (rows, blocks), and its first row, all ones, is the point estimate.
    """

    block: IntArray
    weights: FloatArray
    entropy: tuple[int, ...]

    @classmethod
    def draw(cls, n_people: int, n_replicates: int, entropy: tuple[int, ...]) -> Self:
        rng = np.random.default_rng(entropy)
        if n_replicates == 0:
            return cls(np.zeros(n_people, dtype=np.int64), np.ones((1, 1)), entropy)
        n_blocks = min(n_people, MAX_BLOCKS)
        block = rng.permutation(n_people) % n_blocks
        counts = np.ones((n_replicates + 1, n_blocks), dtype=np.int16)
        for row, drawn in enumerate(rng.integers(n_blocks, size=(n_replicates, n_blocks), dtype=np.int16), 1):
            counts[row] = np.bincount(drawn, minlength=n_blocks)
        # In column order, a product with a sparse matrix needs no copy of the weights.
        return cls(block, counts.astype(float, order="F"), entropy)

    @property
    def n_rows(self) -> int:
        return len(self.weights)

    def generator(self, purpose: str) -> np.random.Generator:
        """Further random numbers, which do not depend on what else has been drawn."""
        return np.random.default_rng((*self.entropy, *purpose.encode()))

    def by_block(
        self,
        column: IntArray,
        n_columns: int,
        values: FloatArray | None = None,
        people: IntArray | None = None,
    ) -> sparse.csr_array:
        """Sum `values` (or ones) into (blocks, columns). `people` gives each value's person, if not in order."""
        block = self.block if people is None else self.block[people]
        entries = np.ones(len(block)) if values is None else values
        return sparse.csr_array((entries, (block, column)), shape=(self.weights.shape[1], n_columns))

    def totals(
        self,
        column: IntArray,
        n_columns: int,
        values: FloatArray | None = None,
        people: IntArray | None = None,
    ) -> FloatArray:
        """As `by_block`, then weighted by each replicate: (rows, columns)."""
        n_blocks = self.weights.shape[1]
        if len(column) < _SPARSE_SHARE * n_blocks * n_columns:
            return np.ascontiguousarray(self.weights @ self.by_block(column, n_columns, values, people))
        block = self.block if people is None else self.block[people]
        sums = np.bincount(block * n_columns + column, values, n_blocks * n_columns)
        totals: FloatArray = self.weights @ sums.reshape(n_blocks, n_columns).astype(float, copy=False)
        return totals


def mean_or_point(total: FloatArray, count: FloatArray) -> FloatArray:
    """Divide row by row. A replicate that drew nobody takes the point estimate."""
    return ratio(total, count, ratio(total[0], count[0]))
