"""Plans as lists of shares, in exact units."""

from typing import Any

import numpy as np

from robustfast_kernels.consolidation.book import Mixed
from robustfast_kernels.consolidation.cliques.compatible import Shares
from robustfast_kernels.graph.closure import new_flow, send_to_losses
from robustfast_kernels.runtime.arrays import IntArray

_STEPS_A_SHARE = 2000
"""For shifting amounts. Only a chain of thousands of batches that must all change needs more."""


def from_mixed(mixed: Mixed, batch: int) -> Shares:
    orders = np.column_stack([mixed.first, mixed.second]).ravel()
    amounts = np.column_stack([mixed.amounts, batch - mixed.amounts]).ravel()
    return Shares(np.tile([True, False], len(mixed.first)), orders, amounts)


def as_mixed(shares: Shares) -> Mixed:
    """Of full batches that have two orders each."""
    return Mixed(shares.orders[::2].copy(), shares.orders[1::2].copy(), shares.amounts[::2].copy())


def chosen(shares: Shares, which: Any) -> Shares:
    return Shares(shares.opens[which], shares.orders[which], shares.amounts[which])


def joined(*plans: Shares) -> Shares:
    return Shares(*map(np.concatenate, zip(*plans, strict=True)))


def sums(owners: Any, amounts: IntArray, count: int) -> IntArray:
    """Unlike `np.bincount`, it is exact."""
    totals = np.zeros(count, np.int64)
    np.add.at(totals, owners, amounts)
    return totals


def with_rests(shares: Shares, rests: IntArray) -> Shares:
    """With a part-filled batch of its own for each rest."""
    alone = np.flatnonzero(rests).astype(np.uint32)
    return joined(shares, Shares(np.ones(len(alone), np.bool_), alone, rests[alone]))


def shifted(shares: Shares, wishes: IntArray, batch: int) -> tuple[Shares, IntArray]:
    """The same batches, in which orders give up to their wishes more, or up to theirs less.

    One order's gain fills a batch's room or is another's loss, perhaps along a chain of batches.
    That is a maximum flow from orders to batches. A batch that is left with one order, and
    is full, is dropped. Also returns what each order gives more.
    """
    batches, orders = np.cumsum(shares.opens) - 1, len(wishes)
    rooms = batch - sums(batches, shares.amounts, int(shares.opens.sum()))
    flow = new_flow(orders + len(rooms), shares.orders.astype(np.int64), orders + batches)
    flow.amounts[:], flow.excess[:orders], flow.excess[orders:] = shares.amounts, wishes, -rooms
    send_to_losses(flow, _STEPS_A_SHARE * (len(batches) + 1000))
    kept = (flow.amounts > 0) & (flow.amounts < batch)
    opens = np.diff(batches[kept], prepend=-1) > 0
    return Shares(opens, shares.orders[kept], flow.amounts[kept]), wishes - flow.excess[:orders]
