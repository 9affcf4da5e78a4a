"""Questions that one longest-path pass answers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._core.faults import Faults, show
from robustfast._core.inputs import column, finite_floats, one_of, same_length
from robustfast.errors import InputError
from robustfast.paths._methods import Sense, Weights
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast.paths._result import LongestPath, MaxRegret
from robustfast_kernels.graph.build import gather
from robustfast_kernels.runtime.arrays import NONE, IndexArray


def longest_path(graph: IntervalGraph, weights: Weights | ArrayLike = "upper") -> LongestPath:
    """Find the longest path under one set of weights.

    Parameters
    ----------
    graph : IntervalGraph
        It must have no cycle.
    weights : {"upper", "lower", "midpoint"} or array_like
        Which weights to use, or a weight for each arc.

    Returns
    -------
    LongestPath

    Notes
    -----
    It takes O(m) for m arcs.

    Examples
    --------
    >>> graph = IntervalGraph(["s", "s", "a"], ["a", "t", "t"], [1, 3, 1], [4, 5, 2])
    >>> longest_path(graph).nodes, longest_path(graph, "lower").nodes
    (['s', 'a', 't'], ['s', 't'])
    """
    model = graph_model(graph)
    routes = model.routes_for("max")
    lower, upper = routes.network.lower, routes.network.upper
    if isinstance(weights, str):
        one_of(weights, Weights, "weights")
        chosen = {"upper": upper, "lower": lower}.get(weights)
        chosen = (lower + upper) / 2 if chosen is None else chosen
    else:
        given = column(weights, "weights")
        same_length(weights=given, graph=graph.lower)
        faults = Faults("arc {}".format)
        chosen = finite_floats(given, "weight", faults)
        faults.check()
        chosen = gather(chosen, routes.ids)[0]
    path = routes.longest(chosen)
    arcs = model.arcs_of(path)
    return LongestPath(arcs, model.nodes_of(arcs), float(chosen.take(path).sum()))


def max_regret(graph: IntervalGraph, arcs: ArrayLike, sense: Sense = "max") -> MaxRegret:
    """Find by how much a given path can be beaten.

    Parameters
    ----------
    graph : IntervalGraph
        The graph that holds the path.
    arcs : array_like of int
        The ids of the path's arcs, in order.
    sense : {"max", "min"}
        Whether a longer or a shorter path is better.

    Returns
    -------
    MaxRegret

    Notes
    -----
    It takes O(m) for m arcs, or O(m log n) if the graph has cycles.

    Examples
    --------
    >>> graph = IntervalGraph(["s", "s", "a"], ["a", "t", "t"], [1, 3, 1], [4, 5, 2])
    >>> max_regret(graph, [1])
    MaxRegret(regret=3)
    """
    model = graph_model(graph)
    routes = model.routes_for(sense)
    path = locate_path(graph, arcs)
    rival, regret = routes.regret(path)
    alternative = model.arcs_of(rival)
    return MaxRegret(regret, alternative, model.nodes_of(alternative), model.arcs_of(path), sense)


def locate_path(graph: IntervalGraph, arcs: ArrayLike) -> IndexArray:
    """The network positions of a path given by arc ids; an `InputError` if they are no path."""
    ids = _chain(graph, column(arcs, "arcs"))
    model = graph_model(graph)
    routes = model.routes
    indptr, heads = routes.network.indptr, routes.network.heads
    exits = np.flatnonzero(heads == routes.node_count - 1)
    if len(ids) == 0:
        direct = exits[np.isin(np.searchsorted(indptr, exits, "right") - 1, heads[: indptr[1]])]
        if len(direct) == 0:
            raise InputError("The arcs are no path: there are none.")
        start = np.searchsorted(indptr, direct[0], "right") - 1
        return np.array([np.argmax(heads[: indptr[1]] == start), direct[0]], np.uint32)

    real = np.flatnonzero(routes.ids != NONE)
    position = np.full(graph.arc_count, -1)
    position[routes.ids[real]] = real
    path, names = position[ids], model.nodes_of(ids)
    if path.min() < 0:
        raise InputError(
            f"The arcs are no path from the source to the target: none uses arc {ids[path < 0][0]}."
        )
    entry = np.flatnonzero(heads[: indptr[1]] == np.searchsorted(indptr, path[0], "right") - 1)
    if len(entry) == 0:
        raise InputError(f"The arcs are no path: arc {ids[0]} leaves {show(names[0])}, no source.")
    leave = indptr[heads[path[-1]] + 1] - 1  # the arc to the added target is its tail's last
    if leave not in exits or leave < indptr[heads[path[-1]]]:
        raise InputError(
            f"The arcs are no path: arc {ids[-1]} ends at {show(names[-1])}, no target."
        )
    return np.concatenate([entry, path, [leave]]).astype(np.uint32)


def _chain(graph: IntervalGraph, given: NDArray[np.generic]) -> NDArray[np.int64]:
    """Check that the ids exist and join up without meeting a node twice."""
    faults = Faults("step {} of the path".format)
    numbers = finite_floats(given, "the arc id", faults)
    unknown = (numbers < 0) | (numbers >= graph.arc_count) | (numbers % 1 > 0)
    faults.add_where(unknown, "arc", lambda step: f"the graph has no arc {show(given[step])}.")
    faults.check()
    ids, nodes = numbers.astype(np.int64), graph_model(graph).nodes
    tails, heads = nodes.tails[ids], nodes.heads[ids]
    for step in np.flatnonzero(heads[:-1] != tails[1:])[:1]:
        raise InputError(
            f"The arcs are no path: arc {ids[step]} ends at {show(nodes.names[heads[step]])}, but "
            f"arc {ids[step + 1]} starts at {show(nodes.names[tails[step + 1]])}."
        )
    visited, times = np.unique(np.concatenate([tails[:1], heads]), return_counts=True)
    for node in visited[times > 1][:1]:
        raise InputError(f"The arcs are no path: they visit {show(nodes.names[node])} twice.")
    return ids
