"""Edge weights, and whether float64 adds them as Python would. Deciding needs no NumPy."""

import itertools
import math
import operator
from collections.abc import Iterator
from typing import Any

# By name, since NumPy may not be loaded. Narrower NumPy types round or wrap in their own ways.
_INTEGERS = {"builtins.int", "builtins.bool", "numpy.int64"}
_FLOATS = {"builtins.float", "numpy.float64"}
_VALUES = operator.methodcaller("values")


def edge_weights(graph: Any, weight: Any, default: Any) -> list[Any]:
    """Every edge's weight, for each node and each of its predecessors."""
    edges = _into_each_node(graph)
    if graph.is_multigraph():
        edges = itertools.chain.from_iterable(map(_VALUES, edges))
    return [data.get(weight, default) for data in edges]


def _into_each_node(graph: Any) -> Iterator[Any]:
    return itertools.chain.from_iterable(map(_VALUES, map(graph._pred.__getitem__, graph)))


def weights_by_head(graph: Any, weight: Any, default: Any) -> list[Any]:
    """The same, with only the heaviest of parallel edges."""
    if not graph.is_multigraph():
        return edge_weights(graph, weight, default)
    return [heaviest(parallel, weight, default) for parallel in _into_each_node(graph)]


def heaviest(parallel: Any, weight: Any, default: Any) -> Any:
    return max([data.get(weight, default) for data in parallel.values()])


def objection(weights: list[Any]) -> str | None:
    kinds = {f"{kind.__module__}.{kind.__name__}" for kind in set(map(type, weights))}
    for kind in sorted(kinds - _INTEGERS - _FLOATS):
        return f"float64 cannot stand in for weights of type {kind}"
    try:
        total = math.fsum(map(abs, weights))
    except OverflowError:
        total = math.inf
    if not total < (2**53 if kinds & _INTEGERS else 1e300):
        return "the weights are not finite, or too large for float64 to add exactly"
    return None
