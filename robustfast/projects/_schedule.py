"""A project's times and floats at one set of durations: the critical path method."""

import datetime
import functools
import itertools
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import (
    column,
    finite_floats,
    not_negative,
    one_of,
    same_length,
    whole_number,
)
from robustfast._core.result import Result
from robustfast._core.timeline import Timeline
from robustfast.errors import InputError
from robustfast.paths import name_columns
from robustfast.projects._critical_chains import Forks, count_chains, find_forks, list_chains
from robustfast.projects._events import Events, Times
from robustfast.projects._problem import Project, demand_likely, project_events, project_labels
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray

Estimate: TypeAlias = Literal["likely", "lower", "upper"]

TIMES = ("early_start", "early_finish", "late_start", "late_finish")


@dataclass(frozen=True, eq=False, repr=False)
class ProjectSchedule(Result):
    """When each activity can start and finish, and how much it can slip. Times count from 0.

    Attributes
    ----------
    length : float
        When the last activity finishes, if each is as early as it can be.
    durations : ndarray
        The durations that were used.
    early_start, early_finish : ndarray
        The earliest times that the links allow.
    late_start, late_finish : ndarray
        The latest times that do not delay the project.
    total_float : ndarray
        How far each activity can slip without delaying the project. Where pauses let its start
        and its finish slip by different amounts, this is the lesser.
    free_float : ndarray
        How far it can slip without delaying any other activity or the project.
    chain_count : int
        The number of longest chains. The count stops at 10¹⁰⁰.
    dates : dict or None
        If the project has a timeline, a list of datetimes under the name of each of the four times.
    activities, titles : list, list of str or None
        The project's names and longer names, in the order of the arrays.
    unit : str or None
        The unit of the times, if the project has one.
    notes : list of str
        What was assumed, and how the project differs from the file that it was read from.
    """

    length: float
    durations: FloatArray
    early_start: FloatArray
    early_finish: FloatArray
    late_start: FloatArray
    late_finish: FloatArray
    total_float: FloatArray
    free_float: FloatArray
    chain_count: int
    dates: dict[str, list[datetime.datetime | None]] | None
    activities: list[Any]
    titles: list[str] | None
    unit: str | None
    notes: list[str]
    _forks: Forks = ()

    _SHOWN = ("length", "chain_count")

    @property
    def critical(self) -> BoolArray:
        """Whether each activity has no total float."""
        return np.asarray(self.total_float == 0)

    def chains(self, limit: int = 100) -> list[list[Any]]:
        """The activities of each longest chain, for the first ``limit`` chains."""
        if not self._forks:
            raise InputError("Saved fields do not hold the chains. Call schedule_project again.")
        chains = itertools.islice(
            list_chains(self._forks), min(whole_number(limit, "limit"), 2**62)
        )
        return [[self.activities[position] for position in chain] for chain in chains]

    def _columns(self) -> dict[str, Any]:
        numbers = {name: getattr(self, name) for name in (*TIMES, "total_float", "free_float")}
        dates = {f"{name}_date": own for name, own in (self.dates or {}).items()}
        names = name_columns(self.activities, self.titles)
        return names | {"duration": self.durations} | numbers | dates


def schedule_project(
    project: Project, durations: Estimate | ArrayLike = "likely"
) -> ProjectSchedule:
    """Find each activity's early and late times and its floats, and the critical chains.

    Parameters
    ----------
    project : Project
        The project to schedule.
    durations : {"likely", "lower", "upper"} or array_like
        Which of its durations to use, or one for each activity. Those need not lie in the ranges.

    Returns
    -------
    ProjectSchedule

    Notes
    -----
    It takes time linear in the activities and links.

    Examples
    --------
    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 4], [3, 4, 6])
    >>> plan = schedule_project(project)
    >>> plan.length, plan.total_float, plan.chains()
    (7.0, array([0., 2., 0.]), [['A', 'C']])
    """
    events, chosen = project_events(project), _chosen(project, durations)
    times, places = events.times(events.weights(chosen)), events.places
    rounding = events.routes.rounding_at(times.weights)
    start, finish = events.earliest_times(chosen)

    def slack(floats: FloatArray) -> FloatArray:
        return np.where(floats > rounding, floats, 0.0)

    total = slack(times.length - events.longest_touching(times))
    late_start, late_finish = (
        early + (slack(times.length - times.remaining[nodes] - early) if project.pauses else total)
        for early, nodes in ((start, places.starts), (finish, places.finishes))
    )
    four: dict[str, Any] = dict(zip(TIMES, (start, finish, late_start, late_finish), strict=True))
    forks = find_forks(events, times, rounding)
    return ProjectSchedule(
        length=times.length,
        durations=chosen,
        **four,
        total_float=total,
        free_float=np.minimum(slack(_free_float(events, times, start, finish)), total),
        chain_count=count_chains(forks),
        dates=None if project.timeline is None else _dates(project.timeline, four, chosen > 0),
        **project_labels(project),
        _forks=forks,
    )


def _chosen(project: Project, durations: Any) -> FloatArray:
    if isinstance(durations, str):
        one_of(durations, Estimate, "durations")
        if durations == "likely":
            demand_likely(project)
        return np.asarray(getattr(project, durations))
    given = column(durations, "durations")
    same_length(activities=project.activities, durations=given)
    faults = Faults(lambda position: f"activity {show(project.activities[position])}")
    chosen = finite_floats(given, "the duration", faults)
    not_negative(chosen, "the duration", faults)
    faults.check()
    return chosen


def _free_float(events: Events, times: Times, start: FloatArray, finish: FloatArray) -> FloatArray:
    """The least slack of a link out of each activity, with every activity at its early times."""
    places, count = events.places, len(start)
    tails, heads, rows = events.routes.tails, events.routes.network.heads, places.rows
    allowed = np.where(rows < count, times.earliest, np.inf)
    allowed[places.starts], allowed[places.held_finishes] = start, finish
    # A summary's event may be as late as the activities that it leads to allow.
    gates = np.flatnonzero(rows[tails] >= count)
    while True:
        through = allowed[heads[gates]] - times.weights[gates]
        if (allowed[tails[gates]] <= through).all():
            break
        np.minimum.at(allowed, tails[gates], through)
    links = np.flatnonzero(
        (rows[tails] >= 0) & (rows[tails] < count) & (rows[tails] != rows[heads])
    )
    free = np.full(count, np.inf)
    slack = allowed[heads[links]] - times.weights[links] - allowed[tails[links]]
    np.minimum.at(free, rows[tails[links]], slack)
    return free


def _dates(
    timeline: Timeline, times: dict[str, FloatArray], lasts: BoolArray
) -> dict[str, list[datetime.datetime | None]]:
    """Work starts on the morning after a day's end, but a milestone stays at that end."""
    moment = functools.cache(timeline.moment_after)
    return {
        name: [
            moment(time, starting=starting)
            for time, starting in zip(
                own.tolist(), (lasts & ("start" in name)).tolist(), strict=True
            )
        ]
        for name, own in times.items()
    }
