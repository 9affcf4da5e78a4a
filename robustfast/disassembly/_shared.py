"""The plan of least regret on the graph of states, where each value and cost is one unknown."""

from typing import Any, NamedTuple, cast

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.disassembly._states import States
from robustfast.disassembly._units import Answer, Profits
from robustfast_kernels.disassembly.candidates import (
    RIVALS,
    Candidates,
    list_candidates,
    new_candidates,
    screen,
)
from robustfast_kernels.disassembly.earnings import JOINTS, PARTS, Earnings, best_plan
from robustfast_kernels.disassembly.states import MOST_BITS
from robustfast_kernels.graph.order import group_by_tail
from robustfast_kernels.runtime.arrays import BoolArray, IntArray, freeze

_FIRST_ROOM, _GROWTH = 4, 8
"""The candidates that a state has room for. Two extras need no more than the first."""

_ROUNDS = 30
"""Of fictitious play, for a bound where the candidates do not all find room."""


class Plan(NamedTuple):
    arcs: list[int]
    words: IntArray

    @property
    def earned(self) -> BoolArray:
        return np.unpackbits(self.words.view(np.uint8), bitorder="little").view(np.bool_)


class Unknowns:
    """A product's unknowns, and which of them each plan earns."""

    def __init__(self, states: States) -> None:
        model, cut, self._heads = states.model, states.cut, states.heads
        costs = [*model.operations.values(), *(cost for *_, cost in model.sequences)]
        others = [*model.subassemblies.values(), *(-cost[::-1] for cost in costs)]
        ranges = np.zeros((2 + -(-len(others) // 64), 64, 2))
        ranges[PARTS, : len(model.values)] = model.values
        ranges[JOINTS, : len(model.costs)] = -np.reshape(model.costs, (-1, 2))[:, ::-1]
        ranges[2:].reshape(-1, 2)[: len(others)] = np.reshape(others, (-1, 2))
        self.profits = Profits(*ranges.reshape(-1, 2).T)

        def mark(rows: IntArray, where: Any, number: int) -> None:
            rows.view(np.uint64)[where, 2 + number // 64] |= np.uint64(1 << number % 64)

        at_state = np.zeros((len(cut), len(ranges)), np.int64)
        at_state[:, JOINTS] = cut
        holding = [model.touching(1 << part) for part in range(len(model.values))]
        at_state[:, PARTS] = sum(
            (cut & own == own).astype(np.int64) << k for k, own in enumerate(holding)
        )
        for number, parts in enumerate(model.subassemblies):
            mark(at_state, model.leaves_whole(parts, cut), number)

        # An operation's extras follow from the joints that it cuts, and those cut just before.
        self._extras, flips = (
            np.zeros(len(states.heads), np.uint32),
            np.zeros((1, len(ranges)), np.int64),
        )
        if costs:
            cuts, lasts = states.operations, states.last[states.tails]
            follows = sum({then for _, then, _ in model.sequences})
            special = np.flatnonzero(
                np.isin(cuts, list(model.operations)) | ((lasts != 0) & (cuts & follows != 0))
            )
            kinds = [np.unique(values[special], return_inverse=True) for values in (cuts, lasts)]
            pairs, rows = np.unique(
                kinds[0][1] * len(kinds[1][0]) + kinds[1][1], return_inverse=True
            )
            cuts, lasts = (
                kind[0][own]
                for kind, own in zip(kinds, np.divmod(pairs, len(kinds[1][0]) or 1), strict=True)
            )
            self._extras[special], flips = (
                rows + 1,
                np.zeros((len(pairs) + 1, len(ranges)), np.int64),
            )
            for number, joints in enumerate(model.operations, len(model.subassemblies)):
                mark(flips[1:], cuts == joints, number)
                flips[1:][cuts == joints, JOINTS] = joints
            for number, (first, then, _) in enumerate(
                model.sequences, len(others) - len(model.sequences)
            ):
                mark(flips[1:], (lasts & first != 0) & (cuts & then != 0), number)

        into, may_stop = (
            group_by_tail(len(cut), states.heads, states.tails),
            np.zeros(len(cut), np.bool_),
        )
        may_stop[states.stops] = True
        out = np.searchsorted(states.tails, np.arange(len(cut) + 1, dtype=np.uint32))
        extras = self._extras[into.ids] if costs else self._extras
        self.graph = freeze(
            Earnings(
                at_state,
                may_stop,
                out,
                states.heads,
                *into,
                extras,
                flips,
                *self.profits.in_units(),
            )
        )

    def plan_along(self, arcs: list[int]) -> Plan:
        flips = np.bitwise_xor.reduce(self.graph.flips[self._extras[arcs]], axis=0)
        return Plan(arcs, self.graph.at_state[self.last_state(arcs)] ^ flips)

    def last_state(self, arcs: list[int]) -> int:
        return int(self._heads[arcs[-1]]) if arcs else 0

    def best_plan(self, profits: IntArray) -> Plan:
        words, path = np.empty(self.graph.flips.shape[1], np.int64), np.empty(MOST_BITS, np.uint32)
        return Plan(path[: best_plan(self.graph, profits, words, path)][::-1].tolist(), words)

    def worst_rival(self, plan: Plan) -> tuple[Plan, int]:
        """A plan earns an unknown at most once, so its worst case has only its own ones low."""
        scenario = np.where(plan.earned, self.graph.lower, self.graph.upper)
        rival = self.best_plan(scenario)
        return rival, int(scenario[rival.earned].sum() - scenario[plan.earned].sum())


class SharedSearch:
    def __init__(self, unknowns: Unknowns, budget: Budget) -> None:
        self._unknowns, self._budget, graph = unknowns, budget, unknowns.graph
        self._pass_steps = (
            30_000 + 20 * len(graph.may_stop) + 2 * len(graph.heads) * (len(graph.flips) > 1)
        )
        self.plan = unknowns.best_plan(graph.lower + graph.upper)
        self.rival, self.regret = unknowns.worst_rival(self.plan)
        self.bound = (self.regret + 1) // 2  # Kasperski and Zieliński's bound on the midpoint plan

    def answer(self) -> Answer:
        return Answer(self.plan.earned, self.rival.earned, self.regret, self.bound)

    def solve(self, memory: float) -> None:
        graph, budget, room = self._unknowns.graph, self._budget, _FIRST_ROOM
        room = room if len(graph.flips) > 1 else 1
        while self.bound < self.regret and not budget.over:
            if room > 1 and room * (graph.at_state.nbytes + 16 * len(graph.may_stop)) > memory:
                self._play()
                return
            own = new_candidates(graph, room)
            while not budget.over and (steps := list_candidates(graph, own, SLICE)):
                budget.spend(steps)
            if not budget.over and self._screen(own) and own.state[0]["is_complete"]:
                self.bound = self.regret
            elif room == _FIRST_ROOM:
                self._play()
            room *= _GROWTH

    def _offer(self, plan: Plan) -> Plan:
        """Returns its worst rival."""
        rival, regret = self._unknowns.worst_rival(plan)
        if regret < self.regret:
            self.plan, self.rival, self.regret = plan, rival, regret
        self._budget.spend(self._pass_steps)
        scale = self._unknowns.profits.scale
        self._budget.report(self.regret / scale, self.bound / scale)
        return rival

    def _screen(self, own: Candidates) -> bool:
        """Whether every candidate has been looked at."""
        state, rival = own.state[0], cast(Plan | None, self.rival)
        while not self._budget.over:
            if rival is not None:
                row = [*rival.words, self._unknowns.last_state(rival.arcs)]
                own.rivals[[state["rivals"] % RIVALS, RIVALS]] = row
                state["rivals"] += 1
            found, steps = screen(self._unknowns.graph, own, self.regret, SLICE)
            self._budget.spend(steps)
            if found < 0 and state["next"] == own.first[-1]:
                return True
            rival = (
                None if found < 0 else self._offer(Plan(_arcs_to(own, found), own.earned[found]))
            )
        return False

    def _play(self) -> None:
        """Each side answers the other's mix. A mix of rivals bounds every plan."""
        unknowns, graph = self._unknowns, self._unknowns.graph
        widths, plans, rivals = (
            graph.upper - graph.lower,
            self.plan.earned * 1,
            self.rival.earned * 1,
        )
        for count in range(1, _ROUNDS + 1):
            if self._budget.over:
                return
            # Rounding is against the bound, on both sides.
            scenario = graph.lower + (widths // count + 1) * rivals
            plan = unknowns.best_plan(scenario)
            bound = (graph.upper // count) @ rivals - scenario[plan.earned].sum()
            self.bound, plans = max(self.bound, int(bound)), plans + plan.earned
            self._offer(plan)
            rivals = rivals + unknowns.best_plan(graph.upper - widths // (count + 1) * plans).earned
            self._budget.spend(2 * self._pass_steps)


def _arcs_to(own: Candidates, candidate: int) -> list[int]:
    arcs = []
    while candidate:
        arcs.append(int(own.arcs[candidate]))
        candidate = own.parents[candidate]
    return arcs[::-1]
