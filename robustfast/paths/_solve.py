"""The path of least regret."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from robustfast._core.budget import Budget, Progress, interruptible
from robustfast._core.inputs import one_of, real_number, whole_number
from robustfast._core.result import Solution, relative_gap
from robustfast.errors import Interrupted
from robustfast.paths import _heuristics
from robustfast.paths._auto import solve_exactly
from robustfast.paths._incumbent import Incumbent
from robustfast.paths._methods import PathMethod, Sense
from robustfast.paths._milp import solve_milp
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._result import RegretPath

_EFFORT, _EFFORT_AN_ARC = 6e8, 2000
"""The steps of the default effort: about half a second, and some 200 passes over a large graph."""

_Solution = TypeVar("_Solution", bound=Solution)


def minmax_regret_path(
    graph: IntervalGraph,
    sense: Sense = "max",
    method: PathMethod = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    memory_limit: float = 2e9,
    k: int = 100,
) -> RegretPath:
    """Find the path that can be beaten by least, whatever the weights turn out to be.

    Parameters
    ----------
    graph : IntervalGraph
        The graph to search.
    sense : {"max", "min"}
        Whether a longer or a shorter path is better.
    method : {"auto", "exact", "kang", "kang-yoon", "conde", "midpoint", "k-paths", "milp"}
        ``"auto"`` searches exactly, for a fixed effort or until `time_limit`. ``"exact"`` has no
        limit on effort. The others are the methods of Kang [1]_, of Kang and Yoon [2]_ and of
        Conde, the best path at the midpoints, the best of the `k` longest paths at the upper
        weights, and the MILP of Karaşan, Pınar and Yaman.
    time_limit : float, optional
        The seconds after which to stop, if there is no proof by then.
    seed : int
        It has no effect, since no method here is random.
    progress : callable, optional
        It is called now and then with the best regret and the bound.
    memory_limit : float
        The most bytes that the search allocates.
    k : int
        The number of paths that ``"k-paths"`` tries.

    Returns
    -------
    RegretPath

    Notes
    -----
    The problem is NP-hard. On layered graphs a proof takes time close to linear in the arcs.

    References
    ----------
    .. [1] Kang (2009), Minmax Regret Approach to Disassembly Sequence Planning with Interval Data.
    .. [2] Kang and Yoon (2011), on the min-max regret critical path.

    Examples
    --------
    >>> graph = IntervalGraph(["s", "s", "a"], ["a", "t", "t"], [1, 4, 1], [4, 5, 2])
    >>> minmax_regret_path(graph)
    RegretPath(regret=2, lower_bound=2, optimal=True, method='auto')
    """
    model = graph_model(graph)
    one_of(method, PathMethod, "method")
    routes = model.region_for(sense)
    memory, k = int(min(real_number(memory_limit, "memory_limit"), 2**60)), whole_number(k, "k", 1)
    effort = math.inf if method == "exact" else _EFFORT + _EFFORT_AN_ARC * routes.arc_count
    best = Incumbent(routes, Budget(time_limit, seed, progress, effort))
    resolves = None
    if method not in ("auto", "exact", "midpoint", "milp"):
        model.demand_acyclic(f'The method "{method}"')

    def solve() -> None:
        nonlocal method, resolves
        if method in ("auto", "exact"):
            solve_exactly(best, memory)
            return
        _heuristics.midpoint(best)
        if method == "milp":
            solve_milp(best, memory)
        elif method != "midpoint":
            asked, method = method, "midpoint"  # until the heuristic has finished
            if answer := _heuristics.run(asked, routes, best.budget, k):
                best.adopt(answer.path)
                resolves, method = answer.resolves, asked

    def conclude() -> RegretPath:
        if best.regret == math.inf:
            _heuristics.midpoint(best)
        arcs, alternative = (routes.ids_of(own).astype(np.int64) for own in (best.path, best.rival))
        bound = best.proved_bound()
        return RegretPath(
            arcs=arcs,
            nodes=model.nodes_of(arcs),
            regret=best.regret,
            lower_bound=bound,
            length_range=(
                math.fsum(graph.lower[arcs].tolist()),
                math.fsum(graph.upper[arcs].tolist()),
            ),
            alternative=alternative,
            alternative_nodes=model.nodes_of(alternative),
            sense=sense,
            resolves=resolves,
            method=method,
            gap=relative_gap(best.regret, bound),
            optimal=bound == best.regret,
        )

    return interruptible(solve, conclude)


def solve_as_path(
    solve: Callable[[], RegretPath], translate: Callable[[RegretPath], _Solution]
) -> _Solution:
    """Solve the graph that models a problem, and translate the answer, even an interrupted one."""
    try:
        return translate(solve())
    except Interrupted as interruption:
        raise Interrupted(translate(interruption.result)) from None


def bound_fields(path: RegretPath) -> dict[str, Any]:
    """The fields that a translated answer takes over as they are."""
    names = ("regret", "lower_bound", "method", "gap", "optimal", "interrupted")
    return {name: getattr(path, name) for name in names}
