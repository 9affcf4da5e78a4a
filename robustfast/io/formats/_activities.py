"""Tables of activities, as people type them and as schedulers export them."""

import datetime
import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from robustfast._core.faults import show, some
from robustfast._core.summary import counted
from robustfast._core.timeline import Timeline
from robustfast.io.formats._links import (
    LINK_DOUBTS,
    LINK_FIELDS,
    Written,
    add_links,
    find_link_table,
    links_in_columns,
    links_in_table,
    plain_links,
)
from robustfast.io.formats._plan import Cause, Leaves, Plan, Stored, Task
from robustfast.io.formats._ranges import (
    LIKELY,
    RANGE_DOUBTS,
    RANGE_FIELDS,
    RANGE_RENAMES,
    Ranges,
    likely_values,
    no_range,
    read_ranges,
)
from robustfast.io.formats._request import Request
from robustfast.io.tables import (
    OUTLINE_FIELDS,
    SHARED,
    TOP,
    Field,
    Schema,
    Table,
    TableOptions,
    identity,
    leave_out_totals,
    read_date,
    read_outline,
    rough_sizes,
    settle_date_order,
    settle_decimal_mark,
    switched_on,
    word,
)
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray

_SINGLES = ("duration", "likely", "estimate")
_DATE = "date planned early"
ACTIVITIES = Schema(
    "activities",
    {
        **identity("activity", "activity", "task"),
        **LINK_FIELDS,
        **RANGE_FIELDS,
        "duration": Field("duration", "planned activity task time", "duration"),
        "likely": LIKELY,
        "estimate": Field(
            "estimate duration, estimate time, estimate, planned time, planned > time > @time > "
            "remaining duration",
            "",
            "duration",
        ),
        **SHARED,
        **OUTLINE_FIELDS,
        "start": Field("start", _DATE, hint=True),
        "finish": Field("finish", _DATE, hint=True),
        "progress": Field("complete @%", hint=True),
        "mode": Field("task mode", hint=True),
    },
    (("activity",), ("lower", *_SINGLES), ("upper", *_SINGLES)),
    RANGE_RENAMES | {"id": "activity"},
    ("predecessors", "successors"),
    LINK_DOUBTS | RANGE_DOUBTS,
)
_FLAT = {"activity", "name", "predecessors", "lower", "upper", *_SINGLES}


def plan_from_table(table: Table, request: Request, of_links: TableOptions) -> Plan:
    link_table = find_link_table(table, request.links, of_links, ACTIVITIES)
    if link_table is None and table.header.fit < 2:
        raise table.header.lacking(["predecessors"])
    is_linked = cache(partial(_is_linked, table, link_table))
    leave_out_totals(table, ["lower", "upper", *_SINGLES], lambda row: is_linked()(row))
    settle_decimal_mark(table, ["lower", "upper", *_SINGLES])  # before a lag is read by it
    if link_table is None and request.ranges is None and (plan := _flat_plan(table, request)):
        return plan
    links, known = links_in_columns(table)
    links += links_in_table(link_table, table) if link_table is not None else []
    sizes = _sizes(table)
    outline = read_outline(table, partial(_rolls_up, sizes), ((w.earlier, w.later) for w in links))
    active = switched_on(table) & _drives(table)
    leaves = active & ~np.isin(np.arange(len(table)), list(outline.summaries))
    ranges = _ranges(table, request, leaves)
    tasks = _tasks(table, ranges, leaves, known)
    for position, task in enumerate(tasks):
        task.parent, task.active = outline.parents[position], bool(active[position])
        task.summary = position in outline.summaries
    add_links(tasks, links, ranges.unit)
    _describe_summaries(table, tasks, links)
    _merge_repeats(table, tasks)
    plan = Plan(table.name, tasks, ranges.unit, "name" in table or _goes_by_row(table, known))
    plan.blamed = lambda positions: table.blamed(ranges.fields, positions)
    plan.likely_fault = table.dropped.get("likely")
    _compare_with_dates(table, plan)
    if link_table is not None:
        link_table.check()
    table.account()
    return plan


def _flat_plan(table: Table, request: Request) -> Plan | None:
    """With no object for each row, if the table is large and holds only numbers and plain links."""
    if table.places.keys() - _FLAT or any(table.look(f).may_be_indented for f in table.subjects):
        return None
    ids = table.look("activity")
    is_outline = ids.may_hold(".") or "wbs" in table.said("activity").ideas
    if is_outline or not ids.filled.all() or (links := plain_links(table)) is None:
        return None
    names, ranges = table.names("activity"), _ranges(table, request, np.ones(len(table), np.bool_))
    single, likely = _singles(table, ranges, np.ones(len(table), np.bool_), names)
    plan = Plan(
        table.name, [], ranges.unit, "name" in table, likely_fault=table.dropped.get("likely")
    )
    plan.leaves = Leaves(
        names, table.get("name"), links, single, ranges.lower, ranges.upper, likely
    )
    plan.blamed = lambda _: table.blamed(ranges.fields)
    table.account()
    return plan


