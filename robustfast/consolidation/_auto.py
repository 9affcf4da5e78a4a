"""The default method: the papers' plans, then annealing and stronger bounds until the two meet."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.consolidation._exact import elimination_order, search_exactly
from robustfast.consolidation._incumbent import Incumbent
from robustfast.consolidation._messages import Messages, with_only
from robustfast.consolidation._methods import Policy
from robustfast.consolidation._pairs import part_of
from robustfast.consolidation._partition import search_partitions
from robustfast.consolidation._tree import Forests
from robustfast_kernels.consolidation import anneal
from robustfast_kernels.consolidation.book import Book, Mixed, renumbered, usable_pairs
from robustfast_kernels.consolidation.bounds import threshold_bound
from robustfast_kernels.consolidation.first_fit import first_fit
from robustfast_kernels.consolidation.groups import list_groups, price_groups
from robustfast_kernels.consolidation.myung import myung
from robustfast_kernels.consolidation.partners import price_material
from robustfast_kernels.consolidation.pricing import new_pricing
from robustfast_kernels.runtime.arrays import FloatArray, IntArray, freeze
from robustfast_kernels.runtime.random import random_state

_FIRST_SWEEPS = 64
"""Of the first run of annealing. Each later run is four times as long."""

_MOST_GROUPS = 400_000
"""Listing more groups, and pricing them, would take more than the default effort."""

_MOST_ROUNDS = 2000
"""Of a Lagrangian bound. Its step has shrunk to nothing long before."""

_EXACT_ORDERS = 500
"""The most orders in a component for the exact search, whose set-up is a loop in Python."""

_FIRST_EXACT_STEPS = 3e7
"""For the first exact search of a component, which closes most sparse ones. Each later one gets
four times as many."""

_SMALL, _LAST_STEPS = 30, 2e9
"""So small a component gets a last try of a few seconds, beyond the default effort."""


def solve_auto(best: Incumbent) -> None:
    best.offer(myung(best.book))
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
            search.bound_by_messages()
        elif run == 2:
            search.bound_by_partners()
        elif run == 3:
            search.bound_by_groups()
        if run >= 2:
            search.solve_exactly(_FIRST_EXACT_STEPS * 4 ** (run - 2))
        best.report()
    if run <= 1:
        search.try_papers()
    if not budget.timed:
        search.solve_small()


class _Chain:
    def __init__(self, book: Book, run: anneal.Annealing) -> None:
        self.book, self.run = book, run

    def advance(self, steps: int) -> int:
        return anneal.advance_annealing(self.book, self.run, steps)


class _Search:
    """Works on a copy of the book in which each component's orders are adjacent."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._budget = best, best.budget
        self._usable = freeze(usable_pairs(best.book))
        orders = np.argsort(best.labels, kind="stable")
        self._orders, self._numbers = orders.astype(np.uint32), np.empty(len(orders), np.uint32)
        self._numbers[orders] = np.arange(len(orders))
        self._book = freeze(renumbered(self._usable, orders, self._numbers))
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(best.labels))])
        self._randoms = [random_state(best.budget.seed, k) for k in range(2)]
        self._sweep_cost = 0.0  # for each open order, in seconds or in steps, as the budget counts
        self._most_orders = len(orders)  # in a component that is still worked on
        self._likely: Book | None = None  # with only the pairs that the messages favour
        self._sequences: dict[int, list[int] | None] = {}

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
        for policy in get_args(Policy):
            self._best.offer(forests.plan(policy))
            if self._budget.seconds == 0:
                return

    def anneal(self, sweeps: int) -> None:
        best, budget, components = self._best, self._budget, self._open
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
        books = [self._book, self._book][: 1 + budget.timed]
        chains = [
            _Chain(book, anneal.new_annealing(book, parts.copy(), start, sweeps, random))
            for book, random in zip(
                [self._likely, self._book] if self._likely else books, self._randoms, strict=False
            )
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
                self._offer(anneal.improved_batches(chain.book, chain.run))
        if before < math.inf:
            self._sweep_cost = (before - budget.allowance) / (sweeps * size)

    def bound_by_thresholds(self) -> None:
        for component, part in self._open_components():
            if part.quantities.sum() < 2**61:
                self._best.tighten(component, threshold_bound(np.sort(part.quantities), part.batch))

    def bound_by_messages(self) -> None:
        """They also rank the pairs, which gives a forest to solve and a smaller book to anneal."""
        best, kept = self._best, np.ones(len(self._book.neighbours), np.bool_)
        for component, part in self._open_components():
            messages, first = Messages(part, covers=False), np.uint32(self._starts[component])
            if len(part.quantities) > _SMALL:
                messages.run(int(best.counts[component]), self._budget)
            if messages.gains is not None:
                kept[self._book.indptr[first] :][: len(part.neighbours)] = messages.likely
                owners = np.repeat(np.arange(len(part.quantities)), np.diff(part.indptr))
                plan = Forests(part).plan_along(
                    np.argsort(-messages.gains[owners < part.neighbours])
                )
                self._offer(Mixed(plan.first + first, plan.second + first, plan.amounts))
                best.tighten(component, int(messages.bound))
        if not kept.all():
            self._likely, self._sweep_cost = (
                freeze(with_only(self._book, kept)),
                self._sweep_cost * (2 - self._budget.timed),
            )

    def bound_by_partners(self) -> None:
        for component, part in self._open_components():
            # Past this, rounding in the bound could reach the margin that is added to it.
            if part.quantities.sum() // part.batch < 10**8:
                prices, steps = np.ones(len(part.quantities)), 8 * len(part.neighbours)
                self._price(component, partial(price_material, part), prices, steps, share=0.1)

    def bound_by_groups(self) -> None:
        for component, part in self._open_components():
            if part.quantities.max() < part.batch:
                groups = list_groups(part, _MOST_GROUPS)
                self._budget.spend(100 * (len(groups) or _MOST_GROUPS))
                if len(groups):
                    prices = part.quantities / part.batch
                    self._price(
                        component, partial(price_groups, groups), prices, 2 * len(groups), share=0.5
                    )

    def _price(
        self,
        component: int,
        improve: Callable[..., bool],
        prices: FloatArray,
        steps: int,
        share: float,
    ) -> None:
        """Run a Lagrangian bound, of ``steps`` a round, on at most a share of what is left."""
        budget, pricing, count = (
            self._budget,
            new_pricing(prices),
            int(self._best.counts[component]),
        )
        rounds, reserve = min(max(SLICE // steps, 1), 50), budget.allowance * (1 - share)
        for _ in range(_MOST_ROUNDS // rounds):
            budget.spend(steps * rounds)
            if improve(pricing, count, rounds) or budget.allowance < reserve:
                break
        # The margin is far above the rounding in the bound's sums.
        self._best.tighten(component, math.floor(pricing.state[0]["bound"] + 1e-3))

    def solve_exactly(self, effort: float) -> None:
        for component in self._open.tolist():
            if not self._budget.over:
                self._solve(component, effort)

    def solve_small(self) -> None:
        """A last try with an effort of its own: one long run of annealing, then both searches."""
        self._most_orders, whole = _SMALL, self._budget
        exactly = partial(self.solve_exactly, _LAST_STEPS)
        for share, step in (0.5, partial(self.anneal, 2**40)), (2, exactly):
            self._budget = whole.part(1, share * _LAST_STEPS, whole.report)
            if len(self._open):
                step()

    def _solve(self, component: int, effort: float) -> None:
        part, best = self._part(component), self._best
        if len(part.quantities) > _EXACT_ORDERS or part.quantities.sum() >= 2**61:
            return
        first = np.uint32(self._starts[component])
        for search in search_partitions, partial(self._eliminate, component):
            while (count := int(best.counts[component])) < best.bounds[component]:
                finished, plan = search(part, count, self._budget, effort)
                if plan is not None:
                    self._offer(Mixed(plan.first + first, plan.second + first, plan.amounts))
                if finished:
                    best.tighten(component, int(best.counts[component]))
                if best.counts[component] == count:
                    break

    def _eliminate(
        self, component: int, part: Book, count: int, budget: Budget, effort: float
    ) -> tuple[bool, Mixed | None]:
        if component not in self._sequences:
            self._sequences[component] = elimination_order(part)
        if (sequence := self._sequences[component]) is None:
            return False, None
        return search_exactly(part, sequence, count, budget, effort)

    @property
    def _open(self) -> IntArray:
        components = self._best.open
        return components[np.diff(self._starts)[components] <= self._most_orders]

    def _open_components(self) -> Iterator[tuple[int, Book]]:
        """Each one's number, and a book of it alone, while the budget lasts."""
        for component in self._best.open.tolist():
            if self._budget.over:
                return
            yield component, self._part(component)

    def _part(self, component: int) -> Book:
        return part_of(self._book, *self._starts[component : component + 2])

    def _offer(self, mixed: Mixed) -> None:
        self._best.offer(
            Mixed(self._orders[mixed.first], self._orders[mixed.second], mixed.amounts)
        )
