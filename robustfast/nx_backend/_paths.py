"""Reachability and shortest paths."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from robustfast.nx_backend._converted import Converted
from robustfast.nx_backend._searches import BY_BREADTH, LeftToNetworkX, Search, from_both_ends


def descendants(G: Converted, source: Any) -> set[Any]:
    return set(Search(G, BY_BREADTH).tree(source).nodes()[1:])


def ancestors(G: Converted, source: Any) -> set[Any]:
    return set(Search(G, BY_BREADTH, backwards=True).tree(source).nodes()[1:])


def has_path(G: Converted, source: Any, target: Any) -> bool:
    return from_both_ends(G, BY_BREADTH, source, target) is not None


def _found(answer: tuple[Any, list[Any]] | None, message: str) -> tuple[Any, list[Any]]:
    if answer is None:
        raise nx.NetworkXNoPath(message)
    return answer


def bidirectional_dijkstra(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    answer = from_both_ends(G, weight, source, target)
    return _found(answer, f"No path between {source} and {target}.")


def dijkstra_path(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[1]


def dijkstra_path_length(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    answer = Search(G, weight).path(source, target)
    return _found(answer, f"Node {target} not reachable from {source}")[0]


def single_source_dijkstra(
    G: Converted, source: Any, target: Any = None, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    if target is not None:
        return _found(Search(G, weight, cutoff).path(source, target), f"No path to {target}.")
    tree = Search(G, weight, cutoff).tree(source)
    return tree.lengths(), tree.paths()


def single_source_dijkstra_path(
    G: Converted, source: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return Search(G, weight, cutoff).tree(source).paths()


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: Any = None, weight: Any = "weight"
) -> Any:
    return Search(G, weight, cutoff).tree(source).lengths()


def all_pairs_dijkstra(G: Converted, cutoff: Any = None, weight: Any = "weight") -> Iterator[Any]:
    trees = Search(G, weight, cutoff).all_trees()
    return ((source, (tree.lengths(), tree.paths())) for source, tree in trees)


def all_pairs_dijkstra_path(
    G: Converted, cutoff: Any = None, weight: Any = "weight"
) -> Iterator[Any]:
    return ((source, tree.paths()) for source, tree in Search(G, weight, cutoff).all_trees())


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: Any = None, weight: Any = "weight"
) -> Iterator[Any]:
    return ((source, tree.lengths()) for source, tree in Search(G, weight, cutoff).all_trees())


def shortest_path(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    weight = _by_method(weight, method)
    if source is None and target is None:
        return all_pairs_dijkstra_path(G, weight=weight)
    if target is None:
        return single_source_dijkstra_path(G, source, weight=weight)
    if source is None:
        paths = Search(G, weight, backwards=True).tree(target).paths()
        return {node: path[::-1] for node, path in paths.items()}
    return bidirectional_dijkstra(G, source, target, weight)[1]


def shortest_path_length(
    G: Converted,
    source: Any = None,
    target: Any = None,
    weight: Any = None,
    method: str = "dijkstra",
) -> Any:
    weight = _by_method(weight, method)
    if source is None and target is None:
        return all_pairs_dijkstra_path_length(G, weight=weight)
    if source is None or target is None:
        search = Search(G, weight, backwards=source is None)
        return search.tree(target if source is None else source).lengths()
    if weight is BY_BREADTH:
        return bidirectional_dijkstra(G, source, target, weight)[0]
    return dijkstra_path_length(G, source, target, weight)


def _by_method(weight: Any, method: str) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise LeftToNetworkX
    if weight is not None and method != "dijkstra":
        raise NotImplementedError("there is no kernel for Bellman-Ford")
    return BY_BREADTH if weight is None else weight
