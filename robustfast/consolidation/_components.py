"""A book's orders arranged by component, with the best plan and bound so far for each.

This serves every aim and any number of orders a batch. In a cover, counts are negative, so that
more is always better.
"""

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.result import is_sound
from robustfast.consolidation._rules import Rules
from robustfast.consolidation._shares import chosen, joined, sums
from robustfast_kernels.consolidation.book import Book, renumbered, usable_pairs
from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    Orders,
    Shares,
    new_shares,
)
from robustfast_kernels.consolidation.cliques.structure import strangers
from robustfast_kernels.consolidation.components import label_components
from robustfast_kernels.runtime.arrays import IntArray, freeze

_MOST_FOR_BITS = 8192
"""The orders whose matrix of pairs, at 8 MiB, is still quicker to ask than the lists."""

_THRESHOLDS = 16


def listed(book: Book) -> Compatible:
    count = len(book.quantities)
    bits = np.zeros((count * (count <= _MOST_FOR_BITS), count // 8 + 1), np.uint8)
    if len(bits):
        owners, others = np.repeat(np.arange(count), np.diff(book.indptr)), book.neighbours
        np.add.at(
            bits.ravel(), owners * bits.shape[1] + others // 8, (1 << others % 8).astype(np.uint8)
        )
    ends = book.indptr[:-1].copy(), book.indptr[1:].copy()
    return Compatible(*ends, book.neighbours.copy(), bits, np.empty((count, 0)), np.empty(0))


class Components:
    """``orders`` are the user's positions. All else goes by places in that arrangement."""

    def __init__(self, given: Orders, partners: Book | Rules, budget: Budget) -> None:
        self.budget, self.pairs, count = budget, None, len(given.quantities)
        if isinstance(partners, Rules):
            self.orders, self.rules = partners.orders, partners.compatible()
            self.labels = np.cumsum(self.rules.first == np.arange(count)) - 1
        else:
            # With a batch of one unit, the pairs that are kept are those of orders that are not
            # empty.
            usable = freeze(usable_pairs(freeze(Book(*partners[:2], given.quantities, 1))))
            self.orders = np.argsort(labels := label_components(usable), kind="stable")
            self.labels, numbers = labels[self.orders], np.argsort(self.orders).astype(np.uint32)
            self.pairs = freeze(
                renumbered(usable, self.orders, numbers)._replace(batch=given.batch)
            )
            self.rules = listed(self.pairs)
        self.starts = np.searchsorted(self.labels, np.arange(self.labels.max(initial=-1) + 2))
        most = min(given.most, int((self.rules.last - self.rules.first).max(initial=0)) + 1)
        self.book = given._replace(quantities=given.quantities[self.orders], most=most)
        self.sign, self.shares = -1 if given.covers else 1, new_shares(0)
        self.counts = self.count(self.shares)
        self.bounds = self.counts.copy() if most == 1 else self._quick_bounds()
        self.bound_of_all = int(self.bounds.sum())

    @property
    def open(self) -> IntArray:
        """The components in which a better plan may exist."""
        return np.flatnonzero((self.counts < self.bounds) & (self.counts.sum() < self.bound_of_all))

    def offer(self, shares: Shares) -> None:
        """Take the plan in each component where it is better."""
        if (better := (counts := self.count(shares)) > self.counts).any():
            kept = chosen(self.shares, ~better[self.labels[self.shares.orders]])
            taken = joined(kept, chosen(shares, better[self.labels[shares.orders]]))
            vars(self).update(shares=taken, counts=np.maximum(counts, self.counts))
        self.report()

    def offer_by_position(self, shares: Shares) -> None:
        self.offer(shares._replace(orders=np.argsort(self.orders).astype(np.uint32)[shares.orders]))

    def by_position(self) -> Shares:
        return self.shares._replace(orders=self.orders[self.shares.orders].astype(np.uint32))

    def proved_bound(self) -> int:
        """As a count, so never negative."""
        excess = max(
            (self.counts - self.bounds).max(initial=0), self.counts.sum() - self.bound_of_all
        )
        if not is_sound(int(excess), 0):
            self.bounds = self._total(self.sign * self.book.quantities) // self.book.batch
            self.bound_of_all = int(self.bounds.sum())
        return self.sign * min(int(self.bounds.sum()), self.bound_of_all)

    def report(self, gained: int = 0) -> None:
        if self.budget.watched:
            self.budget.report(self.sign * (int(self.counts.sum()) + gained), self.proved_bound())

    def _total(self, values: IntArray) -> IntArray:
        return np.add.reduceat(values, self.starts[:-1]) if len(values) else values

    def count(self, shares: Shares) -> IntArray:
        """The batches of each component, under a plan."""
        alone = self.book.quantities - sums(shares.orders, shares.amounts, len(self.labels))
        mixed = np.bincount(
            self.labels[shares.orders[shares.opens]], minlength=len(self.starts) - 1
        )
        return np.asarray(self._total(self.sign * alone // self.book.batch) + self.sign * mixed)

    def _quick_bounds(self) -> IntArray:
        (quantities, batch, most, covers), rules = self.book, self.rules
        bounds = self._total(self.sign * quantities) // batch
        if covers:
            # Each order needs so many places, and orders that are strangers share no batch.
            places, degrees = -(-quantities // batch), (rules.last - rules.first).astype(np.int64)
            apart = strangers(rules, np.argsort((degrees + 1) / (places + 1e-9), kind="stable"))
            bounds = np.minimum(bounds, -self._total(places) // most)
            return np.asarray(np.minimum(bounds, -self._total(places * apart)))
        # Take a threshold off every share. A full batch is still worth all but ``most`` thresholds,
        # and no share need count for more than that.
        for threshold in {
            (batch - 1) // most * k // _THRESHOLDS for k in range(1, _THRESHOLDS + 1)
        }:
            worth = batch - most * threshold
            large, rest = np.divmod(quantities, worth + threshold)
            small = self._total(np.maximum(rest - threshold, 0)) // worth
            bounds = np.minimum(bounds, self._total(large) + small)
        return bounds