def _ranges(table: Table, request: Request, leaves: BoolArray) -> Ranges:
    ranges = read_ranges(table, _SINGLES, leaves)
    if np.isnan(ranges.lower).all() and request.spread is None and request.ranges is None:
        table.check()
        if ranges.fields["lower"] != "lower":
            raise no_range(table, ranges.fields["lower"])
    return ranges


def _is_linked(table: Table, link_table: Table | None) -> Callable[[int], bool]:
    own = [table.peek(field) for side in ACTIVITIES.wants for field in table.all_of(side)]
    ends = [] if link_table is None else map(link_table.peek, ("predecessor", "successor"))
    named = {
        piece.strip()
        for cells in [*own, *ends]
        for cell in set(cells)
        for piece in cell.replace(";", ",").split(",")
    }

    def is_linked(position: int) -> bool:
        names = {table.peek(field)[position] for field in table.subjects} - {""}
        return any(cells[position].strip("-") for cells in own) or bool(names & named)

    return is_linked


def _drives(table: Table) -> np.ndarray:
    """A level-of-effort row only spans others."""
    spans = {cell for cell in set(table.peek("type")) if word(cell) == "level of effort"}
    if not spans:
        return np.ones(len(table), np.bool_)
    drives = np.array([cell not in spans for cell in table["type"]])
    names = [table.label(position) for position in np.flatnonzero(~drives).tolist()]
    table.note(f"level-of-effort rows drive nothing, and are left out: {some(names)}.")
    return drives


def _sizes(table: Table) -> Callable[[], FloatArray]:
    """Each row's duration, roughly and in any unit, to tell a summary by."""
    return cache(partial(rough_sizes, table, [*_SINGLES, "upper"]))


def _rolls_up(sizes: Callable[[], FloatArray], summary: int, members: list[int]) -> bool:
    """A summary lasts at least as long as each row in it, if it gives a duration at all."""
    return not 0 < sizes()[summary] < np.nan_to_num(sizes()[members]).max() * (1 - 1e-9)


def _goes_by_row(table: Table, known: Mapping[str, int]) -> bool:
    """Whether the names repeat, while the links tell the rows apart by a number."""
    cells = table["activity"]
    return len(set(cells)) < len(cells) == len({*known.values()}) and not known.keys() & cells


def _tasks(table: Table, ranges: Ranges, leaves: BoolArray, known: Mapping[str, int]) -> list[Task]:
    table.demand_filled("activity", leaves)
    names, titles = table.names("activity"), table.get("name") or [""] * len(table)
    if _goes_by_row(table, known):
        numbers = {position: text for text, position in known.items()}
        names, titles = [numbers[position] for position in range(len(table))], table["activity"]
    single, likely = _singles(table, ranges, leaves, names)
    columns = (own.tolist() for own in (single, ranges.lower, ranges.upper, likely))
    return [
        Task(name, title, own, lower=low, upper=high, likely=most)
        for name, title, own, low, high, most in zip(names, titles, *columns, strict=True)
    ]


def _singles(
    table: Table, ranges: Ranges, leaves: BoolArray, names: list[Any]
) -> tuple[FloatArray, FloatArray]:
    """Each row's own duration, and its likely one."""
    single, likely = ranges.single, np.full(len(table), np.nan)
    stated = next((f for f in ("likely", "duration") if f in table and table.is_clear(f)), None)
    if stated and not np.isnan(ranges.lower).all():
        values = likely_values(table, stated, ranges.unit)
        single, likely = (
            np.where(np.isnan(single), values, single),
            values if stated == "likely" else likely,
        )
    written = [table.look(field).filled for field in {*ranges.fields.values(), *_SINGLES}]
    blank = leaves & ~np.logical_or.reduce(written)
    if blank.any() and (blank != leaves).any():
        milestones = some([names[k] for k in np.flatnonzero(blank)], 20)
        table.note(
            f"activities with no duration at all count as milestones, of length 0: {milestones}."
        )
        single = np.where(blank, 0, single)
    unknown = np.isnan(single) & np.isnan(ranges.lower) & leaves
    for position in np.flatnonzero(unknown).tolist():
        if not table[ranges.fields["lower"]][position]:
            table.complain(position, ranges.fields["lower"], "the cell is empty.")
    return single, likely


