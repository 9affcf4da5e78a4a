"""Lower bounds on the peak, with the days and the jobs that force them."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustfast._core.budget import SLICE, Budget
from robustfast._core.inputs import one_of
from robustfast._core.result import TOLERANCE, Result
from robustfast.workforce._crews import crews_of
from robustfast.workforce._methods import BoundMethod
from robustfast.workforce._problem import Jobs, Trade, linked_jobs, rules_of, trades_of, workload_of
from robustfast_kernels.runtime.arrays import FloatArray, IntArray, freeze
from robustfast_kernels.workforce.day_weights import (
    Weighing,
    advance_weighing,
    new_weighing,
    weighted_work,
)
from robustfast_kernels.workforce.interval import busiest_interval, unavoidable_work
from robustfast_kernels.workforce.lfj import tallest_job
from robustfast_kernels.workforce.workload import Placements, Workload, daily_load

_EFFORT = 1e10
"""The steps for the day weights, when they are asked for alone: about ten seconds."""

NEGLIGIBLE_SHARE, NEGLIGIBLE_WEIGHT = 1e-9, 1e-3
"""A job's share of the bound, or a day's weight beside the heaviest, not worth showing."""

_TIE = 1e-11
"""Two bounds closer than this, relatively, differ by rounding alone."""


@dataclass(frozen=True, eq=False, repr=False)
class WorkforceBound(Result):
    """A peak that no schedule can go below, with the days and the jobs that force it.

    Attributes
    ----------
    value : float
        The bound.
    first_day, last_day : int or None
        The days that cannot be kept below it. They are None if there are no jobs.
    jobs : ndarray of int
        The positions of the jobs that cannot avoid those days, the largest share first.
    shares : ndarray of float
        Their parts of the value.
    method : str
        Which bound it is.
    day_weights : ndarray of float or None
        The weight of each day, if the bound comes from such weights.
    """

    value: float
    first_day: int | None
    last_day: int | None
    jobs: NDArray[np.int64]
    shares: NDArray[np.float64]
    method: str
    day_weights: NDArray[np.float64] | None = None

    _SHOWN = ("value", "first_day", "last_day", "method")

    def _columns(self) -> dict[str, Any]:
        return {"job": self.jobs, "share": self.shares}


def whole_people(peak: float) -> int:
    """Ten crews of 0.1 are one person, whatever rounding makes of their sum."""
    return math.ceil(peak * (1 - TOLERANCE))


class Bottleneck(NamedTuple):
    """A bound, on the days ``range(first, end)`` of a workload."""

    value: float
    first: int
    end: int
    shares: FloatArray
    method: str
    weights: FloatArray | None = None

    def rounded_up(self, is_whole: bool) -> "Bottleneck":
        return self._replace(value=float(whole_people(self.value))) if is_whole else self

    def describe(self, horizon: IntArray) -> WorkforceBound:
        forced = np.flatnonzero(self.shares > NEGLIGIBLE_SHARE * self.value)
        forced = forced[np.argsort(-self.shares[forced], kind="stable")]
        days = horizon[[self.first, self.end - 1]].tolist() if len(horizon) else [None, None]
        return WorkforceBound(
            self.value, days[0], days[1], forced, self.shares[forced], self.method, self.weights
        )


def workforce_lower_bound(
    jobs: Jobs, method: BoundMethod = "interval", *, time_limit: float | None = None
) -> WorkforceBound:
    """Find a peak that no schedule can go below.

    Parameters
    ----------
    jobs : Jobs
        With trades, the value is the sum of theirs times their costs, and the days and jobs are
        those of the largest. Links narrow the windows, and whole people round the value up.
    method : {"interval", "lp", "tallest", "best"}
        ``"interval"`` is Chang et al.'s bound. ``"lp"`` searches for the best weights on the days,
        which give the MILP's linear relaxation. ``"tallest"`` is the one job that needs the largest
        crew. ``"best"`` is the highest of the three.
    time_limit : float, optional
        The seconds after which ``"lp"`` stops short. Without it, it does so after a fixed effort.

    Returns
    -------
    WorkforceBound

    Notes
    -----
    ``"interval"`` takes O(days² + the sum of the shortest durations).

    Examples
    --------
    >>> workforce_lower_bound(Jobs([6, 3, 6], [1, 3, 3], [6, 5, 4], [2, 1, 1]))
    WorkforceBound(value=3, first_day=3, last_day=4, method='interval')
    """
    one_of(method, BoundMethod, "method")
    budget = Budget(time_limit, 0, None, _EFFORT)
    if rules_of(jobs):
        crews = crews_of(linked_jobs(jobs))
        own = (find_bound(crew.relaxed, method, budget).rounded_up(crew.is_whole) for crew in crews)
        parts = [bound.describe(jobs.days) for bound in own]
        return combine_bounds(jobs, parts, [crew.positions for crew in crews])
    trades = list(trades_of(jobs).values()) or [Trade(np.arange(len(jobs)), jobs)]
    parts = [find_bound(workload_of(own), method, budget).describe(own.days) for _, own in trades]
    return combine_bounds(jobs, parts, [trade.positions for trade in trades])


def find_bound(workload: Workload, method: str, budget: Budget) -> Bottleneck:
    if len(workload.work) == 0:
        day = int(workload.base.argmax()) if len(workload.base) else 0
        return Bottleneck(float(workload.base.max(initial=0)), day, day + 1, np.empty(0), method)
    if method == "tallest":
        return tallest_bound(workload)
    bound = interval_bound(workload, budget)
    if method != "interval":
        weighing = start_weighing(workload, bound)
        while bound.value and not budget.over:
            budget.spend(taken := advance_weighing(workload, weighing, math.inf, SLICE))
            if not taken:
                break
        bound = stronger(bound, weighted_bound(workload, weighing, bound.value))
    if method == "best":
        bound = stronger(bound, tallest_bound(workload))
    return bound._replace(method="lp") if method == "lp" else bound


def combine_bounds(
    jobs: Jobs, parts: list[WorkforceBound], positions: list[IntArray]
) -> WorkforceBound:
    """``positions`` are those of each trade's jobs."""
    costs = linked_jobs(jobs).costs.tolist()
    values = [cost * part.value for cost, part in zip(costs, parts, strict=True)]
    largest = int(np.argmax(values))
    return replace(parts[largest], value=sum(values), jobs=positions[largest][parts[largest].jobs])


