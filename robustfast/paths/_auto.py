"""The default method: a plain sweep if that will do, and everything else if not."""

import math

from robustfast.paths._heuristics import kang, midpoint
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._reduction import ReducedGraph, can_reach, shrink
from robustfast.paths._searches import PrefixSearch, WideningBeam, plain_sweep
from robustfast_kernels.regret.prefix_search import pool_size
from robustfast_kernels.regret.sweep.state import FINISHED

_REDUCTION_BYTES = 260
"""For each arc and node: the mirrored and the smaller routes, their mixed rivals and guides."""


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
    if best.routes.acyclic and (answer := kang(best.routes, best.budget)):
        best.offer(answer.path)
    memory -= _REDUCTION_BYTES * (best.searched.arc_count + best.searched.node_count)
    if best.settled or best.budget.over or memory <= 0:
        return
    reduced = shrink(reduced or ReducedGraph(best.routes, best.routes.network.lower), best)
    if best.settled or not best.budget.affords(reduced.setup_steps):
        return
    searches = _choose_searches(reduced, best, memory)
    for _ in best.budget.rounds(searches) if searches else ():
        for search in searches:
            search.share(best)
        if best.settled:
            return


def _plain_sweep(reduced: ReducedGraph | None, best: Incumbent, memory: int) -> bool:
    routes = best.searched
    status, path = plain_sweep(routes, routes.network.lower, best.budget, memory)
    if path is not None:
        best.offer(path if reduced is None else reduced.whole_path(path))
        best.rule_out_below(math.inf)
    return status == FINISHED


def _choose_searches(
    reduced: ReducedGraph, best: Incumbent, memory: int
) -> list[WideningBeam | PrefixSearch]:
    """A sweep wins on narrow frontiers, and prefixes on wide ones. Cycles allow no sweep."""
    rivals = pool_size(reduced.routes.network, memory // 2)
    searches: list[WideningBeam | PrefixSearch] = []
    if rivals:
        searches.append(PrefixSearch(reduced, best, rivals))
    if reduced.routes.acyclic:
        searches.append(WideningBeam(reduced, best, memory // 2))
    elif rivals:
        searches.append(PrefixSearch(reduced.turned(), best, rivals))
    return searches
