"""The default method: the papers' plans, then annealing and stronger bounds until the two meet."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from robustfast._budget import SLICE
from robustfast.consolidation._best import Best
from robustfast.consolidation._milp import solve_milp
from robustfast.consolidation._tree import POLICIES, Forests
from robustfast_kernels.arrays import MaskArray, freeze
from robustfast_kernels.consolidation import anneal, groups
from robustfast_kernels.consolidation.book import Book, Mixed, renumbered, usable_pairs
from robustfast_kernels.consolidation.bounds import threshold_bound
from robustfast_kernels.consolidation.first_fit import first_fit
from robustfast_kernels.consolidation.myung import myung
from robustfast_kernels.random import random_state

_FIRST_SWEEPS = 64
_MOST_GROUPS = 400_000
_SMALL = 30
"""The most orders in a component that the MILP gets without a time limit. With one, twice that."""


def solve_auto(best: Best) -> None:
    best.adopt(myung(best.book))
    if len(best.open) == 0:
        return
    search, budget = _Search(best), best.budget
    search.solve_trees()
    # Runs of annealing grow longer, and between them come ever dearer steps. Most books meet their
    # bound before even the other papers' plans are needed.
    for run in itertools.count():
        if len(best.open) == 0 or budget.over:
            break
        search.anneal(_FIRST_SWEEPS * 4**run)
        if run == 0:
            search.bound_by_thresholds()
        elif run == 1:
            search.try_papers()
        elif run == 3:
            search.bound_by_groups()
        elif run > 3:
            search.solve_small()
        best.report()
    if run <= 1:
        search.try_papers()


class _Chain:
    def __init__(self, book: Book, run: anneal.Annealing) -> None:
        self.book, self.run = book, run

    def advance(self, steps: int) -> int:
        return anneal.advance_annealing(self.book, self.run, steps)


class _Search:
    """Works on a copy of the book in which each component's orders are adjacent."""

    def __init__(self, best: Best) -> None:
        self._best, self._budget = best, best.budget
        self._usable = freeze(usable_pairs(best.book))
        orders = np.argsort(best.labels, kind="stable")
        self._orders, self._numbers = orders.astype(np.uint32), np.empty(len(orders), np.uint32)
        self._numbers[orders] = np.arange(len(orders))
        self._book = freeze(renumbered(self._usable, orders, self._numbers))
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(best.labels))])
        chains = 2 if best.budget.timed else 1
        self._randoms: list[MaskArray] = [random_state(best.budget.seed, k) for k in range(chains)]
        self._sweep_cost = 0.0  # for each open order, in seconds or in steps, as the budget counts
        self._node_limit = 50

    def solve_trees(self) -> None:
        best = self._best
        ends = np.diff(self._book.indptr[self._starts].astype(np.int64))
        is_tree = ends == 2 * (np.diff(self._starts) - 1)
        if is_tree[best.open].any():
            forests = Forests(self._usable)
            best.offer(forests.plan_on(is_tree[best.labels[forests.first]]))
            best.bounds[is_tree] = best.counts[is_tree]

    def try_papers(self) -> None:
        """Make sure that no paper's plan is better. First fit and the default forest always run."""
        if len(self._best.open) == 0:
            return
        self._best.offer(first_fit(self._best.book))
        forests = Forests(self._usable)
        for policy in POLICIES:
            self._best.offer(forests.plan(policy))
            if self._budget.seconds == 0:
                return

    def anneal(self, sweeps: int) -> None:
        best, budget, components = self._best, self._budget, self._best.open
        parts = np.zeros(len(components), anneal.PART)
        parts["first"], parts["last"] = self._starts[components], self._starts[components + 1]
        parts["bound"], parts["best"] = best.bounds[components], best.counts[components]
        size, before = int((parts["last"] - parts["first"]).sum()), budget.allowance
        if self._sweep_cost and before < math.inf:
            # The last run should have cooled by the time the budget ends, and be the longest.
            affordable = 0.95 * before / (self._sweep_cost * size)
            sweeps = max(int(affordable), 8) if affordable < 3 * sweeps else sweeps
        numbers, mixed = self._numbers, best.mixed
        start = Mixed(numbers[mixed.first], numbers[mixed.second], mixed.amounts)
        chains = [
            _Chain(
                self._book, anneal.new_annealing(self._book, parts.copy(), start, sweeps, random)
            )
            for random in self._randoms
        ]
        base, bound = int(best.counts.sum() - parts["best"].sum()), int(best.bounds.sum())
        try:
            for _ in budget.rounds(chains):
                reached = np.maximum.reduce([chain.run.parts["best"] for chain in chains])
                budget.report(base + int(reached.sum()), bound)
                if (reached >= parts["bound"]).all():
                    break
        finally:  # Ctrl-C too keeps what the chains have found
            for chain in chains:
                self._offer(anneal.improved_batches(self._book, chain.run))
        if before < math.inf:
            self._sweep_cost = (before - budget.allowance) / (sweeps * size)

    def bound_by_thresholds(self) -> None:
        for component, first, last in self._open_components():
            quantities = np.sort(self._book.quantities[first:last])
            if quantities.sum() < 2**61:
                self._best.tighten(component, threshold_bound(quantities, self._book.batch))

    def bound_by_groups(self) -> None:
        book, budget = self._book, self._budget
        for component, first, last in self._open_components():
            quantities, count = book.quantities[first:last], int(self._best.counts[component])
            if quantities.max() >= book.batch:
                continue
            listed = groups.list_groups(book, first, last, _MOST_GROUPS)
            budget.steps -= 100 * (len(listed) or _MOST_GROUPS)
            if len(listed) == 0:
                continue
            pricing = groups.new_pricing(listed, quantities / book.batch)
            rounds = min(SLICE // (2 * len(listed)), 50)
            for _ in range(200):
                budget.steps -= 2 * len(listed) * rounds
                if groups.improve_prices(pricing, count, rounds) or budget.over:
                    break
            self._best.tighten(component, math.floor(pricing.state[0]["bound"] + 1e-6))

    def solve_small(self) -> None:
        book, budget = self._book, self._budget
        for component, first, last in self._open_components():
            if last - first > _SMALL * (1 + budget.timed):
                continue
            indptr = book.indptr[first : last + 1]
            neighbours = book.neighbours[indptr[0] : indptr[-1]] - np.uint32(first)
            part = Book(indptr - indptr[0], neighbours, book.quantities[first:last], book.batch)
            plans, bound = solve_milp(freeze(part), budget.seconds / 4, self._node_limit)
            budget.steps -= 2e7 + 1e4 * len(neighbours) * self._node_limit**0.5
            for plan in plans:
                shift = np.uint32(first)
                self._offer(Mixed(plan.first + shift, plan.second + shift, plan.amounts))
            if bound is not None:
                self._best.tighten(component, bound)
        self._node_limit = min(8 * self._node_limit, 2**30)

    def _open_components(self) -> Iterator[tuple[int, int, int]]:
        """Each one's number and range of orders, while the budget lasts."""
        for component in self._best.open.tolist():
            if self._budget.over:
                return
            yield component, int(self._starts[component]), int(self._starts[component + 1])

    def _offer(self, mixed: Mixed) -> None:
        self._best.offer(
            Mixed(self._orders[mixed.first], self._orders[mixed.second], mixed.amounts)
        )
