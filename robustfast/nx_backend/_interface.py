"""What NetworkX calls: conversion, the two questions, and the five functions.

Each function gives NetworkX's own values, types and exceptions.
"""

import itertools
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import networkx as nx

from robustfast.nx_backend._weights import edge_weights, heaviest, objection

if TYPE_CHECKING:
    from robustfast.nx_backend._converted import Converted

_WEIGHTED = ("dag_longest_path", "dag_longest_path_length")
_LEAST_EDGES = 500
"""Well below this, converting costs more than it saves."""
_CYCLE = "Graph contains a cycle or graph changed during iteration"

_checked = threading.local()
"""`can_run` has to read every weight, and hands them to the conversion that follows."""


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> "Converted":
    from robustfast.nx_backend._converted import Converted

    weights, _checked.weights = getattr(_checked, "weights", {}), {}
    return Converted(graph, weights.get(id(graph), {}))


def _is_view(graph: Any) -> bool:
    """A view changes with the graph behind it, and NetworkX clears only that graph's cache."""
    return hasattr(graph, "_graph")


def _current(graph: "Converted") -> "Converted":
    """NetworkX caches what it is handed, so a view gets a shell, converted at each call."""
    return type(graph)(graph.original, {}) if _is_view(graph.original) else graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if _is_converted(result) else result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    graph, weight, default = _arguments(*args, **kwargs)
    _checked.weights = {}
    if name not in _WEIGHTED:
        return True
    if not graph.is_directed():
        return "the graph is undirected"
    if not isinstance(default, int | float) and default is not None:
        return f"float64 cannot stand in for the default weight {default!r}"
    conversions = _conversions(graph)
    if conversions and all((weight, default) in each.weights for each in conversions):
        return True
    weights = edge_weights(convert_to_nx(graph), weight, default)
    if reason := objection(weights):
        return reason
    if not (conversions or graph.is_multigraph() or _is_view(graph)):
        _checked.weights = {id(graph): {(weight, default): weights}}
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    graph = _arguments(*args, **kwargs)[0]
    if _conversions(graph):
        return True
    edges = itertools.chain.from_iterable(graph._succ.values() if graph.is_directed() else ())
    if len([*itertools.islice(edges, _LEAST_EDGES)]) == _LEAST_EDGES:
        return True
    _checked.weights = {}
    return "the graph is small or undirected"


def _arguments(G: Any, weight: Any = "weight", default_weight: Any = 1, *_: Any, **__: Any) -> Any:
    return G, weight, default_weight


def _is_converted(graph: Any) -> bool:
    return getattr(graph, "__networkx_backend__", None) == "robustfast"


def _conversions(graph: Any) -> list["Converted"]:
    """Those that NetworkX has cached on the graph, and that still hold."""
    if _is_view(convert_to_nx(graph)):
        return []
    if _is_converted(graph):
        return [graph]
    cache = nx.config.cache_converted_graphs and getattr(graph, "__networkx_cache__", None)
    cached = (cache or {}).get("backends", {}).get("robustfast", {})
    return list(filter(_is_converted, cached.values()))


def topological_generations(G: "Converted") -> Iterator[list[Any]]:
    if not G.is_directed():
        raise nx.NetworkXError("Topological sort not defined on undirected graphs.")
    G = _current(G)
    order, levels = G.levels
    nodes = G.named(order)
    for first, last in itertools.pairwise(levels.tolist()):
        yield nodes[first:last]
    if not G.acyclic:
        raise nx.NetworkXUnfeasible(_CYCLE)


def topological_sort(G: "Converted") -> Iterator[Any]:
    for generation in topological_generations(G):
        yield from generation


def is_directed_acyclic_graph(G: "Converted") -> bool:
    return G.is_directed() and _current(G).acyclic


def dag_longest_path(
    G: "Converted", weight: Any = "weight", default_weight: Any = 1, topo_order: Any = None
) -> list[Any]:
    G = _current(G)
    if not G.nodes:
        return []
    if topo_order is None:
        if not G.acyclic:
            raise nx.NetworkXUnfeasible(_CYCLE)
        return G.longest_path(weight, default_weight, G.levels[0])
    import numpy as np

    given = list(topo_order)
    if len(given) == len(G.nodes) and G.numbers.keys() == set(given):
        order = np.array([G.numbers[node] for node in given], np.uint32)
        if path := G.longest_path(weight, default_weight, order):
            return path
    # What NetworkX makes of a partial or a wrong order is best left to it.
    return list(nx.dag_longest_path(G.original, weight, default_weight, given, backend="networkx"))


def dag_longest_path_length(G: "Converted", weight: Any = "weight", default_weight: Any = 1) -> Any:
    """Summed from the original weights, so that integers give an integer."""
    length = 0
    for tail, head in itertools.pairwise(dag_longest_path(G, weight, default_weight)):
        edge = G.original._succ[tail][head]
        length += heaviest(edge if G.is_multigraph() else {0: edge}, weight, default_weight)
    return length
