"""Products that are given as parts, and the parts that each needs out first."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from robustfast._core.budget import SLICE, Budget, Stepped
from robustfast._core.faults import cycle_error, show
from robustfast.disassembly._amounts import as_list, as_mapping, interval
from robustfast.disassembly._choices import ChoiceSearch
from robustfast.disassembly._large_pieces import LargePiece
from robustfast.disassembly._pieces import PieceSearch
from robustfast.disassembly._rules import AnyOf, Rules, reduced
from robustfast.disassembly._units import Answer, Profits
from robustfast.errors import InputError
from robustfast_kernels.runtime.arrays import BoolArray

MOST_PARTS = 100_000

_LARGE = 200
"""Branching alone closes most pieces of fewer parts within a second."""

_MOST_BESIDE = 4
"""The large pieces that are annealed, each on a thread."""


class Precedence(NamedTuple):
    """The parts are numbered in an order in which they can come out, as far as they can."""

    names: tuple[Any, ...]
    profits: Profits
    rules: Rules


def checked_precedence(
    values: Mapping[Any, Any], needs: Mapping[Any, Any], costs: Any, required: Iterable[Hashable]
) -> Precedence:
    names = tuple(as_mapping(values, "values"))
    if not 1 <= len(names) <= MOST_PARTS:
        raise InputError(f"The product has {len(names):,} parts, but needs 1 to {MOST_PARTS:,}.")
    numbers = {name: number for number, name in enumerate(names)}

    def number(name: Any, place: str) -> int:
        if not (isinstance(name, Hashable) and name in numbers):
            raise InputError(f"{place}: {show(name)} is no known part.")
        return numbers[name]

    def listed(given: Any) -> list[Any]:
        """A name may itself be a tuple."""
        return [given] if isinstance(given, Hashable) and given in numbers else as_list(given)

    ranges = np.array(
        [interval(value, f"part {show(k)}: the value") for k, value in values.items()]
    )
    for name, cost in as_mapping(costs, "costs").items():
        ranges[number(name, "costs")] -= interval(cost, f"part {show(name)}: the cost")[::-1]
    must, rules = np.zeros(len(names), np.bool_), list[AnyOf]()
    must[[number(name, "required") for name in listed(required)]] = True
    for name, entries in as_mapping(needs, "needs").items():
        part, place = number(name, "needs"), f"The needs of {show(name)}"
        if isinstance(entries, tuple) and len(listed(entries)) > 1:
            raise InputError(
                f"{place} are a tuple, which may mean all or any. Give a list for all of them, "
                "or a tuple inside a list for any one."
            )
        for entry in () if entries is None else listed(entries):
            choices = tuple(dict.fromkeys(number(choice, place) for choice in listed(entry)))
            if not choices:
                raise InputError(f"{place} have an empty choice, so it can never come out.")
            rules.append(AnyOf(part, choices))
    order = _checked_order(names, _as_rules(rules, must))
    turns = np.argsort(order).tolist()
    rules = [AnyOf(turns[part], tuple(turns[k] for k in choices)) for part, choices in rules]
    own = tuple(names[part] for part in order)
    return Precedence(own, Profits(*ranges[order].T), _as_rules(rules, must[order]))


def _as_rules(rules: list[AnyOf], must: BoolArray) -> Rules:
    arcs = np.array([[part, *choices] for part, choices in rules if len(choices) == 1], np.int64)
    several = tuple(rule for rule in rules if len(rule.choices) > 1)
    return Rules(np.arange(len(must)), arcs.reshape(-1, 2), several, must)


def _checked_order(names: tuple[Any, ...], rules: Rules) -> list[int]:
    """A choice may lead round in a circle, as long as another of its parts leads out of it."""
    order = rules.order(np.ones(len(names), np.bool_))
    if not (stuck := set(range(len(names))) - set(order)):
        return order
    waits = {part: first for part, first in rules.arcs.tolist() if first in stuck}
    waits = {part: own[0] for part, own in rules.any_of if stuck.issuperset(own)} | waits
    first = part = min(stuck, key=lambda part: (not rules.must[part], part))
    path: dict[int, int] = {}
    while part not in path:
        path[part], part = len(path), waits[part]
    which = f"the required part {show(names[first])}" if rules.must[first] else show(names[first])
    raise cycle_error(
        "The rules cannot be met: the parts {} each wait for the one before, so "
        f"{which.replace('{}', '{ }')} can never come out.",
        [names[own] for own in list(path)[path[part] :][::-1]],
    )


class PrecedenceSearch:
    """The parts that are sure are set aside, and each group of the rest gets its own search."""

    def __init__(self, product: Precedence, budget: Budget) -> None:
        self._budget, self._product, self._is_done = budget, product, False
        lower, upper = product.profits.in_units()
        rest = reduced(product.rules, lower, upper)
        assert rest is not None  # every part can come out
        self._sure, self._groups = rest[0], rest[1].apart()
        plain, *others = self._groups
        own = lower[plain.numbers], upper[plain.numbers], plain, plain, np.zeros_like(plain.must)
        self._plain = PieceSearch(*own)
        self._searches: list[PieceSearch | ChoiceSearch] = [self._plain]
        self._searches += [ChoiceSearch(group, lower, upper, budget) for group in others]

    def solve(self, memory: float) -> None:
        budget, scale, plain = self._budget, self._product.profits.scale, self._plain
        large = [
            LargePiece(plain.choice, piece, budget.seed)
            for piece in plain.pieces
            if len(piece.parts) >= _LARGE
        ]
        first = Stepped(chain(*(own.bound() for own in large), self._in_turns(memory)))
        for _ in budget.rounds([first, *(Stepped(own.anneal()) for own in large[:_MOST_BESIDE])]):
            for own in large:
                own.share()
            if budget.watched:
                answer = self.answer()
                budget.report((answer.regret + answer.doubt) / scale, answer.bound / scale)
            if self._is_done or (large and len(self._searches) == 1 and plain.is_closed):
                return

    def _in_turns(self, memory: float) -> Iterator[int]:
        searches, budget = self._searches.copy(), self._budget
        while searches and sum(own.bytes_held for own in searches) < memory:
            for search in searches.copy():
                steps = 0 if budget.over else search.advance(SLICE // 4)
                if not steps:
                    searches.remove(search)
                yield steps
        self._is_done = not searches

    def answer(self) -> Answer:
        answers = [search.answer() for search in self._searches]
        plan, rival = np.zeros((2, len(self._product.names)), np.bool_)
        plan[self._sure] = rival[self._sure] = True
        for group, own in zip(self._groups, answers, strict=True):
            plan[group.numbers], rival[group.numbers] = own.plan, own.rival
        return Answer(plan, rival, *map(sum, list(zip(*answers, strict=True))[2:]))
