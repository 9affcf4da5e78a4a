"""Checking a schedule against its jobs."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from robustfast._core.budget import SLICE
from robustfast._core.checks import demand, demand_close, demand_fields, demand_lower_bound
from robustfast._core.faults import show
from robustfast._core.links import spell
from robustfast._core.result import TOLERANCE, Result
from robustfast.errors import VerificationError
from robustfast.workforce._bounds import (
    Bottleneck,
    WorkforceBound,
    on_interval,
    relaxed_to,
    tallest_bound,
    under_weights,
)
from robustfast.workforce._crews import Crew, crews_of
from robustfast.workforce._describe import combine_trades, describe_linked, describe_schedule
from robustfast.workforce._methods import CrewMethod
from robustfast.workforce._problem import Jobs, linked_jobs, rules_of, trades_of, workload_of
from robustfast.workforce._result import Schedule
from robustfast_kernels.runtime.arrays import IntArray
from robustfast_kernels.workforce.exact import advance_branching, new_branching
from robustfast_kernels.workforce.workload import Placements, Workload, spread_out

_ADDED = ("cost", "people_bound", "peak_before", "start_before", "_extra_columns")
"""The fields that a saved result may lack."""

_SEARCH_STEPS = 500 * SLICE
"""For solving a few jobs again. It is 25 times what the solver allows itself."""


def verify_schedule(jobs: Jobs, schedule: Schedule) -> None:
    start, duration = np.asarray(schedule.start), np.asarray(schedule.duration)
    demand(start.shape == duration.shape == (len(jobs),), "The schedule's arrays do not fit.")
    fits = (start >= jobs.release) & (start + duration - 1 <= jobs.due) & (start % 1 == 0)
    demand(fits.all(), f"The jobs {np.flatnonzero(~fits)} leave their windows.")
    lasts = (duration >= jobs.min_duration) & (duration <= jobs.max_duration) & (duration % 1 == 0)
    demand(lasts.all(), f"The jobs {np.flatnonzero(~lasts)} have durations outside their limits.")
    placements = Placements((start - jobs.days[:1]).astype(np.int64), duration.astype(np.int64))
    _verify_rules(jobs, placements)
    _verify_load(jobs, placements, schedule)

    bound, method, owns = schedule.lower_bound, schedule.method, schedule.trades or {}
    demand(list(owns) == list(jobs.trade_costs), "The trades are not the jobs'.")
    if rules_of(jobs):
        crews = crews_of(linked_jobs(jobs))
        claimed = [own.bottleneck for own in owns.values()] or [
            _among(schedule.bottleneck, crews[0])
        ]
        bounds = [
            _worked_out(crew.relaxed, jobs.days, own, crew.is_whole)
            for crew, own in zip(crews, claimed, strict=True)
        ]
        again = describe_linked(jobs, placements, bound, bounds, method)
    elif owns:
        for trade, own in zip(trades_of(jobs).values(), owns.values(), strict=True):
            verify_schedule(trade.jobs, own)
            demand(own.method == method, "A trade's method differs from the whole's.")
        again = combine_trades(jobs, list(owns.values()))
    else:
        bottleneck = _worked_out(workload_of(jobs), jobs.days, schedule.bottleneck, False)
        again = describe_schedule(jobs, placements, bound, bottleneck, method)
    _demand_same(schedule, again)
    demand_lower_bound(schedule, CrewMethod, bound, again.cost)
    explained = schedule.bottleneck.value * (1 - TOLERANCE) <= bound
    demand(explained, "The bottleneck's value is above lower_bound.")


def _verify_rules(jobs: Jobs, placements: Placements) -> None:
    start, names = placements.start, jobs.names or range(len(jobs))
    moved = jobs.pinned & (start != linked_jobs(jobs).soonest[::2])
    demand(not moved.any(), f"The jobs {np.flatnonzero(moved)} are pinned, but have moved.")
    if jobs.predecessors is None:
        return
    times = {"S": start.tolist(), "F": (start + placements.duration).tolist()}
    positions = {name: position for position, name in enumerate(names)}
    for later, links in enumerate(jobs.predecessors):
        for link in links:
            gap = times[link.kind[1]][later] - times[link.kind[0]][positions[link.activity]]
            if gap < link.lag - 1e-9:
                raise VerificationError(
                    f"The job {show(names[later])} breaks its link {show(link.activity)} "
                    f"{spell(link)}."
                )


def _verify_load(jobs: Jobs, placements: Placements, schedule: Schedule) -> None:
    """Without the kernel that the solver sums with."""
    demand(np.array_equal(schedule.days, jobs.days), "The days are not the jobs' horizon.")
    start, end, crew = (
        placements.start,
        placements.start + placements.duration,
        np.asarray(schedule.crew),
    )
    load = [
        base + crew[(start <= day) & (day < end)].sum() for day, base in enumerate(jobs.base_load)
    ]
    demand_close(schedule.load, np.array(load), "load")


def _demand_same(claimed: Any, actual: Any) -> None:
    """Every field, down to those of the trades and the bottleneck."""
    for field in (each.name for each in fields(actual) if each.name != "interrupted"):
        own, other = getattr(claimed, field), getattr(actual, field)
        if own is None and field in _ADDED:
            continue
        if isinstance(other, Result):
            _demand_same(own, other)
        elif field == "trades" and other:
            for trade in other:
                _demand_same(own[trade], other[trade])
        elif isinstance(other, float) or getattr(other, "dtype", None) == np.float64:
            demand_close(own, other, field)
        else:
            demand_fields(claimed, **{field: other})


def _among(bound: WorkforceBound, crew: Crew) -> WorkforceBound:
    """The bound of the only trade, with its jobs numbered among those that have work."""
    return replace(bound, jobs=np.searchsorted(crew.positions, np.asarray(bound.jobs, np.int64)))


def _worked_out(
    workload: Workload, days: IntArray, bound: WorkforceBound, is_whole: bool
) -> WorkforceBound:
    """Work the bound out again, from the days, the weights or the jobs that it names."""
    if len(days) == 0 or (bound.value == 0 and bound.method == "interval"):
        # The solver's starting point, which stays if no job has work or if it is interrupted.
        actual = Bottleneck(0.0, 0, len(days), np.zeros(len(workload.work)), "interval")
    elif bound.method == "interval":
        first, last = (days.tolist().index(day) for day in (bound.first_day, bound.last_day))
        demand(first <= last, "The bottleneck's days are in the wrong order.")
        actual = on_interval(workload, first, last + 1)
    elif bound.method == "lp":
        if bound.day_weights is None:  # a result saved before the weights were kept
            return bound
        weights = np.array(bound.day_weights, np.float64)
        fit = weights.shape == days.shape and weights.min() >= 0
        demand(fit and abs(weights.sum() - 1) < TOLERANCE, "The day weights must sum to 1.")
        actual = under_weights(workload, weights)
    elif bound.method == "search":
        actual = _searched_again(workload, bound)
    else:
        demand(len(workload.work), "The bottleneck names a job, but the trade has none.")
        actual = tallest_bound(workload)
    return actual.rounded_up(is_whole).describe(days)


def _searched_again(workload: Workload, bound: WorkforceBound) -> Bottleneck:
    """The least peak of the bottleneck's jobs alone. Any of their best schedules gives shares."""
    chosen = np.array(bound.jobs, np.int64)
    part = relaxed_to(workload, chosen)
    search = new_branching(
        part, spread_out(part), bound.value * (1 + 1e-6), np.zeros(len(part.base))
    )
    advance_branching(part, search, _SEARCH_STEPS)
    state, shares = search.state[0], np.zeros(len(workload.work))
    durations = np.clip(np.rint(part.work / bound.shares), part.shortest, part.longest)
    shares[chosen] = part.work / durations
    value = float(state["peak"]) if state["finished"] or state["found"] else bound.value
    return Bottleneck(value, int(part.release.min()), int(part.end.max()), shares, "search")
