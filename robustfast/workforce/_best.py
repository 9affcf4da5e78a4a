"""The best schedule and bound so far, which start as the paper's."""

import numpy as np

from robustfast._budget import SLICE, Budget
from robustfast._result import relative_gap
from robustfast.workforce._bounds import Bottleneck, interval_bound, stronger, tallest_bound
from robustfast.workforce._jobs import Jobs
from robustfast_kernels.workforce.lfj import place_in_order
from robustfast_kernels.workforce.workload import Placements, Workload, daily_load, spread_out


class Best:
    def __init__(self, jobs: Jobs) -> None:
        self.workload = jobs._workload
        self.placements = spread_out(self.workload)
        self.peak, self.bound = np.inf, 0.0
        self.bottleneck = Bottleneck(0.0, 0, len(jobs.days), np.zeros(len(jobs)), "interval")

    @property
    def settled(self) -> bool:
        return self.peak < np.inf and relative_gap(self.peak, min(self.bound, self.peak)) == 0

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
    """Jobs that the time limit cuts off keep the placement they have."""
    _, release, end, shortest, longest, base = workload
    choices = (longest - shortest + 1) * (2 * (end - release + 1) - longest - shortest) // 2
    order, crews, placed = np.lexsort((-workload.work, choices)), base.copy(), 0

    def advance(steps: int) -> bool:
        nonlocal placed
        placed += place_in_order(workload, order[placed:], placements, crews, steps)
        return placed == len(order)

    budget.finish(advance, grace=int(1e8 // SLICE))
