"""What NetworkX calls. Each function gives NetworkX's own values, ties, types and exceptions.

Deciding whether to take a call loads neither NumPy nor numba, and reads only a few edges.
"""

import importlib
import inspect
import itertools
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import networkx as nx

from robustfast.nx_backend import get_info

if TYPE_CHECKING:
    from robustfast.nx_backend._converted import Converted

_FUNCTIONS: Any = get_info()["functions"]

_LEAST_EDGES, _LEAST_EDGES_FOR_ALL_PAIRS = 500, 100
"""Well below these, converting and calling cost more than they save."""

_BOTH_WAYS = "has_path", "bidirectional_dijkstra", "shortest_path"


def __getattr__(name: str) -> Callable[..., Any]:
    if name not in _FUNCTIONS:
        raise AttributeError(name)

    def call(G: "Converted", *args: Any, **kwargs: Any) -> Any:
        function, current, left_to_networkx = _load(name)
        try:
            return function(current(G), *args, **kwargs)
        except left_to_networkx:
            return getattr(nx, name)(G.original, *args, **kwargs, backend="networkx")

    return call


@cache
def _load(name: str) -> tuple[Any, Any, Any]:
    from robustfast.nx_backend._converted import current
    from robustfast.nx_backend._searches import LeftToNetworkX

    modules = (
        importlib.import_module(f"{__package__}.{own}")
        for own in ("_paths", "_dag", "_simple_paths")
    )
    return next(vars(own)[name] for own in modules if name in vars(own)), current, LeftToNetworkX


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> "Converted":
    """NetworkX caches a conversion for each set of attributes, and here they are all one."""
    from robustfast.nx_backend._converted import Converted

    return _conversion(graph) or Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if _is_converted(result) else result


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    given = _arguments(name, args, kwargs)
    if callable(given.get("weight")):
        return "the weight is a function"
    if not isinstance(default := given.get("default_weight"), int | float | None):
        return f"float64 cannot stand in for the default weight {default!r}"
    return not name.startswith("dag_") or given["G"].is_directed() or "the graph is undirected"


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    given = _arguments(name, args, kwargs)
    graph, converted = convert_to_nx(given["G"]), _conversion(given["G"])
    source, target = given.get("source"), given.get("target")
    if source is None and target is None:
        if "cutoff" in given and given["cutoff"] is not None and converted is None:
            return "a search with a cutoff may take less than converting the graph"
        if name.startswith(("all_pairs", "shortest", "transitive")):
            return _has_edges(graph, _LEAST_EDGES_FOR_ALL_PAIRS) or "the graph is small"
        is_worth = converted is not None or _has_edges(graph, _LEAST_EDGES)
        return (graph.is_directed() and is_worth) or "the graph is small or undirected"
    if not _has_edges(graph, _LEAST_EDGES):
        return "the graph is small"
    ways = [name == "ancestors" or source is None]
    if source is not None and target is not None and (name in _BOTH_WAYS or not given["weight"]):
        ways.append(True)
    is_ready = converted is not None and all(
        converted.has_ready(given.get("weight"), way) for way in ways
    )
    return (
        is_ready
        or name == "shortest_simple_paths"
        or "one search takes less than converting the graph"
    )


def on_start_tests(items: list[Any]) -> None:
    """NetworkX's hook for the tests that a backend is expected to fail."""
    import pytest

    for item in items:
        if item.name == "test_topological_sort6":
            item.add_marker(pytest.mark.xfail(reason="robustfast sorts a snapshot of the graph."))


def _arguments(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    defaults = _defaults(name)
    return defaults | dict(zip(defaults, args, strict=False)) | kwargs


@cache
def _defaults(name: str) -> dict[str, Any]:
    parameters = inspect.signature(getattr(nx, name)).parameters
    return {keyword: own.default for keyword, own in parameters.items()}


def _has_edges(graph: Any, count: int) -> bool:
    """It looks at few nodes, so a graph that is nearly all lone nodes counts as small."""
    sizes = itertools.accumulate(map(len, itertools.islice(graph._adj.values(), 4 * count)))
    return any(map(count.__le__, sizes))


def _is_converted(graph: Any) -> bool:
    return getattr(graph, "__networkx_backend__", None) == "robustfast"


def _conversion(graph: Any) -> "Converted | None":
    """One that NetworkX has cached on the graph, and that still holds. A view's never does."""
    if hasattr(convert_to_nx(graph), "_graph"):
        return None
    cache = nx.config.cache_converted_graphs and getattr(graph, "__networkx_cache__", None)
    cached = (cache or {}).get("backends", {}).get("robustfast", {})
    return next(filter(_is_converted, [graph, *cached.values()]), None)
