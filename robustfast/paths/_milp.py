"""Karaşan, Pınar and Yaman's (2001) MILP."""

import numpy as np

from robustfast._core.highs import DOUBT, Model, Outcome, solve_model, tame_scale
from robustfast.paths._auto import solve_exactly
from robustfast.paths._incumbent import Incumbent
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


def ask_highs(best: Incumbent, own_seconds: float = np.inf) -> Outcome:
    """Offer HiGHS's path. The outcome has its bound in the graph's units, and is not checked."""
    routes = best.routes
    scale = tame_scale(routes.magnitude)
    outcome = solve_model(regret_model(routes, scale), best.budget, own_seconds)
    if outcome.values is not None:
        # The flow may carry cycles of weight zero; the best path inside it leaves them out.
        weights = np.where(outcome.values[: routes.arc_count] > 0.5, routes.network.lower, -np.inf)
        if routes.tree(weights).distance[0] > -np.inf:
            best.offer(routes.longest(weights))
    return outcome._replace(bound=outcome.bound / scale)


def solve_milp(best: Incumbent, memory: int) -> None:
    """Only our own search can close the gap. HiGHS's bound counts unless a path refutes it."""
    outcome, size = ask_highs(best), best.routes.magnitude
    if outcome.ending != "out of time":
        solve_exactly(best, memory)
    bound = outcome.bound - DOUBT * (1 / tame_scale(size) + size + best.regret)
    if bound < best.regret * (1 - DOUBT):
        best.raise_bound(bound)
