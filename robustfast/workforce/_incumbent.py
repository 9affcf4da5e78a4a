"""The best schedule and bound so far, which start as the paper's."""

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.result import is_sound, relative_gap
from robustfast.workforce._bounds import Bottleneck, interval_bound, stronger, tallest_bound
from robustfast.workforce._problem import Jobs, workload_of
from robustfast_kernels.workforce.lfj import place_in_order
from robustfast_kernels.workforce.workload import Placements, Workload, daily_load, spread_out

_GRACE = 25
"""The slices that the first schedule gets however late it is: about a tenth of a second."""


class Incumbent:
    def __init__(self, jobs: Jobs) -> None:
        self.workload = workload_of(jobs)
        self.placements = spread_out(self.workload)
        self.peak, self.bound = np.inf, 0.0
        self.bottleneck = Bottleneck(0.0, 0, len(jobs.days), np.zeros(len(jobs)), "interval")

    @property
    def settled(self) -> bool:
        return self.peak < np.inf and relative_gap(self.peak, self.proved_bound()) == 0

    def proved_bound(self) -> float:
        if not is_sound(self.bound, self.peak):
            self.bound = 0.0
            self.bottleneck = self.bottleneck._replace(
                value=0.0, shares=np.zeros(len(self.workload.work))
            )
        return min(self.bound, self.peak)

    def start(self, budget: Budget) -> None:
        least_flexible_first(self.workload, self.placements, budget)
        self.offer(self.placements)
        self.explain(interval_bound(self.workload, budget))
        self.explain(tallest_bound(self.workload))

    def offer(self, placements: Placements) -> None:
        load = daily_load(self.workload, placements)
        if load.max() < self.peak:
            self.placements, self.load, self.peak = placements.copy(), load, float(load.max())

    def explain(self, bottleneck: Bottleneck | None) -> None:
        self.bottleneck = stronger(self.bottleneck, bottleneck)
        self.bound = max(self.bound, self.bottleneck.value)


def least_flexible_first(workload: Workload, placements: Placements, budget: Budget) -> None:
    """Chang et al.'s heuristic. Jobs that the time limit cuts off keep the placement they have."""
    shortest, longest, window = workload.shortest, workload.longest, workload.end - workload.release
    choices = (longest - shortest + 1) * (2 * (window + 1) - longest - shortest) // 2
    order, crews, placed = np.lexsort((-workload.work, choices)), workload.base.copy(), 0

    def advance(steps: int) -> bool:
        nonlocal placed
        placed += place_in_order(workload, order[placed:], placements, crews, steps)
        return placed == len(order)

    budget.finish(advance, grace=_GRACE)
