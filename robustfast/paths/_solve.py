"""The path of least regret."""

import math

from robustfast._budget import Budget, Progress, interruptible
from robustfast._inputs import one_of, real_number, whole_number
from robustfast._result import relative_gap
from robustfast.paths import _heuristics
from robustfast.paths._best import Best
from robustfast.paths._exact import solve_exactly
from robustfast.paths._graph import IntervalGraph, demand_graph
from robustfast.paths._milp import solve_milp
from robustfast.paths._results import RegretPath

METHODS = ("auto", "exact", "kang", "kang-yoon", "conde", "midpoint", "k-paths", "milp")


def minmax_regret_path(
    graph: IntervalGraph,
    sense: str = "max",
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    memory_limit: float = 2e9,
    k: int = 100,
) -> RegretPath:
    """The path that can be beaten by least, whatever the weights turn out to be.

    ``sense`` is ``"max"`` for the longest path and ``"min"`` for the shortest. ``"auto"`` searches
    exactly for a fixed effort, or until ``time_limit``; ``"exact"`` has no limit on effort. Both
    keep their working memory under ``memory_limit`` bytes. The other methods are Kang's (2009),
    Kang and Yoon's (2011), Conde's (2009), the longest path at the midpoints, the best of the ``k``
    longest at the upper weights, and Karaşan's MILP. No method here is random.

    >>> graph = IntervalGraph(["s", "s", "a"], ["a", "t", "t"], [1, 4, 1], [4, 5, 2])
    >>> minmax_regret_path(graph)
    RegretPath(regret=2, lower_bound=2, optimal=True, method='auto')
    """
    demand_graph(graph)
    one_of(method, METHODS, "method")
    routes = graph._routes_for(sense)
    memory, k = int(min(real_number(memory_limit, "memory_limit"), 2**60)), whole_number(k, "k", 1)
    effort = 6e8 + 2000 * routes.arc_count if method == "auto" else math.inf
    best = Best(routes, Budget(time_limit, seed, progress, effort))
    resolves = None
    if method not in ("auto", "exact", "midpoint", "milp"):
        graph._demand_acyclic(f'The method "{method}"')

    def solve() -> None:
        nonlocal method, resolves
        if method in ("auto", "exact"):
            solve_exactly(best, memory)
            return
        _heuristics.midpoint(best)
        if method == "milp":
            solve_milp(best)
        elif method != "midpoint":
            asked, method = method, "midpoint"  # until the heuristic has finished
            if answer := _run_heuristic(asked, best, k):
                best.rival, best.regret = routes.regret(answer.path)
                best.path, resolves, method = answer.path, answer.resolves, asked
                best.report()

    def conclude() -> RegretPath:
        if best.regret == math.inf:
            _heuristics.midpoint(best)
        arcs, alternative = graph._arcs_of(best.path), graph._arcs_of(best.rival)
        bound = best.proved_bound()
        return RegretPath(
            arcs=arcs,
            nodes=graph._nodes_of(arcs),
            regret=best.regret,
            lower_bound=bound,
            length_range=(
                math.fsum(graph.lower[arcs].tolist()),
                math.fsum(graph.upper[arcs].tolist()),
            ),
            alternative=alternative,
            alternative_nodes=graph._nodes_of(alternative),
            sense=sense,
            resolves=resolves,
            method=method,
            gap=relative_gap(best.regret, bound),
            optimal=bound == best.regret,
        )

    return interruptible(solve, conclude)


def _run_heuristic(method: str, best: Best, k: int) -> _heuristics.Answer | None:
    if method == "k-paths":
        return _heuristics.k_paths(best.routes, best.budget, k)
    run = {"kang": _heuristics.kang, "kang-yoon": _heuristics.kang_yoon, "conde": _heuristics.conde}
    return run[method](best.routes, best.budget)
