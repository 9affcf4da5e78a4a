"""The mixed-rival lower bound (Chassein and Goerigk 2015), improved by fictitious play.

For any unit flow ``y``, a mix of rivals, ``regret(x) >= upper·y - (lower + width * y)·x``, so one
longest path bounds every regret. Each round, the best path against the mix and the best rival
against the paths so far are mixed in. The bound tends to the MILP's linear relaxation.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import Tree, follow_tree, grow_tree, new_tree
from robustfast_kernels.regret.evaluate import scenario_regret
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, kernel

_STATE = record(
    bound=np.float64,  # of `best_flow`
    least=np.float64,  # the regret to beat
    best_arcs=np.int64,  # the length of `best_path`, if it holds a path of that regret
    rounds=np.int64,
)


class FictitiousPlay(NamedTuple):
    state: RecordArray
    own: FloatArray  # the lower weights, with -inf on arcs that no better path uses
    flow: FloatArray
    best_flow: FloatArray
    share: FloatArray  # the mix of paths
    weights: FloatArray
    tree: Tree
    path: IndexArray
    best_path: IndexArray


def new_play(network: Network, own: FloatArray, to_beat: float) -> FictitiousPlay:
    return FictitiousPlay(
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
def play_rounds(network: Network, into: InArcs, play: FictitiousPlay, rounds: int) -> None:
    """Play more rounds from the source, and try each round's path as an answer."""
    state = play.state[0]
    if state.rounds == 0:
        mix_in_rival(network, into, play, 1.0)
    for _ in range(rounds):
        arcs = respond(network, into, play, 0, 2.0 / (state.rounds + 2))
        if arcs:
            try_path(network, into, play, arcs)
        if state.bound >= state.least:
            return
        mix_in_rival(network, into, play, 2.0 / (state.rounds + 3))
        state.rounds += 1


@helper
def price(network: Network, into: InArcs, play: FictitiousPlay, flow: FloatArray) -> float:
    """Grow the tree of best paths against ``flow``, and return the flow's upper length."""
    lower, upper, weights, own = network.lower, network.upper, play.weights, play.own
    for arc in range(len(weights)):
        weights[arc] = own[arc] + (upper[arc] - lower[arc]) * flow[arc]
    grow_tree(network, into, weights, play.tree)
    length = 0.0
    for arc in range(len(weights)):
        length += upper[arc] * flow[arc]
    return length


@helper
def respond(network: Network, into: InArcs, play: FictitiousPlay, fixed: int, step: float) -> int:
    """Complete the first ``fixed`` arcs of ``play.path`` against the mixed rival, and mix that in.

    Keeps the best bound for that prefix. Returns the path's length, or 0 if it has no way on.
    """
    state, share = play.state[0], play.share
    node = signed(network.heads[play.path[fixed - 1]]) if fixed else 0
    bound = price(network, into, play, play.flow) - play.tree.distance[node]
    for arc in play.path[:fixed]:
        bound -= play.weights[arc]
    if bound > state.bound:
        state.bound = bound
        for arc in range(len(share)):
            play.best_flow[arc] = play.flow[arc]
    if bound == np.inf:
        return 0
    arcs = follow_tree(network, play.tree, node, play.path, fixed)
    for arc in range(len(share)):
        share[arc] *= 1.0 - step
    for arc in play.path[:arcs]:
        share[arc] = min(share[arc] + step, 1.0)
    return arcs


@helper
def mix_in_rival(network: Network, into: InArcs, play: FictitiousPlay, step: float) -> None:
    """Move the flow by ``step`` towards the best rival of the paths so far."""
    lower, upper, weights, flow = network.lower, network.upper, play.weights, play.flow
    for arc in range(len(weights)):
        weights[arc] = upper[arc] - (upper[arc] - lower[arc]) * play.share[arc]
        flow[arc] *= 1.0 - step
    grow_tree(network, into, weights, play.tree)
    node = 0
    while node != len(play.tree.via) - 1:
        flow[play.tree.via[node]] += step
        node = signed(network.heads[play.tree.via[node]])


@helper
def try_path(network: Network, into: InArcs, play: FictitiousPlay, arcs: int) -> None:
    """Keep the simple path in ``play.path`` if its regret is the least so far."""
    state = play.state[0]
    regret = scenario_regret(network, into, play.path[:arcs], play.weights, play.tree)
    if regret < state.least:
        state.least, state.best_arcs = regret, arcs
        for step in range(arcs):
            play.best_path[step] = play.path[step]
