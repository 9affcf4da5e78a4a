"""Edge weights, and whether float64 adds them as Python would. Deciding needs no NumPy."""

import math
from typing import Any

# By name, since NumPy may not be loaded. Narrower NumPy types round or wrap in their own ways.
_INTEGERS = {"builtins.int", "builtins.bool", "numpy.int64"}
_FLOATS = {"builtins.float", "numpy.float64"}


def edge_weights(graph: Any, weight: Any, default: Any) -> list[Any]:
    """Every edge's weight, in no particular order."""
    edges = (data for around in graph._succ.values() for data in around.values())
    if graph.is_multigraph():
        edges = (data for parallel in edges for data in parallel.values())
    return [data.get(weight, default) for data in edges]


def weights_by_head(graph: Any, weight: Any, default: Any) -> list[Any]:
    """For each node and each of its predecessors, the weight of the heaviest edge between them."""
    around = map(graph._pred.__getitem__, graph)
    if not graph.is_multigraph():
        return [data.get(weight, default) for edges in around for data in edges.values()]
    between = (parallel for edges in around for parallel in edges.values())
    return [heaviest(parallel, weight, default) for parallel in between]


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
