"""Karaşan, Pınar and Yaman's MILP."""

import numpy as np

from robustfast._highs import Model, solve_model, tame_scale
from robustfast.paths._best import Best
from robustfast.paths._routes import Routes


def regret_model(routes: Routes, scale: float) -> Model:
    """A binary for each arc of the path, then the rival's distance to each node."""
    from scipy import sparse

    nodes, arcs = routes.node_count, routes.arc_count
    lower, upper = routes.network.lower * scale, routes.network.upper * scale
    every = np.arange(arcs)
    ends = np.concatenate([routes.network.heads, routes.tails]).astype(np.int64)
    rise = sparse.csr_array((np.repeat([1.0, -1.0], arcs), (np.tile(every, 2), ends)))
    rise.resize(arcs, nodes)
    balance, distance_cost, free = np.zeros(nodes), np.zeros(nodes), np.full(nodes, np.inf)
    balance[0], balance[-1], distance_cost[-1], free[0] = -1, 1, 1, 0
    return Model(
        cost=np.concatenate([-lower, distance_cost]),
        integral=np.repeat([1, 0], [arcs, nodes]),
        least=np.concatenate([np.zeros(arcs), -free]),
        most=np.concatenate([np.ones(arcs), free]),
        matrix=sparse.block_array([[rise.T, None], [sparse.diags_array(upper - lower), rise]]),
        low=np.concatenate([balance, upper]),
        high=np.concatenate([balance, np.full(arcs, np.inf)]),
    )


def solve_milp(best: Best) -> None:
    routes = best.routes
    scale = tame_scale(routes.magnitude)
    values, bound = solve_model(regret_model(routes, scale), best.budget.seconds)
    if values is not None:
        # The flow may carry cycles of weight zero; the best path inside it leaves them out.
        chosen = values[: routes.arc_count] > 0.5
        best.offer(routes.longest(np.where(chosen, routes.network.lower, -np.inf)))
    # A binary may be 1e-6 from whole, and an arc's width multiplies that.
    bound, doubt = bound / scale, 2e-6 * (1 / scale + routes.magnitude)
    meets = abs(best.regret - bound) <= min(doubt, 1e-5 * best.regret)
    best.raise_bound(best.regret if meets and doubt < 1e-2 * best.regret else bound - doubt)
