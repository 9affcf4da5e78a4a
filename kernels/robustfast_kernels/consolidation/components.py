"""Connected components, by union-find."""

import numpy as np

from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.runtime.arrays import IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import inline, kernel
from robustfast_kernels.runtime.prefetch import prefetch


@inline
def find(leaders: IndexArray, order: int) -> int:
    place = signed(order)
    while leaders[place] != place:
        leaders[place] = leaders[leaders[place]]
        place = signed(leaders[place])
    return place


@inline
def unite(leaders: IndexArray, one: int, other: int) -> bool:
    """Join two sets under the lower leader; false if they were one already."""
    low, high = find(leaders, one), find(leaders, other)
    leaders[max(low, high)] = min(low, high)
    return low != high


@kernel
def label_components(book: Book) -> IntArray:
    """Each order's component under the pairs that can fill a batch, numbered from 0."""
    leaders = np.empty(len(book.quantities), np.uint32)
    for order, own in enumerate(book.quantities):
        leaders[order], coming = order, min(order + 8, len(leaders) - 1)
        for other in book.neighbours[book.indptr[coming] : book.indptr[coming + 1]]:
            prefetch(leaders, min(other, coming))
            prefetch(book.quantities, min(other, coming))
        for other in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            if other > order:
                break
            if own and book.quantities[other] >= max(book.batch - own, 1):
                unite(leaders, order, other)
    labels, count = np.empty(len(leaders), np.int64), 0
    for order, leader in enumerate(leaders):
        labels[order] = count if leader == order else labels[leader]
        count += leader == order
    return labels
