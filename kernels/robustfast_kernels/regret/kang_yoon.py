"""Kang and Yoon's (2011) heuristic: Kang's, with a second prefix tried after each re-solve.

The second prefix is their equation (3): the longest under the lower weights that uses no arc of
the new rival. It can leave the tree of kept prefixes, so prefixes are stored as links.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import Tree, new_tree
from robustfast_kernels.regret.evaluate import scenario_regret
from robustfast_kernels.regret.trail import LINK, unroll_into
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, kernel

_STATE = record(node=np.int64, resolves=np.int64, links=np.int64)
_PREFIX = record(regret=np.float64, link=np.int64, rival_tail=np.int64, rival_arc=np.int64)


class KangYoon(NamedTuple):
    state: RecordArray
    prefixes: RecordArray
    links: RecordArray
    weights: FloatArray
    tree: Tree
    buffer: IndexArray


def new_kang_yoon(network: Network, ahead: Tree) -> KangYoon:
    """The start of a run. ``ahead`` is the tree under the upper weights."""
    prefixes = np.zeros(len(ahead.via), _PREFIX)
    prefixes[0] = ahead.distance[0], 0, 0, ahead.via[0]
    return KangYoon(
        np.array([(1, 0, 1)], _STATE),
        prefixes,
        np.zeros(4 * len(prefixes), LINK),
        np.empty(len(network.heads)),
        new_tree(network),
        np.empty(len(network.levels), np.uint32),
    )


def with_room(run: KangYoon) -> KangYoon:
    """``run``, with enough free links for its next node."""
    if run.state[0]["links"] + len(run.buffer) < len(run.links):
        return run
    return run._replace(links=np.resize(run.links, 2 * len(run.links)))


@kernel
def advance_kang_yoon(
    network: Network, into: InArcs, ahead: Tree, run: KangYoon, step_limit: int
) -> bool:
    """Settle nodes for about ``step_limit`` steps; true once the target is settled.

    Each re-solve takes O(m).
    """
    state, prefixes, links = run.state[0], run.prefixes, run.links
    while (
        state.node < len(prefixes) and step_limit > 0 and state.links + len(run.buffer) < len(links)
    ):
        best, free = prefixes[state.node], state.links
        best.regret = np.inf
        for place in range(into.indptr[state.node], into.indptr[state.node + 1]):
            prefix, arc = prefixes[into.tails[place]], signed(into.arcs[place])
            step_limit -= 1
            if arc != prefix.rival_arc or network.lower[arc] == network.upper[arc]:
                if prefix.regret - network.lower[arc] < best.regret:
                    best.regret = prefix.regret - network.lower[arc]
                    best.rival_tail, best.rival_arc = prefix.rival_tail, prefix.rival_arc
                    _append(run, free, prefix.link, arc)
                continue
            state.resolves += 1
            step_limit -= 6 * len(network.heads)
            first = unroll_into(links, prefix.link, run.buffer[:-1])
            run.buffer[-1] = arc
            if _improves(network, into, run, run.buffer[first:]):
                _append(run, free, prefix.link, arc)
            other = run.buffer[_longest_off_rival(network, into, run) :]
            if len(other) and _improves(network, into, run, other):
                _append(run, free, 0, signed(other[0]))
                for step in other[1:]:
                    _append(run, state.links, best.link, signed(step))
        while best.rival_tail < state.node:
            best.rival_tail = network.heads[best.rival_arc]
            best.rival_arc = ahead.via[best.rival_tail]
        state.node += 1
    return state.node == len(prefixes)


@helper
def _append(run: KangYoon, link: int, parent: int, arc: int) -> None:
    """End the current node's prefix with ``arc``, stored at ``link``."""
    run.links[link].parent, run.links[link].via = parent, arc
    run.prefixes[run.state[0].node].link = link
    run.state[0].links = link + 1


@helper
def _improves(network: Network, into: InArcs, run: KangYoon, prefix: IndexArray) -> bool:
    """Solve the prefix's rival, and take its regret and rival if they are the node's best."""
    node = run.state[0].node
    best = run.prefixes[node]
    regret = scenario_regret(network, into, prefix, run.weights, run.tree)
    if regret >= best.regret:
        return False
    tail = 0
    while tail < node:
        tail = signed(network.heads[run.tree.via[tail]])
    best.regret, best.rival_tail, best.rival_arc = regret, tail, run.tree.via[tail]
    return True


@helper
def _longest_off_rival(network: Network, into: InArcs, run: KangYoon) -> int:
    """Write equation (3), for the rival in ``run.tree``, to the end of the buffer.

    Returns where it starts. It is empty if the rival blocks every prefix.
    """
    end, weights, reach = run.state[0].node, run.weights, run.tree.distance
    for arc in range(len(weights)):
        weights[arc] = network.lower[arc]
    node = 0
    while node < end:
        arc = run.tree.via[node]
        head = signed(network.heads[arc])
        # The arcs that join the added source and target are not the paper's, and stay open.
        if node != 0 and head != len(reach) - 1:
            weights[arc] = -np.inf
        node = head
    reach[0] = 0.0
    for node in range(1, end + 1):
        reach[node] = -np.inf
        for place in range(into.indptr[node], into.indptr[node + 1]):
            reach[node] = max(reach[node], reach[into.tails[place]] + weights[into.arcs[place]])
    first, node = len(run.buffer), end
    while node and reach[end] > -np.inf:
        entry = signed(into.indptr[node])
        while reach[into.tails[entry]] + weights[into.arcs[entry]] != reach[node]:
            entry += 1
        first -= 1
        run.buffer[first], node = into.arcs[entry], signed(into.tails[entry])
    return first
