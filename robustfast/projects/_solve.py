"""The one chain of activities to watch, and those that tie with it."""

from functools import partial
from typing import Any

import numpy as np

from robustfast._core.budget import Budget, Progress
from robustfast._core.faults import show
from robustfast._core.inputs import demand_kind, whole_number
from robustfast.errors import InputError
from robustfast.paths import (
    PathMethod,
    RegretPath,
    bound_fields,
    longest_path,
    minmax_regret_path,
    solve_as_path,
    tied_paths,
)
from robustfast.projects._events import Step
from robustfast.projects._problem import Project, project_events, project_notes
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast_kernels.runtime.arrays import FloatArray

_TIES_EFFORT = 3e8
"""The steps for finding ties: a few tenths of a second, so that a summary does not wait for it."""


def robust_critical_path(
    project: Project,
    method: PathMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    memory_limit: float = 2e9,
    k: int = 100,
) -> CriticalPath:
    """Find the chain that the project outlasts by least, whatever the durations turn out to be.

    Parameters
    ----------
    project : Project
        The project to search.
    method, time_limit, seed, progress, memory_limit, k : optional
        As for `minmax_regret_path`.

    Returns
    -------
    CriticalPath

    Notes
    -----
    The project is solved as a graph with two nodes for each activity and an arc for each link.
    Real projects of hundreds of activities are proved in milliseconds.

    Examples
    --------
    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 3], [2, 5, 5])
    >>> chain = robust_critical_path(project)
    >>> chain.activities, chain.regret
    (['A', 'C'], 2.0)
    """
    graph = project_events(project).graph
    limits: Any = {"time_limit": time_limit, "memory_limit": memory_limit, "k": k}
    solve = partial(
        minmax_regret_path, graph, "max", method, seed=seed, progress=progress, **limits
    )
    return solve_as_path(solve, partial(_as_chain, project))


def _as_chain(project: Project, path: RegretPath) -> CriticalPath:
    events = project_events(project)
    steps = events.steps(path.arcs.tolist())
    return CriticalPath(
        activities=_named(project, steps),
        titles=None if project.titles is None else [project.titles[s.activity] for s in steps],
        links=[step.link for step in steps],
        counted=[step.counted for step in steps],
        duration_range=path.length_range,
        alternative=_named(project, events.steps(path.alternative.tolist())),
        **project_fields(project),
        **bound_fields(path),
    )


def _named(project: Project, steps: list[Step]) -> list[Any]:
    return [project.activities[step.activity] for step in steps]


def project_fields(project: Project) -> dict[str, Any]:
    """The fields of a `CriticalPath` that are the same for every chain."""
    events, timeline = project_events(project), project.timeline
    ends = longest_path(events.graph, "lower").length, longest_path(events.graph).length
    return {
        "project_range": ends,
        "notes": project_notes(project),
        "unit": project.unit,
        "start_date": timeline and timeline.moment_after(0),
        "finish_dates": timeline and tuple(map(timeline.moment_after, ends)),
    }


def positions_of(project: Project, activities: list[Any]) -> list[int]:
    positions = {name: k for k, name in enumerate(project.activities)}
    for name in (name for name in activities if name not in positions):
        raise InputError(f"The project has no activity {show(name)}.")
    return [positions[name] for name in activities]


def arcs_of(project: Project, chain: CriticalPath) -> list[int]:
    """The path of the project's graph that a chain stands for."""
    return arcs_along(project, chain.activities, chain.links, chain.counted)


def arcs_along(
    project: Project, activities: list[Any], links: list[str], counted: list[bool]
) -> list[int]:
    events, positions = project_events(project), positions_of(project, activities)
    steps = [Step(*step) for step in zip(positions, links, counted, strict=True)]
    arcs = events.best_path_through(positions, events.graph.lower, steps)
    if arcs is None:
        raise InputError(
            "The activities, with their links and counted, are no chain of the project."
        )
    return arcs


def worst_durations(project: Project, chain: CriticalPath) -> FloatArray:
    """The durations at which the rival outlasts the chain by the regret."""
    events, durations = project_events(project), project.upper.copy()
    arcs, worst_case = arcs_of(project, chain), events.graph.upper.copy()
    worst_case[arcs] = events.graph.lower[arcs]
    rival = longest_path(events.graph, worst_case).arcs
    own = np.isin(np.arange(len(durations)), arcs)
    # An activity that the rival alone counts backwards is at its best when it is short.
    own[events.turning] |= np.isin(events.turns, np.setdiff1d(rival, arcs))
    durations[own] = project.lower[own]
    return durations


def tied_chains(project: Project, chain: CriticalPath, limit: int = 100) -> TiedChains:
    """Find the other chains whose regret is no more than this one's.

    Parameters
    ----------
    project : Project
        The project that was solved.
    chain : CriticalPath
        Its result. If that is optimal, the chains found tie with it.
    limit : int
        The most chains to list.

    Returns
    -------
    TiedChains

    Notes
    -----
    It takes one search of the project for each place at which a tie may branch off, and stops
    after a fixed effort. Chains of the same activities count as one.

    Examples
    --------
    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 2], [2, 5, 5])
    >>> tied_chains(project, robust_critical_path(project)).chains
    [['A', 'C']]
    """
    events, limit = project_events(project), whole_number(limit, "limit")
    arcs = arcs_of(project, demand_kind(chain, CriticalPath, "a CriticalPath"))
    found, complete = {tuple(chain.activities): list[Step]()}, True
    for path in tied_paths(events.graph, arcs, Budget(None, 0, None, _TIES_EFFORT)):
        if path is not None:
            steps = events.steps(path.tolist())
            found.setdefault(tuple(_named(project, steps)), steps)
        complete &= path is not None and len(found) <= limit + 1
        if len(found) > limit + 1:
            break
    others = list(found.values())[1 : limit + 1]
    return TiedChains(
        chains=[_named(project, steps) for steps in others],
        links=[[step.link for step in steps] for steps in others],
        counted=[[step.counted for step in steps] for steps in others],
        regret=chain.regret,
        complete=complete,
    )
