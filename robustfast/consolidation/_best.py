"""The best plan and bound so far, component by component."""

from typing import Any

import numpy as np

from robustfast._budget import Budget
from robustfast._frozen import lazy
from robustfast_kernels.arrays import IntArray
from robustfast_kernels.consolidation.book import Book, Mixed, new_mixed, unmixed
from robustfast_kernels.consolidation.bounds import quick_bounds
from robustfast_kernels.consolidation.components import label_components


class Best:
    def __init__(self, book: Book, budget: Budget) -> None:
        self.book, self.budget = book, budget
        self.labels = label_components(book)
        self.bounds = quick_bounds(book, self.labels, int(self.labels.max(initial=-1)) + 1)
        self.mixed = new_mixed(0)

    @lazy
    def counts(self) -> IntArray:
        return self._count(self.mixed)

    @property
    def open(self) -> IntArray:
        """The components in which a better plan may exist."""
        return np.flatnonzero(self.counts < self.bounds)

    def adopt(self, mixed: Mixed) -> None:
        """Take the first plan as it is."""
        self.mixed = mixed
        if self.budget.watched:
            self.report()

    def offer(self, mixed: Mixed) -> None:
        """Take the plan in each component where it is better."""
        counts = self._count(mixed)
        better = counts > self.counts
        if better.any():
            keep, take = ~better[self.labels[self.mixed.first]], better[self.labels[mixed.first]]
            both: Any = zip(self.mixed, mixed, strict=True)
            merged = Mixed(*(np.concatenate([old[keep], new[take]]) for old, new in both))
            vars(self).update(mixed=merged, counts=np.maximum(counts, self.counts))
        self.report()

    def tighten(self, component: int, bound: int) -> None:
        """A bound below the count can only be a solver's numerical error, and is not believed."""
        if self.counts[component] <= bound < self.bounds[component]:
            self.bounds[component] = bound

    def report(self) -> None:
        self.budget.report(int(self.counts.sum()), int(self.bounds.sum()))

    def _count(self, mixed: Mixed) -> IntArray:
        counts = np.bincount(self.labels[mixed.first], minlength=len(self.bounds))
        np.add.at(counts, self.labels, unmixed(self.book, mixed) // self.book.batch)
        return counts
