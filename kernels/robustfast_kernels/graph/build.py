"""From a list of arcs to CSR with one source and one target."""

import numpy as np

from robustfast_kernels.graph.network import OutArcs
from robustfast_kernels.runtime.arrays import (
    NONE,
    BoolArray,
    FloatArray,
    IndexArray,
    freeze,
    unsigned,
)
from robustfast_kernels.runtime.jit import kernel


@kernel
def between_acyclic(
    out: OutArcs, order: IndexArray, starts: BoolArray, ends: BoolArray
) -> BoolArray:
    """Which nodes of a DAG lie on a path from a start to an end. O(n + m)."""
    useful = reachable(out, starts)
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        leads_on = ends[node]
        for arc in range(out.indptr[node], out.indptr[node + 1]):
            leads_on |= useful[out.heads[arc]]
        useful[node] &= leads_on
    return useful


@kernel
def reachable(out: OutArcs, starts: BoolArray) -> BoolArray:
    """Which nodes a walk from a start can reach. O(n + m)."""
    seen = starts.copy()
    queue = np.empty(len(seen) + 1, np.uint32)
    count = done = 0
    for node in range(len(seen)):
        queue[count] = node
        count += seen[node]
    while done < count:
        tail = queue[done]
        done += 1
        for arc in range(out.indptr[tail], out.indptr[tail + 1]):
            head = out.heads[arc]
            queue[unsigned(count)] = head
            count += not seen[head]
            seen[head] = True
    return seen


def assemble(
    out: OutArcs, nodes: IndexArray, starts: BoolArray, ends: BoolArray
) -> tuple[IndexArray, IndexArray, IndexArray]:
    """CSR on ``nodes``, in that order, and the input id of each of its arcs. O(n + m).

    Arcs whose id is ``NONE`` join a new source to the starts, and the ends to a new target.
    Large arrays come from NumPy, here and below, since it asks for huge pages and numba does not.
    """
    room = len(out.heads) + np.count_nonzero(starts) + np.count_nonzero(ends) + 1
    new = OutArcs(
        np.zeros(len(nodes) + 3, np.uint32), np.empty(room, np.uint32), np.empty(room, np.uint32)
    )
    _renumber(out, nodes, starts, ends, new)
    return new.indptr, new.heads[: new.indptr[-1]], new.ids[: new.indptr[-1]]


@kernel
def _renumber(
    out: OutArcs, nodes: IndexArray, starts: BoolArray, ends: BoolArray, new: OutArcs
) -> None:
    indptr, heads, ids = new.indptr, new.heads, new.ids
    number, count = np.full(len(starts), NONE, np.uint32), 0
    for place, node in enumerate(nodes):
        number[node] = place + 1
        if starts[node]:
            heads[count], ids[count] = place + 1, NONE
            count += 1
    for place, node in enumerate(nodes):
        indptr[place + 1] = count
        for arc in range(out.indptr[node], out.indptr[node + 1]):
            head = number[out.heads[arc]]
            heads[unsigned(count)], ids[unsigned(count)] = head, out.ids[arc]
            count += head != NONE
        if ends[node]:
            heads[count], ids[count] = len(nodes) + 1, NONE
            count += 1
    indptr[-2] = indptr[-1] = count


def gather(weights: FloatArray, ids: IndexArray) -> tuple[FloatArray, float]:
    """``weights[ids]``, with zero where an id is ``NONE``, and the size of the largest."""
    gathered = np.empty(len(ids))
    return gathered, _gather(freeze(weights), freeze(ids), gathered)


@kernel
def _gather(weights: FloatArray, ids: IndexArray, gathered: FloatArray) -> float:
    largest = 0.0
    for arc in range(len(ids)):
        gathered[arc] = 0.0 if ids[arc] == NONE else weights[ids[arc]]
        largest = max(largest, abs(gathered[arc]))
    return largest
