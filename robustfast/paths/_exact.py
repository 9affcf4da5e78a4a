"""The default method: a plain sweep if that will do, and everything else if not."""

import math

from robustfast._budget import SLICE
from robustfast.paths._best import Best
from robustfast.paths._core import Core, can_reach, shrink
from robustfast.paths._heuristics import kang, midpoint
from robustfast.paths._searches import PrefixSearch, WideningBeam, most_labels, swept_path
from robustfast_kernels.regret.prefix_search import pool_size
from robustfast_kernels.regret.sweep.run import advance_sweep
from robustfast_kernels.regret.sweep.state import FINISHED, RUNNING, new_sweep, plain_guide

_CORE_BYTES = 260
"""For each arc and node: the mirrored and the smaller routes, their mixed rivals and guides."""


def solve_exactly(best: Best, memory: int) -> None:
    routes = best.routes
    _search(None, best, memory)
    if best.blur and not best.budget.over:
        # Huge weights often only stand for "never". Without them the proof may be sharp.
        keep = can_reach(routes, routes.tree(routes.network.lower).distance[0])
        core = Core(routes, routes.network.lower).only(keep, routes.network.lower)
        if core is not None and core.routes.magnitude < routes.magnitude / 2:
            best.searched, best.bound = core.routes, 0.0
            _search(core, best, memory)


def _search(core: Core | None, best: Best, memory: int) -> None:
    if best.searched.acyclic and _plain_sweep(core, best, memory):
        return
    midpoint(best)
    if best.routes.acyclic and (answer := kang(best.routes, best.budget)):
        best.offer(answer.path)
    memory -= _CORE_BYTES * (best.searched.arc_count + best.searched.node_count)
    if best.settled or best.budget.over or memory <= 0:
        return
    core = shrink(core or Core(best.routes, best.routes.network.lower), best)
    if best.settled or not best.budget.affords(core.setup_steps):
        return
    searches = _choose_searches(core, best, memory)
    for _ in best.budget.rounds(searches) if searches else ():
        for search in searches:
            search.share(best)
        if best.settled:
            return


def _plain_sweep(core: Core | None, best: Best, memory: int) -> bool:
    """Sweep with no bounds at all, and give up as soon as that stops being cheap."""
    routes, budget = best.searched, best.budget
    width = min(16 * routes.shape.columns, most_labels(routes, memory))
    if width == 0:
        return False
    sweep, guide = new_sweep(routes.network, routes.shape, width), plain_guide(routes.network)
    # The other searches take two slices just to get going, and must be compiled on first use.
    allowed = 2 * SLICE + 200 * routes.arc_count + 1000 * routes.node_count
    half_time = budget.seconds / 2
    while True:
        steps = min(max(allowed, 1), SLICE)
        status, taken = advance_sweep(
            routes.network, routes.shape.fans, guide, sweep, 0.0, math.inf, steps
        )
        allowed -= taken
        if status != RUNNING or allowed <= 0 or budget.seconds <= half_time < math.inf:
            break
    if status == FINISHED:
        path = swept_path(routes, sweep)
        best.offer(path if core is None else core.whole_path(path))
        best.raise_bound(math.inf)
    return status == FINISHED


def _choose_searches(core: Core, best: Best, memory: int) -> list[WideningBeam | PrefixSearch]:
    """A sweep wins on narrow frontiers, and prefixes on wide ones. Cycles allow no sweep."""
    rivals = pool_size(core.routes.network, memory // 2)
    searches: list[WideningBeam | PrefixSearch] = []
    if rivals:
        searches.append(PrefixSearch(core, best, rivals))
    if core.routes.acyclic:
        searches.append(WideningBeam(core, best, memory // 2))
    elif rivals:
        searches.append(PrefixSearch(core.turned(), best, rivals))
    return searches