def stronger(bound: Bottleneck, other: Bottleneck | None) -> Bottleneck:
    """The first is the easier to explain, so it keeps a tie."""
    return other if other is not None and other.value > bound.value * (1 + _TIE) else bound


def interval_bound(workload: Workload, budget: Budget) -> Bottleneck:
    """Chang et al.'s bound: some day of an interval has at least the mean of what it cannot avoid.

    It takes the first days in blocks, which keeps memory small and lets the time limit in.
    """
    days, best = len(workload.base), (-1.0, 0, 0)
    by_release = np.argsort(workload.release.astype(np.uint16), kind="stable")
    block = max(min(2**18 // days, 10 * SLICE // len(by_release)), 1)
    for first in range(0, days, block):
        found = busiest_interval(workload, by_release, first, min(first + block, days))
        best = found if found[0] > best[0] else best
        if budget.seconds == 0:
            break
    return on_interval(workload, *best[1:])


def on_interval(workload: Workload, first: int, end: int) -> Bottleneck:
    shares = unavoidable_work(workload, first, end) / (end - first)
    value = float(shares.sum() + workload.base[first:end].mean())
    return Bottleneck(value, first, end, shares, "interval")


def tallest_bound(workload: Workload) -> Bottleneck:
    """The peak is no lower than what one job reaches when no other job is there."""
    value, job = tallest_job(workload, 25 * SLICE)
    shares = np.zeros(len(workload.work))
    shares[job] = workload.work[job] / workload.longest[job]
    return Bottleneck(value, int(workload.release[job]), int(workload.end[job]), shares, "tallest")


def start_weighing(workload: Workload, interval: Bottleneck) -> Weighing:
    return new_weighing(workload, interval.first, interval.end, interval.value or 1.0)


def weighted_bound(workload: Workload, weighing: Weighing, to_beat: float) -> Bottleneck | None:
    if weighing.state[0]["bound"] <= to_beat * (1 + _TIE):
        return None
    return under_weights(workload, weighing.best / weighing.best.sum())


def under_weights(workload: Workload, weights: FloatArray) -> Bottleneck:
    """No peak is below a weighted mean of the loads, to which each job adds at least its share."""
    shares, days = (
        weighted_work(workload, weights.copy()),
        np.flatnonzero(weights > NEGLIGIBLE_WEIGHT * weights.max()),
    )
    value = float(shares.sum() + (weights * workload.base).sum())
    return Bottleneck(value, int(days[0]), int(days[-1]) + 1, shares, "lp", weights)


def relaxed_to(workload: Workload, jobs: IntArray) -> Workload:
    """Only these jobs, on a base load that the others cannot go below. Its peak is no higher."""
    # Any other job still covers the days between its latest start and its earliest end.
    certain = workload.release - workload.end + 2 * workload.shortest
    others = np.delete(np.arange(len(workload.work)), jobs)
    others = others[certain[others] > 0]
    floors = (workload.work / workload.longest * certain)[others]
    base = daily_load(
        workload._replace(work=freeze(floors)),
        Placements((workload.end - workload.shortest)[others], certain[others]),
    )
    own = {name: values[jobs] for name, values in workload._asdict().items() if name != "base"}
    return freeze(Workload(**own, base=base))
