"""Tables of jobs: which rows are jobs, how long they last, and what they wait for."""

from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.faults import show, some
from robustfast._core.links import Link
from robustfast._core.options import option
from robustfast._core.summary import counted
from robustfast.io.formats._job_crews import read_needs
from robustfast.io.formats._job_days import Days, read_base_load
from robustfast.io.formats._job_request import JobRequest, Periods
from robustfast.io.formats._links import (
    LINK_DOUBTS,
    LINK_FIELDS,
    LINKS,
    Written,
    add_links,
    find_link_table,
    links_in_columns,
    links_in_table,
)
from robustfast.io.formats._plan import Plan, Task, build_project
from robustfast.io.tables import (
    OUTLINE_FIELDS,
    SHARED,
    TOP,
    Field,
    Schema,
    Source,
    Table,
    identity,
    leave_out_totals,
    read_amounts,
    read_measures,
    read_outline,
    read_table,
    rough_sizes,
    settle_decimal_mark,
    stated_units,
    switched_on,
    unit_name,
)
from robustfast.projects import activity_links
from robustfast.workforce import Jobs, Period
from robustfast_kernels.runtime.arrays import FloatArray

_LIMIT = "duration length"
JOBS = Schema(
    "jobs",
    {
        **identity("job", "job", "task", "activity", "workorder"),
        "work": Field(
            "work, man > estimate @hours, planned @hours, trade @hours > @hours",
            "work man estimate planned total time",
            "work",
        ),
        "release": Field(
            "release, early start, earliest start, earliest, window start > first, from, start > "
            "planned start",
            "date",
            "day",
        ),
        "due": Field(
            "due, late finish, latest finish, latest, window finish > last, to, finish > planned "
            "finish",
            "date",
            "day",
        ),
        "min_duration": Field("low", _LIMIT, "duration"),
        "max_duration": Field("high", _LIMIT, "duration"),
        "duration": Field(
            "duration > remaining duration", "planned estimate job task activity", "duration"
        ),
        "crew": Field("crew", "size number planned"),
        "min_crew": Field("low crew", "size"),
        "max_crew": Field("high crew", "size"),
        "trade": Field("trade", "name code"),
        "resources": Field("resource", "name"),
        "slack": Field("total slack, start slack, slack", "", "duration"),
        "pinned": Field("pinned", "start date", "day"),
        **LINK_FIELDS,
        **SHARED,
        **OUTLINE_FIELDS,
        "by_trade": Field("craftsman ...", "", "share", many=True),
    },
    (("work", "crew", "duration", "by_trade", "trade", "resources"),),
    {"id": "job"},
    ("due",),
    LINK_DOUBTS,
)
_DURATIONS = ("min_duration", "max_duration", "duration")
_NO_DUE_DOUBTS = {"due ...": "a due day", "late ...": "a due day", "latest ...": "a due day"}


