"""MS Project XML (MSPDI)."""

import contextlib
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from robustfast._core.calendar import Calendar
from robustfast._core.faults import show
from robustfast._core.links import LinkKind
from robustfast._core.summary import counted
from robustfast._core.timeline import Timeline
from robustfast.io.formats import _xml
from robustfast.io.formats._ms_calendars import has_days, working_times
from robustfast.io.formats._native import (
    Dates,
    Progress,
    apply_progress,
    demand_few,
    elapsed_hours_a_day,
    hold_to_dates,
    moment,
    note_assumptions,
    number,
)
from robustfast.io.formats._plan import Cause, Plan, Stored, Task, Wait, add_crew
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source, parents_by_depth

_KINDS: dict[str, LinkKind] = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
_PERCENT, _ELAPSED = (19, 20), (4, 6, 8, 10, 12, 20)
"""Formats of durations and lags. 32 more marks an estimate."""
_START_FLOORS, _FINISH_FLOORS, _ONLY_FLOORS = ("2", "4"), ("3", "6"), ("0", "4", "6")
_START_CEILINGS, _FINISH_CEILINGS = ("2", "5"), ("3", "7")
"""Constraints. Only levelling keeps to the latest dates."""
_DURATION = re.compile(r"(-?)P(?:([\d.]+)D)?T?(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")
_TASK_FIELDS = [
    "UID",
    "ID",
    "Name",
    "Active",
    "Manual",
    "IsNull",
    "OutlineLevel",
    "Summary",
    "Start",
    "Finish",
    "Duration",
    "DurationFormat",
    "ActualStart",
    "ActualFinish",
    "ActualDuration",
    "RemainingDuration",
    "Resume",
    "ConstraintType",
    "ConstraintDate",
    "CalendarUID",
    "LevelingDelay",
    "ExternalTask",
    "IsSubproject",
]
_ASSIGNMENT_FIELDS = ("TaskUID", "ResourceUID", "Units", "Work", "RemainingWork")


class _Row(NamedTuple):
    own: dict[str, str]
    links: list[dict[str, str]]


class _File(NamedTuple):
    settings: dict[str, str]
    calendars: dict[str, Element]
    rows: list[_Row]
    resources: list[dict[str, str]]
    assignments: list[dict[str, str]]


def read_ms_project(source: Source, request: Request) -> Plan:
    file = _parse(source, request)
    timeline, plan = _timeline(file), Plan(source.name, [], "days")
    plan.timeline, blank = timeline, ("1", "true")
    rows = [r for r in file.rows if r.own.get("UID") != "0" and r.own.get("IsNull") not in blank]
    reader = _Reader(plan, timeline, file)
    for row in rows:
        with reader.naming(row):
            reader.add(row)
    reader.link(rows)
    reader.assign(rows, file)
    hold_to_dates(plan, reader.dates)
    apply_progress(plan, reader.progress)
    own_hours = (file.calendars.get(each.get("CalendarUID", "")) for each in file.resources)
    plan.causes[Cause.RESOURCE_CALENDAR] = sum(c is not None and has_days(c) for c in own_hours)
    finishes = [own.finish for k, own in reader.dates.items() if plan.tasks[k].active]
    if "FinishDate" in file.settings:
        finishes = [timeline.days_until(moment(file.settings["FinishDate"], "FinishDate"))]
    if finishes:
        plan.stored = Stored(max(finishes), timeline.moment_after)
    return plan


def _parse(source: Source, request: Request) -> _File:
    file, wanted = _File({}, {}, [], [], []), dict[str, str]()
    sections = ("Tasks", "Calendars", "Resources", "Assignments")
    for element in _xml.pieces(source, request.table.encoding, sections):
        tag = _xml.local(element.tag)
        if tag == "Task":
            space = element.tag.removesuffix(tag)
            wanted = wanted or {space + name: name for name in _TASK_FIELDS}
            own = {wanted[c.tag]: c.text.strip() for c in element if c.tag in wanted and c.text}
            links = element.findall(f"{space}PredecessorLink")
            file.rows.append(_Row(own, list(map(_xml.fields, links))))
            demand_few(len(file.rows))
        elif tag == "Calendar":
            file.calendars[_xml.fields(element).get("UID", "")] = element
        elif tag == "Resource":
            file.resources.append(_xml.fields(element))
        elif tag == "Assignment" and request.crews:
            own = _xml.fields(element)
            file.assignments.append({k: own[k] for k in _ASSIGNMENT_FIELDS if own.get(k)})
        elif text := (element.text or "").strip():
            file.settings[tag] = text
    return file


