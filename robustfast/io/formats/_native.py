"""What the readers of native schedules share: progress, dated starts, and checked numbers.

One calendar, the project's, turns every date into working days from the project's start.
"""

import datetime
import math
from collections.abc import Mapping
from typing import NamedTuple

from robustfast._core.faults import show, some
from robustfast._core.notes import note
from robustfast._core.summary import counted
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast.io.formats._plan import MOST_TASKS, Cause, Plan, Task, Wait
from robustfast.io.tables import TOP

_A_MOMENT = 1e-3
"""In days: under a minute of work, so only rounding."""


class Progress(NamedTuple):
    """What has happened to a task, in working days. ``finish`` is None while it goes on."""

    start: float
    finish: float | None
    resume: float  # when the rest of it can go on
    remaining: float


class Dates(NamedTuple):
    """Where the file has a task. It stays there if it is ``placed``, and else follows its links."""

    start: float
    finish: float
    placed: bool


def number(text: str | None, what: str, default: float | None = None) -> float:
    """A `ValueError` names ``what`` if the text is no finite number."""
    if not text and default is not None:
        return default
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e12:
        raise ValueError(f"{what} is {show(text or '')}, but must be a number.")
    return value


def moment(text: str | None, what: str) -> datetime.datetime:
    try:
        return datetime.datetime.fromisoformat((text or "").strip()).replace(tzinfo=None)
    except ValueError:
        raise ValueError(f"{what} is {show(text or '')}, but must be a date.") from None


def shift(begin: str | None, end: str | None) -> list[tuple[int, int]]:
    """Two times of day as spells of work. One that passes midnight counts on the same day."""
    first, last = (
        sum(
            int(number(part, "a time of day")) * unit
            for part, unit in zip(text.split(":"), (60, 1), strict=False)
        )
        for text in (begin or "", end or "")
    )
    spells = [(first, last)] if first < last else [(0, last), (first, 24 * 60)]
    return [(a, b) for a, b in spells if a < b]


def elapsed_hours_a_day(timeline: Timeline) -> float:
    """The hours that pass for each working day, over the project's first year."""
    year = min(datetime.timedelta(weeks=52), datetime.datetime.max - timeline.start)
    return 24 * 7 * 52 / max(timeline.days_until(timeline.start + year), 1)


def demand_few(count: int) -> None:
    if count > MOST_TASKS:
        raise InputError(f"the file is past the limit of {MOST_TASKS:,} tasks.")


def hold_to_dates(plan: Plan, dates: Mapping[int, Dates]) -> None:
    """A task that is placed later than its links ask cannot start before that date."""
    asked, held = {TOP: 0.0}, 0
    for position in plan.ancestors_first():
        task, own = plan.tasks[position], dates.get(position)
        asked[position] = max(asked[task.parent], task.start_floor)
        for wait in (w for w in task.waits if w.earlier in dates and plan.tasks[w.earlier].active):
            before = dates[wait.earlier]
            event = (before.start if wait.kind[0] == "S" else before.finish) + wait.lag
            lead = own.finish - own.start if own and wait.kind[1] == "F" else 0
            asked[position] = max(asked[position], event - lead)
        if own and own.placed and task.active and own.start > asked[position] + _A_MOMENT:
            asked[position] = task.start_floor = own.start
            held += 1
    if held:
        tasks = counted(held, "task is placed later than its", "tasks are placed later than their")
        plan.notes.append(f"{tasks} links ask, and cannot start before that date.")


def apply_progress(plan: Plan, progress: Mapping[int, Progress], keep_logic: bool = True) -> None:
    """Finished work is fixed where it happened, and started work is what remains of it.

    With ``keep_logic``, that remainder still waits for the work that should have come before it.
    """
    if not progress:
        return
    tasks = plan.tasks
    for position, task in enumerate(tasks):
        task.waits = [_from_actual_start(wait, progress.get(wait.earlier)) for wait in task.waits]
        if (own := progress.get(position)) is None:
            continue
        task.started, task.finished = True, own.finish is not None
        if own.finish is not None:
            task.start_floor, task.duration = own.start, max(own.finish - own.start, 0)
            task.finish_floor, task.waits = 0, []
        else:
            task.start_floor, task.duration = own.resume, own.remaining
            task.waits = [
                wait
                for wait in task.waits
                if wait.kind[1] == "F"
                or (keep_logic and not (wait.kind == "SS" and wait.earlier in progress))
            ]
    _free_from_summaries(plan)
    plan.causes[Cause.PROGRESS] = len(progress)
    done = sum(own.finish is not None for own in progress.values())
    plan.notes.append(
        f"The file has progress: {counted(done, 'task is', 'tasks are')} finished, and fixed as "
        f"done. For the {len(progress) - done:,} under way, the duration is what remains."
    )


def _from_actual_start(wait: Wait, before: Progress | None) -> Wait:
    """A link from a start counts from when the task began, and not from when it goes on."""
    if before is None or before.finish is not None or wait.kind[0] != "S":
        return wait
    return wait._replace(lag=wait.lag - (before.resume - before.start))


def _free_from_summaries(plan: Plan) -> None:
    """A summary that has begun holds back only the work in it that has not."""
    tasks, begun = plan.tasks, set[int]()
    for task in filter(lambda task: task.started, tasks):
        parent = task.parent
        while parent != TOP and parent not in begun:
            begun.add(parent)
            parent = tasks[parent].parent
    inherited: dict[int, Task] = {}
    for position in plan.ancestors_first():
        task = tasks[position]
        if task.parent in begun and not task.started:
            task.waits = [*task.waits, *inherited[task.parent].waits]
            task.start_floor = max(task.start_floor, inherited[task.parent].start_floor)
        if position in begun:
            starts = [wait for wait in task.waits if wait.kind[1] == "S"]
            inherited[position] = Task("", waits=starts, start_floor=task.start_floor)
            task.waits, task.start_floor = [w for w in task.waits if w.kind[1] == "F"], 0


def note_assumptions(plan: Plan) -> None:
    """These can change the answer even where the finish comes out as stored."""
    for cause, how in (
        (Cause.ELAPSED, "taken as the working time that this holds"),
        (Cause.EXTERNAL, "left out"),
    ):
        if count := plan.causes[cause]:
            plan.notes.append(
                f"{counted(count, *cause.value)}, and {'is' if count == 1 else 'are'} {how}."
            )
    if inactive := [task.name for task in plan.tasks if not task.active]:
        note(plan.name, f"tasks that are inactive or drive nothing are left out: {some(inactive)}.")
