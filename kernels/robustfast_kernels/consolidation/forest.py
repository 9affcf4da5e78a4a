"""Park et al.'s (2008) choice of a forest.

Pairs are numbered by their lower order, then by their higher.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.consolidation.components import unite
from robustfast_kernels.runtime.arrays import BoolArray, IndexArray, IntArray, signed
from robustfast_kernels.runtime.jit import inline, kernel


class Forest(NamedTuple):
    leaders: IndexArray  # union-find over the orders
    degrees: IntArray
    chosen: BoolArray  # for each pair


@kernel
def number_pairs(book: Book) -> IndexArray:
    """The pair that each entry of ``book.neighbours`` stands for. O(n + m)."""
    numbers, count, cursor = np.empty_like(book.neighbours), 0, book.indptr.copy()
    for order in range(len(book.quantities)):
        for place in range(book.indptr[order], book.indptr[order + 1]):
            other = book.neighbours[place]
            if other > order:
                numbers[place] = numbers[cursor[other]] = count
                cursor[other] += 1
                count += 1
    return numbers


@kernel
def unlikely_pairs(book: Book, numbers: IndexArray, heaviest_first: IntArray) -> BoolArray:
    """Max-Likely: the pairs past the point where one of their orders runs out. O(n + m).

    Each order pays for its neighbours, heaviest first.
    """
    left, unlikely = book.quantities.copy(), np.zeros(len(numbers) // 2, np.bool_)
    for other in heaviest_first:
        price = max(book.batch - book.quantities[other], 1)
        for place in range(book.indptr[other], book.indptr[other + 1]):
            order = book.neighbours[place]
            left[order] = max(left[order] - price, -1)
            unlikely[numbers[place]] |= left[order] < 0
    return unlikely


@kernel
def span(first: IndexArray, second: IndexArray, ranked: IntArray, forest: Forest) -> None:
    """Kruskal: choose each of the ranked pairs that closes no cycle."""
    for pair in ranked:
        _choose(forest, pair, signed(first[pair]), signed(second[pair]))


@kernel
def attach_lone_orders(book: Book, numbers: IndexArray, ranking: IntArray, forest: Forest) -> None:
    """Give each order that is still alone its least pair, by the degrees in the forest so far.

    A pair's two keys are ``ranking @ (degree, weight)``.
    """
    for order in range(len(book.quantities)):
        best, least = -1, (0, 0)
        for place in range(signed(book.indptr[order]), signed(book.indptr[order + 1])):
            other = book.neighbours[place]
            degree, weight = forest.degrees[other], book.quantities[other]
            keys = (
                ranking[0, 0] * degree + ranking[0, 1] * weight,
                ranking[1, 0] * degree + ranking[1, 1] * weight,
            )
            if best < 0 or keys < least:
                best, least = place, keys
        if best >= 0 and forest.degrees[order] == 0:
            _choose(forest, signed(numbers[best]), order, signed(book.neighbours[best]))


@inline
def _choose(forest: Forest, pair: int, one: int, other: int) -> None:
    if unite(forest.leaders, one, other):
        forest.chosen[pair] = True
        forest.degrees[one] += 1
        forest.degrees[other] += 1
