"""The longest path between any two nodes, with NetworkX's rules for ties and negative weights."""

import numpy as np

from robustfast_kernels.graph.longest import longest_through
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, signed
from robustfast_kernels.runtime.jit import kernel


@kernel
def heaviest_path(
    indptr: IndexArray, tails: IndexArray, weights: FloatArray, order: IndexArray
) -> IndexArray:
    """The path's nodes, from arcs grouped by head and a topological order. O(n + m).

    A tie goes to the first predecessor and to the earliest end, and a negative total starts afresh.
    """
    distance, path = np.empty(len(indptr) - 1), np.empty(len(order), np.uint32)
    end = signed(order[0])
    for node in order:
        longest = longest_through(tails, weights, distance, indptr[node], indptr[node + 1])
        distance[node] = max(longest, 0.0)
        end = signed(node) if distance[node] > distance[end] else end
    first = len(path)
    while end >= 0:
        first -= 1
        path[first], last, end = end, end, -1
        for arc in range(indptr[last], indptr[last + 1]):
            if weights[arc] + distance[tails[arc]] == distance[last]:
                end = signed(tails[arc])
                break
    return path[first:]
