"""How long a project or a graph turns out to be, by Monte Carlo."""

import numpy as np

from robustfast._core.faults import some
from robustfast._core.inputs import demand_kind
from robustfast.paths import (
    Distribution,
    IntervalGraph,
    RegretPath,
    Sampling,
    Simulation,
    locate_path,
    simulate_graph,
)
from robustfast.projects._problem import (
    Project,
    demand_likely,
    project_events,
    project_labels,
    project_sampler,
)
from robustfast.projects._result import CriticalPath
from robustfast.projects._solve import arcs_of


def simulate(
    project_or_graph: Project | IntervalGraph,
    samples: int = 10_000,
    *,
    distribution: Distribution = "auto",
    correlation: float = 0.0,
    seed: int = 0,
    chain: CriticalPath | RegretPath | None = None,
    workers: int | None = None,
) -> Simulation:
    """Draw random durations, and find the finish and the critical activities of each scenario.

    Parameters
    ----------
    project_or_graph : Project or IntervalGraph
        A graph must have no cycle. Its arcs are the activities, and its longest path the length.
    samples : int
        The number of scenarios.
    distribution : {"auto", "triangular", "pert", "uniform"}
        How a duration is spread over its range. ``"auto"`` is triangular for an activity whose
        likely duration was given, and else uniform.
    correlation : float
        The rank correlation between any two activities' durations, from 0 to 1.
    seed : int
        One seed gives one answer, on any number of threads.
    chain : CriticalPath or RegretPath, optional
        A chain to watch. The result then says how often all of it is critical.
    workers : int, optional
        The most threads to use. By default there is one for each core.

    Returns
    -------
    Simulation

    Notes
    -----
    Time is linear in the samples times the activities and links. Memory is linear in their sum,
    since the durations of only 64 scenarios are held at a time.

    Examples
    --------
    >>> project = Project(["A", "B", "C"], [[], ["A"], ["A"]], [1, 2, 3], [3, 4, 5])
    >>> run = simulate(project, 100_000)
    >>> round(run.quantile(0.5), 1), run.criticality.round(1)
    (6.0, array([1. , 0.1, 0.9]))
    """
    sampling = Sampling(samples, distribution, correlation, seed, workers)
    if isinstance(project_or_graph, IntervalGraph):
        return simulate_graph(project_or_graph, sampling, chain)
    project = demand_kind(project_or_graph, Project, "a Project or an IntervalGraph")
    return simulate_project(project, sampling, chain)


def simulate_project(project: Project, sampling: Sampling, chain: object | None) -> Simulation:
    if sampling.distribution != "uniform":
        demand_likely(project)
    own = None if chain is None else demand_kind(chain, CriticalPath, "a CriticalPath as the chain")
    watched = (
        None if own is None else locate_path(project_events(project).graph, arcs_of(project, own))
    )
    fields, labels = project_sampler(project).run(sampling, watched), project_labels(project)
    unknown = ~project.likely_given & (project.lower < project.upper)
    if fields["distribution"] != "uniform" and unknown.any():
        names = some([project.activities[position] for position in np.flatnonzero(unknown)])
        how = "are spread evenly" if fields["distribution"] == "auto" else "peak in the middle"
        labels["notes"].append(f"Ranges that have no likely duration {how}: {names}.")
    return Simulation(**fields, **labels, chain=own)
