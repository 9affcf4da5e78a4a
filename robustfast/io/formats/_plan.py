"""A schedule as its file has it, and the project that it makes. Every format ends here."""

import contextlib
import datetime
import enum
import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.faults import MOST_SHOWN, listing, show, some
from robustfast._core.links import Link, LinkKind, PlainLinks
from robustfast._core.notes import note
from robustfast._core.options import option
from robustfast._core.summary import counted, span
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast.io.formats._ranges import (
    Ranges,
    needs_spread,
    on_rows_without_range,
    spread_the_rest,
)
from robustfast.io.formats._request import Spread
from robustfast.io.tables import TOP
from robustfast.projects import Project, Summary, length_at, with_notes
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray

MOST_TASKS = 1_000_000
"""In a native file. Each takes about a kilobyte, and some 30 microseconds."""


class Wait(NamedTuple):
    """A link from the task at position ``earlier``."""

    earlier: int
    kind: LinkKind = "FS"
    lag: float = 0.0


@dataclass(slots=True)
class Task:
    """A row of a schedule. NaN stands for a number that the file does not give."""

    name: Hashable
    title: str = ""
    duration: float = math.nan  # the file's own
    parent: int = TOP
    summary: bool = False
    active: bool = True
    waits: list[Wait] = field(default_factory=list)
    lower: float = math.nan
    upper: float = math.nan
    likely: float = math.nan
    start_floor: float = 0.0
    finish_floor: float = 0.0
    start_ceiling: float = math.inf  # this and the next two matter only to levelling
    finish_ceiling: float = math.inf
    crews: dict[str, float] = field(default_factory=dict)
    started: bool = False
    finished: bool = False


class Cause(enum.Enum):
    """What a file can hold that is not modelled, for one and for several."""

    CALENDAR = "task uses another calendar", "tasks use another calendar"
    RESOURCE_CALENDAR = "resource has its own calendar", "resources have their own calendars"
    CONSTRAINT = (
        "task has a constraint other than an earliest date",
        "tasks have constraints other than an earliest date",
    )
    PROGRESS = "task has progress", "tasks have progress"
    MANUAL = "task is scheduled by hand", "tasks are scheduled by hand"
    DATED = (
        "task has no predecessor but a later start",
        "tasks have no predecessor but a later start",
    )
    ELAPSED = "duration or lag is in elapsed time", "durations or lags are in elapsed time"
    LEVELLED = "task is delayed by levelling", "tasks are delayed by levelling"
    EXTERNAL = "link leads to another project", "links lead to other projects"
    INACTIVE = "link belongs to an inactive task", "links belong to inactive tasks"


class Stored(NamedTuple):
    """The length that the file itself gives, and the moment for any other length."""

    length: float
    moment: Callable[[float], datetime.date | None] | None
    tolerance: float = 1e-3
    others: Sequence[float] = ()  # lengths that would do too, since the calendar is not known


class Leaves(NamedTuple):
    """The activities, in columns. NaN stands for a number that the file does not give."""

    names: list[Any]
    titles: list[str] | None
    links: list[list[Link]] | PlainLinks
    duration: FloatArray
    lower: FloatArray
    upper: FloatArray
    likely: FloatArray
    finished: BoolArray | bool = False
    start_floor: FloatArray | None = None
    finish_floor: FloatArray | None = None
    summaries: dict[Any, Summary] | None = None
    positions: list[int] | None = None  # of the activities and the summaries among the tasks


@dataclass
class Plan:
    name: str
    tasks: list[Task]
    unit: str = ""
    titled: bool = True
    timeline: Timeline | None = None
    stored: Stored | None = None
    causes: Counter[Cause] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    trades: list[str] = field(default_factory=list)  # in the file's order
    likely_fault: str | None = None  # why the likely durations cannot be used
    blamed: Callable[[list[int] | None], contextlib.AbstractContextManager[None]] | None = None
    """Names the rows, given the position of each activity and summary among the tasks."""
    leaves: Leaves | None = None
    """In place of the tasks, for a large table in which every row is just an activity."""

    def ancestors_first(self) -> list[int]:
        members: dict[int, list[int]] = {}
        for position, task in enumerate(self.tasks):
            members.setdefault(task.parent, []).append(position)
        order = list(members.get(TOP, ()))
        for position in order:
            order += members.get(position, ())
        return order


def _leaves(plan: Plan) -> Leaves:
    leaves, groups = _in_use(plan)
    tasks, names = [plan.tasks[k] for k in leaves], [task.name for task in plan.tasks]
    used = {*leaves, *groups}

    def links(task: Task) -> list[Link]:
        return [Link(names[w.earlier], w.kind, w.lag) for w in task.waits if w.earlier in used]

    fields = "duration", "lower", "upper", "likely", "finished", "start_floor", "finish_floor"
    numbers: Any = (
        np.array([getattr(task, field) for task in tasks], bool if field == "finished" else float)
        for field in fields
    )
    own = Leaves(
        [t.name for t in tasks], [t.title for t in tasks], list(map(links, tasks)), *numbers
    )
    summaries = {
        names[k]: Summary([names[m] for m in members], links(plan.tasks[k]))
        for k, members in groups.items()
    }
    return own._replace(summaries=summaries, positions=[*leaves, *groups])


