"""From a list of arcs to a `Network` with one source and one target."""

import numpy as np

from robustfast_kernels.arrays import NONE, BoolArray, FloatArray, IndexArray, signed, unsigned
from robustfast_kernels.graph.network import Network, OutArcs
from robustfast_kernels.jit import kernel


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


@kernel
def assemble(
    out: OutArcs,
    lower: FloatArray,
    upper: FloatArray,
    nodes: IndexArray,
    levels: IndexArray,
    starts: BoolArray,
    ends: BoolArray,
) -> tuple[Network, IndexArray]:
    """The network on ``nodes``, in that order, and the input id of each of its arcs. O(n + m).

    A new source and a new target are joined to the starts and the ends by arcs of weight zero,
    whose id is ``NONE``.
    """
    number = np.full(len(starts), NONE, np.uint32)
    room = 0
    for place, node in enumerate(nodes):
        number[node] = place + 1
        room += (
            signed(out.indptr[node + 1] - out.indptr[node])
            + signed(starts[node])
            + signed(ends[node])
        )
    indptr = np.zeros(len(nodes) + 3, np.uint32)
    heads = np.empty(room + 1, np.uint32)
    ids = np.empty(room + 1, np.uint32)
    count = 0
    for node in nodes:
        if starts[node]:
            heads[count], ids[count] = number[node], NONE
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
    ids = ids[:count]
    return Network(indptr, heads[:count], gather(lower, ids), gather(upper, ids), levels), ids


@kernel
def gather(weights: FloatArray, ids: IndexArray) -> FloatArray:
    """``weights[ids]``, with zero where an id is ``NONE``."""
    gathered = np.empty(len(ids))
    for arc in range(len(ids)):
        gathered[arc] = 0.0 if ids[arc] == NONE else weights[ids[arc]]
    return gathered
