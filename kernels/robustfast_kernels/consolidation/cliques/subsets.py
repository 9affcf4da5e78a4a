"""The best plan for a small component, under either aim, by dynamic programming over subsets.

In some best plan the orders and their batches form a forest, and each tree has at most one order
with a leftover or, in a cover, one batch that is not full. Hang a tree from there. Every subtree
then passes up just what its total has beyond whole batches, which is its *rest*. So it is enough to
know, for each subset, from which of its orders it can hang, and how it splits into subtrees whose
roots share a batch. Sets of orders are bit masks.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from robustfast_kernels.consolidation.cliques.compatible import Orders, Shares, write_share
from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper, inline, kernel

MOST_ORDERS = 13
"""The work grows up to fourfold with each order, and is some tens of milliseconds for this many."""

_SUBSET = record(
    total=np.int64,
    rest=np.int64,
    size=np.int64,
    ternary=np.int64,  # its bits as digits in base 3, so that it and a subset of it have a sum
    partners=np.int64,  # the orders that are compatible with all of it
    is_clique=np.bool_,
    roots=np.int64,  # the orders from which it can hang
    hosts=np.int64,  # the orders that can top up a batch of its subtrees' rests
    count=np.int64,  # of its best plan, and negative in a cover
    tree=np.int64,  # the tree of its lowest order in that plan
)


class _Tables(NamedTuple):
    subsets: RecordArray
    given: IntArray  # by subset and root: the least that the root gives to its batches
    last: IntArray  # and the orders under the last of those
    first: NDArray[np.int16]  # by subset and roots: the subtree of the lowest root, or 0 for no way


@kernel
def best_of_subsets(book: Orders, partners: IntArray, shares: Shares) -> tuple[int, int]:
    """Returns the shares that it has written, and the steps. ``partners`` has each order's mask."""
    count, steps = len(partners), 0
    subsets, room = np.zeros(1 << count, _SUBSET), np.zeros((2, 1 << count, count), np.int64)
    tables = _Tables(subsets, room[0], room[1], np.zeros(3**count, np.int16))
    subsets[0].partners, subsets[0].is_clique = (1 << count) - 1, True
    for subset in range(1, 1 << count):
        own, before, order = subsets[subset], subsets[subset & subset - 1], trailing_zeros(subset)
        own.total, own.size = before.total + book.quantities[order], before.size + 1
        own.rest, own.ternary = own.total % book.batch, before.ternary + 3**order
        own.partners = before.partners & partners[order]
        own.is_clique = before.is_clique and before.partners >> order & 1 == 1
        for root in range(count):
            if subset >> root & 1 and _hang(book, tables, subset, root):
                own.roots |= 1 << root
        steps += _split(book, tables, subset) + (own.size + 3 << own.size)
        _choose_tree(book, tables, subset)
    return _write_plan(book, tables, shares, np.empty((count + 1, 2), np.int64)), steps


@helper
def _hang(book: Orders, tables: _Tables, subset: int, root: int) -> bool:
    """Try each batch that has the first other order under it. The rest hangs from the root."""
    subsets, below, has = tables.subsets, subset ^ 1 << root, book.quantities[root]
    least, first = -1 if below else 0, below & -below
    others = below ^ first
    while below:
        child = others | first
        if (subsets[child].hosts & subsets[subset ^ child].roots) >> root & 1:
            needs, before = book.batch - subsets[child].rest, tables.given[subset ^ child, root]
            if needs <= has - before and (least < 0 or before + needs < least):
                least, tables.last[subset, root] = before + needs, child
        if others == 0:
            break
        others = (others - 1) & (below ^ first)
    tables.given[subset, root] = least
    return least >= 0


@inline
def _place(subsets: RecordArray, subset: int, roots: int) -> int:
    return subsets[subset].ternary + subsets[roots].ternary


@helper
def _split(book: Orders, tables: _Tables, subset: int) -> int:
    """Find the cliques whose subtrees make up the subset, with rests that leave room in a batch."""
    subsets, own, steps = tables.subsets, tables.subsets[subset], 0
    roots = subset if own.rest else 0
    while roots:
        lowest, size = roots & -roots, subsets[roots].size
        if subsets[roots].is_clique and size < book.most + book.covers:
            others, found = subset ^ roots, subset if size == 1 and own.roots & lowest else 0
            while size > 1 and not found:
                tree, steps = others | lowest, steps + 3
                hangs = subsets[tree].roots & lowest and 0 < subsets[tree].rest < own.rest
                if hangs and tables.first[_place(subsets, subset ^ tree, roots ^ lowest)]:
                    found = tree
                if others == 0:
                    break
                others = (others - 1) & (subset ^ roots)
            tables.first[_place(subsets, subset, roots)] = found
            own.hosts |= subsets[roots].partners * (found > 0 and size < book.most)
            own.hosts |= (found > 0) << MOST_ORDERS  # a part-filled batch needs no host
        roots = (roots - 1) & subset
    return steps


@helper
def _choose_tree(book: Orders, tables: _Tables, subset: int) -> None:
    subsets, own, lowest = tables.subsets, tables.subsets[subset], subset & -subset
    others = subset ^ lowest
    while True:
        tree = subsets[others | lowest]
        if tree.roots or (book.covers and tree.hosts):
            count = (-tree.total if book.covers else tree.total) // book.batch
            count += subsets[subset ^ (others | lowest)].count
            if own.tree == 0 or count >= own.count:
                own.count, own.tree = count, others | lowest
        if others == 0:
            return
        others = (others - 1) & (subset ^ lowest)


@helper
def _write_plan(book: Orders, tables: _Tables, shares: Shares, waiting: IntArray) -> int:
    """``waiting`` is room for the subtrees that are still to be written, each with its root."""
    subsets, left, made = tables.subsets, len(tables.subsets) - 1, 0
    while left:
        tree = subsets[left].tree
        left, count = left ^ tree, 1
        waiting[0, 0] = tree
        waiting[0, 1] = trailing_zeros(subsets[tree].roots) if subsets[tree].roots else -1
        while count:
            count -= 1
            subset, host = waiting[count, 0], waiting[count, 1]
            while subset != (1 << host if host >= 0 else 0):
                child = tables.last[subset, host] if host >= 0 else subset
                roots, subset, opens = _roots_for(book, tables, child, host), subset ^ child, True
                if host >= 0:
                    write_share(shares, made, True, host, book.batch - subsets[child].rest)
                    made, opens = made + 1, False
                while roots:
                    part, root = tables.first[_place(subsets, child, roots)], trailing_zeros(roots)
                    write_share(shares, made, opens, root, subsets[part].rest)
                    waiting[count, 0], waiting[count, 1], opens = part, root, False
                    child, roots, made, count = child ^ part, roots & roots - 1, made + 1, count + 1
    return made


@helper
def _roots_for(book: Orders, tables: _Tables, subset: int, host: int) -> int:
    roots = subset
    while True:
        own = tables.subsets[roots]
        has_place = host < 0 or (own.size < book.most and own.partners >> host & 1 == 1)
        if has_place and tables.first[_place(tables.subsets, subset, roots)]:
            return roots
        roots = (roots - 1) & subset
