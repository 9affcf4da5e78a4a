"""Interval graphs to and from NetworkX and SciPy."""

from typing import Any

import numpy as np

from robustfast._core.faults import Faults, show
from robustfast._core.optional import require
from robustfast.errors import InputError
from robustfast.paths._nodes import Nodes
from robustfast_kernels.runtime.arrays import FloatArray

_Arcs = tuple[Any, Any, Any, Any]


def arcs_of_networkx(graph: Any, lower: str, upper: str) -> _Arcs:
    if not hasattr(graph, "edges"):
        raise InputError(f"Expected a NetworkX graph, not {type(graph).__name__}.")
    edges = list(graph.edges(data=True))
    if not graph.is_directed():
        edges += [(head, tail, data) for tail, head, data in edges]
    tails, heads = [edge[0] for edge in edges], [edge[1] for edge in edges]
    faults = Faults(lambda arc: f"arc {arc} ({show(tails[arc])} -> {show(heads[arc])})")

    def weights(name: str) -> list[Any]:
        values = [edge[2].get(name) for edge in edges]
        missing = np.array([value is None for value in values], np.bool_)
        faults.add_where(missing, name, lambda _: f"the edge has no attribute {show(name)}.")
        return values

    arcs = tails, heads, weights(lower), weights(upper)
    faults.check()
    return arcs


def ends_of_networkx(graph: Any, source: Any, target: Any) -> tuple[Any, Any]:
    """Other libraries use these attributes too, so one counts only if it names a node."""

    def stored(end: str) -> Any:
        return graph.graph[end] if graph.graph.get(end) in graph else None

    return (
        stored("source") if source is None else source,
        stored("target") if target is None else target,
    )


def arcs_of_scipy(lower: Any, upper: Any) -> _Arcs:
    from scipy.sparse import issparse

    if not (issparse(lower) and issparse(upper)):
        raise InputError("lower and upper must be scipy.sparse arrays or matrices.")
    if lower.shape != upper.shape or lower.shape != (lower.shape[0],) * 2:
        raise InputError(
            f"lower and upper must be square and alike, not {lower.shape} and {upper.shape}."
        )
    (cells, lows), (upper_cells, highs) = _entries(lower), _entries(upper)
    if not np.array_equal(cells, upper_cells):
        # Sparse arithmetic drops zeros, so an entry that only one side stores is 0 on the other.
        both = np.union1d(cells, upper_cells)
        if _repeats(cells) or _repeats(upper_cells):
            raise InputError("With parallel arcs, lower and upper must store the same entries.")
        lows, highs = _spread(lows, cells, both), _spread(highs, upper_cells, both)
        cells = both
    tails, heads = np.divmod(cells, lower.shape[0])
    return tails, heads, lows, highs


def _entries(matrix: Any) -> tuple[Any, Any]:
    entries = matrix.tocoo()
    cells = entries.row.astype(np.int64) * matrix.shape[0] + entries.col
    order = np.argsort(cells, kind="stable")
    return cells[order], entries.data[order]


def _repeats(cells: Any) -> bool:
    return bool((cells[1:] == cells[:-1]).any())


def _spread(values: Any, cells: Any, onto: Any) -> Any:
    spread = np.zeros(len(onto), values.dtype)
    spread[np.searchsorted(onto, cells)] = values
    return spread


def networkx_of(nodes: Nodes, lower: FloatArray, upper: FloatArray) -> Any:
    networkx = require("networkx", "to_networkx")
    parallel = _repeats(np.sort(nodes.tails.astype(np.int64) * len(nodes.names) + nodes.heads))
    graph = networkx.MultiDiGraph() if parallel else networkx.DiGraph()
    weights = enumerate(zip(lower.tolist(), upper.tolist(), strict=True))
    data = ({"lower": low, "upper": high, "arc": arc} for arc, (low, high) in weights)
    graph.add_edges_from(zip(nodes.named(nodes.tails), nodes.named(nodes.heads), data, strict=True))
    return graph


def scipy_of(nodes: Nodes, lower: FloatArray, upper: FloatArray) -> tuple[Any, Any]:
    from scipy.sparse import coo_array

    if all(isinstance(name, int) and 0 <= name < 2**62 for name in nodes.names):
        index = np.array(nodes.names)
    else:
        index = np.zeros(len(nodes.names), np.int64)
        used = np.union1d(nodes.tails, nodes.heads)
        index[used] = np.arange(len(used))
    cells, shape = (index[nodes.tails], index[nodes.heads]), (index.max() + 1,) * 2
    return coo_array((lower, cells), shape, copy=True), coo_array((upper, cells), shape, copy=True)
