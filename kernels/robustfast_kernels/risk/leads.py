"""The two passes behind both ends of a float's range, for eight questions at once.

Both ends are reached where one path is at its upper weights and all else is at its lower (Dubois,
Fargier and Fortin). A rival follows that path, leaves it at some node, and goes on at lower
weights. A node's *mark* is what the rival can gain from there on. The rival's *lead* at a later
node of the path is the best mark so far, less what the path has weighed since.

A rival might also leave the path and join it again with a gain. No pass needs to allow for that:
the path that takes such a detour itself has leads that are no higher, so some best path has no
detour.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, aligned, unsigned
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.runtime.simd import LANES

STEPS_AN_ARC = 6
"""What the two passes take for each arc, in one direction."""


class Side(NamedTuple):
    """An acyclic network, or its mirror image, in which node ``v`` is numbered ``last - v``."""

    indptr: IndexArray
    tails: IndexArray
    heads: IndexArray
    lower: FloatArray
    upper: FloatArray
    marks: FloatArray  # a vector for each node
    leads: FloatArray  # likewise


def new_side(
    indptr: IndexArray, tails: IndexArray, heads: IndexArray, lower: FloatArray, upper: FloatArray
) -> Side:
    size = LANES * (len(indptr) - 1)
    return Side(indptr, tails, heads, lower, upper, aligned(size), aligned(size))


@helper
def clear_marks(side: Side) -> None:
    for place in range(0, len(side.marks), LANES):
        simd.store(side.marks, place, simd.splat(-np.inf))


@helper
def least_leads(side: Side) -> None:
    """Carry the marks back, and find the least lead that any path from the source has at each node.

    A lower lead at a node gives no higher one later, so each node needs only its least.
    """
    marks, leads = side.marks, side.leads
    for place in range(len(side.heads) - 1, -1, -1):
        arc = unsigned(place)
        tail, onward = LANES * side.tails[arc], simd.load(marks, LANES * side.heads[arc])
        simd.store(marks, tail, simd.larger(simd.load(marks, tail), onward + side.lower[arc]))
    simd.store(leads, 0, simd.load(marks, 0))
    for place in range(LANES, len(leads), LANES):
        simd.store(leads, place, simd.splat(np.inf))
    for arc in range(unsigned(len(side.heads))):
        head, before = LANES * side.heads[arc], simd.load(leads, LANES * side.tails[arc])
        lead = simd.larger(before - side.upper[arc], simd.load(marks, head))
        simd.store(leads, head, simd.smaller(simd.load(leads, head), lead))


@kernel
def fill_landmarks(side: Side, landmarks: IndexArray, first: int, table: FloatArray) -> None:
    """Fill one vector of each node's row: its least leads, for rivals that end at the landmarks."""
    clear_marks(side)
    for lane in range(LANES):
        side.marks[LANES * landmarks[first + lane] + lane] = 0
    least_leads(side)
    for node in range(len(table)):
        simd.store(table, len(landmarks) * node + first, simd.load(side.leads, LANES * node))
