"""Park et al.'s (2008) heuristic: choose a forest of pairs, and solve it exactly."""

import numpy as np

from robustfast._frozen import lazy
from robustfast.consolidation._pairs import pair_list
from robustfast_kernels.arrays import BoolArray, IndexArray, IntArray
from robustfast_kernels.consolidation.book import Book, Mixed
from robustfast_kernels.consolidation.forest import attach_lone_orders, span, unlikely_pairs
from robustfast_kernels.consolidation.tree_group import tree_group

POLICIES = ("SD-SW", "SD-BW", "BD-SW", "BD-BW", "SW-SD", "SW-BD", "BW-SD", "BW-BD", "MaxST")
"""Smallest or Biggest, Degree or Weight, in order of rank. ``MaxST`` skips Max-Likely."""


class Forests:
    """The forests of a book from which the pairs that cannot fill a batch are gone."""

    def __init__(self, usable: Book) -> None:
        self._book = usable
        self.first, self.second = pair_list(usable)
        self._weights = usable.quantities[self.first] + usable.quantities[self.second]

    def plan(self, policy: str) -> Mixed:
        if policy == "MaxST":
            return self.plan_along(_ranked(np.arange(len(self.first)), -self._weights))
        removed, leaders, chosen = self._likely_forest
        leaders, chosen = leaders.copy(), chosen.copy()
        degree = np.diff(self._book.indptr).astype(np.int64)
        keys = {
            "D": degree[self.first[removed]] + degree[self.second[removed]],
            "W": self._weights[removed],
        }
        ranks = [keys[rule[1]] if rule[0] == "S" else -keys[rule[1]] for rule in policy.split("-")]
        ranked = _ranked(removed, *ranks)
        attach_lone_orders(self.first, self.second, ranked, leaders, chosen)
        span(self.first, self.second, ranked, leaders, chosen)
        return self.plan_on(chosen)

    def plan_along(self, ranked: IntArray) -> Mixed:
        """The best plan on the forest that takes each of the ranked pairs if it can."""
        return self.plan_on(self._span(ranked)[1])

    def plan_on(self, forest: BoolArray) -> Mixed:
        return tree_group(self._book, self.first[forest], self.second[forest])

    @lazy
    def _likely_forest(self) -> tuple[IntArray, IndexArray, BoolArray]:
        """The pairs that Max-Likely removes, and a maximum spanning forest of the rest."""
        quantities = self._book.quantities
        unlikely = unlikely_pairs(self._book, _ranked(np.arange(len(quantities)), -quantities))
        kept = np.flatnonzero(~unlikely)
        return np.flatnonzero(unlikely), *self._span(_ranked(kept, -self._weights[kept]))

    def _span(self, ranked: IntArray) -> tuple[IndexArray, BoolArray]:
        leaders = np.arange(len(self._book.quantities), dtype=np.uint32)
        chosen = np.zeros(len(self.first), np.bool_)
        span(self.first, self.second, ranked, leaders, chosen)
        return leaders, chosen


def _ranked(items: IntArray, *keys: IntArray) -> IntArray:
    """``items`` by the first key, then the next. Keys that fit 16 bits get NumPy's radix sort."""
    if len(items) == 0:
        return items.copy()
    narrow = [(key - key.min()).astype(np.uint16) if np.ptp(key) < 2**16 else key for key in keys]
    return items[np.lexsort(narrow[::-1])]
