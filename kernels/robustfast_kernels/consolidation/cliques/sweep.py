"""A first plan under rules: one pass over the sorted orders, with best fit.

The *window* is the orders after the current one that are within its reach. They are kept in buckets
by their rest, which is what they have beyond whole batches, and each bucket is a queue by age. The
current order is about to leave the window, so it takes the partners that fill its batch best.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    Orders,
    Shares,
    is_near,
    write_share,
)
from robustfast_kernels.runtime.arrays import IntArray, signed
from robustfast_kernels.runtime.jit import helper, inline, kernel

_BUCKETS = 1024

_PROBES, _TRIES = 200, 8
"""The orders that one look-up may turn down, and the choices tried for the last member but one."""


class _Window(NamedTuple):
    rests: IntArray
    singles: IntArray
    later: IntArray  # a ring for each bucket, whose head comes after all the orders
    earlier: IntArray
    filled: IntArray  # a bit for each bucket that has an order
    members: IntArray  # of the batch in hand
    width: int  # of a bucket


@kernel
def sweep_orders(book: Orders, rules: Compatible, shares: Shares) -> int:
    """Returns the shares that it has written: at most three for each order."""
    count, made, end, filler = len(book.quantities), 0, 0, 0
    room = np.zeros((4, count + _BUCKETS), np.int64)
    bits, members = np.zeros(_BUCKETS // 64, np.int64), np.zeros(book.most, np.int64)
    window = _Window(room[0], room[1], room[2], room[3], bits, members, book.batch // _BUCKETS + 1)
    for head in range(count, count + _BUCKETS):
        window.later[head] = window.earlier[head] = head
    for order in range(count):
        for new in range(end, signed(rules.last[order])):
            window.singles[new], rest = divmod(book.quantities[new], book.batch)
            _set_rest(window, new, rest)
        end, rest = signed(rules.last[order]), window.rests[order]
        _set_rest(window, order, 0)
        while filler < end and (filler <= order or not window.singles[filler]):
            filler += 1
        members[0], size, need = order, 1, book.batch - rest
        while rest and size < book.most - 1 and need >= window.width:
            other = _middle_member(book, rules, window, size, need)
            if other < 0:
                break
            members[size], size, need = other, size + 1, need - window.rests[other]
        last = _last_member(book, rules, window, size, need, filler, end) if rest else -1
        members[size], size = last, size + (last >= 0)
        if last >= 0 or (book.covers and size > 1):
            write_share(shares, made, True, order, rest)
            for k in range(1, size):
                other, has = members[k], window.rests[members[k]]
                if other == last and has < need and window.singles[other]:
                    window.singles[other], has = window.singles[other] - 1, has + book.batch
                gives = min(has, need) if other == last else has
                write_share(shares, made + k, False, other, gives)
                _set_rest(window, other, has - gives)
            made += size
    return made


@helper
def _set_rest(window: _Window, order: int, rest: int) -> None:
    later, earlier, heads = window.later, window.earlier, len(window.rests) - _BUCKETS
    if window.rests[order]:
        later[earlier[order]], earlier[later[order]] = later[order], earlier[order]
        bucket = window.rests[order] // window.width
        if later[heads + bucket] == heads + bucket:
            window.filled[bucket >> 6] ^= 1 << (bucket & 63)
    window.rests[order] = rest
    if rest:
        bucket = rest // window.width
        later[order], earlier[order] = heads + bucket, earlier[heads + bucket]
        later[earlier[order]] = earlier[heads + bucket] = order
        window.filled[bucket >> 6] |= 1 << (bucket & 63)


@inline
def _fits(rules: Compatible, window: _Window, size: int, order: int) -> bool:
    fits = True
    for k in range(size):
        fits = fits and is_near(rules, window.members[k], order)
    return fits


@helper
def _nearest(rules: Compatible, window: _Window, size: int, amount: int, way: int) -> int:
    """A partner with about the least rest from ``amount`` up, or the most down; or else -1."""
    heads, bucket, probes = len(window.rests) - _BUCKETS, amount // window.width, 0
    while 0 <= bucket < _BUCKETS and probes < _PROBES:
        shift = bucket & 63 if way > 0 else 63 - (bucket & 63)
        word = (
            window.filled[bucket >> 6] >> shift if way > 0 else window.filled[bucket >> 6] << shift
        )
        if word == 0:
            bucket += way * (64 - shift)
            continue
        bucket += trailing_zeros(word) if way > 0 else -leading_zeros(word)
        order, limit = window.later[heads + bucket], probes + _PROBES // 4
        while order < heads and probes < limit:
            if (window.rests[order] - amount) * way >= 0 and _fits(rules, window, size, order):
                return order
            order, probes = window.later[order], probes + 1
        bucket += way
    return -1


@helper
def _middle_member(book: Orders, rules: Compatible, window: _Window, size: int, need: int) -> int:
    """The oldest of those that leave a need which another order meets best; or else -1."""
    best, least, places = -1, book.batch, book.most - size
    for turn in range(_TRIES):
        share = (0.618034 * (window.members[0] + size + turn * 3) % 1) * 2 / places
        amount = min(int(need * share) + 1, need - 1)
        other = _nearest(rules, window, size, amount, -1)
        if other < 0:
            other = _nearest(rules, window, size, amount, 1)
        if other < 0 or window.rests[other] >= need:
            continue
        window.members[size], left, miss = other, need - window.rests[other], 0
        if places == 2:
            last = _nearest(rules, window, size + 1, left, -1 if book.covers else 1)
            miss = abs(window.rests[last] - left) // window.width if last >= 0 else book.batch - 1
        if miss < least or (miss == least and other < best):
            best, least = other, miss
    return best


@helper
def _last_member(
    book: Orders, rules: Compatible, window: _Window, size: int, need: int, filler: int, end: int
) -> int:
    """``filler`` is the first order of the window that has a single batch to break."""
    above, limit = _nearest(rules, window, size, need, 1), min(end, filler + _PROBES)
    while filler < limit and not (window.singles[filler] and _fits(rules, window, size, filler)):
        filler += 1
    if filler < limit:
        return above if above >= 0 else filler
    # With no large order at hand, a cover had better leave room than a new rest.
    below = _nearest(rules, window, size, need, -1) if book.covers else -1
    return below if below >= 0 else above
