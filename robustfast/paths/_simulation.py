"""The result of a simulation, and what can be asked of it."""

import math
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from robustfast._core.faults import show
from robustfast._core.result import Result, Solution
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import FloatArray

_MEETS = 1e-12
"""A length that is past a limit by this share of it has only been rounded, and meets it."""


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Result):
    """How long a project or a graph's longest path turned out to be in many random scenarios.

    Attributes
    ----------
    lengths : ndarray
        The length in each scenario.
    mean, std : float
        Their mean and their standard deviation.
    criticality : ndarray
        For each activity or arc, the share of the scenarios in which it is on a longest chain. Tied
        chains all count.
    sensitivity : ndarray
        For each, the correlation of its duration with the length. It is 0 if either is fixed.
    chain : CriticalPath, RegretPath or None
        The chain that was to be watched, if any.
    chain_criticality : float or None
        The share of the scenarios in which that whole chain is a longest one.
    distribution : str
        The one that was used. It is ``"auto"`` only for a mix of triangular and uniform.
    correlation, seed : float, int
        As they were given.
    activities, titles : list or None
        A project's names and longer names, in the order of the arrays.
    unit : str or None
        The unit of the lengths, if there is one.
    notes : list of str
        What was assumed.
    """

    lengths: FloatArray
    mean: float
    std: float
    criticality: FloatArray
    sensitivity: FloatArray
    chain: Solution | None
    chain_criticality: float | None
    distribution: str
    correlation: float
    seed: int
    activities: list[Any] | None
    titles: list[str] | None
    unit: str | None
    notes: list[str]

    _SHOWN = ("samples", "mean", "std", "distribution")

    @property
    def samples(self) -> int:
        """The number of scenarios."""
        return len(self.lengths)

    @overload
    def quantile(self, q: float) -> float: ...
    @overload
    def quantile(self, q: ArrayLike) -> float | FloatArray: ...
    def quantile(self, q: ArrayLike) -> float | FloatArray:
        """The length that a share ``q`` of the scenarios stay within, such as 0.8 for P80."""
        return _unwrapped(np.quantile(self.lengths, _numbers(q, "q", 0, 1)))

    @overload
    def quantile_error(self, q: float) -> float: ...
    @overload
    def quantile_error(self, q: ArrayLike) -> float | FloatArray: ...
    def quantile_error(self, q: ArrayLike) -> float | FloatArray:
        """The standard error of `quantile`, which shrinks with the root of the samples.

        The number of samples below the true quantile is binomial. This is half the distance between
        the samples that lie one standard deviation of that number to either side.
        """
        shares = _numbers(q, "q", 0, 1)
        doubt = np.sqrt(shares * (1 - shares) / self.samples)
        low, high = np.quantile(self.lengths, np.clip([shares - doubt, shares + doubt], 0, 1))
        return _unwrapped((high - low) / 2)

    @overload
    def probability(self, limit: float) -> float: ...
    @overload
    def probability(self, limit: ArrayLike) -> float | FloatArray: ...
    def probability(self, limit: ArrayLike) -> float | FloatArray:
        """The share of the scenarios whose length is at most ``limit``."""
        limits = _numbers(limit, "limit", -math.inf, math.inf)
        limits = limits * (1 + _MEETS * np.sign(limits))
        return _unwrapped(np.searchsorted(np.sort(self.lengths), limits, "right") / self.samples)

    def _columns(self) -> dict[str, Any]:
        arcs = {"arc": np.arange(len(self.criticality))}
        names = arcs if self.activities is None else name_columns(self.activities, self.titles)
        return names | {"criticality": self.criticality, "sensitivity": self.sensitivity}


def name_columns(activities: list[Any], titles: list[str] | None) -> dict[str, Any]:
    return {"activity": activities} | ({} if titles is None else {"name": titles})


def _numbers(given: Any, keyword: str, least: float, most: float) -> FloatArray:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not ((least <= values) & (values <= most)).all():
        span = f" from {least} to {most}" if most < math.inf else ""
        raise InputError(f"{keyword} is {show(given)}, but must be a number{span}.")
    return values.astype(np.float64)


def _unwrapped(values: Any) -> float | FloatArray:
    return float(values) if np.ndim(values) == 0 else np.asarray(values)
