"""HiGHS on its own, as a peer.

`method="milp"` adds a process, and our own search as a check. Neither counts here: the time is that
of HiGHS's solve alone, and its bound and its proof are taken at its word.
"""

import math
from typing import Any

import robustfast as rf
from measuring.tools import Answer
from robustfast._core.budget import Budget
from robustfast._core.highs import OWN_LIMIT, Outcome
from robustfast.consolidation import _incumbent as plans
from robustfast.consolidation import _milp as batch_milp
from robustfast.consolidation._problem import book_arrays
from robustfast.paths import _heuristics, graph_model
from robustfast.paths import _incumbent as paths
from robustfast.paths import _milp as path_milp
from robustfast.workforce import _incumbent as schedules
from robustfast.workforce import _milp as crew_milp
from robustfast_kernels.consolidation.myung import myung
from testbed.clique_milp import best_count, first_fit

_SET_UP = 2.0
"""The seconds allowed for building the model and starting the process, beyond HiGHS's own."""


def solve(problem: Any, seconds: float, sense: str = "max") -> Answer:
    """The better of HiGHS's answer and the paper's heuristic's, and the better of their bounds."""
    budget = Budget(seconds / OWN_LIMIT + _SET_UP, 0, None, math.inf)
    if isinstance(problem, rf.IntervalGraph):
        path = paths.Incumbent(graph_model(problem).region_for(sense), budget)
        _heuristics.midpoint(path)
        outcome = path_milp.ask_highs(path, seconds)
        return _answer(path.regret, max(path.bound, outcome.bound), outcome)
    if isinstance(problem, rf.Jobs):
        schedule = schedules.Incumbent(problem)
        schedule.start(budget)
        outcome = crew_milp.ask_highs(schedule, budget, seconds)
        return _answer(schedule.peak, max(schedule.bound, outcome.bound), outcome)
    plan = plans.Incumbent(book_arrays(problem), budget)
    plan.offer(myung(plan.book))
    outcome = batch_milp.ask_highs(plan, seconds) or Outcome(None, math.inf, "solved", 0.0)
    bound = math.floor(min(plan.proved_bound(), outcome.bound + batch_milp.COUNT_DOUBT))
    return _answer(int(plan.counts.sum()), bound, outcome)


def cliques(book: rf.OrderBook, seconds: float, covers: bool) -> Answer:
    """The better of HiGHS's answer and first fit's."""
    found, sign = best_count(book, covers, seconds), -1 if covers else 1
    count = sign * max(sign * found.value, sign * first_fit(book, covers).count)
    bound = sign * min(sign * found.bound, sign * book.quantities.sum() // book.batch_size)
    return Answer(count, bound, count == bound, found.seconds)


def _answer(value: float, bound: float, outcome: Outcome) -> Answer:
    return Answer(value, bound, outcome.ending == "solved", outcome.seconds)
