"""The best path's length under many sets of weights."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robustfast._core.faults import Faults, with_place
from robustfast._core.inputs import LARGEST, column, finite_floats, one_of
from robustfast._core.machine import share_out, thread_count
from robustfast.errors import InputError
from robustfast.paths._methods import Sense
from robustfast.paths._problem import IntervalGraph, graph_model
from robustfast_kernels.risk import scenarios
from robustfast_kernels.runtime.arrays import FloatArray, aligned, freeze
from robustfast_kernels.runtime.simd import LANES

_LARGEST_BITS = int(np.float64(LARGEST).view(np.uint64))


def scenario_lengths(
    graph: IntervalGraph, weights: ArrayLike, sense: Sense = "max", *, workers: int | None = None
) -> FloatArray:
    """Find the length of the longest or the shortest path under each of many sets of weights.

    Parameters
    ----------
    graph : IntervalGraph
        It must have no cycle. Its own ranges are not used.
    weights : array_like, shape (k, arcs)
        A row for each scenario, with a weight for each arc.
    sense : {"max", "min"}
        Whether to measure the longest path or the shortest.
    workers : int, optional
        The most threads to use. By default there is one for each core.

    Returns
    -------
    ndarray, shape (k,)

    Notes
    -----
    It takes O(km) for m arcs, with eight scenarios in each vector instruction. Beyond the input and
    the result, memory is O(m) for each thread.

    Examples
    --------
    >>> graph = IntervalGraph(["s", "s", "a"], ["a", "t", "t"], [1, 3, 1], [4, 5, 2])
    >>> scenario_lengths(graph, [[1, 3, 1], [4, 3, 2]])
    array([3., 6.])
    """
    model = graph_model(graph)
    one_of(sense, Sense, "sense")
    model.demand_acyclic("scenario_lengths")
    routes, table = model.routes, _as_table(weights, graph.arc_count)
    lengths, sign = np.empty(len(table)), 1.0 if sense == "max" else -1.0

    def new_room() -> tuple[FloatArray, FloatArray]:
        return aligned(LANES * (graph.arc_count + 1)), aligned(LANES * routes.node_count)

    def work(room: tuple[FloatArray, FloatArray], first: int, last: int) -> None:
        rows = slice(LANES * first, LANES * last)
        bits = freeze(np.ascontiguousarray(table[rows], np.float64).view(np.uint64))
        own = routes.network, routes.ids, bits, sign, *room, lengths[rows]
        if scenarios.scenario_lengths(*own) > _LARGEST_BITS:
            _demand_numbers(table[: rows.stop])

    vectors = -(-len(table) // LANES)
    share_out(vectors, LANES * routes.arc_count, thread_count(workers), new_room, work)
    return lengths


def _as_table(weights: Any, arcs: int) -> NDArray[Any]:
    need = f"weights needs a row for each scenario, with one weight for each of the {arcs:,} arcs"
    try:
        table = np.asarray(weights.tolist() if np.ma.is_masked(weights) else weights)
    except ValueError:
        raise InputError(f"{need}, but its rows differ in length.") from None
    if table.ndim != 2 or table.shape[1] != arcs:
        raise InputError(f"{need}, but its shape is {table.shape}.")
    if table.dtype.kind not in "biuf":
        _demand_numbers(table)
    return table


def _demand_numbers(table: NDArray[Any]) -> None:
    """Name the faults of the first scenario that has any."""
    for scenario, row in enumerate(table):
        faults = Faults("arc {}".format)
        finite_floats(column(row, "weights"), "the weight", faults)
        try:
            faults.check()
        except InputError as error:
            raise with_place(f"weights, scenario {scenario}", error) from None
