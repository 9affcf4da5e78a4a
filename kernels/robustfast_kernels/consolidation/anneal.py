"""Simulated annealing on the leftovers.

Leftover moves from order to order in steps that keep the count: along a mixed batch, or by taking
another order's place in one. A batch is won when two neighbours' leftovers fill it. The score is
the count plus the sum of squared leftovers, measured in batches: it draws leftovers together, and
it does not jump when a batch is made or broken, so the search can give one up to win two.
"""

import math
from typing import NamedTuple

import numpy as np

from robustfast_kernels.consolidation.book import Book, Mixed, first_batches, new_mixed, write_batch
from robustfast_kernels.runtime.arrays import MaskArray, RecordArray, record, signed
from robustfast_kernels.runtime.jit import helper, inline, kernel
from robustfast_kernels.runtime.random import random_below, random_unit

# Sparse books of small orders need the heat, and dense ones the cold. Frequent breaks only melt.
_HOT, _COLD, _BREAKS_AN_ORDER = 0.12, 0.004, 0.005

PART = record(
    first=np.int64,  # a component's orders are range(first, last)
    last=np.int64,
    bound=np.int64,
    best=np.int64,
    improved=np.bool_,  # whether `kept` holds a better plan than the one given
)
_STATE = record(part=np.int64, sweep=np.int64, order=np.int64, count=np.int64, sweeps=np.int64)
_ORDER = record(leftover=np.int64, singles=np.int64, shares=np.int64, kept=np.int64)
_SHARE = record(amount=np.int64, partner=np.uint32, twin=np.uint32)


class Annealing(NamedTuple):
    state: RecordArray
    parts: RecordArray
    orders: RecordArray
    shares: RecordArray  # an order's mixed batches, at most one a pair, start at its indptr
    kept: RecordArray  # the shares of each part's best plan
    random: MaskArray


def new_annealing(
    book: Book, parts: RecordArray, start: Mixed, sweeps: int, random: MaskArray
) -> Annealing:
    """A run that cools each part in turn, over ``sweeps`` sweeps.

    It begins with those batches of ``start`` whose pairs the book has.
    """
    orders = np.zeros(len(book.quantities), _ORDER)
    orders["singles"], orders["leftover"] = np.divmod(book.quantities, book.batch)
    shares, kept = (np.empty(len(book.neighbours), _SHARE) for _ in range(2))
    state = np.array([(0, -1, 0, 0, sweeps)], _STATE)
    run = Annealing(state, parts, orders, shares, kept, random)
    _load(book, run, start)
    return run


@kernel
def _load(book: Book, run: Annealing, start: Mixed) -> None:
    for place, amount in enumerate(start.amounts):
        order, other = signed(start.first[place]), signed(start.second[place])
        if (
            book.indptr[order + 1] - book.indptr[order]
            > book.indptr[other + 1] - book.indptr[other]
        ):
            order, other, amount = other, order, book.batch - amount
        for partner in book.neighbours[book.indptr[order] : book.indptr[order + 1]]:
            if partner == other:
                _mix(book, run, order, other, amount)


