"""Myung's 1/3-approximation: make every batch in reach, then break one wherever that makes two.

The paper scans everything again after each gain. Here an order is visited again only when its own
or a neighbour's leftover has changed. Neighbours hear of changes once a round, and a visit takes
them from a heap, so a hub costs its degree once a round and not once a gain.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.consolidation.book import Book, Mixed, first_batches, new_mixed, write_batch
from robustfast_kernels.consolidation.heap import ENTRY, heapify, pop, push
from robustfast_kernels.runtime.arrays import (
    NONE,
    ByteArray,
    IndexArray,
    RecordArray,
    aligned,
    record,
    signed,
)
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.prefetch import prefetch

_COUNTS = record(halves=np.int64, changed=np.int64, heap=np.int64)
_ORDER = record(
    leftover=np.int64,
    singles=np.int64,
    halves=np.uint32,  # a list of its shares in mixed batches
    top=np.uint32,  # at its last visit, its neighbours with the three largest leftovers
    second=np.uint32,
    third=np.uint32,
)
_HALF = record(amount=np.int64, order=np.uint32, next=np.uint32)  # batch b is halves 2b and 2b + 1
_CHANGED, _QUEUED = 1, 2

_AHEAD = 4
"""The visits that a read from main memory takes."""


class _Run(NamedTuple):
    counts: RecordArray
    orders: RecordArray  # and one more, with no leftover, that stands for no neighbour
    halves: RecordArray
    heap: RecordArray
    changed: IndexArray
    marks: ByteArray
    batch: int


def myung(book: Book) -> Mixed:
    """A plan in which no two leftovers fill a batch and no Improve move is left."""
    count = len(book.quantities)
    # Leftovers start below one batch each, so there are fewer gains than orders. NumPy makes the
    # arrays because, unlike numba, it asks for huge pages.
    run = _Run(
        np.zeros(1, _COUNTS),
        aligned(count + 1, _ORDER),
        aligned(4 * count, _HALF),
        np.empty(count, ENTRY),
        np.empty(count, np.uint32),
        np.zeros(count, np.uint8),
        book.batch,
    )
    return _improve(book, run)


@kernel
def _improve(book: Book, run: _Run) -> Mixed:
    count = len(book.quantities)
    _make_first_batches(book, run)
    queue, queued = np.empty(count, np.uint32), count
    for order in range(count):
        queue[order], run.marks[order] = order, 0
    while queued:
        run.counts[0].changed = 0
        for place, order in enumerate(queue[:queued]):
            _fetch_ahead(book, run, queue[place:queued])
            run.marks[order] &= _CHANGED
            _visit(book, run, signed(order))
        queued = _queue_affected(book, run, queue)

    mixed, made = new_mixed(run.counts[0].halves // 2), 0
    for half in range(0, run.counts[0].halves, 2):
        own = run.halves[half]
        write_batch(mixed, made, own.order, run.halves[half + 1].order, own.amount)
        made += own.amount > 0
    return first_batches(mixed, made)


@inline
def _fetch_ahead(book: Book, run: _Run, coming: IndexArray) -> None:
    """A visit follows a chain of reads. Each link is asked for when the one before has arrived."""
    if len(coming) <= 4 * _AHEAD:
        return
    prefetch(book.indptr, coming[4 * _AHEAD])
    prefetch(run.orders, coming[4 * _AHEAD])
    prefetch(book.neighbours, book.indptr[coming[3 * _AHEAD]])
    prefetch(run.halves, run.orders[coming[3 * _AHEAD]].halves)
    _fetch_neighbours(book, run, signed(coming[2 * _AHEAD]), 0)
    half = signed(run.orders[coming[_AHEAD]].halves)
    if half != NONE:
        prefetch(run.halves, run.halves[half].next)
        partner = run.orders[run.halves[half ^ 1].order]
        prefetch(run.orders, partner.top)
        prefetch(run.orders, partner.second)


@inline
def _fetch_neighbours(book: Book, run: _Run, order: int, first: int) -> None:
    for other in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
        prefetch(run.orders, max(signed(other), first))


@helper
def _make_first_batches(book: Book, run: _Run) -> None:
    count, orders = len(book.quantities), run.orders
    for order, quantity in enumerate(book.quantities):
        own = orders[order]
        own.singles, own.leftover = divmod(quantity, run.batch)
        own.halves, own.top, own.second, own.third = NONE, count, count, count
    for order in range(count):
        _fetch_neighbours(book, run, min(order + 4 * _AHEAD, count - 1), order)
        for later in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            if later > order and orders[order].leftover + orders[later].leftover >= run.batch:
                _pour(run, order, signed(later), orders[order].leftover)
                break


@helper
def _queue_affected(book: Book, run: _Run, queue: IndexArray) -> int:
    queued, marks = 0, run.marks
    changed = run.changed[: run.counts[0].changed]
    for place, order in enumerate(changed):
        if place + 8 * _AHEAD < len(changed):
            prefetch(book.indptr, changed[place + 8 * _AHEAD])
            prefetch(book.neighbours, book.indptr[changed[place + 4 * _AHEAD]])
        marks[order] &= _QUEUED
        queued = _enqueue(marks, queue, queued, order)
        for other in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            queued = _enqueue(marks, queue, queued, other)
    return queued


@inline
def _enqueue(marks: ByteArray, queue: IndexArray, queued: int, order: int) -> int:
    if marks[order] & _QUEUED:
        return queued
    marks[order] |= _QUEUED
    queue[queued] = order
    return queued + 1


@helper
def _visit(book: Book, run: _Run, order: int) -> None:
    orders, own, size = run.orders, run.orders[order], 0
    for other in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
        run.heap[size].leftover, run.heap[size].order = orders[other].leftover, other
        size += orders[other].leftover > 0
    heapify(run.heap, size)
    run.counts[0].heap = size
    own.top = own.second = own.third = len(orders) - 1
    _gain_without_mixed(run, order)
    half = signed(own.halves)
    while half != NONE:
        if run.halves[half].amount and _break_mixed(run, half):
            _return_best_to_heap(run, order)
            _gain_without_mixed(run, order)
        half = signed(run.halves[half].next)


@helper
def _gain_without_mixed(run: _Run, order: int) -> None:
    """Pair the order with its best neighbour, or break a single batch for two, while it can."""
    orders, own = run.orders, run.orders[order]
    while True:
        _refresh_best(run, order)
        top, second = signed(own.top), signed(own.second)
        reach = own.leftover + orders[top].leftover
        if reach >= run.batch:
            earlier = min(order, top)
            _pour(run, earlier, max(order, top), orders[earlier].leftover)
            _return_best_to_heap(run, order)
        elif own.singles and reach + orders[second].leftover >= run.batch:
            own.singles -= 1
            own.leftover += run.batch
            _pour(run, top, order, orders[top].leftover)
            _pour(run, second, order, orders[second].leftover)
        else:
            return


@helper
def _return_best_to_heap(run: _Run, order: int) -> None:
    """A neighbour that gave only part of its leftover may no longer be among the best."""
    own, counts = run.orders[order], run.counts[0]
    for other in (own.top, own.second, own.third):
        if run.orders[other].leftover:
            push(run.heap, counts.heap, run.orders[other].leftover, signed(other))
            counts.heap += 1
    own.top = own.second = own.third = len(run.orders) - 1


@inline
def _refresh_best(run: _Run, order: int) -> None:
    """Replace emptied neighbours from the heap. Any that has gained waits for the next round."""
    orders, own, counts = run.orders, run.orders[order], run.counts[0]
    while True:
        if not orders[own.second].leftover:
            own.second, own.third = own.third, len(orders) - 1
        if not orders[own.top].leftover:
            own.top, own.second, own.third = own.second, own.third, len(orders) - 1
        if orders[own.third].leftover or not counts.heap:
            return
        own.third = pop(run.heap, counts.heap)[1]
        counts.heap -= 1


@helper
def _break_mixed(run: _Run, half: int) -> bool:
    """Break the mixed batch for two, if this side alone or both sides together allow it."""
    orders, batch = run.orders, run.batch
    order, partner = signed(run.halves[half].order), signed(run.halves[half ^ 1].order)
    own_has = orders[order].leftover + run.halves[half].amount
    partner_has = orders[partner].leftover + run.halves[half ^ 1].amount
    best, next_best = _best_two(orders, order, partner)
    far, next_far = _best_two(orders, partner, order)
    own_needs, partner_needs = max(batch - own_has, 0), max(batch - partner_has, 0)
    offer, next_offer = orders[best].leftover, orders[next_best].leftover

    # The partner's freed share makes it a neighbour like any other.
    with_partner = min(partner_has, batch) >= next_offer
    if own_has + offer + max(min(partner_has, batch), next_offer) - batch >= batch:
        other = partner if with_partner else next_best
        _undo(run, half)
        _pour(run, other, order, min(orders[other].leftover, batch))
        _pour(run, best, order, offer)
    else:
        if best == far and own_needs + partner_needs > offer:
            if next_offer >= own_needs:
                best = next_best
            else:
                far = next_far
        if orders[best].leftover < own_needs or orders[far].leftover < partner_needs:
            return False
        _undo(run, half)
        _pour(run, best, order, own_needs if best == far else orders[best].leftover)
        _pour(run, far, partner, orders[far].leftover)
    for changed in (order, partner):
        while orders[changed].leftover >= batch:
            _pour(run, changed, changed, 0)
        _mark_changed(run, changed)
    return True


@inline
def _best_two(orders: RecordArray, order: int, excluded: int) -> tuple[int, int]:
    own = orders[order]
    if own.top == excluded:
        return signed(own.second), signed(own.third)
    return signed(own.top), signed(own.third if own.second == excluded else own.second)


@inline
def _undo(run: _Run, half: int) -> None:
    for share in (half, half ^ 1):
        run.orders[run.halves[share].order].leftover += run.halves[share].amount
        run.halves[share].amount = 0


@helper
def _pour(run: _Run, giver: int, filler: int, amount: int) -> None:
    """Make a batch of ``amount`` from the giver's leftover and the rest from the filler's."""
    counts = run.counts[0]
    for order, share in ((giver, amount), (filler, run.batch - amount)):
        if share:
            own = run.orders[order]
            own.leftover -= share
            _mark_changed(run, order)
            if share == run.batch:
                own.singles += 1
            else:
                half = run.halves[counts.halves]
                half.amount, half.order, half.next = share, order, own.halves
                own.halves = counts.halves
                counts.halves += 1


@inline
def _mark_changed(run: _Run, order: int) -> None:
    if not run.marks[order] & _CHANGED:
        run.marks[order] |= _CHANGED
        run.changed[run.counts[0].changed] = order
        run.counts[0].changed += 1
