"""The NetworkX backend."""

import itertools
from functools import partial

import networkx as nx

from testbed import instances

from . import common
from .common import sizes


class _Backend(common.Measured):
    def setup(self, *parameters):
        nx.config.warnings_to_ignore.add("cache")
        super().setup(*parameters)


class LongestPath(_Backend):
    params, param_names = (sizes(10**4, 10**5, 10**6), (True, False)), ("edges", "cached")

    def prepare(self, edges, cached):
        graph, nx.config.cache_converted_graphs = instances.networkx_dag(edges), cached
        return partial(nx.dag_longest_path, graph, backend="robustfast")


class Dag(_Backend):
    params = (
        sizes(5000, 50_000, 200_000),
        ("transitive_reduction", "lexicographical_topological_sort"),
    )
    param_names = "edges", "function"

    def prepare(self, edges, function):
        graph = instances.networkx_dag(edges)
        return lambda: list(getattr(nx, function)(graph, backend="robustfast"))


class OnePair(_Backend):
    params = sizes(10**4, 10**5, 10**6), ("dijkstra_path", "bidirectional_dijkstra", "has_path")
    param_names = "edges", "function"

    def prepare(self, edges, function):
        graph = instances.networkx_roads(edges)
        return partial(getattr(nx, function), graph, 0, len(graph) - 1, backend="robustfast")


class SimplePaths(_Backend):
    params, param_names = (sizes(1000, 4000, 16_000),), ("edges",)

    def prepare(self, edges):
        graph = instances.networkx_roads(edges)
        paths = partial(nx.shortest_simple_paths, graph, 0, len(graph) - 1, "weight")
        return lambda: list(itertools.islice(paths(backend="robustfast"), 100))
