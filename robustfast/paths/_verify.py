"""Checking paths, chains and disassembly plans against their problems."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from robustfast._result import demand, demand_bound, demand_close
from robustfast.errors import InputError, VerificationError
from robustfast.paths._critical import CriticalPath
from robustfast.paths._disassembly import DisassemblyPlan, left_in_state, operations_along
from robustfast.paths._evaluate import locate_path
from robustfast.paths._graph import IntervalGraph
from robustfast.paths._links import spell
from robustfast.paths._product import Product
from robustfast.paths._project import Project
from robustfast.paths._results import MaxRegret, RegretPath
from robustfast_kernels.arrays import IndexArray


def verify_regret(graph: IntervalGraph, result: RegretPath | MaxRegret) -> None:
    arcs, rival = np.asarray(result.arcs, np.int64), np.asarray(result.alternative, np.int64)
    _demand_regret(graph, arcs, result.regret, result.sense)
    _locate(graph, rival)
    demand(result.alternative_nodes == graph._nodes_of(rival), "The alternative's nodes are wrong.")
    ahead, behind = (rival, arcs) if result.sense == "max" else (arcs, rival)
    gain, loss = graph.upper[np.setdiff1d(ahead, behind)], graph.lower[np.setdiff1d(behind, ahead)]
    scale = np.abs(graph.upper[ahead]).sum() + np.abs(graph.lower[behind]).sum()
    demand_close(result.regret, gain.sum() - loss.sum(), "The alternative's lead", scale)


def verify_path(graph: IntervalGraph, result: RegretPath) -> None:
    verify_regret(graph, result)
    arcs = np.asarray(result.arcs, np.int64)
    demand(result.nodes == graph._nodes_of(arcs), "The nodes are not those of the arcs.")
    _demand_range(graph, arcs, result.length_range, "length_range")
    demand_bound(result, result.lower_bound, result.regret)


def verify_chain(project: Project, result: CriticalPath) -> None:
    known = result.activities and all(name in project._positions for name in result.activities)
    demand(known, "The chain is empty, or has an activity that the project has not.")
    positions = [project._positions[name] for name in result.activities]
    demand(len(positions) == len(result.links) == len(result.counted), "The lengths differ.")
    link_arcs = {
        (link.activity, position, spell(link)): len(project.activities) + number
        for number, (position, link) in enumerate(project._links)
    }
    source, target = 2 * len(project.activities), 2 * len(project.activities) + 1
    arcs = [_arc_between(project._graph, source, 2 * positions[0])]
    for step, position in enumerate(positions):
        if step:
            link = result.activities[step - 1], position, result.links[step]
            demand(link in link_arcs, f"No {link[2]} link leads into step {step + 1}.")
            arcs.append(link_arcs[link])
        if result.counted[step]:
            arcs.append(position)
    path = np.array([*arcs, _arc_between(project._graph, 2 * positions[-1] + 1, target)])
    _demand_regret(project._graph, path, result.regret)
    _demand_range(project._graph, path, result.duration_range, "duration_range")
    demand_bound(result, result.lower_bound, result.regret)


def verify_disassembly(product: Product, result: DisassemblyPlan) -> None:
    graph, cut = product._states
    state, arcs = 0, []
    for step, operation in enumerate(result.operations, 1):
        joints = sum(1 << k for k, name in enumerate(product.joints) if name in operation.joints)
        onward = graph._nodes.heads[graph._nodes.tails == state]
        onward = onward[onward < len(cut)]
        reached = onward[cut[onward] == cut[state] | joints]
        demand(len(reached), f"Operation {step} cannot be done at that point.")
        arcs.append(_arc_between(graph, state, int(reached[0])))
        state = int(reached[0])
    arcs.append(_arc_between(graph, state, len(cut)))
    demand(result.operations == operations_along(product, arcs), "An operation is misdescribed.")
    left = left_in_state(product, state)
    demand((result.recovered, result.remaining) == left, "What is left is misdescribed.")
    _demand_regret(graph, np.array(arcs), result.regret)
    _demand_range(graph, np.array(arcs), result.profit_range, "profit_range")
    demand_bound(result, result.lower_bound, result.regret)


def _arc_between(graph: IntervalGraph, tail: int, head: int) -> int:
    arcs = np.flatnonzero((graph._nodes.tails == tail) & (graph._nodes.heads == head))
    demand(len(arcs), "The answer starts or stops where it may not.")
    return int(arcs[0])


def _locate(graph: IntervalGraph, arcs: NDArray[np.int64]) -> IndexArray:
    try:
        return locate_path(graph, arcs)
    except InputError as error:
        raise VerificationError(str(error)) from None


def _demand_regret(
    graph: IntervalGraph, arcs: NDArray[np.int64], regret: float, sense: str = "max"
) -> None:
    """Solve the path's worst scenario afresh."""
    routes, path = graph._routes_for(sense), _locate(graph, arcs)
    scenario = routes.network.upper.copy()
    scenario[path] = routes.network.lower[path]
    own, rival = scenario[path], scenario[routes.longest(scenario)]
    demand_close(regret, rival.sum() - own.sum(), "regret", np.abs(own).sum() + np.abs(rival).sum())


def _demand_range(graph: IntervalGraph, arcs: NDArray[np.int64], claimed: Any, field: str) -> None:
    ends = np.array([graph.lower[arcs], graph.upper[arcs]])
    demand_close(claimed, ends.sum(axis=1), field, np.abs(ends).sum())
