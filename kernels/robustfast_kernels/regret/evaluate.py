"""The regret of a given path: its own arcs go to their lower weights, all others to their upper."""

import numpy as np

from robustfast_kernels.graph.longest import longest_through, tight_arc
from robustfast_kernels.graph.network import InArcs, Network
from robustfast_kernels.graph.tree import Tree, grow_tree
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, signed
from robustfast_kernels.runtime.jit import helper, kernel


@kernel
def worst_rival(network: Network, path: IndexArray) -> tuple[IndexArray, float]:
    """The rival that beats ``path`` by most in an acyclic network, and by how much. O(m)."""
    indptr, heads, lower, upper = network.indptr, network.heads, network.lower, network.upper
    distance = np.empty(len(indptr) - 1)
    distance[-1] = 0.0
    # A path's arcs ascend, so the scenario needs no copy of the weights.
    step = len(path) - 1
    for node in range(len(distance) - 2, -1, -1):
        first, last = signed(indptr[node]), signed(indptr[node + 1])
        longest = -np.inf
        if step >= 0 and path[step] >= first:
            own = signed(path[step])
            longest = longest_through(heads, upper, distance, first, own)
            longest = max(longest, lower[own] + distance[heads[own]])
            first = own + 1
            step -= 1
        distance[node] = max(longest, longest_through(heads, upper, distance, first, last))

    rival = np.empty(len(network.levels), np.uint32)
    node = count = step = 0
    while node != len(distance) - 1:
        while path[step] < indptr[node] and step + 1 < len(path):
            step += 1
        own = signed(path[step])
        if indptr[node] <= own < indptr[node + 1]:
            arc = _tight_arc_beside(network, distance, node, own)
        else:
            arc = tight_arc(network, upper, distance, node)
        rival[count] = arc
        count += 1
        node = signed(heads[arc])
    return rival[:count], margin(network, path, rival[:count])


@helper
def _tight_arc_beside(network: Network, distance: FloatArray, node: int, own: int) -> int:
    """Prefer the path's own arc, so that a path without regret is its own rival."""
    if network.lower[own] + distance[network.heads[own]] == distance[node]:
        return own
    arc = signed(network.indptr[node])
    while arc == own or network.upper[arc] + distance[network.heads[arc]] != distance[node]:
        arc += 1
    return arc


@kernel
def margin(network: Network, path: IndexArray, rival: IndexArray) -> float:
    """By how much ``rival`` can beat ``path``. The arcs of both ascend.

    Only arcs that the two do not share are summed, which keeps long paths from adding rounding.
    """
    lead = size = 0.0
    own = other = 0
    while own < len(path) or other < len(rival):
        weight = 0.0
        if other == len(rival) or (own < len(path) and path[own] < rival[other]):
            weight = -network.lower[path[own]]
            own += 1
        elif own == len(path) or rival[other] < path[own]:
            weight = network.upper[rival[other]]
            other += 1
        else:
            own += 1
            other += 1
        lead += weight
        size += abs(weight)
    # 0.1 + 0.2 ties with 0.3.
    return lead if lead > 2.0**-52 * size else 0.0


@helper
def scenario_regret(
    network: Network, into: InArcs, path: IndexArray, weights: FloatArray, tree: Tree
) -> float:
    """The regret of a path or prefix in any network. Its rival is left in ``tree``."""
    for arc in range(len(weights)):
        weights[arc] = network.upper[arc]
    length = 0.0
    for arc in path:
        weights[arc] = network.lower[arc]
        length += network.lower[arc]
    grow_tree(network, into, weights, tree)
    return tree.distance[0] - length
