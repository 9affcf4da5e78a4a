"""Upper bounds from the quantities of each component."""

import numpy as np

from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.runtime.arrays import IntArray
from robustfast_kernels.runtime.jit import helper, kernel

_MOST_THRESHOLDS = 64
"""Each threshold costs a pass, and neighbouring ones give nearly the same bound."""


@kernel
def quick_bounds(book: Book, labels: IntArray, count: int) -> IntArray:
    """The lesser of the total in batches and the halves of batches on hand. O(n).

    Every batch takes at least half from one of its orders.
    """
    bounds = np.zeros(count, np.int64)
    rests, halves = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for order, label in enumerate(labels):
        whole, rest = divmod(book.quantities[order], book.batch)
        bounds[label] += whole
        rests[label] += rest
        halves[label] += whole + (rest >= book.batch - rest)
    for label in range(count):
        bounds[label] += min(rests[label] // book.batch, halves[label])
    return bounds


@kernel
def threshold_bound(quantities: IntArray, batch: int) -> int:
    """A bound for one component, whose quantities ascend and sum to less than 2⁶². O(n).

    Value a share up to some threshold at nothing, one that close to a batch at a whole batch, and
    any other at its size. Each batch is still worth one, but small orders stop counting.
    """
    small = 0
    while small < len(quantities) and quantities[small] < batch - quantities[small]:
        small += 1
    best, threshold = _worth(quantities, batch, 0), 0
    for step in range(1, _MOST_THRESHOLDS + 1 if small else 0):
        candidate = quantities[(step * small - 1) // _MOST_THRESHOLDS]
        if candidate > threshold:
            threshold = candidate
            best = min(best, _worth(quantities, batch, threshold))
    return best // batch


@helper
def _worth(quantities: IntArray, batch: int, threshold: int) -> int:
    """The most that the orders are worth, each split into its most valuable shares."""
    total = 0
    for quantity in quantities:
        large, rest = divmod(quantity, batch - threshold)
        total += large * batch + (rest if rest > threshold else 0)
    return total