def build_project(plan: Plan, spread: Spread, pauses: bool) -> Project:
    leaves = plan.leaves or _leaves(plan)
    names, planned, given = leaves.names, leaves.duration, leaves.likely
    lower, upper = _ranges(plan, leaves, spread)
    # The file's own duration is the most likely one, if it lies within the range.
    likely = np.where(np.isnan(given) & (lower <= planned) & (planned <= upper), planned, given)
    outside = (likely < lower) | (likely > upper)
    if outside.any():
        odd = some([names[k] for k in np.flatnonzero(outside)])
        note(
            plan.name,
            f"the likely durations are not used, since some lie outside their ranges: {odd}.",
        )
        lines = [
            f"{plan.name}, activity {show(names[k])}: the likely duration is "
            f"{show(likely[k])}, outside {show(lower[k])} to {show(upper[k])}."
            for k in np.flatnonzero(outside)[:MOST_SHOWN]
        ]
        plan.likely_fault = listing(lines, int(outside.sum()))
    stated = (
        np.where(np.isnan(likely), np.array(None), likely) if np.isnan(likely).any() else likely
    )
    with contextlib.nullcontext() if plan.blamed is None else plan.blamed(leaves.positions):
        project = Project(
            names,
            leaves.links,
            lower,
            upper,
            titles=leaves.titles if plan.titled else None,
            likely=None if outside.any() or np.isnan(likely).all() else stated,
            pauses=pauses,
            summaries=leaves.summaries,
            start_floor=leaves.start_floor,
            finish_floor=leaves.finish_floor,
            unit=None if plan.timeline else plan.unit or None,
            timeline=plan.timeline,
        )
    if plan.stored is not None and not np.isnan(planned).any():
        plan.notes += _difference(plan, plan.stored, length_at(project, planned))
    for text in plan.notes:
        note(plan.name, text)
    return with_notes(project, plan.notes, plan.likely_fault)


def add_crew(task: Task, trade: str, people: float) -> None:
    if people > 0:
        task.crews[trade] = task.crews.get(trade, 0) + people


def _in_use(plan: Plan) -> tuple[list[int], dict[int, list[int]]]:
    """The positions of the activities, and each summary's members. Floors pass down to those."""
    tasks, order = plan.tasks, plan.ancestors_first()
    for task in (tasks[k] for k in order if tasks[k].parent != TOP):
        task.active &= tasks[task.parent].active
        task.start_floor = max(task.start_floor, tasks[task.parent].start_floor)
    members: dict[int, list[int]] = {}
    for position in reversed(order):
        if tasks[position].active and (position in members or not tasks[position].summary):
            members.setdefault(tasks[position].parent, []).append(position)
    if not members.pop(TOP, None):
        raise InputError(f"{plan.name}: the project is empty: it needs at least one activity.")
    if cut := sum(not t.active or not tasks[w.earlier].active for t in tasks for w in t.waits):
        were = counted(cut, "link of an inactive task is", "links of inactive tasks are")
        plan.causes[Cause.INACTIVE] = cut
        note(plan.name, f"{were} left out, and not bridged.")
    leaves = [k for k, task in enumerate(tasks) if task.active and not task.summary]
    return leaves, {k: members[k][::-1] for k in sorted(members)}


def _ranges(plan: Plan, leaves: Leaves, spread: Spread) -> tuple[FloatArray, FloatArray]:
    ranges = Ranges(leaves.lower, leaves.upper, leaves.duration, "", {})
    own, finished = ~np.isnan(ranges.lower), np.asarray(leaves.finished)
    single = ~own & ~finished & (ranges.single > 0)
    if spread is None and not own.any():
        raise InputError(
            f"{plan.name}: each activity has one duration, and no range. {needs_spread()} Or give "
            f"a table of ranges with {option('ranges')}."
        )
    if own.any():
        for remark in on_rows_without_range(int(single.sum()), "activity", "activities", spread):
            note(plan.name, remark)
    lower, upper = spread_the_rest(ranges, spread)
    return np.where(finished, ranges.single, lower), np.where(finished, ranges.single, upper)


def _difference(plan: Plan, stored: Stored, length: float) -> list[str]:
    """The reader's check on itself: what to say if the file's own durations give another finish."""
    if any(abs(length - own) <= stored.tolerance for own in (stored.length, *stored.others)):
        return []

    def finish(days: float) -> str:
        after = span(round(days, 3), unit="working days" if plan.timeline else plan.unit or "days")
        moment = stored.moment and stored.moment(days)
        return f"after {after}" + (f", on {str(moment)[:16]}" if moment else "")

    causes = [counted(count, *cause.value) for cause, count in plan.causes.most_common() if count]
    causes += ["a table does not hold its calendars and holidays"] * (plan.timeline is None)
    why = "; ".join(causes or ["the file was not scheduled after its last change"])
    return [
        f"The file's stored finish differs from the one worked out here. The file finishes "
        f"{finish(stored.length)}, but at its own durations its links finish {finish(length)}. "
        f"Likely causes: {why}."
    ]
