"""Checking a schedule against its jobs."""

import numpy as np

from robustfast._core.budget import SLICE
from robustfast._core.calendar import day_dates
from robustfast._core.checks import demand, demand_close, demand_fields, demand_lower_bound
from robustfast._core.result import TOLERANCE
from robustfast.workforce._bounds import (
    Bottleneck,
    WorkforceBound,
    combine_bounds,
    on_interval,
    relaxed_to,
    tallest_bound,
    under_weights,
)
from robustfast.workforce._methods import CrewMethod
from robustfast.workforce._problem import Jobs, trades_of, workload_of
from robustfast.workforce._result import Schedule, whole_people
from robustfast_kernels.workforce.exact import advance_branching, new_branching
from robustfast_kernels.workforce.workload import Workload, spread_out

_SEARCH_STEPS = 500 * SLICE
"""For solving a few jobs again. It is 25 times what the solver allows itself."""


def verify_schedule(jobs: Jobs, schedule: Schedule) -> None:
    start, duration = np.asarray(schedule.start), np.asarray(schedule.duration)
    demand(start.shape == duration.shape == (len(jobs),), "The schedule's arrays do not fit.")
    fits = (start >= jobs.release) & (start + duration - 1 <= jobs.due) & (start % 1 == 0)
    demand(fits.all(), f"The jobs {np.flatnonzero(~fits)} leave their windows.")
    lasts = (duration >= jobs.min_duration) & (duration <= jobs.max_duration) & (duration % 1 == 0)
    demand(lasts.all(), f"The jobs {np.flatnonzero(~lasts)} have durations outside their limits.")
    crew = jobs.work / duration
    demand_close(schedule.crew, crew, "crew")

    days = zip(jobs.days.tolist(), jobs.base_load.tolist(), strict=True)
    load = [base + crew[(start <= day) & (day < start + duration)].sum() for day, base in days]
    demand(np.array_equal(schedule.days, jobs.days), "The days are not the jobs' horizon.")
    demand_close(schedule.load, np.array(load), "load")

    def dates(days: np.ndarray) -> np.ndarray | None:
        return None if jobs.calendar is None else day_dates(jobs.calendar, days.astype(np.int64))

    demand_fields(schedule, start_date=dates(start), end_date=dates(start + duration - 1))
    demand_fields(schedule, dates=dates(jobs.days), trade=jobs.trades)
    demand_fields(schedule, names=jobs.names, titles=jobs.titles)
    if trades_of(jobs):
        peaks = _verify_trades(jobs, schedule)
    else:
        peaks = [max(load, default=0)]
        demand_fields(schedule, trades=None)
        _verify_bottleneck(jobs, schedule.bottleneck)
    demand_close(schedule.peak, sum(peaks), "peak")
    demand(schedule.people == sum(map(whole_people, peaks)), "people does not match the peak.")
    demand_lower_bound(schedule, CrewMethod, schedule.lower_bound, schedule.peak)
    explained = schedule.bottleneck.value * (1 - TOLERANCE) <= schedule.lower_bound
    demand(explained, "The bottleneck's value is above lower_bound.")


def _verify_trades(jobs: Jobs, schedule: Schedule) -> list[float]:
    """Returns their peaks."""
    owns = schedule.trades or {}
    demand(list(owns) == list(trades_of(jobs)), "The trades are not the jobs'.")
    for trade, own in zip(trades_of(jobs).values(), owns.values(), strict=True):
        verify_schedule(trade.jobs, own)
        whole = np.array([schedule.start, schedule.duration])[:, trade.positions]
        same = np.array_equal([own.start, own.duration], whole) and own.method == schedule.method
        demand(same, "A trade's schedule differs from the whole.")
    bottleneck = combine_bounds(jobs, [own.bottleneck for own in owns.values()])
    demand_fields(schedule, bottleneck=bottleneck)
    bound = sum(own.lower_bound for own in owns.values())
    demand_close(schedule.lower_bound, bound, "lower_bound")
    return [own.peak for own in owns.values()]


def _verify_bottleneck(jobs: Jobs, bound: WorkforceBound) -> None:
    """Work the bound out again, from the days, the weights or the jobs that it names."""
    workload = workload_of(jobs)
    if len(jobs) == 0 or (bound.value == 0 and bound.method == "interval"):
        # The solver's starting point, which stays if no job has work or if it is interrupted.
        actual = Bottleneck(0.0, 0, len(jobs.days), np.zeros(len(jobs)), "interval")
    elif bound.method == "interval":
        days = jobs.days.tolist()
        first, last = days.index(bound.first_day), days.index(bound.last_day)
        demand(first <= last, "The bottleneck's days are in the wrong order.")
        actual = on_interval(workload, first, last + 1)
    elif bound.method == "lp":
        if bound.day_weights is None:  # a result saved before the weights were kept
            return
        weights = np.array(bound.day_weights, np.float64)
        fit = weights.shape == jobs.days.shape and weights.min() >= 0
        demand(fit and abs(weights.sum() - 1) < TOLERANCE, "The day weights must sum to 1.")
        actual = under_weights(workload, weights)
    elif bound.method == "search":
        actual = _searched_again(workload, bound)
    else:
        actual = tallest_bound(workload)
    expected = actual.describe(jobs)
    demand_close(bound.value, expected.value, "The bottleneck's value")
    demand_close(bound.shares, expected.shares, "The bottleneck's shares")
    named = ("first_day", "last_day", "jobs", "method", "day_weights")
    demand_fields(bound, **{field: getattr(expected, field) for field in named})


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