def jobs_from_table(file: Source, request: JobRequest) -> Jobs:
    options, of_links = request.table.for_other_table(LINKS)
    table = read_table(file, [JOBS], options)
    link_table = find_link_table(table, request.links, of_links, JOBS)
    settle_decimal_mark(table, ["work", *_DURATIONS, *table.all_of("by_trade")])
    leave_out_totals(table, ["work"] if "work" in table else ["duration", "crew"])
    written = (
        links_in_columns(table)[0]
        if table.all_of("predecessors") + table.all_of("successors")
        else []
    )
    written += links_in_table(link_table, table) if link_table is not None else []
    periods = request.periods(request.period or _usual_period(table))
    if "due" not in table and not written and request.deadline is None and "duration" not in table:
        lacking = table.header.lacking(["due"]).args[0]
        raise table.error(
            f"{lacking.partition(': ')[2]} Or give one last day with {option('deadline')}."
        )
    links = _keep_only_jobs(table, written, periods)

    needs = read_needs(table, periods, request.trade_columns, "duration" in table)
    shortest, longest = _durations(
        table, periods, may_round=bool(request.period) or "due" not in table
    )
    days, names = Days(table, request, periods), _names(table)
    if not written and request.deadline is None:  # a blank is then more likely a slip than meant
        for field in (field for field in ("release", "due") if field in table):
            table.demand_filled(field, field == "due" or request.start is None)
    release = days.read(table, "release", blank=request.start)
    due, pins = days.read(table, "due", last=True), days.pins(table)
    if "slack" in table and "release" in table and "due" not in table and days.calendar is None:
        due = _after_slack(table, periods, release, longest)
    labels = [str(name) for name in names or range(len(table))] if request.pinned else []
    for name, day in request.pinned.items():
        if str(name) not in labels:
            raise table.error(f"{option('pinned')} names {show(name)}, which is no job.")
        pins = pins or [None] * len(table)
        pins[labels.index(str(name))] = day
    trades = needs.get("trades") or [
        t for field in ("work", "crew") if isinstance(needs[field], dict) for t in needs[field]
    ]
    base_load = read_base_load(request, periods, days.calendar is not None, trades)
    titles = table.get("name")
    if "due" not in table:
        table.schema = table.schema._replace(doubts={**table.schema.doubts, **_NO_DUE_DOUBTS})
    table.account()
    blamed = {limit: "duration" for limit in _DURATIONS if limit not in table}
    blamed |= {"max_crew": "crew"} if "max_crew" not in table else {}
    with table.blamed(blamed):
        jobs = Jobs(
            release=release,
            due=due,
            min_duration=shortest,
            max_duration=longest,
            **needs,
            names=names,
            titles=titles,
            base_load=base_load,
            calendar=days.calendar,
            predecessors=links and _by_name(links, names or range(len(table))),
            deadline=request.deadline,
            pinned=pins,
            period=periods.name,
            periods_per_day=periods.per_day if days.calendar else 1,
            **request.rules,
        )
    if (
        "due" in table
        and len(jobs) > 1
        and (jobs.due - jobs.release + 1 == jobs.min_duration).all()
    ):
        table.note(
            f"no job has room to move. If {show(table.headers['due'])} is only a planned date, set "
            f"it aside with {option('ignore')}."
        )
    return jobs


def _by_name(links: list[list[Link]], names: Any) -> list[list[Link]]:
    return [[link._replace(activity=names[link.activity]) for link in own] for own in links]


def _usual_period(table: Table) -> Period:
    """Windows are in days. Without them, durations in hours make the hour the period."""
    if "due" in table or "duration" not in table:
        return "day"
    units = {
        *stated_units(table, "duration"),
        *map(unit_name, read_amounts(table, "duration").units or ()),
    }
    if "shifts" not in units and not units & {"hours", "minutes"}:
        return "day"
    period: Period = "hour" if units & {"hours", "minutes"} else "shift"
    table.note(
        f"the jobs are planned by the {period}, and days are counted so. {option('period')} "
        "changes that."
    )
    return period


def _names(table: Table) -> list[Any] | None:
    """A frame's rows go by their positions, as arrays do."""
    if "job" in table:
        table.demand_filled("job")
        return table.names("job")
    return None if table.from_frame else [f"row {row}" for row in table.rows]


def _keep_only_jobs(
    table: Table, written: list[Written], periods: Periods
) -> list[list[Link]] | None:
    """Leave out summaries, rows that are switched off, and milestones that no link needs.

    Returns the links of the rows that are left, by their new positions.
    """
    sizes = cache(partial(rough_sizes, table, ["work"]))
    lengths = cache(partial(rough_sizes, table, ["duration"]))

    def rolls_up(summary: int, members: list[int]) -> bool:
        if "work" not in table:
            return not 0 < lengths()[summary] < np.nan_to_num(lengths()[members]).max()
        return not sizes()[summary] > 0 or bool(
            np.isclose(sizes()[summary], np.nansum(sizes()[members]), 0.005)
        )

    outline = read_outline(table, rolls_up, [(link.earlier, link.later) for link in written])
    active = switched_on(table)
    keep = active.copy()
    if outline.summaries:
        within = np.bincount(np.add(outline.parents, 1), np.nan_to_num(sizes()), len(table) + 1)[1:]
        for summary in {*outline.parents} - {TOP}:
            if sizes()[summary] > 1.005 * within[summary] > 0:
                cause = (
                    "it is a summary, but has more work than the rows in it. "
                    "Give the rest a row of its own."
                )
                table.complain(summary, "work", cause)
        for position, parent in enumerate(outline.parents):
            keep[position] &= parent == TOP or keep[parent]
        labels = [table.label(position) for position in sorted(outline.summaries)]
        table.note(
            f"{counted(len(labels), 'summary row is', 'summary rows are')} no job: {some(labels)}."
        )
        keep[list(outline.summaries)] = False
    linked = [end for link in written for end in (link.earlier, link.later)]
    if "duration" in table and any(cell[:1] == "0" for cell in table.look("duration").variety()):
        milestones = keep & (lengths() == 0) & (np.nan_to_num(sizes()) == 0)
        milestones[linked] = False
        if milestones.any() and not outline.summaries & {*linked}:
            labels = [table.label(position) for position in np.flatnonzero(milestones).tolist()]
            table.note(f"milestones need no one, and are left out: {some(labels)}.")
            keep &= ~milestones
    links = (
        _links_among(table, written, outline.parents, outline.summaries, active, keep, periods)
        if written
        else None
    )
    table.keep(keep)
    return links


