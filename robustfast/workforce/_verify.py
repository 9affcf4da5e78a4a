"""Checking a schedule against its jobs."""

import numpy as np

from robustfast._result import demand, demand_bound, demand_close
from robustfast.workforce._jobs import Jobs
from robustfast.workforce._schedule import Schedule, whole_people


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
    peaks = [max(load, default=0)]
    if jobs._by_trade:
        trades = schedule.trades or {}
        demand(list(trades) == list(jobs._by_trade), "The trades are not the jobs'.")
        for (positions, part), own in zip(jobs._by_trade.values(), trades.values(), strict=True):
            verify_schedule(part, own)
            same = np.array_equal(
                [own.start, own.duration], [start[positions], duration[positions]]
            )
            demand(same, "A trade's schedule differs from the whole.")
        peaks = [own.peak for own in trades.values()]
    demand_close(schedule.peak, sum(peaks), "peak")
    demand(schedule.people == sum(map(whole_people, peaks)), "people does not match the peak.")
    demand_bound(schedule, schedule.lower_bound, schedule.peak)
