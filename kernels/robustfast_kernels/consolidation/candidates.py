"""The groups of orders that a better plan could be made of, in a component of up to 62 orders.

Some best plan's mixed batches form a forest, and each tree of it is a *group*. A group of ``k``
orders is connected, holds at least ``k - 1`` batches, and wastes what its total has beyond whole
batches. Sets of orders are bit masks.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.runtime.arrays import IntArray, RecordArray, record
from robustfast_kernels.runtime.jit import kernel

GROUP = record(members=np.int64, waste=np.int64)
_STATE = record(anchor=np.int64, depth=np.int64, count=np.int64)
_FRAME = record(
    members=np.int64,
    offered=np.int64,  # the neighbours that may join next
    barred=np.int64,  # the members, and the orders whose turn has been
    excess=np.int64,  # the total, less a batch for each member but one
    gain=np.int64,  # the most that the orders not barred can add to that
)


class SmallBook(NamedTuple):
    quantities: IntArray  # the largest first
    neighbours: IntArray  # a mask for each order
    batch: int


class Listing(NamedTuple):
    state: RecordArray
    frames: RecordArray
    groups: RecordArray


def new_listing(orders: int, room: int) -> Listing:
    state = np.array([(-1, -1, 0)], _STATE)
    return Listing(state, np.empty(orders + 1, _FRAME), np.empty(room, GROUP))


@kernel
def advance_listing(book: SmallBook, slack: int, listing: Listing, step_limit: int) -> int:
    """List each candidate that wastes at most ``slack``, once. Returns the steps taken.

    It is done when the anchor has passed the last order, and stops early if it has no room.
    """
    state, frames, batch, done = listing.state[0], listing.frames, book.batch, 0
    quantities = book.quantities
    while done < step_limit and state.count < len(listing.groups):
        done += 20
        if state.depth < 0:
            state.anchor += 1
            if state.anchor == len(quantities):
                break
            first, state.depth = frames[0], 0
            first.members, first.offered, first.excess, first.gain = 0, 1 << state.anchor, batch, 0
            first.barred = first.offered - 1
            for order in range(state.anchor, len(quantities)):
                first.gain += max(quantities[order] - batch, 0)
        frame = frames[state.depth]
        if frame.offered == 0:
            state.depth -= 1
            continue
        order = trailing_zeros(frame.offered)
        frame.offered ^= 1 << order
        frame.barred |= 1 << order
        frame.gain -= max(quantities[order] - batch, 0)
        excess = frame.excess + quantities[order] - batch
        if excess + frame.gain < 0:  # no further orders can make up the missing batch
            continue
        state.depth += 1
        inner = frames[state.depth]
        inner.members, inner.barred = frame.members | 1 << order, frame.barred
        inner.offered = (frame.offered | book.neighbours[order]) & ~frame.barred
        inner.excess, inner.gain = excess, frame.gain
        if excess >= 0 and excess % batch <= slack:
            group = listing.groups[state.count]
            group.members, group.waste = inner.members, excess % batch
            state.count += 1
    return done