@kernel
def improved_batches(book: Book, run: Annealing) -> Mixed:
    """The mixed batches of the parts that the run has improved."""
    mixed, made = new_mixed(len(book.neighbours) // 2), 0
    for part in run.parts:
        for order in range(part.first, part.last if part.improved else 0):
            for share in run.kept[book.indptr[order] :][: run.orders[order].kept]:
                if order < share.partner:
                    write_batch(mixed, made, order, share.partner, share.amount)
                    made += 1
    return first_batches(mixed, made)


@kernel
def advance_annealing(book: Book, run: Annealing, step_limit: int) -> int:
    """Anneal for about ``step_limit`` steps. Returns the steps taken: 0 once all have cooled."""
    state, done = run.state[0], 0
    while done < step_limit and state.part < len(run.parts):
        part = run.parts[state.part]
        if state.sweep < 0:
            state.sweep, state.order, state.count, halves = 0, part.first, 0, 0
            for own in run.orders[part.first : part.last]:
                state.count, halves = state.count + own.singles, halves + own.shares
            state.count += halves // 2
        heat = _HOT * (_COLD / _HOT) ** (state.sweep / state.sweeps)
        last = min(part.last, state.order + 4096)
        done += 8 * (last - state.order) + 40
        for order in range(state.order, last):
            if run.orders[order].leftover and book.indptr[order] < book.indptr[order + 1]:
                _move_leftover(book, run, order, heat)
                done += 40
        for _ in range(int(_BREAKS_AN_ORDER * (last - state.order) + random_unit(run.random))):
            _break_batch(
                book, run, state.order + random_below(run.random, last - state.order), heat
            )
            done += 30
        state.order = last
        if last == part.last:
            state.order, state.sweep = part.first, state.sweep + 1
            if state.count > part.best:
                _keep(book, run)
            if state.sweep == state.sweeps or part.best >= part.bound:
                state.part, state.sweep = state.part + 1, -1
    return done


@helper
def _keep(book: Book, run: Annealing) -> None:
    part = run.parts[run.state[0].part]
    part.best, part.improved = run.state[0].count, True
    for order in range(part.first, part.last):
        own, first = run.orders[order], signed(book.indptr[order])
        own.kept = own.shares
        for place in range(first, first + own.shares):
            run.kept[place] = run.shares[place]


@inline
def _move_leftover(book: Book, run: Annealing, order: int, heat: float) -> None:
    orders, batch, random = run.orders, book.batch, run.random
    own, first = orders[order], signed(book.indptr[order])
    leftover = own.leftover
    if own.shares and random_below(random, 2):
        # Put more into one of its own batches, which hands the leftover on to the partner.
        place = first + random_below(random, own.shares)
        partner, amount = signed(run.shares[place].partner), run.shares[place].amount
        moved = min(leftover, batch - amount)
        gain = _worth(orders[partner].leftover, moved, batch) + _worth(leftover, -moved, batch)
        if _accepts(random, gain, heat):
            _unmix(book, run, order, place)
            _mix(book, run, order, partner, amount + moved)
        return

    degree = signed(book.indptr[order + 1]) - first
    other = signed(book.neighbours[first + random_below(random, degree)])
    host = orders[other]
    if leftover + host.leftover >= batch:
        _mix(book, run, order, other, leftover)
        return
    choice = random_below(random, host.shares + (host.singles > 0))
    if choice == host.shares:
        if host.singles:
            _mix(book, run, order, other, leftover)
        return
    # Take the place of the host's partner.
    place = signed(book.indptr[other]) + choice
    ousted, freed = signed(run.shares[place].partner), run.shares[place].amount
    if ousted == order or leftover + host.leftover + freed < batch:
        return
    gain = _worth(leftover, -leftover, batch)
    gain += _worth(host.leftover, leftover + freed - batch, batch)
    gain += _worth(orders[ousted].leftover, batch - freed, batch)
    if _accepts(random, gain, heat):
        _unmix(book, run, other, place)
        _mix(book, run, order, other, leftover)


@inline
def _break_batch(book: Book, run: Annealing, order: int, heat: float) -> None:
    own, batch = run.orders[order], book.batch
    if own.shares:
        place = signed(book.indptr[order]) + random_below(run.random, own.shares)
        partner, amount = run.orders[run.shares[place].partner], run.shares[place].amount
        gain = _worth(own.leftover, amount, batch) + _worth(partner.leftover, batch - amount, batch)
        if _accepts(run.random, gain - 1, heat):
            _unmix(book, run, order, place)


@inline
def _worth(leftover: int, change: int, batch: int) -> float:
    """What the score gains when a leftover changes by less than a batch."""
    before, after = leftover * (1 / batch), (leftover + change) * (1 / batch)
    return (1 + (after - 1) ** 2 if after > 1 else after**2) - before**2


@inline
def _accepts(random: MaskArray, gain: float, heat: float) -> bool:
    return gain >= 0 or (gain > -12 * heat and random_unit(random) < math.exp(gain / heat))


@inline
def _give(run: Annealing, order: int, amount: int, batch: int) -> None:
    """Change a leftover by at most a batch, making or breaking a single batch if need be."""
    own = run.orders[order]
    carry = (own.leftover + amount >= batch) - (own.leftover + amount < 0)
    own.leftover += amount - carry * batch
    own.singles += carry
    run.state[0].count += carry


@helper
def _mix(book: Book, run: Annealing, order: int, other: int, amount: int) -> None:
    """Add a batch with ``amount`` from ``order`` and the rest from ``other``."""
    orders, shares, batch = run.orders, run.shares, book.batch
    if orders[other].shares < orders[order].shares:
        order, other, amount = other, order, batch - amount
    first = signed(book.indptr[order])
    for place in range(first, first + orders[order].shares):
        if shares[place].partner == other:
            # Two batches of one pair are as good as one and a single batch.
            amount += shares[place].amount
            amount -= batch if amount >= batch else 0
            _unmix(book, run, order, place)
            break
    if 0 < amount < batch:
        own, twin = first + orders[order].shares, signed(book.indptr[other]) + orders[other].shares
        shares[own].amount, shares[own].partner, shares[own].twin = amount, other, twin
        shares[twin].amount, shares[twin].partner, shares[twin].twin = batch - amount, order, own
        orders[order].shares += 1
        orders[other].shares += 1
        _give(run, order, -amount, batch)
        _give(run, other, amount - batch, batch)
        run.state[0].count += 1


@helper
def _unmix(book: Book, run: Annealing, order: int, place: int) -> None:
    shares = run.shares
    both = (order, place), (signed(shares[place].partner), signed(shares[place].twin))
    for owner, gap in both:
        _give(run, owner, shares[gap].amount, book.batch)
        run.orders[owner].shares -= 1
        last = signed(book.indptr[owner]) + run.orders[owner].shares
        if gap != last:
            shares[gap] = shares[last]
            shares[shares[gap].twin].twin = gap
    run.state[0].count -= 1
