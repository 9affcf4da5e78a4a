"""One direction of a search, which costs nothing to start afresh, and its heap."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime.arrays import (
    FloatArray,
    IndexArray,
    RecordArray,
    record,
    unsigned,
)
from robustfast_kernels.runtime.jit import inline

_STATE = record(stamp=np.int64, size=np.int64, pushed=np.int64)
_NODE = record(distance=np.float64, stamp=np.int64, parent=np.uint32, arc=np.uint32)
_ENTRY = record(key=np.float64, number=np.uint32, node=np.uint32)


class Adjacency(NamedTuple):
    indptr: IndexArray
    heads: IndexArray
    weights: FloatArray  # none of which is negative; empty for a search by breadth


class Fringe(NamedTuple):
    """A node is reached if it has the search's stamp, and settled if it has the next number."""

    state: RecordArray
    nodes: RecordArray
    heap: RecordArray  # by key, and then by the number of the push; or a queue


def new_fringe(nodes: int, arcs: int) -> Fringe:
    return Fringe(np.zeros(1, _STATE), np.zeros(nodes, _NODE), np.empty(nodes + arcs + 2, _ENTRY))


@inline
def start(fringe: Fringe, source: int) -> int:
    """Forget the last search. Returns the new stamp."""
    state, node = fringe.state[0], fringe.nodes[source]
    state.stamp, state.size, state.pushed = state.stamp + 2, 0, 0
    node.distance, node.stamp, node.parent = 0.0, state.stamp, source
    push(fringe, 0.0, source)
    return state.stamp


@inline
def push(fringe: Fringe, key: float, node: int) -> None:
    state, heap = fringe.state[0], fringe.heap
    place, number = unsigned(state.size), state.pushed
    state.size, state.pushed = state.size + 1, number + 1
    while place and heap[(place - unsigned(1)) >> unsigned(1)].key > key:
        above = (place - unsigned(1)) >> unsigned(1)
        heap[place], place = heap[above], above
    heap[place].key, heap[place].number, heap[place].node = key, number, node


@inline
def pop(fringe: Fringe) -> int:
    """The gap goes to the bottom, which mispredicts no branch, and the last entry rises from it."""
    state, heap, one = fringe.state[0], fringe.heap, unsigned(1)
    state.size -= 1
    node, size, place, child = heap[0].node, unsigned(state.size), unsigned(0), one
    while child < size:
        child += unsigned(_precedes(heap, child + one, child))
        heap[place], place, child = heap[child], child, child + child + one
    while 0 < place < size and _precedes(heap, size, (place - one) >> one):
        heap[place], place = heap[(place - one) >> one], (place - one) >> one
    heap[place] = heap[size]
    return node


@inline
def _precedes(heap: RecordArray, one: int, other: int) -> bool:
    first, second = heap[one], heap[other]
    return (first.key < second.key) | ((first.key == second.key) & (first.number < second.number))
