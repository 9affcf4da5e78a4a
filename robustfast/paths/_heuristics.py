"""The papers' methods, and the two classical ones that they are compared with."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from robustfast._core.budget import Budget
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._routes import Routes
from robustfast_kernels.regret.conde import advance_conde, new_conde
from robustfast_kernels.regret.detours import next_detour, take_detour
from robustfast_kernels.regret.kang import advance_kang, new_kang
from robustfast_kernels.regret.kang_yoon import advance_kang_yoon, new_kang_yoon, with_room
from robustfast_kernels.regret.trail import unroll
from robustfast_kernels.runtime.arrays import IndexArray, RecordArray


class Answer(NamedTuple):
    path: IndexArray
    resolves: int | None = None


def run(method: str, routes: Routes, budget: Budget, k: int) -> Answer | None:
    """None, here and below, means that the time ran out."""
    if method == "k-paths":
        return k_paths(routes, budget, k)
    return {"kang": kang, "kang-yoon": kang_yoon, "conde": conde}[method](routes, budget)


def midpoint(best: Incumbent) -> None:
    """The longest path at the midpoints has at most twice the least regret, so it gives a bound.

    That is Kasperski and Zieliński's (2006) theorem.
    """
    network = best.routes.network
    best.raise_bound(best.offer(best.routes.longest(network.lower + network.upper)) / 2)


def kang(routes: Routes, budget: Budget) -> Answer | None:
    """Kang's (2009) heuristic. It gets a few slices however late it is, as a first answer."""
    network, into, ahead = routes.network, routes.into, routes.tree(routes.network.upper)
    search = new_kang(into, ahead)
    if not budget.finish(lambda steps: advance_kang(network, into, ahead, search, steps), grace=8):
        return None
    return Answer(_kept_path(routes, search.prefixes), int(search.state[0]["resolves"]))


def kang_yoon(routes: Routes, budget: Budget) -> Answer | None:
    network, ahead = routes.network, routes.tree(routes.network.upper)
    search = new_kang_yoon(network, ahead)

    def advance(steps: int) -> bool:
        nonlocal search
        search = with_room(search)
        return advance_kang_yoon(network, routes.into, ahead, search, steps)

    if not budget.finish(advance):
        return None
    path = unroll(search.links, int(search.prefixes[-1]["link"]), len(network.levels))
    return Answer(path, int(search.state[0]["resolves"]))


def conde(routes: Routes, budget: Budget) -> Answer | None:
    search = new_conde(routes.network)
    if not budget.finish(lambda steps: advance_conde(routes.network, routes.into, search, steps)):
        return None
    return Answer(_kept_path(routes, search.prefixes))


def _kept_path(routes: Routes, prefixes: RecordArray) -> IndexArray:
    return unroll(prefixes, routes.node_count - 1, len(routes.network.levels))


def k_paths(routes: Routes, budget: Budget, k: int) -> Answer:
    """The least regret among the ``k`` longest paths under the upper weights. O(k m)."""
    network, ahead = routes.network, routes.tree(routes.network.upper)
    found: list[tuple[IndexArray, int, float]] = []  # path, arcs up to its last detour, loss
    queue: list[tuple[float, int, float, int, int]] = []  # each path's best detour not yet taken

    def queue_detour(number: int, after: tuple[float, int]) -> None:
        path, fixed, loss = found[number]
        extra, arc, step = next_detour(network, ahead, path, fixed, after)
        if extra < math.inf:
            heapq.heappush(queue, (loss + extra, number, extra, arc, step))

    found.append((take_detour(network, ahead, np.empty(0, np.uint32), 0, int(ahead.via[0])), 0, 0))
    best, least = found[0][0], routes.regret(found[0][0])[1]
    while len(found) < k and budget.seconds > 0:
        queue_detour(len(found) - 1, (-math.inf, 0))
        if not queue:
            break
        loss, number, extra, arc, step = heapq.heappop(queue)
        queue_detour(number, (extra, arc))
        path = take_detour(network, ahead, found[number][0], step, arc)
        found.append((path, step + 1, loss))
        regret = routes.regret(path)[1]
        if regret < least:
            best, least = path, regret
    return Answer(best)
