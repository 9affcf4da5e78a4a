"""The result: when each job runs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.calendar import day_dates
from robustfast._core.result import TOLERANCE, Solution, relative_gap
from robustfast.workforce._bounds import WorkforceBound, combine_bounds
from robustfast.workforce._problem import Jobs, trades_of, workload_of
from robustfast_kernels.workforce.workload import Placements, daily_load


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Solution):
    """When each job runs, and the crew that this takes.

    Attributes
    ----------
    peak : float
        The highest daily crew. With trades, it is the sum of their peaks.
    people : int
        The whole people that the peak takes, trade by trade.
    lower_bound : float
        No schedule has a lower peak than this.
    start, duration, crew : ndarray
        For each job: its first day, its number of days, and its crew on each of them.
    days, load : ndarray
        Each day of the horizon, and the crew on it, base load included.
    bottleneck : WorkforceBound
        The days and the jobs that force most or all of the bound.
    names, titles, trade : tuple or None
        Those of the jobs.
    start_date, end_date, dates : ndarray of datetime64, or None
        Each job's first and last date, and the date of each day, if the jobs had dates.
    trades : dict of Schedule, or None
        Each trade's own schedule.
    """

    peak: float
    people: int
    lower_bound: float
    start: NDArray[np.int64]
    duration: NDArray[np.int64]
    crew: NDArray[np.float64]
    days: NDArray[np.int64]
    load: NDArray[np.float64]
    bottleneck: WorkforceBound
    names: tuple[Any, ...] | None
    titles: tuple[str, ...] | None
    start_date: NDArray[np.datetime64] | None
    end_date: NDArray[np.datetime64] | None
    dates: NDArray[np.datetime64] | None
    trade: tuple[str, ...] | None
    trades: dict[str, "Schedule"] | None

    _SHOWN = ("peak", "lower_bound", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        columns = {
            "job": np.arange(len(self.start)) if self.names is None else self.names,
            "name": self.titles,
            "trade": self.trade,
            "start": self.start if self.start_date is None else self.start_date,
            "end": self.start + self.duration - 1 if self.end_date is None else self.end_date,
            "duration": self.duration,
            "crew": self.crew,
        }
        return {name: values for name, values in columns.items() if values is not None}


def whole_people(peak: float) -> int:
    """Ten crews of 0.1 are one person, whatever rounding makes of their sum."""
    return math.ceil(peak * (1 - TOLERANCE))


def describe_schedule(
    jobs: Jobs,
    placements: Placements,
    bound: float,
    bottleneck: WorkforceBound,
    method: str,
    trades: dict[str, Schedule] | None = None,
) -> Schedule:
    load, duration = daily_load(workload_of(jobs), placements), placements.duration.copy()
    peaks = [float(load.max(initial=0))] if trades is None else [s.peak for s in trades.values()]
    peak, start = sum(peaks), placements.start + jobs.days[:1]
    gap = relative_gap(peak, bound)

    def dates(days: NDArray[np.int64]) -> Any:
        return None if jobs.calendar is None else day_dates(jobs.calendar, days)

    return Schedule(
        peak=peak,
        people=sum(map(whole_people, peaks)),
        lower_bound=bound if gap else peak,
        start=start,
        duration=duration,
        crew=jobs.work / duration,
        days=jobs.days,
        load=load,
        bottleneck=bottleneck,
        names=jobs.names,
        titles=jobs.titles,
        start_date=dates(start),
        end_date=dates(start + duration - 1),
        dates=dates(jobs.days),
        trade=jobs.trades,
        trades=trades,
        method=method,
        gap=gap,
        optimal=gap == 0,
    )


def combine_trades(jobs: Jobs, schedules: list[Schedule]) -> Schedule:
    placements = Placements(np.empty(len(jobs), np.int64), np.empty(len(jobs), np.int64))
    for trade, schedule in zip(trades_of(jobs).values(), schedules, strict=True):
        placements.start[trade.positions] = schedule.start - jobs.days[0]
        placements.duration[trade.positions] = schedule.duration
    bound = sum(schedule.lower_bound for schedule in schedules)
    bottleneck = combine_bounds(jobs, [schedule.bottleneck for schedule in schedules])
    trades = dict(zip(trades_of(jobs), schedules, strict=True))
    return describe_schedule(jobs, placements, bound, bottleneck, schedules[0].method, trades)
