"""Checking a chain against its project."""

import numpy as np

from robustfast._core.checks import demand, demand_close, demand_fields, demand_lower_bound
from robustfast._core.result import TOLERANCE
from robustfast.paths import (
    PathMethod,
    demand_length_range,
    demand_regret,
    demand_rival,
    max_regret,
)
from robustfast.projects._problem import Project, project_events
from robustfast.projects._result import CriticalPath, TiedChains
from robustfast.projects._solve import arcs_along, arcs_of, positions_of, project_fields


def verify_chain(project: Project, chain: CriticalPath) -> None:
    events, arcs = project_events(project), np.array(arcs_of(project, chain))
    graph, fields = events.graph, project_fields(project)
    demand_regret(graph, arcs, chain.regret)
    demand_length_range(graph, arcs, chain.duration_range, "duration_range")
    demand_lower_bound(chain, PathMethod, chain.lower_bound, chain.regret)

    worst_case = graph.upper.copy()
    worst_case[arcs] = graph.lower[arcs]
    rival = events.best_path_through(positions_of(project, chain.alternative), worst_case)
    demand(rival, "The alternative is no chain of the project.")
    demand_rival(graph, arcs, rival, chain.regret)

    demand_close(chain.project_range, fields.pop("project_range"), "project_range")
    if chain.unit is None:  # a result saved before there were units
        del fields["unit"]
    own = positions_of(project, chain.activities)
    demand_fields(chain, titles=project.titles and [project.titles[k] for k in own], **fields)


def verify_ties(project: Project, ties: TiedChains) -> None:
    """That there are no more is like a bound, and is not proved again."""
    graph = project_events(project).graph
    demand(len({*map(tuple, ties.chains)}) == len(ties.chains), "A chain is listed twice.")
    most = ties.regret * (1 + TOLERANCE) + 1e-13 * np.abs(graph.upper).sum()
    for chain in zip(ties.chains, ties.links, ties.counted, strict=True):
        regret = max_regret(graph, arcs_along(project, *chain)).regret
        demand(regret <= most, f"The chain {chain[0]} has the higher regret {regret}.")
