"""A bound for two orders a batch, under either aim, by passing messages along the pairs.

Some best plan has at most one batch for each pair. A pair's *label* is how that batch is split, or
0 if there is none. Let each order choose its pairs' labels alone, and earn a price for each. The
two prices of a split add up to one batch, so at any prices the orders' best earnings bound the
count. Unlike a price on material, that sees which whole shares fit together. The prices are
improved one order at a time (sequential reweighted message passing: Kolmogorov, 2015).

In a cover, a label is the room that an order may use, and counts are negative.
"""

from typing import NamedTuple

import numpy as np

from robustfast_kernels.runtime import simd
from robustfast_kernels.runtime.arrays import IntArray, SingleArray
from robustfast_kernels.runtime.jit import helper, inline, kernel

LANES = 32

_DEAREST = 1.0
"""The most by which one update moves a price. An impossible label costs no more."""


class Splits(NamedTuple):
    """Each pair has an entry under both its orders, as in `Book`."""

    indptr: IntArray
    neighbours: IntArray
    twins: IntArray  # the same pair's other entry
    least: IntArray  # the entry's smallest share that is worth a label
    most: IntArray
    quantities: IntArray
    batch: int
    covers: bool
    prices: SingleArray  # by entry and own share, `width` to a row
    width: int
    gains: SingleArray  # for each entry, by how much its best split beats no batch
    before: SingleArray  # room: by entry, the best earnings of the earlier ones from some material
    after: SingleArray  # room: those of the later ones, by the material that is gone
    marginals: SingleArray  # room: by entry and label, the best earnings of the whole order


@inline
def _load(array: SingleArray, index: int) -> simd.Vector:
    return simd.load_lanes(array, index, LANES)


@kernel
def pass_messages(splits: Splits, first: int, last: int) -> tuple[float, int]:
    """Visit these orders, upwards or downwards. Returns their earnings, and the steps taken.

    An order gets nothing back in the same pass, so the earnings of a whole pass are a bound.
    """
    way, earnings, steps = 1 if first < last else -1, 0.0, 0
    for order in range(first, last, way):
        low, high, later = splits.indptr[order], splits.indptr[order + 1], 0
        for other in splits.neighbours[low:high]:
            later += (other - order) * way > 0
        entry = low if way > 0 else high - 1
        steps += _earlier_entries(splits, order, entry, way, high - low)
        steps += _marginals(splits, order, entry, way, high - low, max(later, 1))
        best = np.float32(-np.inf)
        for share in range(splits.batch):
            best = max(best, splits.marginals[(high - low - 1) * splits.width + share])
        for k in range(high - low - later, high - low):
            _send(splits, entry + way * k, k, best, np.float32(1 / max(later, high - low - later)))
        earnings += float(best)
    return earnings, steps


@helper
def _earlier_entries(splits: Splits, order: int, first: int, way: int, degree: int) -> int:
    """Fill ``before``, whose rows have room on both sides. The first has the single batches."""
    before, prices, has, pad = splits.before, splits.prices, splits.quantities[order], splits.width
    length, never, steps = has + 2 * pad, np.float32(-np.inf), 2 * has
    for material in range(has + 1):
        before[pad + material] = (-material if splits.covers else material) // splits.batch
    for k in range(degree):
        row, entry = k * length + pad, first + way * k
        before[row - pad : row] = before[row] if splits.covers else never
        at, least, most = entry * splits.width, splits.least[entry], splits.most[entry]
        for material in range(0, has + 1 if k + 1 < degree else 0, LANES):
            best = _load(before, row + material) + prices[at]
            end = most if splits.covers else min(most, material + LANES)
            for share in range(least, end + 1):
                best = simd.larger(best, _load(before, row + material - share) + prices[at + share])
            simd.store(before, row + length + material, best)
            steps += 5 + end - least
    return steps


@helper
def _marginals(splits: Splits, order: int, first: int, way: int, degree: int, wanted: int) -> int:
    """Fill ``marginals`` for the last entries, which are those of the orders still to come."""
    before, after, prices, has = (
        splits.before,
        splits.after,
        splits.prices,
        splits.quantities[order],
    )
    length, never, steps = has + 2 * splits.width, np.float32(-np.inf), 0
    after[:has], after[has] = never if splits.covers else 0, 0
    for k in range(degree - 1, degree - 1 - wanted, -1):
        row, entry = k * length + splits.width, first + way * k
        after[has + 1 : length] = after[has] if splits.covers else never
        at, least, most = entry * splits.width, splits.least[entry], splits.most[entry]
        for share in range(0, splits.batch, LANES):
            best = simd.smaller(_load(prices, at), never)
            for gone in range(has + 1 if share == 0 or least - LANES < share <= most else 0):
                best = simd.larger(best, _load(after, gone + share) + before[row + gone])
                steps += 1
            simd.store(splits.marginals, k * splits.width + share, best + _load(prices, at + share))
        splits.marginals[k * splits.width + 1 : k * splits.width + least] = never
        splits.marginals[k * splits.width + most + 1 : (k + 1) * splits.width] = never
        # In place: each block reads only itself and what lies above it.
        for gone in range(0, has + 1 if k > degree - wanted else 0, LANES):
            best = _load(after, gone) + prices[at]
            for share in range(least, most + 1):
                best = simd.larger(best, _load(after, gone + share) + prices[at + share])
            simd.store(after, gone, best)
            steps += 5 + most - least
    return steps + 100 * wanted


@inline
def _send(splits: Splits, entry: int, row: int, best: np.float32, part: np.float32) -> None:
    """Pass on a part of what each label would lose the order."""
    prices, marginals = splits.prices, splits.marginals[row * splits.width :]
    own, other, most = entry * splits.width, splits.twins[entry] * splits.width, best - 9
    prices[own] += part * min(best - marginals[0], np.float32(_DEAREST))
    prices[other], whole = -prices[own], np.float32(-1 if splits.covers else 1)
    for share in range(splits.least[entry], splits.most[entry] + 1):
        prices[own + share] += part * min(best - marginals[share], np.float32(_DEAREST))
        prices[other + splits.batch - share] = whole - prices[own + share]
        most = max(most, marginals[share])
    splits.gains[entry] = most - max(marginals[0], best - 9)
