"""A max-heap of orders by leftover, to take the largest few of many without sorting them."""

import numpy as np

from robustfast_kernels.runtime.arrays import RecordArray, record
from robustfast_kernels.runtime.jit import helper, inline

ENTRY = record(leftover=np.int64, order=np.int64)


@inline
def heapify(heap: RecordArray, size: int) -> None:
    for place in range(size // 2 - 1, -1, -1):
        _sink(heap, size, place, heap[place].leftover, heap[place].order)


@inline
def pop(heap: RecordArray, size: int) -> tuple[int, int]:
    """Remove and return the largest leftover and its order. ``size`` is the size before."""
    largest = heap[0].leftover, heap[0].order
    _sink(heap, size - 1, 0, heap[size - 1].leftover, heap[size - 1].order)
    return largest


@helper
def push(heap: RecordArray, size: int, leftover: int, order: int) -> None:
    """``size`` is the size before."""
    place = size
    while place and heap[(place - 1) // 2].leftover < leftover:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place].leftover, heap[place].order = leftover, order


@helper
def _sink(heap: RecordArray, size: int, place: int, leftover: int, order: int) -> None:
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and heap[child + 1].leftover > heap[child].leftover
        if heap[child].leftover <= leftover:
            break
        heap[place] = heap[child]
        place = child
    heap[place].leftover, heap[place].order = leftover, order
