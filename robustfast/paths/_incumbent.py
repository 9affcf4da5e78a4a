"""The best path and bound so far."""

import math

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.result import TOLERANCE, is_sound, relative_gap
from robustfast.paths._routes import Routes
from robustfast_kernels.runtime.arrays import IndexArray

_DWARFED = 1e-6
"""A regret below this share of the largest weight has lost six of float64's sixteen digits, so
that rounding over a long path could reach the nine that a proof claims."""


def just_below(regret: float) -> float:
    """Paths that tie within the tolerance of a proof are not worth finding."""
    return regret * (1 - TOLERANCE / 4)


class Incumbent:
    """Searches offer paths and bounds. Each path is evaluated again on the whole graph."""

    path: IndexArray
    rival: IndexArray

    def __init__(self, routes: Routes, budget: Budget) -> None:
        self.routes, self.budget = routes, budget
        self.regret, self.bound = math.inf, 0.0
        self.searched = routes
        """The routes whose weights went into `bound`."""

    @property
    def to_beat(self) -> float:
        return just_below(self.regret)

    @property
    def settled(self) -> bool:
        return self.bound >= self.to_beat

    def offer(self, path: IndexArray) -> float:
        """Keep ``path`` if it is the best so far. Returns its regret."""
        rival, regret = self.routes.regret(path)
        if regret < self.regret:
            self.path, self.rival, self.regret = path, rival, regret
        return regret

    def adopt(self, path: IndexArray) -> None:
        """Take a heuristic's own answer, even if it is not the best so far."""
        self.path, (self.rival, self.regret) = path, self.routes.regret(path)
        self.report()

    def raise_bound(self, bound: float) -> None:
        """No path has a regret below ``bound``."""
        self.bound = max(self.bound, float(bound))
        self.report()

    def rule_out_below(self, bound: float) -> None:
        """No path that beats the best one has a regret below ``bound``.

        A search that has closed arcs speaks only of such paths, so its bound may be any size.
        """
        self.raise_bound(min(bound, self.regret))

    def report(self) -> None:
        if self.budget.watched and self.regret < math.inf:
            self.budget.report(self.regret, self.proved_bound())

    @property
    def rounding_error(self) -> float:
        """How far rounding may have moved the bound, where the weights dwarf the regret."""
        magnitude = self.searched.magnitude
        return 0.0 if self.regret == 0 or self.regret >= _DWARFED * magnitude else self._rounding

    @property
    def _rounding(self) -> float:
        """Sixteen units in the last place of the largest weight, adding up as a random walk."""
        return 2.0**-48 * self.searched.magnitude * math.sqrt(self.searched.node_count)

    def proved_bound(self) -> float:
        if not is_sound(self.bound, self.regret, self._rounding):
            return 0.0
        bound, rounding_error = min(self.bound, self.regret), self.rounding_error
        if rounding_error:
            bound, network = max(bound - rounding_error, 0.0), self.searched.network
            if not (np.any(network.lower % 1) or np.any(network.upper % 1)):
                bound = float(math.ceil(bound))  # whole weights give whole regrets
        return self.regret if relative_gap(self.regret, bound) == 0 else bound
