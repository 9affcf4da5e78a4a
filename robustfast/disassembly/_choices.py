"""Rules of the form "any one of these", for which even the best plan in one scenario is NP-hard.

Both searches drop those rules, and then branch on one that the answer breaks.
"""

import heapq
import itertools
from typing import NamedTuple

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.disassembly._pieces import PieceSearch
from robustfast.disassembly._rules import Rules, reduced
from robustfast.disassembly._units import Answer
from robustfast_kernels.runtime.arrays import BoolArray, IntArray

_NODE_STEPS, _STEPS_A_PART = 400_000, 8_000
"""What a node of either search takes, most of it in Python."""

_GRACE, _DEEPEST = 100, 150
"""The nodes that a first answer gets however late it is, and the depth that the stack allows."""


class Found(NamedTuple):
    numbers: IntArray
    most: int  # no plan earns more


class BestPlans:
    """Finds the best plan in one scenario."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._grace = budget, _GRACE

    def __call__(self, rules: Rules, profits: IntArray) -> tuple[BoolArray, int]:
        """The plan, and by how much another might be better. ``profits`` go by part numbers."""
        found = self._best(rules, profits, -(2**62), 0)
        assert found is not None
        return np.isin(rules.numbers, found.numbers), found.most - int(profits[found.numbers].sum())

    def against(self, rules: Rules, plan: BoolArray, lower: IntArray, upper: IntArray) -> Answer:
        """A plan with its worst rival, and no bound."""
        scenario = upper.copy()
        scenario[rules.numbers[plan]] = lower[rules.numbers[plan]]
        rival, doubt = self(rules, scenario)
        regret = int(scenario[rules.numbers] @ (rival.astype(np.int64) - plan))
        return Answer(
            plan, rival if regret > 0 else plan, max(regret, 0), 0, doubt + min(regret, 0)
        )

    def at_midpoints(self, rules: Rules, lower: IntArray, upper: IntArray) -> Answer:
        """The best plan there has at most twice the least regret (Kasperski and Zieliński)."""
        plan, doubt = self(rules, lower + upper)
        answer = self.against(rules, plan, lower, upper)
        return answer._replace(bound=max((answer.regret - doubt + 1) // 2, 0))

    def _best(self, rules: Rules, profits: IntArray, to_beat: int, depth: int) -> Found | None:
        """None if there is no plan, or none that earns more than ``to_beat``."""
        self._grace -= 1
        self._budget.spend(_NODE_STEPS + _STEPS_A_PART * len(rules.numbers))
        if (rest := reduced(rules, profits, profits)) is None:
            return None
        taken, groups = [rest[0]], rest[1].apart()
        loose = [group.heaviest_with(group.must, profits[group.numbers]) for group in groups]
        bounds = [
            int(profits[group.numbers[own]].sum()) for group, own in zip(groups, loose, strict=True)
        ]
        most = int(profits[taken[0]].sum()) + sum(bounds)
        for group, own, bound in zip(groups, loose, bounds, strict=True):
            if most <= to_beat:
                return None
            found = self._branch(group, own, bound, profits, to_beat - (most - bound), depth)
            taken, most = [*taken, found.numbers], most - bound + found.most
        return Found(np.concatenate(taken), most)

    def _branch(
        self,
        rules: Rules,
        loose: BoolArray,
        bound: int,
        profits: IntArray,
        to_beat: int,
        depth: int,
    ) -> Found:
        if not rules.any_of or np.array_equal(out := rules.removable(loose), loose):
            return Found(rules.numbers[loose], bound)
        best = rules.numbers[rules.choosing(out).heaviest_with(rules.must, profits[rules.numbers])]
        most = to_beat = max(to_beat, earned := int(profits[best].sum()))
        for branch, stays in rules.branches(loose):
            if depth == _DEEPEST or (self._budget.over and self._grace < 0):
                return Found(best, bound)
            stays = ~branch.removable(~stays)
            if to_beat < bound and not (stays & branch.must).any():
                found = self._best(
                    branch.after(np.zeros_like(stays), stays), profits, to_beat, depth + 1
                )
                if found is not None and (own := int(profits[found.numbers].sum())) > earned:
                    best, earned, to_beat = found.numbers, own, max(to_beat, own)
                most = max(most, found.most if found else most)
        return Found(best, min(most, bound))


class _Node(NamedTuple):
    bound: int
    turn: int
    rules: Rules  # of the plan
    stays: BoolArray
    rival: Rules


class ChoiceSearch:
    """The plan of least regret, best first.

    A node drops the plan's choices and fixes the rival's. Both can only lower the regret, so the
    search for "all of" rules gives a bound. It is tight if the plan that it finds keeps all the
    rules, and that plan's worst rival keeps to the fixed choices.
    """

    def __init__(self, rules: Rules, lower: IntArray, upper: IntArray, budget: Budget) -> None:
        self._rules, self._budget, self._best_plan = rules, budget, BestPlans(budget)
        self._lower, self._upper, self._turns = lower, upper, itertools.count(1)
        self._best = first = self._best_plan.at_midpoints(rules, lower, upper)
        self._answers = {first.plan.tobytes(): first}
        self._open = [
            _Node(first.bound, 0, rules, np.zeros_like(first.plan), rules.choosing(first.rival))
        ]
        self._unsettled = first.regret + first.doubt  # the lowest bound of a node that was given up
        self.bytes_held = 0

    def answer(self) -> Answer:
        bounds = [self._to_beat, self._unsettled, *(n.bound for n in self._open[:1])]
        return self._best._replace(bound=min(bounds))

    def advance(self, steps: int) -> int:
        """Takes one node. The searches within it charge the budget themselves."""
        if not self._open or self._open[0].bound >= self._to_beat:
            return 0
        node, before = self._open[0], self._unsettled
        self._unsettled = min(before, node.bound)  # so that Ctrl-C cannot lose its bound
        children = self._split(heapq.heappop(self._open))
        for child in children or ():
            heapq.heappush(self._open, child)
        self._unsettled = self._unsettled if children is None else before
        self.bytes_held += 3 * node.rules.arcs.nbytes + 2000
        return _NODE_STEPS

    @property
    def _to_beat(self) -> int:
        return self._best.regret + self._best.doubt

    def _offer(self, plan: BoolArray) -> Answer:
        if (key := plan.tobytes()) not in self._answers:
            own = self._answers[key] = self._best_plan.against(
                self._rules, plan, self._lower, self._upper
            )
            self._best = own if own.regret + own.doubt < self._to_beat else self._best
        return self._answers[key]

    def _relaxed(self, node: _Node, rival: Rules) -> tuple[int, BoolArray]:
        numbers, budget = node.rules.numbers, self._budget
        search = PieceSearch(
            self._lower[numbers], self._upper[numbers], node.rules, rival, node.stays
        )
        budget.spend(_STEPS_A_PART * len(numbers))
        while (
            search.bound < self._to_beat
            and not budget.over
            and (steps := search.advance(SLICE // 8))
        ):
            budget.spend(steps)
        return max(node.bound, search.bound), search.plan()

    def _split(self, node: _Node) -> list[_Node] | None:
        """None if it must be given up."""
        (bound, plan), rival = self._relaxed(node, node.rival), node.rival
        if bound >= self._to_beat or self._budget.over:
            return [node._replace(bound=bound)]
        out = node.rules.removable(plan)
        if not np.array_equal(out, plan):
            self._offer(self._rules.choosing(out).with_needs(plan))
            branches = list(node.rules.branches(plan))
        else:
            other = self._rules.choosing(self._offer(plan).rival)
            other_bound, other_plan = self._relaxed(node, other)
            if other_bound > bound:
                bound, rival = other_bound, other
            if bound >= self._to_beat or self._budget.over:
                return [node._replace(bound=bound, rival=rival)]
            widths = (self._upper - self._lower + 1)[node.rules.numbers] * (plan != other_plan)
            if not widths.any():  # only a rival that is in doubt can leave a gap here
                return None
            own = np.arange(len(plan)) == widths.argmax()
            branches = [
                (node.rules, own),
                (node.rules._replace(must=node.rules.must | own), np.zeros_like(own)),
            ]
        children = [(rules, ~rules.removable(~(stays | node.stays))) for rules, stays in branches]
        return [
            _Node(bound, -next(self._turns), rules, stays, rival)
            for rules, stays in children
            if not (rules.must & stays).any()
        ]
