"""The default method: a plain sweep if that will do, and everything else if not."""

import math

from robustfast.paths._heuristics import kang, midpoint
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._reduction import ReducedGraph, can_reach, shrink
from robustfast.paths._relaxed import RelaxedSearch
from robustfast.paths._searches import PrefixSearch, plain_sweep
from robustfast_kernels.regret.prefix_search import pool_size
from robustfast_kernels.regret.sweep.state import FINISHED

_REDUCTION_BYTES = 400
"""For each arc and node: the mirrored and the smaller routes, their mixed rivals and trees."""

_LEAD, _LEAD_AN_ARC = 5e7, 6000
"""The steps that the relaxed sweeps have to themselves, which prove most graphs. Branch and bound
wins only where paths are short and the frontier is very wide, but it always ends with a proof."""


def solve_exactly(best: Incumbent, memory: int) -> None:
    routes = best.routes
    _search(None, best, memory)
    if best.rounding_error and not best.budget.over:
        # Huge weights often only stand for "never". Without them the proof may be sharp.
        keep = can_reach(routes, routes.tree(routes.network.lower).distance[0])
        reduced = ReducedGraph(routes, routes.network.lower).only(keep, routes.network.lower)
        if reduced is not None and reduced.routes.magnitude < routes.magnitude / 2:
            best.searched, best.bound = reduced.routes, 0.0
            _search(reduced, best, memory)


def _search(reduced: ReducedGraph | None, best: Incumbent, memory: int) -> None:
    if best.searched.acyclic and _plain_sweep(reduced, best, memory):
        return
    midpoint(best)
    # The answer must be no worse than Kang's. That can take long, and a proof makes it needless.
    if best.budget.timed:
        _try_kang(best)
    _close_gap(reduced, best, memory)
    if not (best.budget.timed or best.settled):
        _try_kang(best)


def _try_kang(best: Incumbent) -> None:
    if best.routes.acyclic and (answer := kang(best.routes, best.budget)):
        best.offer(answer.path)


def _close_gap(reduced: ReducedGraph | None, best: Incumbent, memory: int) -> None:
    memory -= _REDUCTION_BYTES * (best.searched.arc_count + best.searched.node_count)
    if best.settled or best.budget.over or memory <= 0:
        return
    reduced = shrink(reduced or ReducedGraph(best.routes, best.routes.network.lower), best)
    if best.settled or not best.budget.affords(reduced.setup_steps):
        return
    relaxed = RelaxedSearch(reduced, best, memory * 3 // 4)
    _run([relaxed], best, _LEAD + _LEAD_AN_ARC * reduced.routes.arc_count)
    searches: list[RelaxedSearch | PrefixSearch] = [relaxed]
    rivals = pool_size(reduced.routes.network, memory // 4)
    if rivals and not best.settled and best.budget.affords(reduced.setup_steps):
        searches.append(PrefixSearch(reduced, best, rivals))
    _run(searches, best, math.inf)


def _run(searches: list[RelaxedSearch | PrefixSearch], best: Incumbent, steps: float) -> None:
    until = best.budget.spent + steps
    for _ in () if best.settled else best.budget.rounds(searches):
        for search in searches:
            search.share(best)
        if best.settled or best.budget.spent >= until:
            return


def _plain_sweep(reduced: ReducedGraph | None, best: Incumbent, memory: int) -> bool:
    routes = best.searched
    status, path = plain_sweep(routes, routes.network.lower, best.budget, memory)
    if path is not None:
        best.offer(path if reduced is None else reduced.whole_path(path))
        best.rule_out_below(math.inf)
    return status == FINISHED
