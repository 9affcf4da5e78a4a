"""The default method for jobs with rules: annealing, beside an exact search if they are few."""

import numpy as np

from robustfast._core.budget import SLICE, Budget
from robustfast.workforce._bounds import start_weighing, weighted_bound
from robustfast.workforce._crews import stretched
from robustfast.workforce._linked_incumbent import LinkedIncumbent
from robustfast.workforce._problem import Jobs, linked_jobs
from robustfast_kernels.runtime.arrays import IntArray
from robustfast_kernels.runtime.random import random_state
from robustfast_kernels.workforce.capping import advance_capping, group_crews, new_capping
from robustfast_kernels.workforce.day_weights import advance_weighing
from robustfast_kernels.workforce.learning import search as learning

_SMALL = 200
"""The most jobs for the exact search. It proves few instances of 120, and none of 300."""

_FINEST = 2.0**44
"""The units of cost where crews are fractions, so that rounding each down loses next to nothing."""

_FIRST_SWEEPS, _GROWTH = 1000, 2
"""The first run cools for this many sweeps. Each later one is longer, if the budget allows."""

_COOLING_SHARE = 0.4
"""The most of the budget that cooling gets."""

_SQUEEZING = 3
"""A run goes on for this many times as long as it took to cool, or to find its best schedule."""

_WEIGHING_SHARE = 0.1
"""The most of the budget that the day weights get. With links, they seldom add a whole person."""


def solve_linked(best: LinkedIncumbent, budget: Budget) -> None:
    if best.settled:
        return
    _weigh_days(best, budget)
    searches: list[_Annealer | _Learner] = [_Annealer(best, budget, 0)]
    is_small = len(best.jobs.shortest) <= _SMALL
    searches.append(_Learner(best) if is_small else _Annealer(best, budget, 1))
    if best.settled:
        return
    try:
        for _ in budget.rounds(searches):
            for search in searches:
                search.hand_over()
            budget.report(best.cost, best.proved_bound())
            if best.settled:
                return
            for search in searches:
                search.take_over()
    finally:  # Ctrl-C too keeps what the searches have found
        for search in searches:
            search.hand_over()


def _weigh_days(best: LinkedIncumbent, budget: Budget) -> None:
    open_trades = np.flatnonzero((best.floors < best.peaks) & (best.jobs.costs > 0)).tolist()
    # Days share weights in long horizons, and the simplex is then too slow to be worth its share.
    share = min(_WEIGHING_SHARE * budget.allowance, 1.0 if budget.timed else np.inf)
    for trade in open_trades:
        workload, reserve = best.crews[trade].relaxed, budget.allowance - share / len(open_trades)
        weighing = start_weighing(workload, best.bottlenecks[trade])
        while budget.allowance > reserve and not budget.over:
            budget.spend(
                taken := advance_weighing(workload, weighing, best.peaks[trade], SLICE // 4)
            )
            if not taken:
                break
        best.explain(trade, weighted_bound(workload, weighing, best.floors[trade]))


class _Annealer:
    """Runs of growing length. Each starts afresh, since it may then find other caps."""

    def __init__(self, best: LinkedIncumbent, budget: Budget, stream: int) -> None:
        self._best, self._budget, self._crews = best, budget, group_crews(best.jobs)
        self._random = random_state(budget.seed, stream)
        self._start(stretched(best.jobs), _FIRST_SWEEPS)

    def _start(self, times: IntArray, cooling: int) -> None:
        best, self._began_with = self._best, self._budget.allowance
        is_whole = np.array([crew.is_whole for crew in best.crews])
        self._run = new_capping(
            best.jobs, self._crews, times, best.floors, is_whole, cooling, self._random
        )

    def advance(self, steps: int) -> int:
        return advance_capping(self._best.jobs, self._run, steps)

    def hand_over(self) -> None:
        if self._run.state[0]["cost"] < self._best.cost * (1 - 1e-11):
            self._best.offer(self._run.best)

    def take_over(self) -> None:
        state, left = self._run.state[0], self._budget.allowance
        sweeps, cooling = int(state["sweeps"]), int(state["cooling"])
        spent = self._began_with - left
        affordable = sweeps * left / spent if spent > 0 else np.inf
        if sweeps < cooling:  # it must have cooled well before the budget ends
            state["cooling"] = min(cooling, max((sweeps + affordable) * _COOLING_SHARE, sweeps + 1))
        elif sweeps > _SQUEEZING * max(cooling, state["improved"]) and affordable > sweeps:
            self._start(self._run.board.times, _GROWTH * cooling)


class _Learner:
    def __init__(self, best: LinkedIncumbent) -> None:
        self._best, self._scale = best, best.units(_FINEST)
        most = best.most_units(self._scale)
        self._run = learning.new_learning(best.jobs, best.floors, self._scale, most)
        self._guided_by = np.inf

    def advance(self, steps: int) -> int:
        return learning.advance_learning(self._run, steps)

    def hand_over(self) -> None:
        run, state = self._run, self._run.state[0]
        if state["status"] == learning.FOUND:
            self._best.offer(run.guide[run.terms // 2] + run.offsets)
            state["status"], state["most"] = (
                learning.SEARCHING,
                min(state["most"], run.guide[-1] - 1),
            )
        # A cost above `most` has not been looked at, so nothing higher than the next is proved.
        least = state["most"] + 1 if state["status"] == learning.FINISHED else state["least"]
        self._best.raise_bound(min(least, state["most"] + 1) / self._scale)

    def take_over(self) -> None:
        best, run = self._best, self._run
        if best.cost < self._guided_by and run.state[0]["status"] == learning.SEARCHING:
            self._guided_by = best.cost
            run.state[0]["most"] = min(run.state[0]["most"], best.most_units(self._scale))
            run.guide[run.terms // 2] = best.times - run.offsets
            run.guide[-1 - len(best.peaks) : -1] = best.peaks * best.jobs.costs * self._scale


def warm_up_learning(jobs: Jobs) -> None:
    """Without the kernels that come before it in `auto`."""
    linked = linked_jobs(jobs)
    learning.advance_learning(learning.new_learning(linked, 0 * linked.costs, 1.0, 1), 1)
