"""An order book in CSR form, and the plans made from it."""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.order import group_by_tail
from robustfast_kernels.runtime.arrays import NONE, IndexArray, IntArray, unsigned
from robustfast_kernels.runtime.jit import inline, kernel


class Book(NamedTuple):
    """Each pair stands once under each of its orders, and neighbours ascend.

    The quantities sum to at most 2⁶³ - 1, so no sum of distinct holdings overflows.
    """

    indptr: IndexArray
    neighbours: IndexArray
    quantities: IntArray
    batch: int


class Mixed(NamedTuple):
    """Mixed batches: ``first`` gives ``amounts`` and ``second`` the rest, both more than nothing.

    That is a whole plan, since each order makes single batches of whatever it has left.
    """

    first: IndexArray
    second: IndexArray
    amounts: IntArray


@kernel
def new_mixed(room: int) -> Mixed:
    return Mixed(np.empty(room, np.uint32), np.empty(room, np.uint32), np.empty(room, np.int64))


@kernel
def first_batches(mixed: Mixed, count: int) -> Mixed:
    return Mixed(mixed.first[:count], mixed.second[:count], mixed.amounts[:count])


@inline
def write_batch(mixed: Mixed, place: int, first: int, second: int, amount: int) -> None:
    mixed.first[place], mixed.second[place], mixed.amounts[place] = first, second, amount


def compatibility(
    count: int, first: IndexArray, second: IndexArray
) -> tuple[IndexArray, IndexArray]:
    """CSR from pairs, less repeats and self-pairs. O(n + m)."""
    grouped = group_by_tail(count, np.append(first, second), np.append(second, first))
    return _sorted_without_repeats(grouped.indptr, grouped.heads)


@kernel
def _sorted_without_repeats(
    unsorted: IndexArray, others: IndexArray
) -> tuple[IndexArray, IndexArray]:
    count = len(unsorted) - 1
    # The graph is its own transpose, and transposing sorts each group.
    cursor, neighbours = unsorted.copy(), np.empty(len(others), np.uint32)
    for order in range(count):
        for place in range(unsorted[order], unsorted[order + 1]):
            neighbours[cursor[others[place]]] = order
            cursor[others[place]] += 1
    indptr, kept = np.zeros(count + 1, np.uint32), 0
    for order in range(count):
        previous = NONE
        for other in neighbours[unsorted[order] : unsorted[order + 1]]:
            neighbours[unsigned(kept)] = other
            kept += other != previous and other != order
            previous = other
        indptr[order + 1] = kept
    return indptr, neighbours[:kept].copy()


@kernel
def usable_pairs(book: Book) -> Book:
    """The book less the pairs that cannot fill a batch, or of which one order is empty."""
    indptr = np.zeros(len(book.indptr), np.uint32)
    neighbours, kept = np.empty(len(book.neighbours) + 1, np.uint32), 0
    for order, own in enumerate(book.quantities):
        need = max(book.batch - own, 1)
        for place in range(book.indptr[order], book.indptr[order + 1] if own else np.uint32(0)):
            neighbours[unsigned(kept)] = book.neighbours[place]
            kept += book.quantities[book.neighbours[place]] >= need
        indptr[order + 1] = kept
    return Book(indptr, neighbours[:kept], book.quantities, book.batch)


@kernel
def renumbered(book: Book, orders: IntArray, numbers: IndexArray) -> Book:
    """The book in which ``orders[k]`` becomes ``k``; ``numbers`` is the inverse."""
    indptr, neighbours = np.zeros(len(orders) + 1, np.uint32), np.empty_like(book.neighbours)
    quantities, kept = np.empty(len(orders), np.int64), 0
    for number, order in enumerate(orders):
        for other in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            neighbours[kept] = numbers[other]
            kept += 1
        indptr[number + 1], quantities[number] = kept, book.quantities[order]
    return Book(indptr, neighbours, quantities, book.batch)


@kernel
def unmixed(book: Book, mixed: Mixed) -> IntArray:
    """What each order has outside its mixed batches."""
    rest = book.quantities.copy()
    for place, amount in enumerate(mixed.amounts):
        rest[mixed.first[place]] -= amount
        rest[mixed.second[place]] -= book.batch - amount
    return rest
