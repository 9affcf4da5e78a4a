"""The mixed-rival lower bound (Chassein and Goerigk 2015), improved by fictitious play.

For any unit flow ``y``, a mix of rivals, ``regret(x) >= upper·y - (lower + width * y)·x``, so one
longest path bounds every regret. Each round, the best path against the mix and the best rival
against the paths so far are mixed in. The bound tends to the MILP's linear relaxation.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.arrays import FloatArray, IndexArray, RecordArray, record, signed
from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import Tree, follow_tree, grow_tree, new_tree
from robustfast_kernels.jit import helper, kernel
from robustfast_kernels.regret.evaluate import scenario_regret

_STATE = record(
    bound=np.float64,  # of `best_flow`
    least=np.float64,  # the regret to beat
    best_arcs=np.int64,  # the length of `best_path`, if it holds a path of that regret
    rounds=np.int64,
)


class Duel(NamedTuple):
    state: RecordArray
    own: FloatArray  # the lower weights, with -inf on arcs that no better path uses
    flow: FloatArray
    best_flow: FloatArray
    share: FloatArray  # the mix of paths
    weights: FloatArray
    tree: Tree
    path: IndexArray
    best_path: IndexArray


def new_duel(network: Network, own: FloatArray, to_beat: float) -> Duel:
    return Duel(
        np.array([(-np.inf, to_beat, 0, 0)], _STATE),
        own,
        np.zeros(len(own)),
        np.zeros(len(own)),
        np.zeros(len(own)),
        np.zeros(len(own)),
        new_tree(network),
        # A prefix and its best completion can visit a node twice between them.
        np.empty(2 * len(network.indptr), np.uint32),
        np.empty(len(network.indptr), np.uint32),
    )


@kernel
def advance_duel(network: Network, into: InArcs, duel: Duel, rounds: int) -> None:
    """Play more rounds from the source, and try each round's path as an answer."""
    state = duel.state[0]
    if state.rounds == 0:
        mix_in_rival(network, into, duel, 1.0)
    for _ in range(rounds):
        arcs = respond(network, into, duel, 0, 2.0 / (state.rounds + 2))
        if arcs:
            try_path(network, into, duel, arcs)
        if state.bound >= state.least:
            return
        mix_in_rival(network, into, duel, 2.0 / (state.rounds + 3))
        state.rounds += 1


@helper
def price(network: Network, into: InArcs, duel: Duel, flow: FloatArray) -> float:
    """Grow the tree of best paths against ``flow``, and return the flow's upper length."""
    lower, upper, weights, own = network.lower, network.upper, duel.weights, duel.own
    for arc in range(len(weights)):
        weights[arc] = own[arc] + (upper[arc] - lower[arc]) * flow[arc]
    grow_tree(network, into, weights, duel.tree)
    length = 0.0
    for arc in range(len(weights)):
        length += upper[arc] * flow[arc]
    return length


@helper
def respond(network: Network, into: InArcs, duel: Duel, fixed: int, step: float) -> int:
    """Complete the first ``fixed`` arcs of ``duel.path`` against the mixed rival, and mix that in.

    Keeps the best bound for that prefix. Returns the path's length, or 0 if it has no way on.
    """
    state, share = duel.state[0], duel.share
    node = signed(network.heads[duel.path[fixed - 1]]) if fixed else 0
    bound = price(network, into, duel, duel.flow) - duel.tree.distance[node]
    for arc in duel.path[:fixed]:
        bound -= duel.weights[arc]
    if bound > state.bound:
        state.bound = bound
        for arc in range(len(share)):
            duel.best_flow[arc] = duel.flow[arc]
    if bound == np.inf:
        return 0
    arcs = follow_tree(network, duel.tree, node, duel.path, fixed)
    for arc in range(len(share)):
        share[arc] *= 1.0 - step
    for arc in duel.path[:arcs]:
        share[arc] = min(share[arc] + step, 1.0)
    return arcs


@helper
def mix_in_rival(network: Network, into: InArcs, duel: Duel, step: float) -> None:
    """Move the flow by ``step`` towards the best rival of the paths so far."""
    lower, upper, weights, flow = network.lower, network.upper, duel.weights, duel.flow
    for arc in range(len(weights)):
        weights[arc] = upper[arc] - (upper[arc] - lower[arc]) * duel.share[arc]
        flow[arc] *= 1.0 - step
    grow_tree(network, into, weights, duel.tree)
    node = 0
    while node != len(duel.tree.via) - 1:
        flow[duel.tree.via[node]] += step
        node = signed(network.heads[duel.tree.via[node]])


@helper
def try_path(network: Network, into: InArcs, duel: Duel, arcs: int) -> None:
    """Keep the simple path in ``duel.path`` if its regret is the least so far."""
    state = duel.state[0]
    regret = scenario_regret(network, into, duel.path[:arcs], duel.weights, duel.tree)
    if regret < state.least:
        state.least, state.best_arcs = regret, arcs
        for step in range(arcs):
            duel.best_path[step] = duel.path[step]