def _timeline(file: _File) -> Timeline:
    shifts = working_times(file.calendars, file.settings.get("CalendarUID", "1"))
    starts = [file.settings.get("StartDate"), *(row.own.get("ActualStart") for row in file.rows)]
    known = [*filter(None, starts)] or [row.own["Start"] for row in file.rows if "Start" in row.own]
    if not known:
        raise ValueError("the project has no StartDate.")
    start = min(moment(text, "the project's start") for text in known)
    hours_per_day = number(file.settings.get("MinutesPerDay"), "MinutesPerDay", 480) / 60
    return Timeline(start, Calendar("Mon-Fri"), shifts=shifts, hours_per_day=hours_per_day)


class _Reader:
    def __init__(self, plan: Plan, timeline: Timeline, file: _File) -> None:
        self._plan, self._timeline = plan, timeline
        self._own_calendar = (None, "-1", "0", file.settings.get("CalendarUID", "1"))
        self._blank = {row.own.get("UID") for row in file.rows}
        self._day = 60 * timeline.hours_per_day
        self._elapsed_day = 60 * elapsed_hours_a_day(timeline)
        self._depths: list[int] = []
        self.dates: dict[int, Dates] = {}
        self.progress: dict[int, Progress] = {}

    @contextlib.contextmanager
    def naming(self, row: _Row) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise ValueError(f"task {row.own.get('ID', '?')}: {error}") from None

    def _days(self, own: dict[str, str], field: str) -> float:
        return self._timeline.days_until(moment(own.get(field), field))

    def _length(self, own: dict[str, str], field: str) -> float:
        if (parts := _DURATION.fullmatch(own.get(field, "PT0H"))) is None:
            raise ValueError(f"{field} is {show(own[field])}, but must read like PT8H0M0S.")
        sizes = zip(parts.groups()[1:], (24 * 60, 60, 1, 1 / 60), strict=True)
        minutes = sum(number(text, field) * size for text, size in sizes if text)
        return (-minutes if parts[1] else minutes) / self._day

    def add(self, row: _Row) -> None:
        own, plan, position = row.own, self._plan, len(self._plan.tasks)
        task = Task(own.get("ID") or own.get("UID") or str(position + 1), own.get("Name", ""))
        task.duration, task.active = (
            self._length(own, "Duration"),
            own.get("Active") not in ("0", "false"),
        )
        plan.tasks.append(task)
        self._depths.append(max(int(number(own.get("OutlineLevel"), "OutlineLevel", 1)), 0))
        manual, kind = own.get("Manual") in ("1", "true"), own.get("ConstraintType", "0")
        if "Start" in own and "Finish" in own:
            placed = manual or own.get("ExternalTask") == "1"
            self.dates[position] = Dates(
                self._days(own, "Start"), self._days(own, "Finish"), placed
            )
        elapsed = number(own.get("DurationFormat"), "DurationFormat", 7) % 32 in _ELAPSED
        if position in self.dates and (elapsed or "Duration" not in own):
            task.duration = max(self.dates[position].finish - self.dates[position].start, 0)
        elif elapsed:
            task.duration *= self._day / self._elapsed_day
        if kind in _START_FLOORS:
            task.start_floor = self._days(own, "ConstraintDate")
        elif kind in _FINISH_FLOORS:
            task.finish_floor = self._days(own, "ConstraintDate")
        if kind in _START_CEILINGS and "ConstraintDate" in own:
            task.start_ceiling = self._days(own, "ConstraintDate")
        elif kind in _FINISH_CEILINGS and "ConstraintDate" in own:
            task.finish_ceiling = self._days(own, "ConstraintDate")
        if "ActualStart" in own and task.active:
            self.progress[position] = self._progress(own, task.duration)
        counts = {
            Cause.MANUAL: manual,
            Cause.ELAPSED: elapsed,
            Cause.CONSTRAINT: kind not in _ONLY_FLOORS,
            Cause.CALENDAR: own.get("CalendarUID") not in self._own_calendar,
            Cause.LEVELLED: own.get("LevelingDelay", "0") != "0",
        }
        plan.causes.update(cause for cause, holds in counts.items() if holds and task.active)

    def _progress(self, own: dict[str, str], duration: float) -> Progress:
        start, whole = self._days(own, "ActualStart"), self._length(own, "Duration")
        finish = self._days(own, "ActualFinish") if "ActualFinish" in own else None
        left = whole - self._length(own, "ActualDuration")
        left = self._length(own, "RemainingDuration") if "RemainingDuration" in own else left
        remaining = left if duration == whole or not whole else duration * left / whole
        resume = self._days(own, "Resume") if "Resume" in own else start + duration - remaining
        return Progress(start, finish, resume, remaining)

    def link(self, rows: list[_Row]) -> None:
        """Join the tasks, once all are known, by the outline and by their links."""
        tasks = self._plan.tasks
        for task, parent in zip(tasks, parents_by_depth(self._depths), strict=True):
            task.parent = parent
            if parent >= 0:
                tasks[parent].summary = True
                self.progress.pop(parent, None)
        positions = {row.own.get("UID"): position for position, row in enumerate(rows)}
        if len(positions) < len(rows):
            raise ValueError("each task needs a UID of its own.")
        shares = 0
        for task, row in zip(tasks, rows, strict=True):
            for link in row.links:
                with self.naming(row):
                    shares += self._wait(task, link, positions)
        if shares:
            lags = counted(shares, "lag in percent is", "lags in percent are")
            self._plan.notes.append(f"{lags} fixed at the file's own durations.")
        note_assumptions(self._plan)

    def assign(self, rows: list[_Row], file: _File) -> None:
        """A crew is the work that remains over the duration that remains, or else the units."""
        positions = {row.own.get("UID"): position for position, row in enumerate(rows)}
        trades = {
            each.get("UID"): each.get("Name") or f"resource {each.get('ID', each.get('UID'))}"
            for each in file.resources
            if each.get("Type", "1") == "1" and each.get("IsCostResource") not in ("1", "true")
        }
        self._plan.trades = list(trades.values())
        for own in file.assignments:
            position, trade = positions.get(own.get("TaskUID")), trades.get(own.get("ResourceUID"))
            if position is not None and trade is not None:
                task, progress = self._plan.tasks[position], self.progress.get(position)
                with self.naming(rows[position]):
                    days = task.duration if progress is None else progress.remaining
                    work = self._length(own, "RemainingWork" if progress else "Work")
                    units = number(own.get("Units"), "Units", 1)
                add_crew(task, trade, round(work / days, 9) if work > 0 < days else units)

    def _wait(self, task: Task, link: dict[str, str], positions: dict[str | None, int]) -> bool:
        """Add the link. Returns whether its lag is a percentage."""
        uid, plan = link.get("PredecessorUID", ""), self._plan
        if uid not in positions:
            if link.get("CrossProject") == "1":
                plan.causes[Cause.EXTERNAL] += 1
            elif uid not in self._blank:
                raise ValueError(f"its predecessor has the UID {show(uid)}, which no task has.")
            return False
        if (kind := _KINDS.get(link.get("Type", "1"))) is None:
            raise ValueError(f"a link's Type is {show(link['Type'])}, but must be 0 to 3.")
        form, lag = (
            number(link.get("LagFormat"), "LagFormat", 7) % 32,
            number(link.get("LinkLag"), "LinkLag", 0),
        )
        if form in _PERCENT:
            days = lag / 100 * plan.tasks[positions[uid]].duration
        else:
            days = lag / 10 / (self._elapsed_day if form in _ELAPSED else self._day)
        plan.causes[Cause.ELAPSED] += bool(lag) and form in _ELAPSED
        task.waits.append(Wait(positions[uid], kind, days))
        return bool(lag) and form in _PERCENT
