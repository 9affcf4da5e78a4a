"""Longest paths in an acyclic network."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline, kernel


@inline
def longest_through(
    heads: IndexArray, weights: FloatArray, distance: FloatArray, first: int, last: int
) -> float:
    """The largest ``weight + distance[head]`` over arcs ``first`` to ``last``."""
    # Four running maxima hide the latency of max. Gather instructions measure slower than this.
    # Going down, as the callers do over nodes, keeps the stream in one direction for prefetching.
    one, two, three, four = unsigned(1), unsigned(2), unsigned(3), unsigned(4)
    first, arc = unsigned(first), unsigned(last)
    a = b = c = d = -np.inf
    while arc >= first + four:
        arc -= four
        a = max(a, weights[arc] + distance[heads[arc]])
        b = max(b, weights[arc + one] + distance[heads[arc + one]])
        c = max(c, weights[arc + two] + distance[heads[arc + two]])
        d = max(d, weights[arc + three] + distance[heads[arc + three]])
    while arc > first:
        arc -= one
        a = max(a, weights[arc] + distance[heads[arc]])
    return max(max(a, b), max(c, d))


@helper
def longest_distances(network: Network, weights: FloatArray, distance: FloatArray) -> None:
    """Fill ``distance`` with each node's longest distance to the target. O(m)."""
    indptr, heads = network.indptr, network.heads
    distance[-1] = 0.0
    for node in range(len(distance) - 2, -1, -1):
        distance[node] = longest_through(heads, weights, distance, indptr[node], indptr[node + 1])


@inline
def tight_arc(network: Network, weights: FloatArray, distance: FloatArray, node: int) -> int:
    """The first arc out of ``node`` that starts a longest path."""
    arc = signed(network.indptr[node])
    while weights[arc] + distance[network.heads[arc]] != distance[node]:
        arc += 1
    return arc


@helper
def trace_longest(
    network: Network, weights: FloatArray, distance: FloatArray, path: IndexArray
) -> int:
    """Write a longest path's arcs to ``path`` and return how many there are."""
    node = count = 0
    while node != len(distance) - 1:
        path[count] = tight_arc(network, weights, distance, node)
        node = signed(network.heads[path[count]])
        count += 1
    return count


@kernel
def longest_path(network: Network, weights: FloatArray) -> IndexArray:
    """The arcs of a longest path from the source to the target. O(m)."""
    distance = np.empty(len(network.indptr) - 1)
    path = np.empty(len(network.levels), np.uint32)
    longest_distances(network, weights, distance)
    return path[: trace_longest(network, weights, distance, path)]
