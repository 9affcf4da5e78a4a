"""Jobs from a scheduler's own file: its tasks, their links, and who is assigned to them."""

import math
from typing import Any

import numpy as np

from robustfast._core.faults import some
from robustfast._core.notes import note
from robustfast._core.options import option
from robustfast._core.summary import counted
from robustfast.errors import InputError
from robustfast.io.formats._job_days import read_base_load
from robustfast.io.formats._job_request import JobRequest, Periods
from robustfast.io.formats._plan import Plan, Task, build_project
from robustfast.projects import Project, activity_links, length_at
from robustfast.workforce import MOST_DAYS, Jobs, linked_jobs
from robustfast_kernels.runtime.arrays import FloatArray

_MOST_CELLS = 50_000_000
"""Of tasks times trades, each of which takes some 50 bytes on its way."""


def jobs_from_plan(plan: Plan, request: JobRequest) -> Jobs:
    for keyword in ("workdays", "holidays", "start", "trade_columns"):
        if getattr(request, keyword):
            raise InputError(f"{option(keyword)} does not apply, since this is no table.")
    project = build_project(plan, "0%", False)
    by_name, notes = {task.name: task for task in plan.tasks}, list(project.notes)
    tasks = [by_name[name] for name in project.activities]
    periods = _periods(project, request)
    per_day = periods.hours_per_day / periods.hours if plan.timeline else 1

    def whole(days: Any) -> FloatArray:
        return np.asarray(np.ceil(np.multiply(days, per_day) - 1e-6) + 0.0)

    lasts, crews = whole(project.lower), _crews(plan, tasks, notes)
    if parts := int((lasts > project.lower * per_day + 1e-6).sum()):
        notes.append(
            f"{counted(parts, 'duration is', 'durations are')} rounded up to whole {periods.name}s."
        )
    names = {str(name): name for name in project.activities}
    given: dict[str, Any] = {
        "release": 1 + np.maximum(whole(project.start_floor), whole(project.finish_floor) - lasts),
        "duration": lasts,
        "crew": {trade: own * (lasts > 0) for trade, own in crews.items()},
        "names": project.activities,
        "titles": project.titles,
        "predecessors": [
            [link._replace(lag=link.lag * per_day) for link in own]
            for own in activity_links(project)
        ],
        "period": periods.name,
        "periods_per_day": per_day,
        "timeline": plan.timeline,
    }
    pins = {task.name: True for task in tasks if task.started}
    pins |= {names.get(str(name), name): day for name, day in request.pinned.items()}
    due = _due(Jobs(**given, pinned=pins, deadline=request.deadline), tasks, per_day, notes)
    for text in notes[len(project.notes) :]:
        note(plan.name, text)
    base_load = read_base_load(request, periods, plan.timeline is not None, crews)
    return Jobs(**given, due=due, pinned=pins, base_load=base_load, notes=notes, **request.rules)


def _periods(project: Project, request: JobRequest) -> Periods:
    """By default, days if every time is whole days, and else hours if they are not too many."""
    hours = project.timeline.hours_per_day if project.timeline else 8
    if request.hours_per_day is not None:
        raise InputError(f"{option('hours_per_day')} does not apply, since this is no table.")
    lags = [link.lag for links in project.predecessors for link in links]
    times = np.concatenate([project.lower, project.start_floor, project.finish_floor, lags])
    in_days = np.allclose(times, np.rint(times), 0, 1e-6)
    is_long = 2 * hours * length_at(project, project.lower) > MOST_DAYS  # with room for a deadline
    return request.periods(request.period or ("day" if in_days or is_long else "hour"), hours)


def _crews(plan: Plan, tasks: list[Task], notes: list[str]) -> dict[str, FloatArray]:
    """Finished work is past, and takes no one."""
    if lost := [task.name for task in plan.tasks if task.crews and task.summary and task.active]:
        notes.append(f"Assignments to summaries are left out: {some(lost)}.")
    used = dict.fromkeys(trade for task in tasks if not task.finished for trade in task.crews)
    if not used:
        raise InputError(
            "no task that is still to be done has anyone assigned, so there is nothing to level."
        )
    if len(used) * len(tasks) > _MOST_CELLS:
        raise InputError(
            f"{len(tasks):,} tasks times {len(used):,} resources is past the limit of "
            f"{_MOST_CELLS:,}."
        )
    crews = {trade: np.zeros(len(tasks)) for trade in [*plan.trades, *used] if trade in used}
    for position, task in enumerate(tasks):
        for trade, people in () if task.finished else task.crews.items():
            crews[trade][position] = people
    return crews


def _due(free: Jobs, tasks: list[Task], per_day: float, notes: list[str]) -> FloatArray:
    """A task's latest dates hold, unless its links have passed them already."""
    lasts, soonest = free.min_duration, linked_jobs(free).soonest[1::2] + free.days[0] - 1
    ceilings = np.array([[task.start_ceiling, task.finish_ceiling] for task in tasks]) * per_day
    latest = np.minimum(np.floor(ceilings[:, 0] + 1e-6) + lasts, np.floor(ceilings[:, 1] + 1e-6))
    latest[[task.started for task in tasks]] = math.inf
    if late := [tasks[position].name for position in np.flatnonzero(latest < soonest)]:
        notes.append(
            "These tasks cannot meet their latest dates, and stay as early as they can be: "
            f"{some(late)}."
        )
    return np.asarray(np.minimum(np.maximum(latest, soonest), free.due))
