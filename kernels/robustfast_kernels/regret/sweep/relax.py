"""The second step of a level: move every parent's rival along the picked arcs."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.state import PADDING, Sweep, Tables, padded
from robustfast_kernels.runtime.arrays import signed, unsigned
from robustfast_kernels.runtime.jit import helper
from robustfast_kernels.runtime.simd import LANES, larger, load, smaller, splat, store


@helper
def relax(network: Network, sweep: Sweep, tables: Tables, arcs: int) -> None:
    """Relax the first ``arcs`` picked arcs at their upper weights, for every parent."""
    state, nodes, best, second = sweep.state[0], sweep.nodes, tables.best, tables.second
    stride = padded(state.labels)
    level_end = network.levels[state.level + 1]
    for column in range(state.frontier):
        if sweep.pending[column] >= level_end:
            for lane in range(0, stride, LANES):
                store(second, column * stride + lane, splat(-np.inf))
    for cell in range(state.frontier * stride, state.columns * stride, LANES):
        store(best, cell, splat(-np.inf))
        store(second, cell, splat(-np.inf))
    for place in range(arcs):
        arc = sweep.picked[place].arc
        source = nodes[sweep.picked[place].tail].column * stride
        sink = nodes[network.heads[arc]].column * stride
        weight = splat(network.upper[arc])
        for lane in range(0, stride, LANES):
            new, old = load(best, source + lane) + weight, load(best, sink + lane)
            store(best, sink + lane, larger(new, old))
            store(second, sink + lane, larger(load(second, sink + lane), smaller(new, old)))


@helper
def retire_level(network: Network, sweep: Sweep, tables: Tables) -> None:
    """Drop the level's nodes from the frontier, and write each parent's new row and mean."""
    state, nodes, best = sweep.state[0], sweep.nodes, tables.best
    first, last = network.levels[state.level], network.levels[state.level + 1]
    frontier = state.columns - signed(last - first)
    stride, row_stride = padded(state.labels), padded(frontier)
    for lane in range(0, stride, LANES):
        store(tables.mean, lane, splat(0.0))
    kept, largest, share = 0, 0.0, splat(1.0 / frontier)
    for column in range(state.columns):
        index = sweep.pending[column]
        if index < last:
            continue
        node = nodes[index]
        sweep.pending[kept], node.row_column = index, kept
        reference = tables.reference[index]
        tables.low_base[kept] = tables.high_base[kept] = tables.column_floor[kept] = reference
        largest = max(largest, abs(reference))
        for lane in range(0, stride, LANES):
            mean = load(tables.mean, lane) + share * load(best, column * stride + lane)
            store(tables.mean, lane, mean)
        for label in range(state.labels):
            tables.relaxed[unsigned(label * row_stride + kept)] = best[
                unsigned(column * stride + label)
            ]
        kept += 1
    for column in range(frontier, row_stride):
        tables.low_base[column], tables.high_base[column] = -np.inf, 0.0
        tables.column_floor[column] = 0.0
        for label in range(state.labels):
            tables.relaxed[unsigned(label * row_stride + column)] = PADDING
    state.frontier = frontier
    state.tolerance = 2.0**-50 * largest
