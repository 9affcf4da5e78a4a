"""Orders, longest paths and transitivity in directed acyclic graphs."""

import contextlib
import itertools
import operator
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from robustfast._core.machine import collector_paused
from robustfast.nx_backend._converted import Converted
from robustfast_kernels.graph.heaviest import heaviest_path
from robustfast_kernels.runtime.arrays import IndexArray, freeze
from robustfast_kernels.search.reduction import WORDS, find_implied
from robustfast_kernels.search.trees import least_first_order

_CYCLE = "Graph contains a cycle or graph changed during iteration"
_UNDIRECTED = "Topological sort not defined on undirected graphs."


def topological_generations(G: Converted) -> Iterator[list[Any]]:
    if not G.is_directed():
        raise nx.NetworkXError(_UNDIRECTED)
    order, levels = G.levels
    nodes = G.named(order)
    for first, last in itertools.pairwise(levels.tolist()):
        yield nodes[first:last]
    if not G.acyclic:
        raise nx.NetworkXUnfeasible(_CYCLE)


def topological_sort(G: Converted) -> Iterator[Any]:
    for generation in topological_generations(G):
        yield from generation


def lexicographical_topological_sort(G: Converted, key: Any = None) -> Iterator[Any]:
    ranks = _ranks(G, key) if G.is_directed() else None
    if ranks is None:
        yield from nx.lexicographical_topological_sort(G.original, key, backend="networkx")
        return
    arcs = G.arcs()
    with G.fringe() as fringe:
        order = least_first_order(arcs, ranks, fringe)
    yield from G.named(order)
    if len(order) < len(ranks):
        raise nx.NetworkXUnfeasible(_CYCLE)


def _ranks(G: Converted, key: Any) -> Any:
    """None unless all the keys have one order. NetworkX compares only some, and may not notice."""
    with contextlib.suppress(Exception):  # NetworkX raises it again, in its turn
        keys = parts = list(G.original if key is None else map(key, G.original))
        if set(map(type, keys)) == {tuple}:
            parts = list(itertools.chain.from_iterable(keys))
        if set(map(type, parts)) <= {int, float, str} and all(map(operator.eq, parts, parts)):
            return np.argsort(np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64))
    return None


def is_directed_acyclic_graph(G: Converted) -> bool:
    return G.is_directed() and G.acyclic


def dag_longest_path(
    G: Converted, weight: Any = "weight", default_weight: Any = 1, topo_order: Any = None
) -> list[Any]:
    if len(G.nodes) == 0:
        return []
    weights = G.weights(weight, True, default_weight, max).values
    given = None if topo_order is None else list(topo_order)
    if (order := _order(G, given)) is None:
        return list(
            nx.dag_longest_path(G.original, weight, default_weight, given, backend="networkx")
        )
    return G.named(heaviest_path(G.arcs(True).indptr, G.arcs(True).heads, weights, freeze(order)))


def _order(G: Converted, given: list[Any] | None) -> IndexArray | None:
    """None for a partial or a wrong order. What NetworkX makes of that is best left to it."""
    if given is None:
        if not G.acyclic:
            raise nx.NetworkXUnfeasible(_CYCLE)
        return G.levels[0]
    if len(given) != len(G.nodes) or G.numbers.keys() != set(given):
        return None
    order, into = np.array([G.numbers[node] for node in given], np.uint32), G.arcs(True)
    places = np.argsort(order)
    return order if (places[into.heads] < np.repeat(places, np.diff(into.indptr))).all() else None


def dag_longest_path_length(G: Converted, weight: Any = "weight", default_weight: Any = 1) -> Any:
    """Summed from the original weights, so that integers give an integer."""
    length = 0
    for tail, head in itertools.pairwise(dag_longest_path(G, weight, default_weight)):
        edge = G.original._succ[tail][head]
        parallel = edge.values() if G.is_multigraph() else [edge]
        length += max(data.get(weight, default_weight) for data in parallel)
    return length


@collector_paused()
def transitive_reduction(G: Converted) -> Any:
    if not G.acyclic:
        raise nx.NetworkXError("Directed Acyclic Graph required for transitive_reduction")
    arcs, order, count = G.arcs(), freeze(G.levels[0]), len(G.nodes)
    by, sets, places = (
        np.full(len(arcs.heads), -1),
        np.empty((count, WORDS), np.int64),
        np.argsort(order),
    )
    for first in range(0, count, 64 * WORDS):
        find_implied(arcs, order, places, first, sets, by)
    # NetworkX's edges come in the order of a set, which depends on how it has shrunk.
    implied = np.argsort(by, kind="stable")[np.count_nonzero(by < 0) :]
    causes, firsts = np.unique(by[implied], return_index=True)
    heads, dropped = G.named(arcs.heads), G.named(arcs.heads[implied])
    starts = [*firsts.tolist(), len(implied)]
    spans = (
        itertools.pairwise(ends.tolist())
        for ends in (arcs.indptr, causes.searchsorted(arcs.indptr))
    )
    reduced = nx.DiGraph()
    reduced.add_nodes_from(G.original)
    for tail, (first, last), groups in zip(G.original, *spans, strict=True):
        kept = set(heads[first:last])
        for group in range(*groups):
            kept.difference_update(dropped[starts[group] : starts[group + 1]])
        _link(reduced, tail, kept)
    return reduced


@collector_paused()
def transitive_closure_dag(G: Converted, topo_order: Any = None) -> Any:
    """Making the edges is most of the work, so this needs no kernel."""
    given = None if topo_order is None else list(topo_order)
    if (order := _order(G, given)) is None:
        return nx.transitive_closure_dag(G.original, given, backend="networkx")
    closure = G.original.copy()
    for tail in G.named(order[::-1]):
        children, reached = closure._succ[tail], dict[Any, Any]()
        for child in children:
            if child not in reached:  # or else all that it leads to is there already
                reached.update(closure._succ[child])
        for child in children:
            reached.pop(child, None)
        _link(closure, tail, set(iter(reached)))
    return closure


def _link(graph: Any, tail: Any, heads: set[Any]) -> None:
    """Add edges that are new, between nodes that are not."""
    if type(graph) is not nx.DiGraph:
        graph.add_edges_from(zip(itertools.repeat(tail), heads))
        return
    out, into = graph._succ[tail], graph._pred
    for head in heads:
        out[head] = into[head][tail] = {}
