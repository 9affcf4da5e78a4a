"""Whether one group of orders can fill all the batches that its total holds, and how.

Hang the group's tree from any order. A subtree fills its own batches and has a remainder, which
its parent tops up to one more. That amount depends only on the subtree's total. So a dynamic
programme over subsets finds the least that each order must give to the subtrees below it.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.consolidation.book import Mixed, write_batch
from robustfast_kernels.consolidation.candidates import SmallBook
from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import helper

LARGEST_GROUP = 13
"""The work triples with each order, and is a few milliseconds for this many."""

_SUBSET = record(
    orders=np.int64,  # as a mask of the whole book
    size=np.int64,
    total=np.int64,
    roots=np.int64,  # the orders from which it can hang, as a mask of the whole book
)


class Trees(NamedTuple):
    """The tables for one group. A subset and a root are numbered within the group."""

    subsets: RecordArray
    given: IntArray  # by subset and root: the least that the root gives to its subtrees
    last: IntArray  # and the last of those subtrees
    waiting: IntArray


def new_trees() -> Trees:
    shape = 2**LARGEST_GROUP, LARGEST_GROUP
    given, last = np.empty((2, *shape), np.int64)
    return Trees(np.zeros(shape[0], _SUBSET), given, last, np.empty((LARGEST_GROUP, 2), np.int64))


@helper
def find_trees(book: SmallBook, members: int, size: int, trees: Trees) -> int:
    """Fill the tables, and return the steps taken. A tree exists if the last subset has a root."""
    subsets, batch, done = trees.subsets, book.batch, 0
    for place in range(size):
        order = trailing_zeros(members)
        members &= members - 1
        for before in range(1 << place):
            old, new = subsets[before], subsets[before | 1 << place]
            new.orders, new.size = old.orders | 1 << order, old.size + 1
            new.total, new.roots = old.total + book.quantities[order], 0
    for subset in range(1, 1 << size):
        own = subsets[subset]
        untried = subset if own.total // batch >= own.size - 1 else 0
        done += 10
        while untried:
            root = trailing_zeros(untried)
            untried &= untried - 1
            if _hang(book, trees, subset, root):
                own.roots |= subsets[1 << root].orders
            done += 1 << own.size
    return done


@helper
def _hang(book: SmallBook, trees: Trees, subset: int, root: int) -> bool:
    """Try each subtree that holds the first other order. The rest hangs from the root already."""
    subsets, below = trees.subsets, subset ^ 1 << root
    itself = subsets[1 << root].orders
    has, near = subsets[1 << root].total, book.neighbours[trailing_zeros(itself)]
    least, first = has + 1 if below else 0, below & -below
    others = below ^ first
    while below:
        child = others | first
        if subsets[child].roots & near and subsets[subset ^ child].roots & itself:
            needs = book.batch - subsets[child].total % book.batch
            if trees.given[subset ^ child, root] + needs < least:
                least, trees.last[subset, root] = trees.given[subset ^ child, root] + needs, child
        if others == 0:
            break
        others = (others - 1) & (below ^ first)
    trees.given[subset, root] = least
    return least <= has


@helper
def write_tree(book: SmallBook, size: int, trees: Trees, mixed: Mixed, made: int) -> int:
    """Add the mixed batches of the tree that `find_trees` found. Returns how many there are now."""
    subsets, waiting, count = trees.subsets, trees.waiting, 1
    waiting[0, 0] = (1 << size) - 1
    waiting[0, 1] = trailing_zeros(subsets[waiting[0, 0]].roots)
    while count:
        count -= 1
        subset, order, root = waiting[count, 0], waiting[count, 1], 0
        while subsets[1 << root].orders != 1 << order:
            root += 1
        while subset != 1 << root:
            child = trees.last[subset, root]
            top = trailing_zeros(subsets[child].roots & book.neighbours[order])
            remainder = subsets[child].total % book.batch
            if remainder:
                write_batch(mixed, made, top, order, remainder)
                made += 1
            waiting[count, 0], waiting[count, 1] = child, top
            count, subset = count + 1, subset ^ child
    return made
