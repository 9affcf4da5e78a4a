"""Park et al.'s (2008) choice of a forest. Pairs are given as two arrays of orders."""

import numpy as np

from robustfast_kernels.arrays import BoolArray, IndexArray, IntArray
from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.consolidation.components import unite
from robustfast_kernels.jit import kernel


@kernel
def unlikely_pairs(book: Book, heaviest_first: IntArray) -> BoolArray:
    """Max-Likely: the pairs past the point where one of their orders runs out. O(n + m).

    Each order pays for its neighbours, heaviest first. Pairs are numbered by their lower order,
    then by their higher.
    """
    left, unlikely = book.quantities.copy(), np.zeros(len(book.neighbours), np.bool_)
    for other in heaviest_first:
        price = max(book.batch - book.quantities[other], 1)
        for place in range(book.indptr[other], book.indptr[other + 1]):
            order = book.neighbours[place]
            left[order] = max(left[order] - price, -1)
            unlikely[place] = left[order] < 0
    by_pair, pair, cursor = np.empty(len(unlikely) // 2, np.bool_), 0, book.indptr.copy()
    for order in range(len(left)):
        for place in range(book.indptr[order], book.indptr[order + 1]):
            other = book.neighbours[place]
            if other > order:
                by_pair[pair] = unlikely[place] or unlikely[cursor[other]]
                cursor[other] += 1
                pair += 1
    return by_pair


@kernel
def span(
    first: IndexArray, second: IndexArray, ranked: IntArray, leaders: IndexArray, chosen: BoolArray
) -> None:
    """Kruskal: choose each of the ranked pairs that closes no cycle."""
    for pair in ranked:
        if unite(leaders, first[pair], second[pair]):
            chosen[pair] = True


@kernel
def attach_lone_orders(
    first: IndexArray, second: IndexArray, ranked: IntArray, leaders: IndexArray, chosen: BoolArray
) -> None:
    """Give each order with no chosen pair, in turn, the first of the ranked pairs that it is in."""
    lone, favourite = np.ones(len(leaders), np.bool_), np.full(len(leaders), -1)
    for pair in range(len(chosen)):
        if chosen[pair]:
            lone[first[pair]] = lone[second[pair]] = False
    for pair in ranked[::-1]:
        favourite[first[pair]] = favourite[second[pair]] = pair
    for order, pair in enumerate(favourite):
        if lone[order] and pair >= 0:
            chosen[pair] = unite(leaders, first[pair], second[pair])
            lone[first[pair]] = lone[second[pair]] = False
