"""The two exact searches, as `Budget.rounds` runs them side by side."""

import math

from robustfast.paths._best import Best
from robustfast.paths._core import Core, lower_to_beat
from robustfast.paths._routes import Routes
from robustfast_kernels.arrays import IndexArray
from robustfast_kernels.regret.prefix_search import (
    advance_prefix_search,
    new_prefix_search,
    pool_size,
)
from robustfast_kernels.regret.sweep.run import advance_sweep
from robustfast_kernels.regret.sweep.state import FINISHED, Sweep, new_sweep, widest
from robustfast_kernels.regret.trail import unroll

# A level's first two steps cannot pause, so this many cells keep them to a fraction of a second.
_MOST_CELLS = 2**22


def most_labels(routes: Routes, memory: int) -> int:
    shape = routes.shape
    level_cost = max(shape.columns, shape.arcs // 32)
    return min(widest(routes.network, shape, memory), _MOST_CELLS // level_cost)


def swept_path(routes: Routes, sweep: Sweep) -> IndexArray:
    return unroll(sweep.links, int(sweep.state[0]["best_link"]), len(routes.network.levels))


class WideningBeam:
    """Guided sweeps, each with more room than the last, until one drops no label that matters.

    Once it can widen no more, its thread and its memory go to a prefix search from the target.
    """

    def __init__(self, core: Core, best: Best, memory: int) -> None:
        self._core, self._most = core, most_labels(core.routes, memory)
        self._width, self._rivals = min(32, self._most), pool_size(core.routes.network, memory)
        self._successor: PrefixSearch | None = None
        self._sweep: Sweep | None = None
        self._rounds_due = self._steps = 0
        self._found: list[IndexArray] = []
        self._bound, self._to_beat = best.bound, best.to_beat

    def advance(self, steps: int) -> int:
        core, routes = self._core, self._core.routes
        if self._successor is not None:
            return self._successor.advance(steps)
        if self._width == 0 or self._bound >= self._to_beat:
            return 0
        if self._rounds_due > 0:
            played = core.play(min(self._rounds_due, steps // core.round_steps), self._to_beat)
            self._rounds_due -= played
            return played * core.round_steps
        if self._sweep is None:
            self._guide, self._steps = core.guide(), 0
            self._sweep = new_sweep(routes.network, routes.shape, self._width)
        status, taken = advance_sweep(
            routes.network,
            routes.shape.fans,
            self._guide,
            self._sweep,
            self._bound,
            self._to_beat,
            steps,
        )
        self._steps += taken
        if status == FINISHED:
            self._finish(self._sweep)
        return max(taken, 1)

    def _finish(self, sweep: Sweep) -> None:
        state = sweep.state[0]
        if state["least"] < math.inf:
            self._found.append(swept_path(self._core.routes, sweep))
        # The path just found settles the search itself if nothing better was dropped.
        proved = math.inf if state["dropped"] >= state["least"] else state["dropped"]
        self._bound = max(self._bound, proved)
        self._sweep, self._rounds_due = None, self._steps // (4 * self._core.round_steps)
        self._width = min(4 * self._width, self._most) if self._width < self._most else 0

    def share(self, best: Best) -> None:
        while self._found:
            best.offer(self._core.whole_path(self._found.pop()))
        self._core.hand_over(self._core.duel, best)
        best.raise_bound(max(self._bound, self._core.duel.state[0]["bound"]))
        self._bound, self._to_beat = best.bound, best.to_beat
        if self._successor is not None:
            self._successor.share(best)
        elif (
            not (self._width or best.settled)
            and self._rivals
            and best.budget.affords(self._core.setup_steps)
        ):
            self._successor = PrefixSearch(self._core.turned(), best, self._rivals)


class PrefixSearch:
    """Branch and bound on prefixes."""

    def __init__(self, core: Core, best: Best, rivals: int) -> None:
        self._core = core
        lower_to_beat(core.duel, best.to_beat)
        self._search = new_prefix_search(core.routes.network, core.duel, rivals)

    def advance(self, steps: int) -> int:
        routes = self._core.routes
        return advance_prefix_search(routes.network, routes.into, self._search, steps)

    def share(self, best: Best) -> None:
        self._core.hand_over(self._search.duel, best)
        bound = self._search.state[0]["bound"]
        best.raise_bound(math.inf if bound >= self._search.duel.state[0]["least"] else bound)
        lower_to_beat(self._search.duel, best.to_beat)
