"""The best plan and bound so far, component by component."""

from typing import Any

import numpy as np

from robustfast._core.budget import Budget
from robustfast._core.frozen import lazy
from robustfast._core.result import is_sound
from robustfast_kernels.consolidation.book import Book, Mixed, new_mixed, unmixed
from robustfast_kernels.consolidation.bounds import quick_bounds
from robustfast_kernels.consolidation.components import label_components
from robustfast_kernels.runtime.arrays import IntArray


class Incumbent:
    def __init__(self, book: Book, budget: Budget) -> None:
        self.book, self.budget = book, budget
        self.labels = label_components(book)
        self.bounds = quick_bounds(book, self.labels, int(self.labels.max(initial=-1)) + 1)
        self.mixed = new_mixed(0)

    @lazy
    def counts(self) -> IntArray:
        """The batches in each component. A heuristic that makes one plan never needs them."""
        return self._count(self.mixed)

    @property
    def open(self) -> IntArray:
        """The components in which a better plan may exist."""
        return np.flatnonzero(self.counts < self.bounds)

    def offer(self, mixed: Mixed) -> None:
        """Take the plan in each component where it is better, and the first plan as it is."""
        if len(self.mixed.first) == 0 and "counts" not in vars(self):
            self.mixed = mixed
        elif (better := (counts := self._count(mixed)) > self.counts).any():
            keep, take = ~better[self.labels[self.mixed.first]], better[self.labels[mixed.first]]
            both: Any = zip(self.mixed, mixed, strict=True)
            merged = Mixed(*(np.concatenate([old[keep], new[take]]) for old, new in both))
            vars(self).update(mixed=merged, counts=np.maximum(counts, self.counts))
        self.report()

    def tighten(self, component: int, bound: int) -> None:
        self.bounds[component] = min(self.bounds[component], bound)

    def proved_bound(self) -> int:
        if "counts" in vars(self) and not is_sound(
            int((self.counts - self.bounds).max(initial=0)), 0
        ):
            self.bounds = quick_bounds(self.book, self.labels, len(self.bounds))
        return int(self.bounds.sum())

    def report(self) -> None:
        if self.budget.watched:
            self.budget.report(int(self.counts.sum()), self.proved_bound())

    def _count(self, mixed: Mixed) -> IntArray:
        counts = np.bincount(self.labels[mixed.first], minlength=len(self.bounds))
        np.add.at(counts, self.labels, unmixed(self.book, mixed) // self.book.batch)
        return counts
