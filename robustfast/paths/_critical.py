"""The one chain of activities to watch."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from robustfast._budget import Progress
from robustfast._faults import show
from robustfast._result import Solution
from robustfast.errors import InputError, Interrupted
from robustfast.paths._evaluate import longest_path
from robustfast.paths._graph import IntervalGraph
from robustfast.paths._links import spell
from robustfast.paths._project import Project
from robustfast.paths._results import RegretPath
from robustfast.paths._solve import minmax_regret_path

_Solution = TypeVar("_Solution", bound=Solution)


@dataclass(frozen=True, eq=False, repr=False)
class CriticalPath(Solution):
    """A chain of activities that the project can outlast by ``regret`` at most.

    ``links[k]`` leads into ``activities[k]``, and is empty for the first. ``counted[k]`` is false
    where the chain only touches an activity's start or finish, so that its duration is no part of
    the chain. ``duration_range`` is the chain's length and ``project_range`` the project's, at the
    lower and at the upper durations. ``alternative`` is the chain that outlasts this one by most.
    """

    activities: list[Any]
    titles: list[str] | None
    links: list[str]
    counted: list[bool]
    regret: float
    lower_bound: float
    duration_range: tuple[float, float]
    project_range: tuple[float, float]
    alternative: list[Any]
    notes: list[str]

    _SHOWN = ("regret", "duration_range", "optimal", "method")

    def _columns(self) -> dict[str, Any]:
        titles = {} if self.titles is None else {"name": self.titles}
        steps = range(1, len(self.activities) + 1)
        chain = {"link": self.links, "counted": self.counted}
        return {"step": list(steps), "activity": self.activities, **titles, **chain}


def robust_critical_path(
    project: Project,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> CriticalPath:
    """The chain that the project outlasts by least, whatever the durations turn out to be.

    The methods and further options are those of `minmax_regret_path`.

    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 3], [2, 5, 5])
    >>> chain = robust_critical_path(project)
    >>> chain.activities, chain.regret
    (['A', 'C'], 2.0)
    """
    if not isinstance(project, Project):
        raise InputError(f"Expected a Project, not {type(project).__name__}.")
    options.update(method=method, time_limit=time_limit, seed=seed, progress=progress)
    return solve_as_path(project._graph, lambda path: _as_chain(project, path), options)


def solve_as_path(
    graph: IntervalGraph, translate: Callable[[RegretPath], _Solution], options: dict[str, Any]
) -> _Solution:
    """Solve the graph that models a problem, and translate the answer, even an interrupted one."""
    try:
        return translate(minmax_regret_path(graph, "max", **options))
    except Interrupted as interruption:
        raise Interrupted(translate(interruption.result)) from None


def bound_fields(path: RegretPath) -> dict[str, Any]:
    names = ("regret", "lower_bound", "method", "gap", "optimal", "interrupted")
    return {name: getattr(path, name) for name in names}


def _as_chain(project: Project, path: RegretPath) -> CriticalPath:
    positions, links, counted = _steps(project, path.arcs.tolist())
    rival = _steps(project, path.alternative.tolist())[0]
    graph, pausing = project._graph, project._pausing()
    note = (
        "An FF or SF link can delay the finish of {} without moving the start, on which other "
        "activities depend. A scheduler that forbids pauses may give later dates."
    )
    return CriticalPath(
        activities=[project.activities[k] for k in positions],
        titles=None if project.titles is None else [project.titles[k] for k in positions],
        links=links,
        counted=counted,
        duration_range=path.length_range,
        project_range=(longest_path(graph, "lower").length, longest_path(graph).length),
        alternative=[project.activities[k] for k in rival],
        notes=[note.format(", ".join(map(show, pausing)))] if pausing else [],
        **bound_fields(path),
    )


def _steps(project: Project, arcs: list[int]) -> tuple[list[int], list[str], list[bool]]:
    count = len(project.activities)
    first = int(project._graph._nodes.heads[arcs[0]]) // 2
    positions, links, counted = [first], [""], [False]
    for arc in arcs[1:-1]:
        if arc < count:
            counted[-1] = True
        else:
            position, link = project._links[arc - count]
            positions.append(position)
            links.append(spell(link))
            counted.append(False)
    return positions, links, counted
