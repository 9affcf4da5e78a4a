"""The best schedule and bound so far, for jobs that have rules."""

import math

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.result import is_sound, relative_gap
from robustfast.workforce._bounds import Bottleneck, find_bound, stronger, whole_people
from robustfast.workforce._crews import crews_of, placements_of, times_of, unlevelled
from robustfast.workforce._problem import Jobs, linked_jobs
from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.workforce.settle import pull_forward

_IMPROVEMENT = 4e-10
"""With fractions, a better schedule is this much cheaper. It is within the tolerance of a proof."""

_MOST_PASSES = 5
"""Nearly all is gained in the first."""

_INTERVAL_STEPS = 2e9
"""What the interval bounds of all trades may take. Past that, the last trades get none."""


class LinkedIncumbent:
    def __init__(self, jobs: Jobs) -> None:
        self.jobs = linked = linked_jobs(jobs)
        self.crews = crews_of(linked)
        self.bottlenecks = [
            Bottleneck(0.0, 0, len(jobs.days), np.zeros(len(crew.work)), "interval")
            for crew in self.crews
        ]
        paid = zip(self.crews, linked.costs, strict=True)
        self.is_whole = all(cost == 0 or (crew.is_whole and cost % 1 == 0) for crew, cost in paid)
        """Whether every schedule's cost is a whole number."""
        self.cost, self._bound = math.inf, 0.0
        self.offer(times_of(unlevelled(linked)))

    @property
    def floors(self) -> FloatArray:
        return np.array([bottleneck.value for bottleneck in self.bottlenecks])

    @property
    def settled(self) -> bool:
        return relative_gap(self.cost, self.proved_bound()) == 0

    def proved_bound(self) -> float:
        bound = max(self._bound, float(self.floors @ self.jobs.costs))
        if not is_sound(bound, self.cost):
            self._bound = bound = 0.0
            self.bottlenecks = [own._replace(value=0.0) for own in self.bottlenecks]
        return min(bound, self.cost)

    def offer(self, times: IntArray) -> None:
        placements = placements_of(times)
        peaks = np.array([crew.load(placements).max(initial=0) for crew in self.crews])
        if (cost := float(peaks @ self.jobs.costs)) < self.cost:
            self.times, self.peaks, self.cost = times.copy(), peaks, cost

    def undo_needless_delays(self) -> None:
        """The searches move jobs at random wherever that does no harm."""
        jobs, times = self.jobs, self.times
        loads = np.array([crew.load(placements_of(times)) for crew in self.crews])
        room = self.peaks[:, np.newaxis] * (1 + 1e-13) - loads
        indptr = np.searchsorted(jobs.needs.jobs, np.arange(len(jobs.shortest) + 1))
        for _ in range(_MOST_PASSES):
            order = jobs.order[np.argsort(times[2 * jobs.order], kind="stable")].astype(np.int64)
            if not pull_forward(jobs, indptr, order, room, times):
                break
        self.cost = math.inf
        self.offer(times)

    def raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, float(whole_people(bound) if self.is_whole else bound))

    def explain(self, trade: int, bottleneck: Bottleneck | None) -> None:
        own = bottleneck and bottleneck.rounded_up(self.crews[trade].is_whole)
        self.bottlenecks[trade] = stronger(self.bottlenecks[trade], own or None)

    def bound_each_trade(self, budget: Budget) -> None:
        days = self.jobs.base.shape[1]
        for place, trade in enumerate(np.argsort(-self.peaks * self.jobs.costs, kind="stable")):
            workload = self.crews[trade].relaxed
            if len(workload.work) == 0 or place * days**2 < _INTERVAL_STEPS:
                self.explain(trade, find_bound(workload, "interval", budget))
            if len(workload.work):
                self.explain(trade, find_bound(workload, "tallest", budget))

    def units(self, finest: float) -> float:
        """How many whole units a cost of 1 is, for a search in integers."""
        return 1.0 if self.is_whole and self.cost < finest else finest / (self.cost or 1)

    def most_units(self, scale: float) -> int:
        """The highest cost, in those units, that would be an improvement."""
        return math.ceil(self.cost * scale * (1 - _IMPROVEMENT * (scale != 1))) - 1
