"""From where the jobs are placed to every field of a `Schedule`."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.result import relative_gap
from robustfast.workforce._bounds import WorkforceBound, combine_bounds, whole_people
from robustfast.workforce._crews import crews_of, unlevelled
from robustfast.workforce._problem import (
    Jobs,
    clock_of,
    linked_jobs,
    rules_of,
    trades_of,
    workload_of,
)
from robustfast.workforce._result import Schedule
from robustfast_kernels.runtime.arrays import FloatArray, IntArray
from robustfast_kernels.workforce.workload import Placements, daily_load, spread_out


class Part(NamedTuple):
    """What one schedule describes: all the jobs, or those of one trade."""

    positions: IntArray
    crew: FloatArray
    load: FloatArray
    peak_before: float
    bottleneck: WorkforceBound
    bound: float


def describe_part(
    jobs: Jobs,
    placements: Placements,
    part: Part,
    method: str,
    trades: dict[str, Schedule] | None = None,
) -> Schedule:
    """With ``trades``, the peaks are theirs."""
    clock, rows, linked = clock_of(jobs), part.positions, linked_jobs(jobs)
    start, duration = placements.start[rows] + jobs.days[:1], placements.duration[rows]
    peaks = [own.peak for own in trades.values()] if trades else [float(part.load.max(initial=0))]
    cost = float(linked.costs @ peaks) if trades and rules_of(jobs) else sum(peaks)
    gap = relative_gap(cost, part.bound)
    fewest = sum(own.people_bound for own in trades.values()) if trades else 0
    dearest = linked.costs.max() if trades else 1
    end_date = clock.dates(np.maximum(start + duration - 1, jobs.days[:1]), ending=True)

    def own(labels: tuple[Any, ...] | None) -> tuple[Any, ...] | None:
        return (
            labels if labels is None or len(rows) == len(jobs) else tuple(labels[k] for k in rows)
        )

    return Schedule(
        peak=sum(peaks),
        people=sum(map(whole_people, peaks)),
        lower_bound=part.bound if gap else cost,
        start=start,
        duration=duration,
        crew=part.crew,
        days=jobs.days,
        load=part.load,
        bottleneck=part.bottleneck,
        names=own(jobs.names) if jobs.names or len(rows) == len(jobs) else tuple(rows.tolist()),
        titles=own(jobs.titles),
        start_date=np.where(duration > 0, clock.dates(start), end_date) if clock.dated else None,
        end_date=end_date,
        dates=clock.dates(jobs.days),
        trade=jobs.trades if trades else None,
        trades=trades,
        cost=cost,
        people_bound=max(fewest, whole_people((part.bound if gap else cost) / (dearest or 1))),
        peak_before=part.peak_before,
        start_before=linked.soonest[2 * rows] + jobs.days[:1],
        period=jobs.period,
        notes=list(jobs.notes) if trades or not jobs.trade_costs else [],
        method=method,
        gap=gap,
        optimal=gap == 0,
    )


def describe_schedule(
    jobs: Jobs,
    placements: Placements,
    bound: float,
    bottleneck: WorkforceBound,
    method: str,
    trades: dict[str, Schedule] | None = None,
) -> Schedule:
    """For jobs with no rules."""
    workload = workload_of(jobs)
    before = daily_load(workload, spread_out(workload)).max(initial=0)
    part = Part(
        np.arange(len(jobs)),
        jobs.work / placements.duration,
        daily_load(workload, placements),
        sum(own.peak_before for own in trades.values()) if trades else float(before),
        bottleneck,
        bound,
    )
    return _with_columns(jobs, describe_part(jobs, placements, part, method, trades), {})


def combine_trades(jobs: Jobs, schedules: list[Schedule]) -> Schedule:
    placements = Placements(np.empty(len(jobs), np.int64), np.empty(len(jobs), np.int64))
    positions = [trade.positions for trade in trades_of(jobs).values()]
    for own, schedule in zip(positions, schedules, strict=True):
        placements.start[own] = schedule.start - jobs.days[0]
        placements.duration[own] = schedule.duration
    bound = sum(schedule.lower_bound for schedule in schedules)
    bottleneck = combine_bounds(jobs, [schedule.bottleneck for schedule in schedules], positions)
    trades = dict(zip(trades_of(jobs), schedules, strict=True))
    return describe_schedule(jobs, placements, bound, bottleneck, schedules[0].method, trades)


def describe_linked(
    jobs: Jobs, placements: Placements, bound: float, bounds: list[WorkforceBound], method: str
) -> Schedule:
    """For jobs with rules. ``bounds`` has one for each trade."""
    linked = linked_jobs(jobs)
    crews, before = crews_of(linked), unlevelled(linked)
    parts = [
        Part(
            crew.positions,
            crew.people(placements),
            crew.load(placements),
            float(crew.load(before).max(initial=0)),
            own,
            own.value,
        )
        for crew, own in zip(crews, bounds, strict=True)
    ]
    people = np.zeros((len(parts), len(jobs)))
    for row, part in zip(people, parts, strict=True):
        row[part.positions] = part.crew
    whole = Part(
        np.arange(len(jobs)),
        people.sum(axis=0),
        np.sum([part.load for part in parts], axis=0),
        sum(part.peak_before for part in parts),
        combine_bounds(jobs, bounds, [part.positions for part in parts]),
        bound,
    )
    if len(parts) == 1 and linked.costs[0] > 0:
        parts = [parts[0]._replace(bound=bound / linked.costs[0])]
    named = zip(jobs.trade_costs, parts, strict=False)
    trades = {name: describe_part(jobs, placements, part, method) for name, part in named}
    schedule = describe_part(jobs, placements, whole, method, trades or None)
    by_trade = zip(() if jobs.trades else trades, people, strict=False)
    return _with_columns(
        jobs, schedule, {f"crew_{name}": own for name, own in by_trade} | {"moved": schedule.moved}
    )


def _with_columns(jobs: Jobs, schedule: Schedule, columns: dict[str, Any]) -> Schedule:
    """Dates from a calendar do not tell the shift or the hour, so the table gives those too."""
    clock = clock_of(jobs)
    if clock.calendar is not None and clock.per_day > 1:
        ends = {"start": schedule.start, "end": schedule.start + schedule.duration - 1}
        columns = {
            f"{end}_{jobs.period}": own % int(clock.per_day) + 1 for end, own in ends.items()
        } | columns
    return replace(schedule, _extra_columns=columns) if columns else schedule


def loads_before(jobs: Jobs) -> list[FloatArray]:
    """Each trade's load on each day, without levelling."""
    linked = linked_jobs(jobs)
    before = unlevelled(linked)
    return [crew.load(before) for crew in crews_of(linked)]
