"""A Lagrangian bound for a component whose orders are all smaller than a batch.

There, a connected *group* of ``k`` orders makes ``k - 1`` batches exactly if the orders' shortfalls
from a batch sum to at most one batch, and the best plan is the best packing of such groups. Put a
price on each order: the prices, plus the most that each order's groups earn above their price,
bound the count. The best prices give the packing's linear relaxation, which is usually tight.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.arrays import NONE, FloatArray, RecordArray, record, signed
from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.jit import kernel

# A group is its parent plus one order. A group without a parent is a lone order, the smallest in
# the groups that follow it.
_GROUP = record(parent=np.uint32, order=np.uint32)
_FRAME = record(group=np.int64, room=np.int64, cursor=np.int64, end=np.int64)
_STATE = record(bound=np.float64, step=np.float64, stalled=np.int64)


@kernel
def list_groups(book: Book, first: int, last: int, most: int) -> RecordArray:
    """Every group among orders ``first`` to ``last``, once; none if there are more than ``most``.

    Orders are numbered from ``first``. This is Wernicke's (2006) enumeration of connected sets.
    """
    groups, count = np.empty(most, _GROUP), 0
    size, quantities = last - first, book.quantities[first:last]
    frames, offers = np.empty(size + 1, _FRAME), np.empty(size, np.int64)
    offered, work = np.zeros(size, np.bool_), 100 * most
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
            work -= 1
            room, end = frame.room - (book.batch - quantities[order]), frame.end
            if room < 0:
                continue
            if count == most or work < 0:
                return groups[:0]
            for place in range(book.indptr[first + order], book.indptr[first + order + 1]):
                other = book.neighbours[place] - first
                fits = not offered[other] and book.batch - quantities[other] <= room
                if fits and (quantities[other], other) > (quantities[anchor], anchor):
                    offers[end], offered[other] = other, True
                    end += 1
                work -= 1
            groups[count].parent, groups[count].order = frame.group, order
            depth += 1
            inner = frames[depth]
            inner.group, inner.room, inner.cursor, inner.end = count, room, frame.cursor, end
            count += 1
    return groups[:count]


class Pricing(NamedTuple):
    state: RecordArray
    groups: RecordArray
    prices: FloatArray
    direction: FloatArray
    earnings: FloatArray  # for each group


def new_pricing(groups: RecordArray, prices: FloatArray) -> Pricing:
    state = np.array([(np.inf, 1.0, 0)], _STATE)
    return Pricing(state, groups, prices, np.zeros(len(prices)), np.empty(len(groups)))


@kernel
def improve_prices(pricing: Pricing, count: int, rounds: int) -> bool:
    """Take subgradient steps towards ``count``, the best plan's; true when more will not help."""
    states, groups, prices, direction, earnings = pricing
    state = states[0]
    for _ in range(rounds):
        bound = 0.0
        for order in range(len(prices)):
            bound += prices[order]
            direction[order] = 0.7 * direction[order] - 1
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

        state.stalled = 0 if bound < state.bound - 1e-3 else state.stalled + 1
        state.bound = min(state.bound, bound)
        if state.stalled == 20:
            state.step, state.stalled = state.step / 2, 0
        if state.bound < count + 0.999 or state.step < 0.004:
            return True
        length = 1e-9
        for order in range(len(prices)):
            if prices[order] == 0:
                direction[order] = max(direction[order], 0.0)
            length += direction[order] ** 2
        step = state.step * (bound - count) / length
        for order in range(len(prices)):
            prices[order] = min(max(prices[order] + step * direction[order], 0.0), 1.0)
    return False
