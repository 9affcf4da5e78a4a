"""Park et al.'s (2008) heuristic: choose a forest of pairs, and solve it exactly."""

import numpy as np

from robustfast._core.frozen import lazy
from robustfast.consolidation._pairs import pair_list
from robustfast_kernels.consolidation.book import Book, Mixed
from robustfast_kernels.consolidation.forest import (
    Forest,
    attach_lone_orders,
    number_pairs,
    span,
    unlikely_pairs,
)
from robustfast_kernels.consolidation.tree_group import tree_group
from robustfast_kernels.runtime.arrays import BoolArray, IndexArray, IntArray, freeze

_RULES = {"SD": (1, 0), "BD": (-1, 0), "SW": (0, 1), "BW": (0, -1)}


class Forests:
    """The forests of a book from which the pairs that cannot fill a batch are gone."""

    def __init__(self, usable: Book) -> None:
        self._book = usable
        self.first, self.second = pair_list(usable)
        self._weights = usable.quantities[self.first] + usable.quantities[self.second]

    def plan(self, policy: str) -> Mixed:
        if policy == "MaxST":
            return self.plan_along(_ranked(np.arange(len(self.first)), -self._weights))
        numbers, removed, likely = self._likely_forest
        forest = Forest(likely.leaders.copy(), likely.degrees.copy(), likely.chosen.copy())
        ranking = np.array([_RULES[rule] for rule in policy.split("-")])
        attach_lone_orders(self._book, numbers, ranking, forest)
        # Only pairs between two trees can still be chosen, so only they need sorting.
        roots = forest.leaders
        while not np.array_equal(roots, above := roots[roots]):
            roots = above
        removed = removed[roots[self.first[removed]] != roots[self.second[removed]]]
        degrees = forest.degrees[self.first[removed]] + forest.degrees[self.second[removed]]
        keys = (
            by_degree * degrees + by_weight * self._weights[removed]
            for by_degree, by_weight in ranking
        )
        span(self.first, self.second, _ranked(removed, *keys), forest)
        return self.plan_on(forest.chosen)

    def plan_along(self, ranked: IntArray) -> Mixed:
        """The best plan on the forest that takes each of the ranked pairs if it can."""
        return self.plan_on(self._span(ranked).chosen)

    def plan_on(self, forest: BoolArray) -> Mixed:
        return tree_group(self._book, self.first[forest], self.second[forest])

    @lazy
    def _likely_forest(self) -> tuple[IndexArray, IntArray, Forest]:
        """Pair numbers, the pairs that Max-Likely removes, and the heaviest forest of the rest."""
        book, numbers = self._book, freeze(number_pairs(self._book))
        unlikely = unlikely_pairs(
            book, numbers, _ranked(np.arange(len(book.quantities)), -book.quantities)
        )
        kept = np.flatnonzero(~unlikely)
        return numbers, np.flatnonzero(unlikely), self._span(_ranked(kept, -self._weights[kept]))

    def _span(self, ranked: IntArray) -> Forest:
        orders, pairs = len(self._book.quantities), len(self.first)
        forest = Forest(
            np.arange(orders, dtype=np.uint32),
            np.zeros(orders, np.int64),
            np.zeros(pairs, np.bool_),
        )
        span(self.first, self.second, ranked, forest)
        return forest


def _ranked(items: IntArray, *keys: IntArray) -> IntArray:
    """``items`` by the first key, then the next. Keys that fit 16 bits get NumPy's radix sort."""
    if len(items) == 0:
        return items.copy()
    narrow = [(key - key.min()).astype(np.uint16) if np.ptp(key) < 2**16 else key for key in keys]
    return items[np.lexsort(narrow[::-1])]
