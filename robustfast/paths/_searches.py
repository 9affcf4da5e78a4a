"""The plain sweep, and branch and bound."""

import math

from robustfast._core.budget import SLICE, Budget
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._reduction import ReducedGraph, lower_to_beat
from robustfast.paths._routes import Routes
from robustfast_kernels.regret.prefix_search import (
    advance_prefix_search,
    new_prefix_search,
)
from robustfast_kernels.regret.sweep.run import advance_sweep
from robustfast_kernels.regret.sweep.state import (
    OVERFLOWED,
    RUNNING,
    new_sweep,
    widest,
)
from robustfast_kernels.regret.trail import unroll
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray
from robustfast_kernels.runtime.simd import LANES

_MOST_CELLS = 2**22
"""A level's first two steps cannot pause. So many cells keep them to a fraction of a second."""

_LABELS_A_COLUMN, _SWEEP_STEPS_AN_ARC = 16, 200
"""The room and the steps of a plain sweep. The steps are about what removing arcs would cost, so
a sweep that fails at most doubles the set-up. Both suffice for every class in the papers."""


def plain_sweep(
    routes: Routes, own: FloatArray, budget: Budget, memory: int
) -> tuple[int, IndexArray | None]:
    """Sweep with no bounds at all, and give up as soon as that stops being cheap.

    The path may use only the arcs where ``own``, the lower weights, is finite. Returns the sweep's
    status and, if it has finished and there is such a path, the one of least regret.
    """
    shape = routes.shape
    cells = _MOST_CELLS // max(shape.columns, shape.arcs // 32)
    width = min(_LABELS_A_COLUMN * shape.columns, widest(routes.network, shape, memory), cells)
    if width == 0:
        return OVERFLOWED, None
    sweep = new_sweep(routes.network, shape, width)
    # The other searches take two slices just to get going, and must be compiled on first use.
    allowed = 2 * SLICE + _SWEEP_STEPS_AN_ARC * (routes.arc_count + 5 * routes.node_count)
    half_time = budget.seconds / 2
    while True:
        steps = min(max(allowed, 1), SLICE)
        status, taken = advance_sweep(routes.network, shape.fans, own, sweep, steps)
        allowed -= taken
        if status != RUNNING or allowed <= 0 or budget.seconds <= half_time < math.inf:
            break
    link = int(sweep.state[0]["best_link"])
    return status, unroll(sweep.links, link, len(routes.network.levels)) if link else None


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


def warm_up_prefix_search(graph: IntervalGraph) -> None:
    """`auto` turns to this search only on graphs that take seconds."""
    routes = graph_model(graph).routes
    best = Incumbent(routes, Budget(None, 0, None, 0))
    PrefixSearch(ReducedGraph(routes, routes.network.lower), best, LANES).advance(0)
