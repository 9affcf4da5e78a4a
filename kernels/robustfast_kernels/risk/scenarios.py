"""The longest path of one acyclic network under many given weights, a scenario in each lane."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import (
    NONE,
    FloatArray,
    IndexArray,
    MaskArray,
    signed,
    unsigned,
)
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.runtime.simd import LANES


@kernel
def scenario_lengths(
    network: Network,
    ids: IndexArray,
    weights: MaskArray,
    sign: float,
    tile: FloatArray,
    distance: FloatArray,
    lengths: FloatArray,
) -> int:
    """Fill ``lengths`` with each row's longest path, or its shortest if ``sign`` is -1. O(km).

    ``weights`` holds the floats' bits, since compiled code may assume that no float is NaN. Returns
    the bits of the largest size among them, which are highest for a NaN. ``tile`` has room for a
    vector for each arc and one more, and ``distance`` for one for each node.
    """
    largest, bits, count = unsigned(0), tile.view(np.uint64), weights.shape[1]
    for first in range(0, len(lengths), LANES):
        _turn(weights, first, bits)
        for place in range(LANES * count):
            largest = max(largest, bits[place] & unsigned(2**63 - 1))
        for node in range(len(network.indptr) - 3, -1, -1):
            longest = simd.splat(-np.inf)
            for arc in range(network.indptr[node], network.indptr[node + 1]):
                own = count if ids[arc] == NONE else signed(ids[arc])  # the last vector is zero
                rest = simd.load(distance, LANES * network.heads[arc])
                through = simd.multiply_add(simd.load(tile, LANES * own), sign, rest)
                longest = simd.larger(longest, through)
            simd.store(distance, LANES * node, longest)
        for lane in range(min(LANES, len(lengths) - first)):
            lengths[first + lane] = sign * distance[lane]
    return largest


@helper
def _turn(weights: MaskArray, first: int, tile: MaskArray) -> None:
    """Put the rows from ``first`` on side by side. The last row fills any lanes that are left."""
    last = len(weights) - 1
    for arc in range(unsigned(weights.shape[1])):
        for lane in range(LANES):
            row = unsigned(min(first + lane, last))
            tile[unsigned(LANES) * arc + unsigned(lane)] = weights[row, arc]