def _describe_summaries(table: Table, tasks: list[Task], links: list[Written]) -> None:
    summaries = [position for position, task in enumerate(tasks) if task.summary]
    if not summaries:
        return
    labels = [table.label(position) for position in summaries]
    table.note(
        f"{counted(len(labels), 'summary row is', 'summary rows are')} no activity: {some(labels)}."
    )
    with_members = {task.parent for task in tasks}
    for link in links:
        for end in {link.earlier, link.later} - with_members:
            if tasks[end].summary:
                link.table.complain(
                    link.position,
                    link.field,
                    f"{show(table.label(end))} is a summary, and nothing shows which rows are in "
                    "it. Add a column Outline Level, or link its activities instead.",
                )
    taken = {task.name for task in tasks if not task.summary}
    for position in summaries:
        if tasks[position].name in taken or not table.peek("activity")[position]:
            tasks[position].name = f"row {table.rows[position]}"
        taken.add(tasks[position].name)


def _merge_repeats(table: Table, tasks: list[Task]) -> None:
    """An activity may stand once for each of its links, with the same numbers or with none."""
    first_of: dict[str, int] = {}
    numbers = [table.peek(field) for field in ("name", "lower", "upper", *_SINGLES)]
    listed = [table.peek(field) for side in ACTIVITIES.wants for field in table.all_of(side)]
    moved = {}
    for position, cell in enumerate(table.peek("activity")):
        first = first_of.setdefault(cell, position)
        own, task = tasks[first], tasks[position]
        if first == position or task.summary or own.name != task.name or own.parent != task.parent:
            continue
        same = all(cells[position] in ("", cells[first]) for cells in numbers)
        if same and own.active and task.active and any(c[position] != c[first] for c in listed):
            own.waits += task.waits
            task.waits, task.active, moved[position] = [], False, first
    if moved:
        repeated = some(list(dict.fromkeys(tasks[first].name for first in moved.values())))
        table.note(f"rows that repeat an activity give more of its links: {repeated}.")
        for task in tasks:
            task.waits = [w._replace(earlier=moved.get(w.earlier, w.earlier)) for w in task.waits]


def _compare_with_dates(table: Table, plan: Plan) -> None:
    """An export stores its length, in the summary of all its work or in its dates."""
    tasks = plan.tasks
    starts, finishes = _dates(table, "start"), _dates(table, "finish")
    tops = [
        k for k, task in enumerate(tasks) if task.parent == TOP and (task.summary or task.duration)
    ]
    whole = tasks[tops[0]].duration if len(tops) == 1 and tasks[tops[0]].summary else math.nan
    begin, end = min(filter(None, starts), default=None), max(filter(None, finishes), default=None)
    a_day = {"": 1, "days": 1, "hours": 8, "weeks": 0.2}.get(plan.unit)
    if begin and end and a_day and begin <= end < datetime.date.max:
        after_end = Timeline(end + datetime.timedelta(1))
        weekdays = -after_end.days_until(begin) * a_day
        length = whole if whole > 0 else weekdays

        def moment(ours: float) -> datetime.date | None:
            found = after_end.moment_after((ours - length) / a_day - 1e-2)
            return end if ours == length else found and found.date()

        every_day = [((end - begin).days + 1) * a_day] * (not whole > 0)
        plan.stored = Stored(length, moment, 1e-3 if whole > 0 else a_day, every_day)
        waiting = {TOP: False}
        for k in plan.ancestors_first():
            waiting[k] = waiting[tasks[k].parent] or bool(tasks[k].waits)
            start = None if waiting[k] or tasks[k].summary else starts[k]
            plan.causes[Cause.DATED] += bool(start and np.busday_count(begin, start))
    elif whole > 0:
        plan.stored = Stored(whole, None)
    for task, progress, mode in zip(tasks, table.peek("progress"), table.peek("mode"), strict=True):
        plan.causes[Cause.PROGRESS] += bool(progress.strip("0.,% ")) and not task.summary
        plan.causes[Cause.MANUAL] += bool(mode) and word(mode) == "manual"


def _dates(table: Table, field: str) -> list[datetime.date | None]:
    """They only check the reading, so a column with a cell that is no date is passed over."""
    cells = table.peek(field)
    try:
        order = settle_date_order(set(table.peek("start") + table.peek("finish")), None)
        dates = {cell: read_date(cell, order) for cell in set(cells) - {""}}
    except ValueError:
        dates = {}
    return [dates.get(cell) for cell in cells]
