"""The NetworkX backend, against NetworkX itself and against nx-rustworkx."""

import argparse
import collections
import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx

from measuring.tools import duration, fastest, table, times
from testbed import instances


def _call(name: str, graph: Any, arguments: tuple[Any, ...], backend: str, is_first: bool) -> None:
    if is_first:
        graph.__networkx_cache__.get("backends", {}).pop(backend, None)
    result = getattr(nx, name)(graph, *arguments, backend=backend)
    if isinstance(result, Iterator):
        collections.deque(itertools.islice(result, 100 if "simple" in name else None), 0)


def _row(name: str, graph: Any, *arguments: Any) -> list[str]:
    has_peer = "rustworkx" in getattr(nx, name).backends
    ways = itertools.product(("robustfast", "rustworkx")[: 1 + has_peer], (True, False))
    calls = [partial(_call, name, graph, arguments, *way) for way in (("networkx", False), *ways)]
    for call in calls[1::2]:  # loads the kernels
        call()
    pure, *others = fastest(*calls, seconds=0.5, least=1)
    cells = [times(pure / own) for own in others]
    size = f"{len(graph):,}, {graph.number_of_edges():,}"
    return [f"`{name}`", size, duration(pure), *cells, *[""] * (4 - len(cells))]


def against_networkx(options: argparse.Namespace) -> None:
    nx.config.warnings_to_ignore.add("cache")
    scale = 10 if options.quick else 1

    def rows() -> Iterator[list[str]]:
        yield _row("transitive_reduction", instances.networkx_dag(50_000 // scale))
        yield _row("transitive_closure_dag", instances.networkx_dag(15_000 // scale))
        roads = instances.networkx_roads(4000 // scale)
        for name in "all_pairs_dijkstra_path_length", "all_pairs_dijkstra_path":
            yield _row(name, roads)
        yield _row("shortest_simple_paths", roads, 0, len(roads) - 1, "weight")
        roads = instances.networkx_roads(100_000 // scale)
        dag = instances.networkx_dag(200_000 // scale)
        for name in "dag_longest_path", "topological_sort", "lexicographical_topological_sort":
            yield _row(name, dag)
        yield _row("descendants", dag, 1)
        yield _row("ancestors", dag, len(dag) - 2)
        yield _row("has_path", roads, 0, len(roads) - 1)
        for name in "shortest_path", "shortest_path_length":
            yield _row(name, roads, 0, len(roads) - 1, "weight")
        for name in "single_source_dijkstra_path_length", "single_source_dijkstra":
            yield _row(name, roads, 0)
        roads = instances.networkx_roads(10**6 // scale)
        yield _row("dijkstra_path", roads, 0, len(roads) - 1)

    headers = (
        "Function | Nodes, edges | NetworkX | First call | Cached | nx-rustworkx, first | Cached"
    )
    table("How many times faster than NetworkX", headers, rows())
