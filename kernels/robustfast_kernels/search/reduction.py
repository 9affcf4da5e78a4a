"""Which arcs of a DAG are implied by others, by sets of bits."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.runtime.arrays import IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import kernel
from robustfast_kernels.search.fringe import Adjacency

WORDS = 16
"""Of one node's set. It covers a block of 1,024 places in the order, so memory stays linear."""


@kernel
def find_implied(
    graph: Adjacency, order: IndexArray, places: IntArray, first: int, sets: IntArray, by: IntArray
) -> None:
    """For each arc into the block at ``first``, note its first sibling that leads on to its head.

    ``order`` is topological, and ``places`` is its inverse. O(m) words for m arcs.
    """
    last = min(first + 64 * WORDS, len(order))
    waiting, arcs = np.zeros(WORDS, np.int64), np.empty(64 * WORDS, np.int64)
    for place in range(last - 1, -1, -1):
        own, tail = sets[place], order[place]
        for word in range(WORDS):
            own[word] = waiting[word] = 0
        for arc in range(graph.indptr[tail], graph.indptr[tail + 1]):
            bit = places[graph.heads[arc]] - first
            if 0 <= bit < 64 * WORDS:
                waiting[bit >> 6] |= 1 << (bit & 63)
                arcs[bit] = arc
        for arc in range(graph.indptr[tail], graph.indptr[tail + 1]):
            later = places[graph.heads[arc]]
            for word in range(WORDS if later < last else 0):
                implied = waiting[word] & sets[later, word] & ~own[word]
                own[word] |= sets[later, word]
                while implied:
                    by[arcs[64 * word + signed(trailing_zeros(implied))]] = arc
                    implied &= implied - 1
        for word in range(WORDS):
            own[word] |= waiting[word]
