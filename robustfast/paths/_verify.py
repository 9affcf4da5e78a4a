"""Checking a path against its graph."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._core.budget import Budget
from robustfast._core.checks import demand_close, demand_fields, demand_lower_bound
from robustfast.paths import _heuristics
from robustfast.paths._evaluate import locate_path
from robustfast.paths._methods import PathMethod
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._result import MaxRegret, RegretPath


def verify_regret(graph: IntervalGraph, result: RegretPath | MaxRegret) -> None:
    demand_regret(graph, result.arcs, result.regret, result.sense)
    demand_rival(graph, result.arcs, result.alternative, result.regret, result.sense)
    rival = np.asarray(result.alternative, np.int64)
    demand_fields(result, alternative_nodes=graph_model(graph).nodes_of(rival))


def verify_path(graph: IntervalGraph, result: RegretPath) -> None:
    verify_regret(graph, result)
    model, arcs = graph_model(graph), np.asarray(result.arcs, np.int64)
    demand_length_range(graph, arcs, result.length_range, "length_range")
    demand_lower_bound(result, PathMethod, result.lower_bound, result.regret)
    answer = None
    if result.method in ("kang", "kang-yoon"):
        model.demand_acyclic(f'The method "{result.method}"')
        unlimited = Budget(None, 0, None, math.inf)
        answer = _heuristics.run(result.method, model.routes_for(result.sense), unlimited, 1)
    demand_fields(result, nodes=model.nodes_of(arcs), resolves=answer and answer.resolves)


def demand_regret(graph: IntervalGraph, arcs: Any, regret: float, sense: str = "max") -> None:
    """Solve the path's worst scenario afresh."""
    routes, path = graph_model(graph).routes_for(sense), locate_path(graph, arcs)
    scenario = routes.network.upper.copy()
    scenario[path] = routes.network.lower[path]
    own, rival = scenario[path], scenario[routes.longest(scenario)]
    demand_close(regret, rival.sum() - own.sum(), "regret", np.abs(own).sum() + np.abs(rival).sum())


def demand_rival(
    graph: IntervalGraph, arcs: Any, rival: Any, regret: float, sense: str = "max"
) -> None:
    """The rival must be a path, and must beat ``arcs`` by the regret."""
    locate_path(graph, rival)
    own, other = np.asarray(arcs, np.int64), np.asarray(rival, np.int64)
    ahead, behind = (other, own) if sense == "max" else (own, other)
    gain, loss = graph.upper[np.setdiff1d(ahead, behind)], graph.lower[np.setdiff1d(behind, ahead)]
    scale = np.abs(graph.upper[ahead]).sum() + np.abs(graph.lower[behind]).sum()
    demand_close(regret, gain.sum() - loss.sum(), "The alternative's lead", scale)


def demand_length_range(
    graph: IntervalGraph, arcs: NDArray[np.int64], claimed: Any, field: str
) -> None:
    ends = np.array([graph.lower[arcs], graph.upper[arcs]])
    demand_close(claimed, ends.sum(axis=1), field, np.abs(ends).sum())
