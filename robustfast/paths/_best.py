"""The best path and bound so far."""

import math

import numpy as np

from robustfast._budget import Budget
from robustfast._result import TOLERANCE, relative_gap
from robustfast.paths._routes import Routes
from robustfast_kernels.arrays import IndexArray


class Best:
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
        """Paths that tie within the tolerance of a proof are not worth finding."""
        return self.regret * (1 - TOLERANCE / 4)

    @property
    def settled(self) -> bool:
        return self.bound >= self.to_beat

    def offer(self, path: IndexArray) -> float:
        """Keep ``path`` if it is the best so far. Returns its regret."""
        rival, regret = self.routes.regret(path)
        if regret < self.regret:
            self.path, self.rival, self.regret = path, rival, regret
        return regret

    def raise_bound(self, bound: float) -> None:
        """No path has a regret below both ``bound`` and `to_beat`."""
        self.bound = max(self.bound, float(bound))
        self.report()

    def report(self) -> None:
        if self.budget.watched and self.regret < math.inf:
            self.budget.report(self.regret, self.proved_bound())

    @property
    def blur(self) -> float:
        """How far rounding may have moved the bound, where the weights dwarf the regret."""
        magnitude = self.searched.magnitude
        if self.regret == 0 or self.regret >= 1e-6 * magnitude:
            return 0.0
        return 2.0**-48 * magnitude * math.sqrt(self.searched.node_count)

    def proved_bound(self) -> float:
        bound, blur = min(self.bound, self.regret), self.blur
        if blur:
            bound, network = max(bound - blur, 0.0), self.searched.network
            if not (np.any(network.lower % 1) or np.any(network.upper % 1)):
                bound = float(math.ceil(bound))
        return self.regret if relative_gap(self.regret, bound) == 0 else bound
