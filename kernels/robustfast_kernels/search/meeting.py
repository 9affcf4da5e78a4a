"""Searches from both ends, for one path or for the next of many."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import ByteArray, IndexArray, signed
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.search.fringe import Adjacency, Fringe, pop, push, start

CLOSED, NOT_FIRST = 1, 2
"""The marks of a node that the path may not visit, and of one that may not follow the source."""


class Meeting(NamedTuple):
    """Each pair is from the source, and from the target."""

    graphs: tuple[Adjacency, Adjacency]
    fringes: tuple[Fringe, Fringe]
    marks: ByteArray


@kernel
def meet(search: Meeting, source: int, target: int, keeps_first: bool) -> tuple[float, IndexArray]:
    """The length and the nodes of a shortest path between two different nodes, or no nodes.

    Where rounding hides a later gain, ``keeps_first`` takes the path as it was first met.
    """
    if len(search.graphs[0].weights):
        length, node, before, after = _by_distance(search, source, target)
    else:
        length, node, before, after = 0.0, _by_breadth(search, source, target), -1, -1
    if node < 0:
        return np.inf, np.empty(0, np.uint32)
    if before < 0 or not keeps_first:
        before = signed(search.fringes[0].nodes[node].parent)
        after = signed(search.fringes[1].nodes[node].parent)
    behind = 0 if node == source else _depth(search.fringes[0], before)
    ahead = 0 if node == target else _depth(search.fringes[1], after)
    path = np.empty(behind + 1 + ahead, np.uint32)
    path[behind] = node
    for place in range(behind - 1, -1, -1):
        path[place], before = before, signed(search.fringes[0].nodes[before].parent)
    for place in range(behind + 1, len(path)):
        path[place], after = after, signed(search.fringes[1].nodes[after].parent)
    return length, path


@helper
def _depth(fringe: Fringe, node: int) -> int:
    count = 1
    while fringe.nodes[node].parent != node:
        node, count = signed(fringe.nodes[node].parent), count + 1
    return count


@inline
def _is_barred(marks: ByteArray, source: int, tail: int, head: int) -> bool:
    """``head`` is the next node of the search, whichever way that goes."""
    first = head if tail == source else tail if head == source else source
    return marks[head] == CLOSED or marks[first] == NOT_FIRST


@helper
def _by_distance(search: Meeting, source: int, target: int) -> tuple[float, int, int, int]:
    """The length, the node at which the two meet or else -1, and its parents at that time."""
    fringes, way, least, node, before, after = search.fringes, 1, np.inf, -1, -1, -1
    stamps = start(fringes[0], source), start(fringes[1], target)
    while fringes[0].state[0].size and fringes[1].state[0].size:
        way = 1 - way
        graph, own, stamp, others = (
            search.graphs[way],
            fringes[way],
            stamps[way],
            fringes[1 - way].nodes,
        )
        tail = signed(pop(own))
        if own.nodes[tail].stamp > stamp:
            continue
        own.nodes[tail].stamp = stamp + 1
        if others[tail].stamp > stamps[1 - way]:
            return least, node, before, after
        for arc in range(graph.indptr[tail], graph.indptr[tail + 1]):
            head, length = signed(graph.heads[arc]), own.nodes[tail].distance + graph.weights[arc]
            next_ = own.nodes[head]
            is_better = next_.stamp < stamp or length < next_.distance
            if is_better and not _is_barred(search.marks, source, tail, head):
                next_.distance, next_.stamp, next_.parent = length, stamp, tail
                push(own, length, head)
                if others[head].stamp >= stamps[1 - way] and length + others[head].distance < least:
                    least, node = length + others[head].distance, head
                    before = signed(fringes[0].nodes[head].parent)
                    after = signed(fringes[1].nodes[head].parent)
    return least, -1, -1, -1


@helper
def _by_breadth(search: Meeting, source: int, target: int) -> int:
    """The smaller level goes first. In each queue, it runs from ``pushed - size`` to ``pushed``."""
    fringes = search.fringes
    stamps = start(fringes[0], source), start(fringes[1], target)
    while fringes[0].state[0].size and fringes[1].state[0].size:
        way = signed(fringes[0].state[0].size > fringes[1].state[0].size)
        graph, own, state = search.graphs[way], fringes[way], fringes[way].state[0]
        first, last = state.pushed - state.size, state.pushed
        for place in range(first, last):
            tail = signed(own.heap[place].node)
            for head in graph.heads[graph.indptr[tail] : graph.indptr[tail + 1]]:
                if own.nodes[head].stamp < stamps[way]:
                    if _is_barred(search.marks, source, tail, signed(head)):
                        continue
                    own.nodes[head].stamp, own.nodes[head].parent = stamps[way], tail
                    own.heap[state.pushed].node, state.pushed = head, state.pushed + 1
                    if fringes[1 - way].nodes[head].stamp >= stamps[1 - way]:
                        return signed(head)
        state.size = state.pushed - last
    return -1
