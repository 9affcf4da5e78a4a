"""First fit, the baseline in Myung's paper."""

import numpy as np

from robustfast_kernels.consolidation.book import Book, Mixed, first_batches, new_mixed, write_batch
from robustfast_kernels.runtime.jit import kernel


@kernel
def first_fit(book: Book) -> Mixed:
    """Each order in turn fills the open batches that it can, oldest first, then opens its own."""
    mixed, count = new_mixed(len(book.quantities)), 0
    opened = np.zeros(len(book.quantities), np.int64)
    for order in range(len(opened)):
        left = book.quantities[order]
        for earlier in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            if opened[earlier] and left >= book.batch - opened[earlier]:
                write_batch(mixed, count, earlier, order, opened[earlier])
                left -= book.batch - opened[earlier]
                opened[earlier] = 0
                count += 1
        opened[order] = left % book.batch
    return first_batches(mixed, count)
