"""Kang's (2009) heuristic: each node keeps the one prefix of least regret.

The paper solves a whole longest path whenever a prefix takes an arc of its own rival. A prefix
changes no weight beyond its end, so here only the distances that changed since the last re-solve
are computed again, and the known upper distances to the target finish the rival.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import Tree
from robustfast_kernels.runtime.arrays import NONE, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, kernel

_STATE = record(node=np.int64, resolves=np.int64, tip=np.int64, known=np.int64)
_PREFIX = record(
    regret=np.float64,
    length=np.float64,  # under the lower weights
    reach=np.float64,  # the rival's distance to this node, in the scenario of the prefix to `tip`
    parent=np.uint32,
    via=np.uint32,
    lowered=np.uint32,  # the arc by which the prefix to `tip` enters this node, if it does
    rival_tail=np.uint32,  # the rival's first arc that leaves this node or a later one
    rival_arc=np.uint32,
    oldest=np.uint32,  # the first node with an arc beyond this one
)


class Kang(NamedTuple):
    state: RecordArray
    prefixes: RecordArray


def new_kang(into: InArcs, ahead: Tree) -> Kang:
    """The start of a run. ``ahead`` is the tree under the upper weights."""
    prefixes = np.zeros(len(ahead.via), _PREFIX)
    prefixes["lowered"] = NONE
    prefixes["oldest"][:-1] = np.minimum.accumulate(into.tails[into.indptr[-2:0:-1]])[::-1]
    prefixes["regret"][0], prefixes["rival_arc"][0] = ahead.distance[0], ahead.via[0]
    return Kang(np.array([(1, 0, 0, 1)], _STATE), prefixes)


@kernel
def advance_kang(network: Network, into: InArcs, ahead: Tree, kang: Kang, step_limit: int) -> bool:
    """Settle nodes for about ``step_limit`` steps; true once the target is settled.

    Linear in the number of layers where prefixes soon share their history, as in layered graphs.
    """
    state, prefixes = kang.state[0], kang.prefixes
    while state.node < len(prefixes) and step_limit > 0:
        best = prefixes[state.node]
        best.regret = np.inf
        for place in range(into.indptr[state.node], into.indptr[state.node + 1]):
            tail, arc = signed(into.tails[place]), signed(into.arcs[place])
            prefix, lower = prefixes[tail], network.lower[arc]
            regret = prefix.regret - lower
            rival_tail, rival_arc = signed(prefix.rival_tail), signed(prefix.rival_arc)
            if arc == rival_arc and lower < network.upper[arc]:
                step_limit -= _adopt_scenario(network, into, kang, tail)
                step_limit -= signed(network.indptr[tail + 1] - network.indptr[prefix.oldest])
                longest, rival_tail, rival_arc = _best_exit(network, ahead, prefixes, tail, arc)
                regret = longest - (prefix.length + lower)
                state.resolves += 1
            if regret < best.regret:
                best.regret, best.length = regret, prefix.length + lower
                best.parent, best.via = tail, arc
                best.rival_tail, best.rival_arc = rival_tail, rival_arc
            step_limit -= 1
        while best.rival_tail < state.node:
            best.rival_tail = network.heads[best.rival_arc]
            best.rival_arc = ahead.via[best.rival_tail]
            step_limit -= 1
        state.node += 1
    return state.node == len(prefixes)


@helper
def _adopt_scenario(network: Network, into: InArcs, kang: Kang, end: int) -> int:
    """Make ``reach`` right, up to ``end``, for the prefix kept there. Returns the steps taken."""
    state, prefixes = kang.state[0], kang.prefixes
    old, new = state.tip, end
    while old != new:
        state.known = min(state.known, max(old, new))
        if old > new:
            prefixes[old].lowered = NONE
            old = signed(prefixes[old].parent)
        else:
            prefixes[new].lowered = prefixes[new].via
            new = signed(prefixes[new].parent)
    state.tip = end
    steps = 0
    for node in range(state.known, end + 1):
        reach, lowered = -np.inf, prefixes[node].lowered
        for place in range(into.indptr[node], into.indptr[node + 1]):
            arc = into.arcs[place]
            weight = network.lower[arc] if arc == lowered else network.upper[arc]
            reach = max(reach, prefixes[into.tails[place]].reach + weight)
            steps += 1
        prefixes[node].reach = reach
    state.known = max(state.known, end + 1)
    return steps


@helper
def _best_exit(
    network: Network, ahead: Tree, prefixes: RecordArray, end: int, own: int
) -> tuple[float, int, int]:
    """The rival's length, and the tail and arc by which it passes node ``end``."""
    longest, best_tail, best_arc = -np.inf, 0, 0
    for tail in range(signed(prefixes[end].oldest), end + 1):
        for arc in range(signed(network.indptr[tail]), signed(network.indptr[tail + 1])):
            head = network.heads[arc]
            weight = network.lower[arc] if arc == own else network.upper[arc]
            length = prefixes[tail].reach + weight + ahead.distance[head]
            if head > end and length > longest:
                longest, best_tail, best_arc = length, tail, arc
    return longest, best_tail, best_arc
