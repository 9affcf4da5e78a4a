"""Lower bounds on the peak, with the days and the jobs that force them."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._budget import SLICE, Budget
from robustfast._inputs import one_of
from robustfast._result import Result
from robustfast.workforce._jobs import Jobs, demand_jobs
from robustfast_kernels.arrays import FloatArray
from robustfast_kernels.workforce.day_weights import (
    Weighing,
    advance_weighing,
    new_weighing,
    weighted_work,
)
from robustfast_kernels.workforce.interval import busiest_interval, unavoidable_work
from robustfast_kernels.workforce.lfj import tallest_job
from robustfast_kernels.workforce.workload import Workload

METHODS = ("interval", "lp", "tallest", "best")


@dataclass(frozen=True, eq=False, repr=False)
class WorkforceBound(Result):
    """No schedule's peak is below ``value``, because of the days ``first_day`` to ``last_day``.

    ``jobs`` are the positions of the jobs that cannot avoid those days, largest part first, and
    ``shares`` their parts of the value. ``method`` says which bound it is. With no jobs the days
    are None.
    """

    value: float
    first_day: int | None
    last_day: int | None
    jobs: NDArray[np.int64]
    shares: NDArray[np.float64]
    method: str

    _SHOWN = ("value", "first_day", "last_day", "method")

    def _columns(self) -> dict[str, Any]:
        return {"job": self.jobs, "share": self.shares}


class Bottleneck(NamedTuple):
    """A bound, on the days ``range(first, end)`` of a workload."""

    value: float
    first: int
    end: int
    shares: FloatArray
    method: str

    def describe(self, jobs: Jobs) -> WorkforceBound:
        forced = np.flatnonzero(self.shares > 1e-9 * self.value)
        forced = forced[np.argsort(-self.shares[forced], kind="stable")]
        days = jobs.days[[self.first, self.end - 1]].tolist() if len(jobs) else [None, None]
        return WorkforceBound(
            self.value, days[0], days[1], forced, self.shares[forced], self.method
        )


def workforce_lower_bound(
    jobs: Jobs, method: str = "interval", *, time_limit: float | None = None
) -> WorkforceBound:
    """A peak that no schedule can go below.

    ``"interval"`` is Chang et al.'s bound, in O(days² + the sum of the shortest durations).
    ``"tallest"`` is the one job that needs the largest crew. ``"lp"`` searches for the best weights
    on the days, which give the MILP's linear relaxation; on long horizons it stops short of that
    after a fixed effort, or at ``time_limit``. ``"best"`` is the highest of the three. With trades,
    the value is the sum of theirs, and the days and jobs are those of the largest.

    >>> workforce_lower_bound(Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], [2, 1, 1]))
    WorkforceBound(value=3, first_day=3, last_day=4, method='interval')
    """
    demand_jobs(jobs)
    one_of(method, METHODS, "method")
    budget = Budget(time_limit, 0, None, 1e10)
    if jobs._by_trade:
        parts = [_bound(trade.jobs, method, budget) for trade in jobs._by_trade.values()]
        return combine_bounds(jobs, parts)
    return _bound(jobs, method, budget)


def _bound(jobs: Jobs, method: str, budget: Budget) -> WorkforceBound:
    workload = jobs._workload
    if len(jobs) == 0:
        return Bottleneck(0.0, 0, 0, np.empty(0), method).describe(jobs)
    if method == "tallest":
        return tallest_bound(workload).describe(jobs)
    bound = interval_bound(workload, budget)
    if method != "interval":
        weighing = start_weighing(workload, bound)
        while bound.value and not budget.over:
            budget.steps -= (taken := advance_weighing(workload, weighing, math.inf, SLICE))
            if not taken:
                break
        bound = stronger(bound, weighted_bound(workload, weighing, bound.value))
    if method == "best":
        bound = stronger(bound, tallest_bound(workload))
    return (bound._replace(method="lp") if method == "lp" else bound).describe(jobs)


def combine_bounds(jobs: Jobs, parts: list[WorkforceBound]) -> WorkforceBound:
    trades = zip(parts, jobs._by_trade.values(), strict=True)
    largest, trade = max(trades, key=lambda pair: pair[0].value)
    return replace(largest, value=sum(p.value for p in parts), jobs=trade.positions[largest.jobs])


def stronger(bound: Bottleneck, other: Bottleneck | None) -> Bottleneck:
    """The first is the easier to explain, so it keeps a tie."""
    return other if other is not None and other.value > bound.value * (1 + 1e-11) else bound


def interval_bound(workload: Workload, budget: Budget) -> Bottleneck:
    """Takes the first days in blocks, which keeps memory small and lets the time limit in."""
    days, best = len(workload.base), (-1.0, 0, 0)
    by_release = np.argsort(workload.release.astype(np.uint16), kind="stable")
    block = max(min(2**18 // days, 10 * SLICE // len(by_release)), 1)
    for first in range(0, days, block):
        found = busiest_interval(workload, by_release, first, min(first + block, days))
        best = found if found[0] > best[0] else best
        if budget.seconds == 0:
            break
    _, first, end = best
    shares = unavoidable_work(workload, first, end) / (end - first)
    value = float(shares.sum() + workload.base[first:end].mean())
    return Bottleneck(value, first, end, shares, "interval")


def tallest_bound(workload: Workload) -> Bottleneck:
    value, job = tallest_job(workload, 25 * SLICE)
    shares = np.zeros(len(workload.work))
    shares[job] = workload.work[job] / workload.longest[job]
    return Bottleneck(value, int(workload.release[job]), int(workload.end[job]), shares, "tallest")


def start_weighing(workload: Workload, interval: Bottleneck) -> Weighing:
    return new_weighing(workload, interval.first, interval.end, interval.value or 1.0)


def weighted_bound(workload: Workload, weighing: Weighing, to_beat: float) -> Bottleneck | None:
    if weighing.state[0]["bound"] <= to_beat * (1 + 1e-11):
        return None
    weights = weighing.best / weighing.best.sum()
    shares, days = weighted_work(workload, weights), np.flatnonzero(weights > 1e-3 * weights.max())
    value = float(shares.sum() + (weights * workload.base).sum())
    return Bottleneck(value, int(days[0]), int(days[-1]) + 1, shares, "lp")
