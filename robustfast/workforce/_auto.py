"""The default method: annealing from the paper's schedule, beside ever stronger bounds."""

import numpy as np

from robustfast._budget import SLICE, Budget
from robustfast.workforce._best import Best
from robustfast.workforce._bounds import Bottleneck, start_weighing, weighted_bound
from robustfast_kernels.arrays import FloatArray, MaskArray, freeze
from robustfast_kernels.random import random_state
from robustfast_kernels.workforce.anneal import Annealing, advance_annealing, new_annealing
from robustfast_kernels.workforce.day_weights import advance_weighing
from robustfast_kernels.workforce.exact import MARGIN, advance_branching, new_branching, node_steps
from robustfast_kernels.workforce.workload import Placements, Workload, daily_load

_FIRST_MOVES = 100
"""For each job. Each later run is four times as long, and knows the gap better."""

_SMALL = 60
"""The most jobs for branch and bound."""

_CROWD = 8
"""Up to this many of the largest jobs on the peak day are solved on their own, for a bound."""


def solve_auto(best: Best, budget: Budget) -> None:
    if best.settled:
        return
    weights, jobs = _weigh_days(best, budget), len(best.workload.work)
    searches: list[_Annealer | _Brancher | _Crowd] = [_Annealer(best, budget, 0)]
    if jobs <= _SMALL and node_steps(best.workload) <= SLICE:
        searches.append(_Brancher(best, weights))
    elif budget.timed:
        searches.append(_Annealer(best, budget, 1))
    if _CROWD < jobs <= 2000:
        searches.append(_Crowd(best))
    if best.settled:
        return
    try:
        for _ in budget.rounds(searches):
            for search in searches:
                search.share()
            budget.report(best.peak, min(best.bound, best.peak))
            if best.settled:
                return
    finally:  # Ctrl-C too keeps what the searches have found
        for search in searches:
            search.hand_over()


def _weigh_days(best: Best, budget: Budget) -> FloatArray:
    """Raise the bound with up to a quarter of the budget, and return the day weights."""
    weighing = start_weighing(best.workload, best.bottleneck)
    reserve = 0.75 * budget.allowance
    while budget.allowance > reserve or reserve == np.inf:
        budget.steps -= (taken := advance_weighing(best.workload, weighing, best.peak, SLICE))
        if not taken:
            break
    best.explain(weighted_bound(best.workload, weighing, best.bound))
    return weighing.best


class _Annealer:
    """Runs of growing length, each from the best schedule so far."""

    def __init__(self, best: Best, budget: Budget, stream: int) -> None:
        self._best, self._budget = best, budget
        self._random: MaskArray = random_state(budget.seed, stream)
        self._start(_FIRST_MOVES * len(best.workload.work))

    def _start(self, moves: int) -> None:
        best, self._began_with = self._best, self._budget.allowance
        self._run: Annealing = new_annealing(
            best.workload, best.placements, best.load, best.bound, moves, self._random
        )

    def advance(self, steps: int) -> int:
        return advance_annealing(self._best.workload, self._run, steps)

    def hand_over(self) -> None:
        if self._run.state[0]["peak"] < self._best.peak * (1 - 1e-12):
            self._best.offer(self._run.best)

    def share(self) -> None:
        self.hand_over()
        state, left = self._run.state[0], self._budget.allowance
        moves, spent = int(state["moves"]), self._began_with - left
        # The last run should have cooled by the time the budget ends.
        affordable = 0.95 * moves * left / spent if spent > 0 else np.inf
        if moves >= state["planned"]:
            self._start(max(int(affordable if affordable < 8 * moves else 4 * moves), 1000))
        elif moves + affordable < 0.9 * state["planned"]:
            state["planned"] = moves + affordable + 1


class _Brancher:
    def __init__(self, best: Best, weights: FloatArray) -> None:
        self._best = best
        self._run = new_branching(best.workload, best.placements, best.peak, weights)

    def advance(self, steps: int) -> int:
        return advance_branching(self._best.workload, self._run, steps)

    def hand_over(self) -> None:
        state = self._run.state[0]
        if state["found"]:
            self._best.offer(self._run.best)
            state["found"] = False
        if state["finished"]:
            self._best.bound = max(self._best.bound, float(state["peak"]) * (1 - MARGIN))

    def share(self) -> None:
        self.hand_over()
        state = self._run.state[0]
        state["peak"] = min(state["peak"], self._best.peak)


class _Crowd:
    """The least peak of a few jobs bounds that of all. It is tight where large jobs collide."""

    def __init__(self, best: Best) -> None:
        self._best, self._patience, self._size = best, 20 * SLICE, 1
        self._choose()

    def _choose(self) -> None:
        best, (start, duration) = self._best, self._best.placements
        work, release, end, shortest, longest, base = best.workload
        day = best.load.argmax()
        crews = np.where((start <= day) & (day < start + duration), work / duration, 0)
        self._jobs = jobs = np.argsort(-crews, kind="stable")[: self._size]
        # Any other job still covers the days between its latest start and its earliest end.
        others, certain = np.delete(np.arange(len(work)), jobs), release - end + 2 * shortest
        others = others[certain[others] > 0]
        floors = (work / longest * certain)[others]
        base = daily_load(
            best.workload._replace(work=freeze(floors)),
            Placements((end - shortest)[others], certain[others]),
        )
        self._part = freeze(
            Workload(work[jobs], release[jobs], end[jobs], shortest[jobs], longest[jobs], base)
        )
        placements = Placements(start[jobs], duration[jobs])
        self._run = new_branching(self._part, placements, best.peak, np.zeros(len(base)))
        if node_steps(self._part) > SLICE:
            self._patience = 0

    def advance(self, steps: int) -> int:
        taken = advance_branching(self._part, self._run, min(steps, self._patience))
        self._patience -= taken
        return taken

    def hand_over(self) -> None:
        state, part = self._run.state[0], self._part
        if state["finished"]:
            shares = np.zeros(len(self._best.workload.work))
            shares[self._jobs] = part.work / self._run.best.duration
            days = int(part.release.min()), int(part.end.max())
            self._best.explain(
                Bottleneck(float(state["peak"]) * (1 - MARGIN), *days, shares, "search")
            )

    def share(self) -> None:
        self.hand_over()
        state = self._run.state[0]
        if state["finished"] or state["peak"] <= self._best.bound:
            self._size += 1
            self._patience *= self._size <= _CROWD
            if self._patience > 0:
                self._choose()
