"""Rules of precedence among numbered parts, and what can be said of them without a search."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from robustfast_kernels.graph.closure import best_closure, new_flow
from robustfast_kernels.runtime.arrays import BoolArray, IntArray


class AnyOf(NamedTuple):
    part: int
    choices: tuple[int, ...]


class Rules(NamedTuple):
    """The parts in ``must`` have to come out."""

    numbers: IntArray  # of these parts in the whole product
    arcs: IntArray  # each row is a part, and one that it needs
    any_of: tuple[AnyOf, ...]
    must: BoolArray

    def order(self, chosen: BoolArray, rank: IntArray | None = None) -> list[int]:
        """Those of the chosen parts that can come out without any other, lowest ``rank`` first."""
        waits, unlocks = [0] * len(chosen), [list[int]() for _ in chosen]
        rules = [*((part, (first,)) for part, first in self.arcs.tolist()), *self.any_of]
        for number, (part, choices) in enumerate(rules):
            waits[part] += 1
            for choice in choices:
                unlocks[choice].append(number)
        keys, is_chosen = range(len(chosen)) if rank is None else rank.tolist(), chosen.tolist()
        ready = sorted((keys[k], k) for k, own in enumerate(waits) if is_chosen[k] and not own)
        order, is_met = [], [False] * len(rules)
        while ready:
            order.append(heapq.heappop(ready)[1])
            for number in (number for number in unlocks[order[-1]] if not is_met[number]):
                is_met[number], part = True, rules[number][0]
                waits[part] -= 1
                if is_chosen[part] and not waits[part]:
                    heapq.heappush(ready, (keys[part], part))
        return order

    def removable(self, chosen: BoolArray) -> BoolArray:
        own = np.zeros(len(chosen), np.bool_)
        own[self.order(chosen)] = True
        return own

    def heaviest(self, weights: IntArray, largest: bool = True) -> BoolArray:
        """The best set under the "all of" rules alone, with no regard to ``must``."""
        tails, heads = np.ascontiguousarray(self.arcs.T)
        return best_closure(new_flow(len(weights), tails, heads), np.array(weights), largest)

    def with_needs(self, chosen: BoolArray) -> BoolArray:
        return self.heaviest(chosen.astype(np.int64), False)

    def with_dependants(self, chosen: BoolArray) -> BoolArray:
        return ~self.heaviest(-chosen.astype(np.int64))

    def heaviest_with(self, forced: BoolArray, weights: IntArray) -> BoolArray:
        forced = self.with_needs(forced)
        return forced | self.heaviest(np.where(forced, 0, weights), False)

    def after(self, taken: BoolArray, left: BoolArray) -> "Rules":
        """The rules for the other parts, once some have come out and some never will.

        Each of the others must still be able to come out.
        """
        kept = ~taken & ~left
        places, arcs = np.cumsum(kept) - 1, self.arcs[kept[self.arcs].all(axis=1)]
        rules = [
            AnyOf(int(places[part]), tuple(int(places[k]) for k in choices if kept[k]))
            for part, choices in self.any_of
            if kept[part] and not any(taken[k] for k in choices)
        ]
        single = np.array([[part, *own] for part, own in rules if len(own) == 1], np.int64)
        several = tuple(rule for rule in rules if len(rule.choices) > 1)
        arcs = np.concatenate([places[arcs], single.reshape(-1, 2)])
        return Rules(self.numbers[kept], arcs, several, self.must[kept])

    def choosing(self, first: BoolArray) -> "Rules":
        """Stricter rules with no choice in them, which allow the set ``first`` if these do."""
        order = self.order(np.ones(len(first), np.bool_), np.where(first, 0, 1))
        turn = dict(zip(order, range(len(order)), strict=True))
        chosen = [[part, min(choices, key=turn.__getitem__)] for part, choices in self.any_of]
        arcs = np.concatenate([self.arcs, np.array(chosen, np.int64).reshape(-1, 2)])
        return self._replace(arcs=arcs, any_of=())

    def branches(self, chosen: BoolArray) -> Iterator[tuple["Rules", BoolArray]]:
        """Split on a rule that a closed set breaks. A branch has rules, and parts that stay in."""
        out, nothing = self.removable(chosen), np.zeros(len(chosen), np.bool_)
        rule = next(
            r for r in self.any_of if (chosen & ~out)[r.part] and not out[list(r.choices)].any()
        )
        others, own = tuple(r for r in self.any_of if r is not rule), nothing.copy()
        own[rule.part] = True
        yield self, own
        for choice in rule.choices:
            arcs = np.concatenate([self.arcs, [[rule.part, choice]]])
            yield Rules(self.numbers, arcs, others, self.must | own), nothing

    def apart(self) -> list["Rules"]:
        """The groups of parts that no rule joins. Those with no "any of" rule make up the first."""
        if not self.any_of:
            return [self]
        roots = list(range(len(self.numbers)))

        def root(part: int) -> int:
            while roots[part] != part:
                roots[part], part = roots[roots[part]], roots[roots[part]]
            return part

        for part, other in [*self.arcs.tolist(), *((p, k) for p, own in self.any_of for k in own)]:
            roots[root(part)] = root(other)
        labels = np.array([root(part) for part in range(len(roots))])
        with_choices = np.unique(labels[[rule.part for rule in self.any_of]])
        groups = [~np.isin(labels, with_choices), *(labels == label for label in with_choices)]
        return [self.after(np.zeros_like(group), ~group) for group in groups]


def reduced(rules: Rules, lower: IntArray, upper: IntArray) -> tuple[IntArray, Rules] | None:
    """The numbers of parts that are surely taken, and the rules for those that are still open.

    The profits are by the parts' numbers. In every scenario, taking those parts and leaving the
    ones that are dropped makes no plan worse. It is None if a part that must come out cannot.
    """
    taken, left = [np.empty(0, np.int64)], np.zeros(len(rules.numbers), np.bool_)
    if (rules.must & (left := ~rules.removable(~left))).any():
        return None
    rules = rules.after(np.zeros_like(left), left)
    while True:
        must = rules.with_needs(rules.must)
        # A best closed set at the lower profits adds no loss to any plan, if it can come out
        # itself.
        weights, sure = np.where(must, 0, lower[rules.numbers]), np.ones_like(must)
        while not np.array_equal(
            sure := sure & rules.heaviest(weights * sure), out := rules.removable(sure)
        ):
            sure = out
        # Outside a best one at the upper profits lies no gain, if the rest can come out without it.
        possible = rules.heaviest_with(must | sure, upper[rules.numbers])
        while wanted := [
            choice
            for part, choices in rules.any_of
            if possible[part] and not sure[list(choices)].any()
            for choice in choices
            if not possible[choice]
        ]:
            possible[wanted] = True
            possible = rules.heaviest_with(possible, upper[rules.numbers])
        taken.append(rules.numbers[sure])
        had_choices, rules = bool(rules.any_of), rules._replace(must=must).after(sure, ~possible)
        if not (had_choices and (sure | ~possible).any()):
            return np.concatenate(taken), rules
