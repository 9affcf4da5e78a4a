"""A Lagrangian bound for a component whose orders are all smaller than a batch.

There, a connected *group* of ``k`` orders makes ``k - 1`` batches exactly if the orders' shortfalls
from a batch sum to at most one batch, and the best plan is the best packing of such groups. Put a
price on each order: the prices, plus the most that each order's groups earn above their price,
bound the count. The best prices give the packing's linear relaxation, which is usually tight.
"""

import numpy as np

from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.consolidation.pricing import Pricing, move_prices
from robustfast_kernels.runtime.arrays import NONE, RecordArray, record, signed
from robustfast_kernels.runtime.jit import kernel

# A group is its parent plus one order. A group without a parent is a lone order, the smallest in
# the groups that follow it.
_GROUP = record(parent=np.uint32, order=np.uint32)
_FRAME = record(group=np.int64, room=np.int64, cursor=np.int64, end=np.int64)


@kernel
def list_groups(book: Book, most: int) -> RecordArray:
    """Every group, once; none if there are more than ``most``.

    This is Wernicke's (2006) enumeration of connected sets.
    """
    groups, count = np.empty(most, _GROUP), 0
    size, quantities = len(book.quantities), book.quantities
    frames, offers = np.empty(size + 1, _FRAME), np.empty(size, np.int64)
    offered, steps_left = np.zeros(size, np.bool_), 100 * most
    for anchor in range(size):
        offers[0], offered[anchor], depth = anchor, True, 0
        frames[0].group, frames[0].room, frames[0].cursor, frames[0].end = NONE, book.batch, 0, 1
        while depth >= 0:
            frame = frames[depth]
            if frame.cursor == frame.end:
                depth -= 1
                for order in offers[frames[depth].end if depth >= 0 else 0 : frame.end]:
                    offered[order] = False
                continue
            order = offers[frame.cursor]
            frame.cursor += 1
            steps_left -= 1
            room, end = frame.room - (book.batch - quantities[order]), frame.end
            if room < 0:
                continue
            if count == most or steps_left < 0:
                return groups[:0]
            for place in range(book.indptr[order], book.indptr[order + 1]):
                other = signed(book.neighbours[place])
                fits = not offered[other] and book.batch - quantities[other] <= room
                if fits and (quantities[other], other) > (quantities[anchor], anchor):
                    offers[end], offered[other] = other, True
                    end += 1
                steps_left -= 1
            groups[count].parent, groups[count].order = frame.group, order
            depth += 1
            inner = frames[depth]
            inner.group, inner.room, inner.cursor, inner.end = count, room, frame.cursor, end
            count += 1
    return groups[:count]


@kernel
def price_groups(groups: RecordArray, pricing: Pricing, count: int, rounds: int) -> bool:
    """Improve the prices; true when more will not help. O(groups) a round."""
    prices, direction, earnings = pricing.prices, pricing.direction, np.empty(len(groups))
    for _ in range(rounds):
        bound = 0.0
        for order in range(len(prices)):
            bound += prices[order]
            direction[order] -= 1
        best, most = NONE, 0.0
        for group in range(len(groups) + 1):
            if group == len(groups) or groups[group].parent == NONE:
                bound += most
                while best != NONE:
                    direction[groups[best].order] += 1
                    best = signed(groups[best].parent)
                if group < len(groups):
                    earnings[group], most = -prices[groups[group].order], 0.0
                continue
            earnings[group] = earnings[groups[group].parent] + 1 - prices[groups[group].order]
            if earnings[group] > most:
                best, most = group, earnings[group]
        if move_prices(pricing, bound, count):
            return True
    return False
