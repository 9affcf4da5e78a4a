"""Paths in order of length, each as a detour from a longer one (after Eppstein, 1998)."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.graph.tree import Tree, follow_tree
from robustfast_kernels.runtime.arrays import IndexArray, signed
from robustfast_kernels.runtime.jit import kernel


@kernel
def next_detour(
    network: Network, ahead: Tree, path: IndexArray, fixed: int, after: tuple[float, int]
) -> tuple[float, int, int]:
    """The cheapest way to leave ``path`` beyond its first ``fixed`` arcs, which follows ``ahead``.

    Returns the loss of upper length, the arc and the step it replaces, for the least
    ``(loss, arc)`` above ``after``. The loss is infinite if there is none.
    """
    least, best_arc, best_step = np.inf, 0, 0
    for step in range(fixed, len(path)):
        node = signed(network.heads[path[step - 1]]) if step else 0
        for arc in range(signed(network.indptr[node]), signed(network.indptr[node + 1])):
            loss = ahead.distance[node] - (network.upper[arc] + ahead.distance[network.heads[arc]])
            unseen = loss > after[0] or (loss == after[0] and arc > after[1])
            if arc != path[step] and unseen and loss < least:
                least, best_arc, best_step = loss, arc, step
    return least, best_arc, best_step


@kernel
def take_detour(network: Network, ahead: Tree, path: IndexArray, step: int, arc: int) -> IndexArray:
    """``path`` up to ``step``, then ``arc``, then the longest way on."""
    taken = np.empty(len(network.levels), np.uint32)
    for place in range(step):
        taken[place] = path[place]
    taken[step] = arc
    return taken[: follow_tree(network, ahead, signed(network.heads[arc]), taken, step + 1)]
