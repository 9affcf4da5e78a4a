"""Profits as integers, so that flows end and comparisons are exact."""

import math
from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IntArray

_BITS = 57
"""Of the sum of all sizes. That leaves room to add a few such sums, and is finer than a float."""


class Profits(NamedTuple):
    """The range of each unknown."""

    lower: FloatArray
    upper: FloatArray

    @property
    def scale(self) -> float:
        size = np.maximum(np.abs(self.lower), np.abs(self.upper)).sum()
        return math.ldexp(1, min(_BITS - math.frexp(size)[1], 1000))

    def in_units(self) -> tuple[IntArray, IntArray]:
        lower, upper = np.rint(np.array(self) * self.scale).astype(np.int64)
        return lower, upper

    def of(self, plan: BoolArray) -> tuple[float, float]:
        return math.fsum(self.lower[plan].tolist()), math.fsum(self.upper[plan].tolist())

    def lead(self, rival: BoolArray, plan: BoolArray) -> float:
        """The most by which the rival can beat the plan. What both earn is the same for both."""
        return math.fsum(
            [*self.upper[rival & ~plan].tolist(), *(-self.lower[plan & ~rival]).tolist()]
        )


class Answer(NamedTuple):
    """A plan and its worst rival, as the unknowns that they earn. The numbers are in units."""

    plan: BoolArray
    rival: BoolArray
    regret: int
    bound: int
    doubt: int = 0  # by how much a rival that was not found might do better
