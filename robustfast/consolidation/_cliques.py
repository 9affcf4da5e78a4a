"""The search for a cover, for more than two orders a batch, and for rules with too many pairs."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from robustfast._core.budget import SLICE
from robustfast.consolidation._components import Components, listed
from robustfast.consolidation._messages import Messages, with_only
from robustfast.consolidation._pairs import part_of
from robustfast.consolidation._shares import chosen, joined
from robustfast_kernels.consolidation.cliques import anneal
from robustfast_kernels.consolidation.cliques.compatible import (
    Compatible,
    Orders,
    new_shares,
)
from robustfast_kernels.consolidation.cliques.in_order import batch_in_order
from robustfast_kernels.consolidation.cliques.subsets import MOST_ORDERS, best_of_subsets
from robustfast_kernels.consolidation.cliques.sweep import sweep_orders
from robustfast_kernels.runtime.arrays import FloatArray
from robustfast_kernels.runtime.random import random_state

_FIRST_SWEEPS = 32
"""Of the first run of annealing. Each later run is four times as long."""


class _Schedule(NamedTuple):
    """Each goes from its first number to its second. The fee is for each place in a batch."""

    heat: tuple[float, float]
    price: tuple[float, float]
    fee: tuple[float, float]

    def rows(self, most: int) -> FloatArray:
        """The last ninth of a run goes on to the true aim, at which no rest has a flat price."""
        fees = np.linspace(*self.fee, 9) * min(most, 4)
        rows = np.column_stack([np.geomspace(*self.heat, 9), np.geomspace(*self.price, 9), fees])
        return np.vstack([rows, [min(self.heat[1], 0.02), 3, fees[-1]]])


_POLISH = _Schedule((0.004, 0.002), (0.1, 0.5), (0, 0))

# Tuned on random books of 200 and 1,000 orders. The first of each suits dense books of small
# orders, and the second sparse books or large orders.
_FILLING = (
    _Schedule((0.02, 0.012), (0.1, 0.2), (0.06, 0.06)),
    _Schedule((0.025, 0.01), (0.06, 0.12), (0, 0)),
)
_COVERING = (
    _Schedule((0.018, 0.015), (0.18, 0.3), (0.15, 0.12)),
    _Schedule((0.05, 0.035), (0.2, 0.5), (0.1, 0.03)),
)


class _Chain(NamedTuple):
    book: Orders
    rules: Compatible
    run: anneal.Annealing

    def advance(self, steps: int) -> int:
        return 2 * anneal.advance_annealing(*self, steps // 2 + 1)


def start_under_rules(best: Components) -> None:
    """Two passes over the sorted orders, of which the first gives a bound too."""
    room = new_shares(3 * len(best.labels))
    loose = chosen(room, slice(batch_in_order(best.book, best.rules, room)))
    best.bounds = np.minimum(best.bounds, best.count(loose))
    best.bound_of_all = int(best.bounds.sum())
    if len(firsts := np.flatnonzero(loose.opens)):
        sizes, values = np.diff(firsts, append=len(loose.opens)), best.rules.measures[loose.orders]
        spans = np.maximum.reduceat(values, firsts) - np.minimum.reduceat(values, firsts)
        allowed = (sizes <= best.book.most) & (spans <= best.rules.reaches).all(axis=1)
        best.offer(chosen(loose, np.repeat(allowed, sizes)))
    if len(best.open):
        best.offer(chosen(room, slice(sweep_orders(best.book, best.rules, room))))


class CliqueSearch:
    def __init__(self, best: Components) -> None:
        self._best, self._budget, self._likely = best, best.budget, best.rules
        self._randoms = [random_state(best.budget.seed, k) for k in range(2)]
        self._sweep_cost = 0.0  # for each open order, in seconds or in steps, as the budget counts

    def start(self) -> None:
        """A first plan, however late it is."""
        if len(self._best.open):
            chain = self._chain(self._best.rules, _POLISH, 4, 0)
            self._budget.finish(lambda steps: not chain.advance(steps), grace=10)
            self._keep(chain)

    def solve(self, between: Callable[[], object]) -> None:
        """``between`` is called once, when the quick steps have not closed the gap."""
        best, budget = self._best, self._budget
        for run in itertools.count():
            if len(best.open) == 0 or budget.over:
                return
            schedules = _COVERING if best.book.covers else _FILLING
            self._anneal((_POLISH, schedules[0]) if run == 0 else schedules, _FIRST_SWEEPS * 4**run)
            if run == 0:
                self.solve_small()
            elif run == 1:
                self._bound_by_messages()
                between()

    def solve_small(self, however_late: int = 0) -> None:
        """``however_late`` components are solved even if the effort is spent."""
        best, found, solved = self._best, [new_shares(0)], list[int]()
        for component in best.open[np.diff(best.starts)[best.open] <= MOST_ORDERS].tolist():
            if self._budget.seconds == 0 or (self._budget.over and len(solved) >= however_late):
                break
            first, last = best.starts[component : component + 2].tolist()
            book = best.book._replace(quantities=best.book.quantities[first:last].copy())
            shares = new_shares(2 * MOST_ORDERS)
            made, steps = best_of_subsets(book, _masks(best.rules, first, last), shares)
            self._budget.spend(steps + 100_000)
            found.append(chosen(shares._replace(orders=shares.orders + first), slice(made)))
            solved.append(component)
        best.offer(joined(*found))
        best.bounds[solved] = best.counts[solved]

    def _bound_by_messages(self) -> None:
        best = self._best
        if best.pairs is None or best.book.most > 2:
            return
        kept = np.ones(len(best.pairs.neighbours), np.bool_)
        for component in best.open.tolist():
            if self._budget.over:
                break
            first, last = best.starts[component : component + 2]
            messages = Messages(part_of(best.pairs, first, last), best.book.covers)
            messages.run(int(best.counts[component]), self._budget)
            if messages.likely is not None:
                kept[best.pairs.indptr[first] : best.pairs.indptr[last]] = messages.likely
                best.bounds[component] = min(best.bounds[component], messages.bound)
        self._likely = listed(with_only(best.pairs, kept))

    def _anneal(self, schedules: tuple[_Schedule, _Schedule], sweeps: int) -> None:
        best, budget = self._best, self._budget
        size, before = int(np.diff(best.starts)[best.open].sum()), budget.allowance
        if before < math.inf:
            # The last run should have cooled by the time the budget ends, and be the longest.
            cost = self._sweep_cost or (4e-8 if budget.timed else 80)
            affordable = 0.9 * before / (cost * size)
            sweeps = max(int(affordable), 4) if affordable < 3 * sweeps else sweeps
        make = partial(self._chain, sweeps=sweeps)
        chains = [
            make(best.rules, schedules[0], stream=0),
            make(self._likely, schedules[1], stream=1),
        ]
        parts, begun = chains[0].run.parts, int(best.counts[best.open].sum())
        try:
            for _ in budget.rounds(chains):
                reached = np.maximum(parts["best"], chains[1].run.parts["best"])
                best.report(gained := int(reached.sum()) - begun)
                if (
                    reached >= parts["bound"]
                ).all() or best.counts.sum() + gained >= best.bound_of_all:
                    break
        finally:  # Ctrl-C too keeps what the chains have found
            for chain in chains:
                self._keep(chain)
        if before < math.inf:
            budget.spend(SLICE // 100)
            self._sweep_cost = (before - budget.allowance) / (sweeps * size)

    def _chain(self, rules: Compatible, schedule: _Schedule, sweeps: int, stream: int) -> _Chain:
        best, components = self._best, self._best.open
        parts, rows = np.zeros(len(components), anneal.PART), schedule.rows(best.book.most)
        parts["first"], parts["last"] = best.starts[components], best.starts[components + 1]
        parts["bound"], parts["best"] = best.bounds[components], best.counts[components]
        run = anneal.new_annealing(
            best.book, parts, best.shares, rows, sweeps, self._randoms[stream]
        )
        return _Chain(best.book, rules, run)

    def _keep(self, chain: _Chain) -> None:
        self._best.offer(chosen(chain.run.kept, chain.run.kept.amounts > 0))


def _masks(rules: Compatible, first: int, last: int) -> np.ndarray:
    """For each order of a component, its partners as bits."""
    own, bits = np.arange(first, last), 1 << np.arange(last - first)
    ends = rules.first[first:last], rules.last[first:last]
    if len(rules.neighbours):
        return np.array(
            [bits[rules.neighbours[a:b] - first].sum() for a, b in zip(*ends, strict=True)]
        )
    near = np.abs(rules.measures[own, np.newaxis] - rules.measures[own]) <= rules.reaches
    within = (ends[0][:, np.newaxis] <= own) & (own < ends[1][:, np.newaxis])
    return np.asarray((near.all(axis=2) & within) @ bits - bits)
