"""The papers' methods, and the two classical ones that they are compared with."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from robustfast._budget import Budget
from robustfast.paths._best import Best
from robustfast.paths._routes import Routes
from robustfast_kernels.arrays import IndexArray, RecordArray
from robustfast_kernels.regret.conde import advance_conde, new_conde
from robustfast_kernels.regret.detours import next_detour, take_detour
from robustfast_kernels.regret.kang import advance_kang, new_kang
from robustfast_kernels.regret.kang_yoon import advance_kang_yoon, new_kang_yoon, with_room
from robustfast_kernels.regret.trail import unroll


class Answer(NamedTuple):
    path: IndexArray
    resolves: int | None = None


def midpoint(best: Best) -> None:
    """The longest path at the midpoints has at most twice the least regret, so it gives a bound."""
    network = best.routes.network
    best.raise_bound(best.offer(best.routes.longest(network.lower + network.upper)) / 2)


def kang(routes: Routes, budget: Budget) -> Answer | None:
    """None, here and below, means that the time ran out."""
    network, into, ahead = routes.network, routes.into, routes.tree(routes.network.upper)
    run = new_kang(into, ahead)
    if not budget.finish(lambda steps: advance_kang(network, into, ahead, run, steps), grace=8):
        return None
    return Answer(_kept_path(routes, run.prefixes), int(run.state[0]["resolves"]))


def kang_yoon(routes: Routes, budget: Budget) -> Answer | None:
    network, ahead = routes.network, routes.tree(routes.network.upper)
    run = new_kang_yoon(network, ahead)

    def advance(steps: int) -> bool:
        nonlocal run
        run = with_room(run)
        return advance_kang_yoon(network, routes.into, ahead, run, steps)

    if not budget.finish(advance):
        return None
    path = unroll(run.links, int(run.prefixes[-1]["link"]), len(network.levels))
    return Answer(path, int(run.state[0]["resolves"]))


def conde(routes: Routes, budget: Budget) -> Answer | None:
    run = new_conde(routes.network)
    if not budget.finish(lambda steps: advance_conde(routes.network, routes.into, run, steps)):
        return None
    return Answer(_kept_path(routes, run.prefixes))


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
