"""The default method: annealing from the paper's schedule, beside ever stronger bounds."""

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.workforce._bounds import Bottleneck, relaxed_to, start_weighing, weighted_bound
from robustfast.workforce._incumbent import Incumbent
from robustfast_kernels.runtime.arrays import FloatArray, MaskArray
from robustfast_kernels.runtime.random import random_state
from robustfast_kernels.workforce.anneal import Annealing, advance_annealing, new_annealing
from robustfast_kernels.workforce.day_weights import advance_weighing
from robustfast_kernels.workforce.exact import MARGIN, advance_branching, new_branching, node_steps
from robustfast_kernels.workforce.workload import Placements

_FIRST_MOVES = 100
"""For each job. Each later run is four times as long, and knows the gap better."""

_SMALL = 60
"""The most jobs for branch and bound. On the paper's generator it proves 44% of 50-job instances,
and hardly any of 100."""

_MOST_LARGEST = 8
"""Up to this many of the largest jobs on the peak day are solved on their own, for a bound.
Each further job multiplies that search by its number of placements."""

_LARGEST_JOBS_UP_TO = 2000
"""Among more jobs than this, no eight can force the peak."""

_LARGEST_JOBS_STEPS = 20 * SLICE
"""What that bound may cost in all: about an eighth of the default effort."""

_WEIGHING_SHARE = 0.25
"""The most of the budget that the day weights get, so that most is left for the schedule."""


def solve_auto(best: Incumbent, budget: Budget) -> None:
    if best.settled:
        return
    weights, jobs = _weigh_days(best, budget), len(best.workload.work)
    searches: list[_Annealer | _Brancher | _LargestJobs] = [_Annealer(best, budget, 0)]
    if jobs <= _SMALL and node_steps(best.workload) <= SLICE:
        searches.append(_Brancher(best, weights))
    elif budget.timed:
        searches.append(_Annealer(best, budget, 1))
    if _MOST_LARGEST < jobs <= _LARGEST_JOBS_UP_TO:
        searches.append(_LargestJobs(best))
    if best.settled:
        return
    try:
        for _ in budget.rounds(searches):
            for search in searches:
                search.share()
            budget.report(best.peak, best.proved_bound())
            if best.settled:
                return
    finally:  # Ctrl-C too keeps what the searches have found
        for search in searches:
            search.hand_over()


def _weigh_days(best: Incumbent, budget: Budget) -> FloatArray:
    """Raise the bound with up to a quarter of the budget, and return the day weights."""
    weighing = start_weighing(best.workload, best.bottleneck)
    reserve = (1 - _WEIGHING_SHARE) * budget.allowance
    while budget.allowance > reserve or reserve == np.inf:
        budget.spend(taken := advance_weighing(best.workload, weighing, best.peak, SLICE))
        if not taken:
            break
    best.explain(weighted_bound(best.workload, weighing, best.bound))
    return weighing.best


class _Annealer:
    """Runs of growing length, each from the best schedule so far."""

    def __init__(self, best: Incumbent, budget: Budget, stream: int) -> None:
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
    def __init__(self, best: Incumbent, weights: FloatArray) -> None:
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


class _LargestJobs:
    """The least peak of a few jobs bounds that of all. It is tight where large jobs collide."""

    def __init__(self, best: Incumbent) -> None:
        self._best, self._patience, self._size = best, _LARGEST_JOBS_STEPS, 1
        self._choose()

    def _choose(self) -> None:
        best, placed = self._best, self._best.placements
        day, end = best.load.argmax(), placed.start + placed.duration
        on_day = (placed.start <= day) & (day < end)
        crews = np.where(on_day, best.workload.work / placed.duration, 0)
        self._jobs = jobs = np.argsort(-crews, kind="stable")[: self._size]
        self._part = relaxed_to(best.workload, jobs)
        placements = Placements(placed.start[jobs], placed.duration[jobs])
        self._run = new_branching(self._part, placements, best.peak, np.zeros(len(self._part.base)))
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
            busy = part.work > 0 if part.work.any() else slice(None)
            days = int(part.release[busy].min()), int(part.end[busy].max())
            self._best.explain(
                Bottleneck(float(state["peak"]) * (1 - MARGIN), *days, shares, "search")
            )

    def share(self) -> None:
        self.hand_over()
        state = self._run.state[0]
        if state["finished"] or state["peak"] <= self._best.bound:
            self._size += 1
            self._patience *= self._size <= _MOST_LARGEST
            if self._patience > 0:
                self._choose()