def _links_among(
    table: Table,
    written: list[Written],
    parents: list[int],
    summaries: set[int],
    active: Any,
    keep: Any,
    periods: Periods,
) -> list[list[Link]]:
    """A project passes the links of summaries on to their members, so one is made of the rows."""
    for link in (link for link in written if link.earlier == link.later):
        cure = (
            "Correct it, or set the column aside with "
            f"{option('ignore', [link.table.headers[link.field]])}."
        )
        link.table.complain(link.position, link.field, f"the job waits for itself. {cure}")
    own = np.full(len(table), np.nan)
    if "duration" in table:
        with table.tentatively("duration"):  # a summary's cell may hold anything
            own = read_measures(table, ["duration"], periods.unit, periods.hours_per_day).columns[0]
    tasks = [
        Task(
            f"{table.label(k)} (row {table.rows[k]})",
            "",
            length,
            parents[k],
            k in summaries,
            bool(active[k] if k in summaries else keep[k]),
        )
        for k, length in enumerate(own.tolist())
    ]
    add_links(tasks, written, periods.unit, periods.hours_per_day)
    for each in {link.table for link in written}:
        each.check()
    positions = {tasks[row].name: place for place, row in enumerate(np.flatnonzero(keep))}
    if all(keep[link.earlier] and keep[link.later] for link in written):
        links = [
            [Link(tasks[w.earlier].name, w.kind, w.lag) for w in tasks[row].waits]
            for row in np.flatnonzero(keep)
        ]
    else:
        for task in tasks:
            task.duration = task.duration if task.duration >= 0 else 1
        project = build_project(Plan(table.name, tasks), "0%", False)
        for text in project.notes:
            table.note(text)
        links = activity_links(project)
    return [[link._replace(activity=positions[link.activity]) for link in own] for own in links]


def _durations(table: Table, periods: Periods, may_round: bool) -> tuple[FloatArray, FloatArray]:
    present = [field for field in _DURATIONS if field in table]
    columns = read_measures(table, present, periods.unit, periods.hours_per_day).columns
    read = dict(zip(present, columns, strict=True))
    for field, values in read.items():
        parts = ~np.isclose(values, np.rint(values), 0, 1e-9, equal_nan=True)
        read[field] = np.ceil(values - 1e-9)
        if may_round and parts.any():
            table.note(
                f"{counted(int(parts.sum()), 'duration is', 'durations are')} rounded up to whole "
                f"{periods.name}s."
            )
        for position in np.flatnonzero(parts & (not may_round)).tolist():
            table.complain(
                position,
                field,
                f"it is {show(values[position])}, but must be in whole days. Plan by the hour with "
                f"{option('period', 'hour')}, or round it up with {option('period', 'day')}.",
            )
    shortest, longest, fixed = (
        read.get(field, np.full(len(table), np.nan)) for field in _DURATIONS
    )
    open_ended = np.isnan(shortest) & np.isnan(longest)
    return np.where(open_ended, fixed, shortest), np.where(open_ended, fixed, longest)


def _after_slack(
    table: Table, periods: Periods, release: NDArray[Any], lasts: FloatArray
) -> NDArray[Any]:
    slack = read_measures(table, ["slack"], periods.unit, periods.hours_per_day).columns[0]
    table.note(
        f"a job may start up to {show(table.headers['slack'])} after "
        f"{show(table.headers['release'])}."
    )
    ends = np.array(release, float) + np.floor(slack + 1e-9) + lasts - 1
    return np.where(np.isnan(ends), np.array(None), ends)
