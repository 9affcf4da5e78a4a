"""Primavera XER: tables of tab-separated lines, which may hold several projects."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from robustfast._core.calendar import Calendar
from robustfast._core.faults import show, some
from robustfast._core.links import KINDS
from robustfast._core.options import option
from robustfast._core.timeline import Timeline
from robustfast.io.formats._native import (
    Progress,
    apply_progress,
    demand_few,
    elapsed_hours_a_day,
    moment,
    note_assumptions,
    number,
    shift,
)
from robustfast.io.formats._plan import Cause, Plan, Stored, Task, Wait, add_crew
from robustfast.io.formats._request import Request
from robustfast.io.tables import Source

_Row = dict[str, str]

_TABLES = ("PROJECT", "CALENDAR", "SCHEDOPTIONS", "TASK", "TASKPRED")
_CREW_TABLES = ("RSRC", "ROLES", "TASKRSRC")
_FIELDS = re.compile(
    r".*_id|.*_date2?|.*_hr_cnt|.*_type2?|task_(?:code|name)|proj_short_name|clndr_(?:data|name)|status_code|sched_.*"
    r"|(?:rsrc|role)_(?:short_)?name|(?:remain|target)_qty(?:_per_hr)?"
)
_DRIVE_NOTHING = ("TT_LOE", "TT_WBS")
_START_FLOORS, _FINISH_FLOORS = (
    ("CS_MSOA", "CS_MSO", "CS_MANDSTART"),
    ("CS_MEOA", "CS_MEO", "CS_MANDFIN"),
)
_START_CEILINGS = ("CS_MSOB", "CS_MSO", "CS_MANDSTART")
_FINISH_CEILINGS = ("CS_MEOB", "CS_MEO", "CS_MANDFIN")
_LINK_KINDS = {f"PR_{kind}": kind for kind in KINDS}
_DAY_ZERO = datetime.date(1899, 12, 30)
_CALENDAR_PART = re.compile(r"\(\d+\|\|(\w*)\(([^()]*)\)")


def read_primavera(source: Source, request: Request) -> Plan:
    tables, plan = (
        _tables(
            _in_use(source, _TABLES + _CREW_TABLES * request.crews).text(request.table.encoding)
        ),
        Plan(source.name, [], "days"),
    )
    project, rows = _chosen(tables, request.project, plan)
    calendars = {calendar.get("clndr_id"): calendar for calendar in tables["CALENDAR"]}
    uses = Counter(
        row.get("clndr_id") for row in rows if row.get("task_type") not in _DRIVE_NOTHING
    )
    own = project.get("clndr_id")
    if uses and own not in uses:  # the project's is only a default for new activities
        own = uses.most_common(1)[0][0]
    plan.causes[Cause.CALENDAR] = uses.total() - uses[own]
    plan.timeline = timeline = _timeline(project, rows, calendars.get(own, {}), calendars)
    hours = {
        key: number(calendar.get("day_hr_cnt"), "day_hr_cnt", 8) or 8
        for key, calendar in calendars.items()
    }
    day = [hours.get(row.get("clndr_id"), timeline.hours_per_day) for row in rows]

    def days(row: _Row, field: str) -> float:
        return timeline.days_until(moment(row.get(field), field))

    data_date = days(project, "last_recalc_date") if project.get("last_recalc_date") else 0.0
    progress = {}
    for position, row in enumerate(rows):
        try:
            plan.tasks.append(task := _task(row, day[position], data_date, days, plan))
            if row.get("act_start_date") and task.active:
                finish = days(row, "act_end_date") if row.get("act_end_date") else None
                progress[position] = Progress(
                    days(row, "act_start_date"), finish, data_date, task.duration
                )
        except ValueError as error:
            raise ValueError(f"activity {show(row.get('task_code', ''))}: {error}") from None
    settings = [s for s in tables["SCHEDOPTIONS"] if s.get("proj_id") == project.get("proj_id")]
    schedule = settings[0] if settings else {}
    _link(plan, tables, rows, day, schedule.get("sched_calendar_on_relationship_lag"))
    _assign(plan, tables, rows, day)
    note_assumptions(plan)
    apply_progress(plan, progress, schedule.get("sched_progress_override") != "Y")
    if project.get("scd_end_date"):
        plan.stored = Stored(days(project, "scd_end_date"), timeline.moment_after)
    return plan


def _in_use(source: Source, names: tuple[str, ...]) -> Source:
    """Only the tables that are read. The others come from a shared database, in any code page."""
    first, *tables = source.data.split(b"\n%T\t")
    kept = [table for table in tables if table[:40].split()[:1] in ([n.encode()] for n in names)]
    ending = b"\n%E" * bool(tables and b"\n%E" in tables[-1])
    return source._replace(data=b"\n%T\t".join([first, *kept]) + ending)


def _tables(text: str) -> dict[str, list[_Row]]:
    tables: dict[str, list[_Row]] = {name: [] for name in _TABLES + _CREW_TABLES}
    rows, fields, ended = None, list[tuple[int, str]](), False
    for line in text.split("\n"):
        if line.startswith("%T"):
            rows, fields = tables.get(line[3:].strip()), []
        elif line.startswith("%E"):
            ended = True
        elif rows is not None and line.startswith("%F"):
            named = enumerate(line.split("\t"))
            fields = [(k, name.strip()) for k, name in named if _FIELDS.fullmatch(name.strip())]
        elif rows is not None and line.startswith("%R"):
            cells = line.split("\t")
            rows.append({name: cells[k] for k, name in fields if k < len(cells) and cells[k]})
            demand_few(len(tables["TASK"]))
    if not ended:
        raise ValueError("the file is cut short: it has no last line %E. Export it again.")
    return tables


def _chosen(
    tables: dict[str, list[_Row]], wanted: str | None, plan: Plan
) -> tuple[_Row, list[_Row]]:
    """The project that is asked for or else the largest, and its activities."""
    rows: dict[str | None, list[_Row]] = {}
    for row in tables["TASK"]:
        rows.setdefault(row.get("proj_id"), []).append(row)
    projects = [project for project in tables["PROJECT"] if project.get("proj_id") in rows]
    names = [project.get("proj_short_name", "") for project in projects]
    if not projects:
        raise ValueError("the file has no project with activities.")
    if wanted is None:
        sizes = Counter(row.get("proj_id") for row in tables["TASK"] + tables["TASKPRED"])
        project = max(projects, key=lambda each: sizes[each.get("proj_id")])
        if len(projects) > 1:
            plan.notes.append(
                f"The file has {len(projects)} projects with activities: {some(names, 40)}. This "
                f"is the largest, {show(project.get('proj_short_name', ''))}. Choose another with "
                f"{option('project')}."
            )
    else:
        named = [
            p
            for p, name in zip(projects, names, strict=True)
            if name.casefold() == str(wanted).casefold()
        ]
        named = named or [project for project in projects if project.get("proj_id") == str(wanted)]
        if len(named) != 1:
            ids = [
                f"{name} (id {p.get('proj_id')})" for p, name in zip(projects, names, strict=True)
            ]
            raise ValueError(
                f"{option('project', wanted)} names no single project that has activities. Give a "
                f"name or an id of these: {some(ids, 40)}."
            )
        project = named[0]
    return project, rows[project.get("proj_id")]


def _timeline(
    project: _Row, rows: list[_Row], calendar: _Row, calendars: dict[Any, _Row]
) -> Timeline:
    base = calendars.get(calendar.get("base_clndr_id"), {})
    shifts = _shifts(base.get("clndr_data", "")) | _shifts(calendar.get("clndr_data", ""))
    planned = project.get("plan_start_date") or project.get("last_recalc_date")
    starts = [planned, *(row["act_start_date"] for row in rows if "act_start_date" in row)]
    start = min(moment(text, "the project's start") for text in starts)
    hours = number(calendar.get("day_hr_cnt"), "day_hr_cnt", 8) or 8
    return Timeline(start, Calendar("Mon-Fri"), shifts=shifts, hours_per_day=hours)


def _shifts(data: str) -> dict[Any, list[tuple[int, int]]]:
    """Each weekday and each special date is followed by its spells of work, if it has any."""
    shifts: dict[Any, list[tuple[int, int]]] = {}
    spells: list[tuple[int, int]] = []
    in_week = False
    for name, text in _CALENDAR_PART.findall(data):
        given = dict(zip(text.split("|")[::2], text.split("|")[1::2], strict=False))
        if not name.isdecimal():
            in_week = name == "DaysOfWeek"
        elif "s" in given:
            spells += shift(given["s"], given.get("f"))
        elif "d" in given:
            serial = min(max(number(given["d"], "a calendar's date"), 0), 2e6)
            spells = shifts[_DAY_ZERO + datetime.timedelta(int(serial))] = []
        elif in_week:
            spells = shifts[(int(name[-9:]) - 2) % 7] = []  # 1 is Sunday
    return shifts


def _task(
    row: _Row, hours: float, data_date: float, days: Callable[[_Row, str], float], plan: Plan
) -> Task:
    task = Task(
        row.get("task_code") or row.get("task_id"), row.get("task_name", "").replace('""', '"')
    )
    field = "remain_drtn_hr_cnt" if "remain_drtn_hr_cnt" in row else "target_drtn_hr_cnt"
    milestone = row.get("task_type") in ("TT_Mile", "TT_FinMile")
    task.duration = 0 if milestone else number(row.get(field), field) / hours
    task.active, task.start_floor = row.get("task_type") not in _DRIVE_NOTHING, data_date
    for kind, date in (row.get("cstr_type"), "cstr_date"), (row.get("cstr_type2"), "cstr_date2"):
        if kind in _START_FLOORS:
            task.start_floor = max(task.start_floor, days(row, date))
        elif kind in _FINISH_FLOORS:
            task.finish_floor = max(task.finish_floor, days(row, date))
        if kind in _START_CEILINGS and date in row:
            task.start_ceiling = min(task.start_ceiling, days(row, date))
        elif kind in _FINISH_CEILINGS and date in row:
            task.finish_ceiling = min(task.finish_ceiling, days(row, date))
        plan.causes[Cause.CONSTRAINT] += task.active and kind not in (None, "CS_MSOA", "CS_MEOA")
    if "external_early_start_date" in row:  # what is left of a link from another project
        task.start_floor = max(task.start_floor, days(row, "external_early_start_date"))
    return task


def _link(
    plan: Plan,
    tables: dict[str, list[_Row]],
    rows: list[_Row],
    day: list[float],
    calendar: str | None,
) -> None:
    positions = {row.get("task_id"): position for position, row in enumerate(rows)}
    if len(positions) < len(rows):
        raise ValueError("each activity needs a task_id of its own.")
    elapsed_day = elapsed_hours_a_day(plan.timeline) if plan.timeline else 24
    for link in tables["TASKPRED"]:
        later, earlier = positions.get(link.get("task_id")), positions.get(link.get("pred_task_id"))
        if later is not None and earlier is None:
            plan.causes[Cause.EXTERNAL] += 1
        if later is None or earlier is None:
            continue
        if not (plan.tasks[later].active and plan.tasks[earlier].active):
            continue
        place = f"activity {show(plan.tasks[later].name)}: a link's"
        if (kind := _LINK_KINDS.get(link.get("pred_type", "")[:5])) is None:
            raise ValueError(
                f"{place} type is {show(link.get('pred_type', ''))}, but must be like PR_FS."
            )
        lag = number(link.get("lag_hr_cnt"), f"{place} lag", 0)
        elapsed = calendar == "rcal_24Hour"
        plan.causes[Cause.ELAPSED] += bool(lag) and elapsed
        hours = elapsed_day if elapsed else day[later if calendar == "rcal_Successor" else earlier]
        plan.tasks[later].waits.append(Wait(earlier, kind, lag / hours))


def _assign(plan: Plan, tables: dict[str, list[_Row]], rows: list[_Row], day: list[float]) -> None:
    """A crew is the hours that remain over the duration that remains. Materials are no crew."""
    positions = {row.get("task_id"): position for position, row in enumerate(rows)}
    named = {
        (kind, row.get(f"{kind}_id")): row
        for kind, table in (("rsrc", "RSRC"), ("role", "ROLES"))
        for row in tables[table]
    }
    for own in tables["TASKRSRC"]:
        kind = "rsrc" if "rsrc_id" in own else "role"
        who, position = (
            named.get((kind, own.get(f"{kind}_id")), {}),
            positions.get(own.get("task_id")),
        )
        if position is None or "RT_Mat" in (own.get("rsrc_type"), who.get("rsrc_type")):
            continue
        task, hours = plan.tasks[position], plan.tasks[position].duration * day[position]
        trade = (
            who.get(f"{kind}_name")
            or who.get(f"{kind}_short_name")
            or f"resource {own.get(f'{kind}_id')}"
        )
        place = f"activity {show(task.name)}: an assignment's"
        people = number(
            own.get("remain_qty_per_hr") or own.get("target_qty_per_hr"), f"{place} rate", 0
        )
        if hours > 0 and (work := own.get("remain_qty") or own.get("target_qty")):
            people = round(number(work, f"{place} quantity") / hours, 9)
        add_crew(task, trade, people)
