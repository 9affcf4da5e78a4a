"""GanttProject's ``.gan`` files."""

import contextlib
import datetime
from typing import Any
from xml.etree.ElementTree import Element

from robustfast._core.calendar import Calendar
from robustfast._core.faults import show
from robustfast._core.links import LinkKind
from robustfast._core.timeline import OFFICE_HOURS, Timeline
from robustfast.io.formats import _xml
from robustfast.io.formats._native import (
    Dates,
    Progress,
    apply_progress,
    demand_few,
    hold_to_dates,
    moment,
    number,
)
from robustfast.io.formats._plan import Plan, Stored, Task, Wait, add_crew
from robustfast.io.formats._request import Request
from robustfast.io.tables import TOP, Source

_KINDS: dict[str, LinkKind] = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}
_WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_YEARS = 50
"""A holiday without a year recurs, and is listed for this many."""


def read_gantt_project(source: Source, request: Request) -> Plan:
    root = _xml.whole(source, request.table.encoding)
    elements, plan = _outline(root, source.name)
    if not elements:
        return plan
    starts = [moment(each.get("start"), f"the start of task {each.get('id')}") for each in elements]
    plan.timeline = timeline = _timeline(root, min(starts))
    driven = _link(plan, elements)
    if request.crews:
        _assign(plan, root)
    dates, progress = {}, {}
    for position, (task, element) in enumerate(zip(plan.tasks, elements, strict=True)):
        start = timeline.days_until(starts[position])
        if element.get("thirdDate-constraint") == "1" and element.get("thirdDate"):
            earliest = moment(element.get("thirdDate"), f"the thirdDate of task {task.name}")
            task.start_floor = timeline.days_until(earliest)
        placed = not task.summary and position not in driven
        dates[position] = Dates(start, start + task.duration, placed)
        share = (
            min(number(element.get("complete"), f"the progress of task {task.name}", 0), 100) / 100
        )
        if share > 0 and not task.summary:
            finish, done = start + task.duration if share == 1 else None, share * task.duration
            progress[position] = Progress(start, finish, start + done, task.duration - done)
    leaves = (own.finish for position, own in dates.items() if not plan.tasks[position].summary)
    plan.stored = Stored(max(leaves), timeline.moment_after)
    hold_to_dates(plan, dates)
    apply_progress(plan, progress)
    return plan


def _outline(root: Element, name: str) -> tuple[list[Element], Plan]:
    """The tasks in the file's order, each summary before those that it holds."""
    elements, plan = list[Element](), Plan(name, [], "days")
    waiting = [(element, TOP) for element in root.findall("tasks/task")[::-1]]
    while waiting:
        element, parent = waiting.pop()
        members, own = element.findall("task"), element.get("id", "")
        waiting += [(member, len(elements)) for member in reversed(members)]
        milestone = element.get("meeting") == "true"
        days = 0 if milestone else number(element.get("duration"), f"the duration of task {own}")
        plan.tasks.append(Task(own, element.get("name", ""), days, parent, bool(members)))
        elements.append(element)
        demand_few(len(elements))
    return elements, plan


def _link(plan: Plan, elements: list[Element]) -> set[int]:
    """Returns the tasks that only strong links place. A rubber link lets a task stand later."""
    positions = {task.name: position for position, task in enumerate(plan.tasks)}
    strong, rubber = set[int](), set[int]()
    for earlier, element in enumerate(elements):
        for link in element.findall("depend"):
            place = f"a link from task {plan.tasks[earlier].name}"
            later, kind = positions.get(link.get("id")), _KINDS.get(link.get("type", "2"))
            if later is None:
                raise ValueError(f"{place} leads to {show(link.get('id', ''))}, which is no task.")
            if kind is None:
                raise ValueError(
                    f"{place} has the type {show(link.get('type'))}, but needs 1 to 4."
                )
            lag = number(link.get("difference"), f"the lag of {place}", 0)
            plan.tasks[later].waits.append(Wait(earlier, kind, lag))
            (rubber if link.get("hardness") == "Rubber" else strong).add(later)
    return strong - rubber


def _assign(plan: Plan, root: Element) -> None:
    names = {each.get("id"): each.get("name") for each in root.iterfind("resources/resource")}
    tasks = {task.name: task for task in plan.tasks}
    for own in root.iterfind("allocations/allocation"):
        if (task := tasks.get(own.get("task-id"))) is not None:
            trade = names.get(own.get("resource-id")) or f"resource {own.get('resource-id')}"
            add_crew(task, trade, number(own.get("load"), f"a load on task {task.name}", 100) / 100)


def _timeline(root: Element, start: datetime.datetime) -> Timeline:
    shifts: dict[Any, Any] = {}
    for week in root.iterfind("calendars/day-types/default-week"):
        shifts |= {k: () if week.get(day) == "1" else OFFICE_HOURS for k, day in enumerate(_WEEK)}
    for shown in root.iterfind("calendars/day-types/only-show-weekends"):
        shifts |= dict.fromkeys(range(7) if shown.get("value") == "true" else (), OFFICE_HOURS)
    for day in root.iterfind("calendars/date"):
        year, month, date = (
            int(number(day.get(k), f"a holiday's {k}", 0)) for k in ("year", "month", "date")
        )
        if day.get("type") == "NEUTRAL":
            continue
        for each in [year] if year else range(start.year, start.year + _YEARS):
            with contextlib.suppress(
                ValueError, OverflowError
            ):  # such as 29 February in most years
                worked = day.get("type") == "WORKING_DAY"
                shifts[datetime.date(each, month, date)] = OFFICE_HOURS if worked else ()
    return Timeline(start, Calendar("Mon-Fri"), shifts=shifts)
