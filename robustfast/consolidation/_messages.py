"""The bound that passes messages, for one component with two orders a batch."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from robustfast._core.budget import Budget
from robustfast_kernels.consolidation.book import Book
from robustfast_kernels.consolidation.messages import LANES, Splits, pass_messages
from robustfast_kernels.runtime.arrays import BoolArray, FloatArray, IntArray

_MOST_CELLS, _CELLS = 256, 160
"""A batch of more units than the first is rounded to the second, at half a cell's loss an order."""

_MOST_DEGREE, _MOST_FLOATS = 16, 2**25
"""On average. Denser books were bounded no better than by their total."""

_LEAST_ROUNDS, _MOST_ROUNDS, _LEAST_GAIN, _SHARE = 4, 200, 0.03, 0.35
"""It stops once five rounds gain less than this, in batches, or take this share of the budget."""

_MOMENTUM, _MOST_PRICE = 0.9, 4

_TIE = 0.003
"""A pair that loses less than this is in a tie. Looser ties made annealing less successful."""


class Messages:
    """``bound`` is negative in a cover. ``gains`` has, for each entry, what its pair is worth."""

    def __init__(self, book: Book, covers: bool) -> None:
        self._book, self._covers, self.bound = book, covers, math.inf
        self.gains: FloatArray | None = None

    @property
    def likely(self) -> BoolArray | None:
        """The entries whose pairs the best plans seem to use."""
        return None if self.gains is None else self.gains > -_TIE

    def run(self, count: int, budget: Budget) -> None:
        """Work until the bound meets ``count``, or stalls."""
        book, sign = self._book, -1 if self._covers else 1
        degrees = np.diff(book.indptr).astype(np.int64)
        # An order has at most one mixed batch with each neighbour, so further ones are singles.
        certain = np.maximum(book.quantities // book.batch - degrees, 0)
        cells, batch = _in_cells(book.quantities - certain * book.batch, book.batch, self._covers)
        steps = float(degrees @ (cells + LANES)) * batch / 4
        room = _SHARE * budget.allowance * (1e9 if budget.timed else 1)
        floats = max(degrees.sum() * batch, int((degrees * (cells + batch)).max()))
        if degrees.mean() > _MOST_DEGREE or floats > _MOST_FLOATS or _LEAST_ROUNDS * steps > room:
            return
        if batch == 1:  # no batch can be split
            return
        splits, reserve = _splits(book, cells, batch, self._covers), (1 - _SHARE) * budget.allowance
        # Each order adds up a 32-bit float for each pair, and a round moves each by at most 2.
        rounding = 2.0**-23 * (degrees + 2) @ ((_MOST_PRICE + 2) * degrees + cells / batch + 1)
        prices, last, bounds = splits.prices, splits.prices.copy(), list[float]()
        for turn in range(1, _MOST_ROUNDS):
            for upwards in (True, False):
                if (earnings := sum(_one_pass(splits, upwards, budget))) == math.inf:
                    return
            bounds.append(min([earnings + float(rounding), *bounds[-1:]]))
            self.bound = math.floor(bounds[-1]) + sign * int(certain.sum())
            self.gains = (splits.gains + splits.gains[splits.twins]).astype(np.float64)
            has_stalled = turn > 12 and bounds[-6] - bounds[-1] < _LEAST_GAIN
            if self.bound <= count or has_stalled or budget.allowance < reserve:
                return
            step, last = prices - last, prices.copy()
            prices += min(turn / (turn + 3), _MOMENTUM) * step
            prices.clip(-_MOST_PRICE, _MOST_PRICE, out=prices)
            budget.spend(len(prices))


def _one_pass(splits: Splits, upwards: bool, budget: Budget) -> Iterator[float]:
    """The earnings, slice by slice; or infinity, if the time runs out."""
    count, size = len(splits.quantities), 1000
    for first in range(0, count, size):
        last = min(first + size, count)
        ends = (first, last) if upwards else (count - 1 - first, count - 1 - last)
        earnings, steps = (math.inf, 0) if budget.seconds == 0 else pass_messages(splits, *ends)
        budget.spend(2 * steps)
        yield earnings


def _in_cells(quantities: IntArray, batch: int, covers: bool) -> tuple[IntArray, int]:
    """Rounded, if need be, the way that makes the problem easier."""
    unit = math.gcd(int(np.gcd.reduce(quantities)), batch)
    if batch // unit <= _MOST_CELLS:
        return quantities // unit, batch // unit
    sign = 1 if covers else -1
    return (sign * (sign * _CELLS * quantities.astype(object) // batch)).astype(np.int64), _CELLS


def _splits(book: Book, cells: IntArray, batch: int, covers: bool) -> Splits:
    indptr, others = book.indptr.astype(np.int64), book.neighbours.astype(np.int64)
    degrees, width = np.diff(indptr), -(-batch // LANES) * LANES + LANES
    owners = np.repeat(np.arange(len(cells)), degrees)
    least, most = np.clip([batch - cells[others], cells[owners]], 1, batch - 1)
    # Two orders that fit one batch whole need only one way to split its room.
    only = np.where(owners < others, most, least)
    least, most = np.where(least > most, only, [least, most])
    prices: Any = np.tile(
        np.arange(width, dtype=np.float32) / (-batch if covers else batch), len(others)
    )
    lengths = cells + 2 * width
    sizes = (
        len(others),
        (lengths * (degrees + 1)).max(),
        lengths.max() + width,
        width * degrees.max(),
    )
    gains, before, after, marginals = (np.zeros(size, np.float32) for size in sizes)
    entries = indptr, others, np.lexsort((owners, others)), least, most
    return Splits(*entries, cells, batch, covers, prices, width, gains, before, after, marginals)


def with_only(book: Book, kept: BoolArray) -> Book:
    """The book with only these entries, which come in pairs."""
    indptr = np.append(0, np.cumsum(kept))[book.indptr].astype(np.uint32)
    return book._replace(indptr=indptr, neighbours=book.neighbours[kept])
