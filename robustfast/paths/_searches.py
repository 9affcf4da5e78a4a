"""The two exact searches, as `Budget.rounds` runs them side by side."""

import math

from robustfast._core.budget import SLICE, Budget
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._reduction import ReducedGraph, lower_to_beat
from robustfast.paths._routes import Routes
from robustfast_kernels.regret.prefix_search import (
    advance_prefix_search,
    new_prefix_search,
    pool_size,
)
from robustfast_kernels.regret.sweep.run import advance_sweep
from robustfast_kernels.regret.sweep.state import (
    FINISHED,
    OVERFLOWED,
    RUNNING,
    Sweep,
    new_sweep,
    plain_guide,
    widest,
)
from robustfast_kernels.regret.trail import unroll
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray

_MOST_CELLS = 2**22
"""A level's first two steps cannot pause. So many cells keep them to a fraction of a second."""

_FIRST_WIDTH, _WIDENING = 32, 4
"""The labels of the first beam, and the factor from each to the next. With 4, all the earlier beams
together cost a third of the last."""

_LABELS_A_COLUMN, _SWEEP_STEPS_AN_ARC = 16, 200
"""The room and the steps of a plain sweep. The steps are about what removing arcs would cost, so
a sweep that fails at most doubles the set-up. Both suffice for every class in the papers."""


def most_labels(routes: Routes, memory: int) -> int:
    shape = routes.shape
    level_cost = max(shape.columns, shape.arcs // 32)
    return min(widest(routes.network, shape, memory), _MOST_CELLS // level_cost)


def swept_path(routes: Routes, sweep: Sweep) -> IndexArray:
    return unroll(sweep.links, int(sweep.state[0]["best_link"]), len(routes.network.levels))


def plain_sweep(
    routes: Routes, own: FloatArray, budget: Budget, memory: int
) -> tuple[int, IndexArray | None]:
    """Sweep with no bounds at all, and give up as soon as that stops being cheap.

    The path may use only the arcs where ``own``, the lower weights, is finite. Returns the sweep's
    status and, if it has finished and there is such a path, the one of least regret.
    """
    width = min(_LABELS_A_COLUMN * routes.shape.columns, most_labels(routes, memory))
    if width == 0:
        return OVERFLOWED, None
    sweep, guide = new_sweep(routes.network, routes.shape, width), plain_guide(own)
    # The other searches take two slices just to get going, and must be compiled on first use.
    allowed = 2 * SLICE + _SWEEP_STEPS_AN_ARC * (routes.arc_count + 5 * routes.node_count)
    half_time = budget.seconds / 2
    while True:
        steps = min(max(allowed, 1), SLICE)
        status, taken = advance_sweep(
            routes.network, routes.shape.fans, guide, sweep, 0.0, math.inf, steps
        )
        allowed -= taken
        if status != RUNNING or allowed <= 0 or budget.seconds <= half_time < math.inf:
            break
    found = status == FINISHED and sweep.state[0]["least"] < math.inf
    return status, swept_path(routes, sweep) if found else None


class WideningBeam:
    """Guided sweeps, each with more room than the last, until one drops no label that matters.

    Once it can widen no more, its thread and its memory go to a prefix search from the target.
    """

    def __init__(self, reduced: ReducedGraph, best: Incumbent, memory: int) -> None:
        self._reduced, self._most = reduced, most_labels(reduced.routes, memory)
        self._width, self._rivals = (
            min(_FIRST_WIDTH, self._most),
            pool_size(reduced.routes.network, memory),
        )
        self._successor: PrefixSearch | None = None
        self._sweep: Sweep | None = None
        self._rounds_due = self._steps = 0
        self._found: list[IndexArray] = []
        self._bound, self._to_beat = best.bound, best.to_beat

    def advance(self, steps: int) -> int:
        reduced, routes = self._reduced, self._reduced.routes
        if self._successor is not None:
            return self._successor.advance(steps)
        if self._width == 0 or self._bound >= self._to_beat:
            return 0
        if self._rounds_due > 0:
            played = reduced.improve_rival(
                min(self._rounds_due, steps // reduced.round_steps), self._to_beat
            )
            self._rounds_due -= played
            return played * reduced.round_steps
        if self._sweep is None:
            self._guide, self._steps = reduced.guide(), 0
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
            self._found.append(swept_path(self._reduced.routes, sweep))
        # The path just found settles the search itself if nothing better was dropped.
        proved = math.inf if state["dropped"] >= state["least"] else state["dropped"]
        self._bound = max(self._bound, proved)
        # The mixed rival gets a quarter of the steps that the sweep took.
        self._sweep, self._rounds_due = None, self._steps // (4 * self._reduced.round_steps)
        self._width = min(_WIDENING * self._width, self._most) if self._width < self._most else 0

    def share(self, best: Incumbent) -> None:
        while self._found:
            best.offer(self._reduced.whole_path(self._found.pop()))
        self._reduced.hand_over(self._reduced.play, best)
        best.rule_out_below(max(self._bound, self._reduced.play.state[0]["bound"]))
        self._bound, self._to_beat = best.bound, best.to_beat
        if self._successor is not None:
            self._successor.share(best)
        elif (
            not (self._width or best.settled)
            and self._rivals
            and best.budget.affords(self._reduced.setup_steps)
        ):
            self._successor = PrefixSearch(self._reduced.turned(), best, self._rivals)


class PrefixSearch:
    """Branch and bound on prefixes."""

    def __init__(self, reduced: ReducedGraph, best: Incumbent, rivals: int) -> None:
        self._reduced = reduced
        lower_to_beat(reduced.play, best.to_beat)
        self._search = new_prefix_search(reduced.routes.network, reduced.play, rivals)

    def advance(self, steps: int) -> int:
        routes = self._reduced.routes
        return advance_prefix_search(routes.network, routes.into, self._search, steps)

    def share(self, best: Incumbent) -> None:
        self._reduced.hand_over(self._search.play, best)
        bound = self._search.state[0]["bound"]
        best.rule_out_below(math.inf if bound >= self._search.play.state[0]["least"] else bound)
        lower_to_beat(self._search.play, best.to_beat)
