"""The default method: annealing from the paper's schedule, beside ever stronger bounds."""

import numpy as np

from robustfast._budget import SLICE, Budget
from robustfast.workforce._best import Best
from robustfast.workforce._bounds import start_weighing, weighted_bound
from robustfast_kernels.arrays import FloatArray, MaskArray
from robustfast_kernels.random import random_state
from robustfast_kernels.workforce.anneal import Annealing, advance_annealing, new_annealing
from robustfast_kernels.workforce.day_weights import advance_weighing
from robustfast_kernels.workforce.exact import advance_branching, new_branching, node_steps

_FIRST_MOVES = 100
"""For each job. Each later run is four times as long, and knows the gap better."""

_SMALL, _MEDIUM = 60, 300
"""Branch and bound runs to the end on this many jobs, and briefly on that many, where it still
settles a peak that a few large jobs force."""


def solve_auto(best: Best, budget: Budget) -> None:
    if best.settled:
        return
    weights, jobs = _weigh_days(best, budget), len(best.workload.work)
    searches: list[_Annealer | _Brancher] = [_Annealer(best, budget, 0)]
    can_branch = jobs <= _MEDIUM and node_steps(best.workload) <= 5 * SLICE
    if can_branch:
        searches.append(_Brancher(best, weights, np.inf if jobs <= _SMALL else 10 * SLICE))
    if budget.timed and not (can_branch and jobs <= _SMALL):
        searches.append(_Annealer(best, budget, 1))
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
    def __init__(self, best: Best, weights: FloatArray, patience: float) -> None:
        self._best, self._patience = best, patience
        self._run = new_branching(best.workload, best.placements, best.peak, weights)

    def advance(self, steps: int) -> int:
        taken = advance_branching(self._best.workload, self._run, int(min(steps, self._patience)))
        self._patience -= taken
        return taken

    def hand_over(self) -> None:
        state = self._run.state[0]
        if state["found"]:
            self._best.offer(self._run.best)
            state["found"] = False
        if state["finished"]:
            self._best.bound = max(self._best.bound, float(state["peak"]) * (1 - 2.5e-10))

    def share(self) -> None:
        self.hand_over()
        state = self._run.state[0]
        state["peak"] = min(state["peak"], self._best.peak)
