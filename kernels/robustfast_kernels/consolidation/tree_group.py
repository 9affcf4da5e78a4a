"""TreeGroup (Hwang and Chang 2005), which is exact on a forest."""

import numpy as np

from robustfast_kernels.consolidation.book import Book, Mixed, first_batches, new_mixed, write_batch
from robustfast_kernels.consolidation.heap import ENTRY, heapify, pop
from robustfast_kernels.runtime.arrays import IndexArray
from robustfast_kernels.runtime.jit import kernel


@kernel
def tree_group(book: Book, first: IndexArray, second: IndexArray) -> Mixed:
    """The best plan on the forest with these pairs. O(n log n).

    From the leaves up, each order completes its children's leftovers, largest first, while it can.
    """
    count = len(book.quantities)
    # The exclusive-or of a leaf's neighbours is its parent.
    degree, parent = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for pair in range(len(first)):
        for one, other in ((first[pair], second[pair]), (second[pair], first[pair])):
            degree[one] += 1
            parent[one] ^= other
    eldest, sibling = np.full(count, -1), np.empty(count, np.int64)
    leftover, heap = np.empty(count, np.int64), np.empty(count, ENTRY)
    mixed, made = new_mixed(count), 0
    for start in range(count):
        order = start
        while 0 <= degree[order] <= 1:
            size, child = 0, eldest[order]
            while child >= 0:
                heap[size].leftover, heap[size].order = leftover[child], child
                size += leftover[child] > 0
                child = sibling[child]
            heapify(heap, size)
            left = book.quantities[order]
            while size and left >= book.batch - heap[0].leftover:
                amount, child = pop(heap, size)
                write_batch(mixed, made, child, order, amount)
                left -= book.batch - amount
                made, size = made + 1, size - 1
            leftover[order] = left % book.batch
            is_root, degree[order] = degree[order] == 0, -1
            if not is_root:
                above = parent[order]
                sibling[order], eldest[above] = eldest[above], order
                parent[above] ^= order
                degree[above] -= 1
                order = above
    return first_batches(mixed, made)
