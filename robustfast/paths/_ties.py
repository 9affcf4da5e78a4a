"""The other paths whose regret equals that of the best one.

Any other path follows a known one for a while and then leaves it, so the paths split into one
class for each step of the known one (Lawler, 1972). A sweep finds the best path of a class. If that
ties, it splits its own class in the same way.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._core.budget import Budget
from robustfast._core.result import TOLERANCE
from robustfast.paths._evaluate import locate_path
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._routes import Routes
from robustfast.paths._searches import plain_sweep
from robustfast_kernels.regret.sweep.state import FINISHED
from robustfast_kernels.runtime.arrays import FloatArray, IndexArray, freeze

_MEMORY = 2**28
"""A plain sweep that needs more than this would soon give up anyway."""

_CALL_STEPS, _STEPS_AN_ARC = 100_000, 200
"""What one sweep is charged: its calls from Python, and its passes over the arcs."""


def tied_paths(
    graph: IntervalGraph, arcs: ArrayLike, budget: Budget
) -> Iterator[NDArray[np.int64] | None]:
    """The arcs of each other longest path whose regret is no more than this one's.

    None stands for paths that could not be searched, for lack of effort or of room.
    """
    model, first = graph_model(graph), locate_path(graph, arcs)
    routes = model.routes_for("max")
    rival, regret = routes.regret(first)
    most = regret * (1 + TOLERANCE) + 2.0**-44 * routes.magnitude
    slack = most * (1 + TOLERANCE) + TOLERANCE * routes.magnitude
    own = _close_hopeless(routes, routes.network.lower, rival, slack)
    waiting: list[tuple[IndexArray, int, list[int]]] = [(first, 0, [])]
    while waiting:
        path, fixed, barred = waiting.pop()
        others = np.bincount(routes.tails[own > -np.inf], minlength=routes.node_count)
        for step in (fixed + np.flatnonzero(others[routes.tails[path[fixed:]]] > 1)).tolist():
            left = [*(barred if step == fixed else ()), int(path[step])]
            node = routes.tails[path[step]]
            if set(range(*routes.network.indptr[node : node + 2])) <= set(left):
                continue
            if budget.over:
                yield None
                return
            budget.spend(_CALL_STEPS + _STEPS_AN_ARC * routes.arc_count)
            status, found = plain_sweep(
                routes, _class_of(routes, own, path[:step], left), budget, _MEMORY
            )
            if status != FINISHED:
                yield None
            elif found is not None:
                rival, regret = routes.regret(found)
                own = _close_hopeless(routes, own, rival, slack)
                if regret <= most:
                    waiting.append((found, step, left))
                    yield model.arcs_of(found)


def _class_of(routes: Routes, own: FloatArray, prefix: IndexArray, barred: list[int]) -> FloatArray:
    """Close arcs so that a path must start with ``prefix``, and then take none of ``barred``."""
    on_prefix = np.zeros(routes.node_count, np.bool_)
    on_prefix[routes.tails[prefix]] = True
    weights = np.where(on_prefix[routes.tails], -np.inf, own)
    weights[prefix], weights[barred] = own[prefix], -np.inf
    return freeze(weights)


def _close_hopeless(routes: Routes, own: FloatArray, rival: IndexArray, most: float) -> FloatArray:
    """Close each arc on which every path loses more than ``most`` to this one rival."""
    upper, weights = routes.network.upper, own.copy()
    weights[rival] = np.where(own[rival] > -np.inf, upper[rival], -np.inf)  # shared arcs cancel
    return np.where(upper[rival].sum() - routes.longest_through(weights) > most, -np.inf, own)
