"""The first step of a level: move every label's rival along the level's arcs.

Labels differ little from the plain longest upper distances, the *reference*. Knowing by how little,
one comparison an arc rules most arcs out for all labels at once.
"""

import numpy as np

from robustfast_kernels.arrays import NONE, signed, unsigned
from robustfast_kernels.graph.network import Network
from robustfast_kernels.jit import helper
from robustfast_kernels.regret.sweep.state import PADDING, Guide, Matrices, Sweep, padded
from robustfast_kernels.simd import LANES, larger, load, smaller, smallest, splat, store


@helper
def gather_labels(sweep: Sweep, matrices: Matrices) -> None:
    """Transpose the live labels into ``best``, numbered node by node, and measure their spread."""
    state, nodes, best = sweep.state[0], sweep.nodes, matrices.best
    frontier, row_stride, stride = state.frontier, padded(state.frontier), padded(state.labels)
    count = 0
    for column in range(frontier):
        node = nodes[sweep.pending[column]]
        label, node.first = signed(node.first), count
        while label != NONE:
            row = matrices.rows[label * row_stride :]
            for entry in range(frontier):
                best[unsigned(entry * stride + count)] = row[entry]
            sweep.parent_links[count] = sweep.labels[label].link
            label = signed(sweep.labels[label].next)
            count += 1
        node.count = count - node.first
    # Spare lanes repeat label 0, which leaves every minimum and maximum as it is.
    for column in range(frontier):
        for lane in range(count, stride):
            best[unsigned(column * stride + lane)] = best[unsigned(column * stride)]
    for lane in range(0, stride, LANES):
        low, high = splat(np.inf), splat(-np.inf)
        for column in range(frontier):
            reference = nodes[sweep.pending[column]].reference
            excess = load(best, column * stride + lane) - splat(reference)
            low, high = smaller(low, excess), larger(high, excess)
        store(matrices.low, lane, low)
        store(matrices.high, lane, high)
    for column in range(frontier):
        node = nodes[sweep.pending[column]]
        floor = splat(node.reference)
        for lane in range(0, stride, LANES):
            floor = smaller(floor, load(best, column * stride + lane) - load(matrices.high, lane))
        node.floor, node.limit, node.low, node.high = smallest(floor), np.inf, np.inf, np.inf
        for label in range(signed(node.first), signed(node.first + node.count)):
            node.low = min(node.low, matrices.low[label])
            node.high = min(node.high, matrices.high[label])


@helper
def pick_arcs(network: Network, guide: Guide, sweep: Sweep) -> tuple[int, int]:
    """Reach the level's heads, and list the arcs that a rival may use and those a prefix may."""
    state, nodes, picked = sweep.state[0], sweep.nodes, sweep.picked
    indptr, heads, lower, upper, levels = network
    columns = state.frontier
    for tail in range(levels[state.level], levels[state.level + 1]):
        reference, floor, high = nodes[tail].reference, nodes[tail].floor, nodes[tail].high
        for arc in range(indptr[tail], indptr[tail + 1]):
            head = nodes[heads[arc]]
            if head.column == NONE:
                head.column, sweep.pending[columns] = columns, heads[arc]
                columns += 1
            head.reference = max(head.reference, reference + upper[arc])
            head.floor = max(head.floor, floor + lower[arc])
            head.limit = min(head.limit, high - guide.own[arc])
    state.columns = columns
    half = len(picked) // 2
    rivals, prefixes = 0, half
    for tail in range(levels[state.level], levels[state.level + 1]):
        reference, low = nodes[tail].reference, nodes[tail].low
        for arc in range(indptr[tail], indptr[tail + 1]):
            head = nodes[heads[arc]]
            picked[unsigned(rivals)].arc, picked[unsigned(rivals)].tail = arc, tail
            rivals += reference + upper[arc] >= head.floor
            picked[unsigned(prefixes)].arc, picked[unsigned(prefixes)].tail = arc, tail
            prefixes += low - upper[arc] <= head.limit
    return rivals, prefixes - half


@helper
def relax(network: Network, sweep: Sweep, matrices: Matrices, arcs: int) -> None:
    """Relax the first ``arcs`` picked arcs at their upper weights, in every label."""
    state, nodes, best, second = sweep.state[0], sweep.nodes, matrices.best, matrices.second
    stride = padded(state.labels)
    for cell in range(0, state.columns * stride, LANES):
        store(second, cell, splat(-np.inf))
    for cell in range(state.frontier * stride, state.columns * stride, LANES):
        store(best, cell, splat(-np.inf))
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
def retire_level(network: Network, guide: Guide, sweep: Sweep, matrices: Matrices) -> None:
    """Drop the level's nodes from the frontier, and write each label's new row and mean."""
    state, nodes, best = sweep.state[0], sweep.nodes, matrices.best
    first, last = network.levels[state.level], network.levels[state.level + 1]
    guided = len(guide.flow) > 0
    if guided:
        for arc in range(network.indptr[first], network.indptr[last]):
            nodes[network.heads[arc]].flow += guide.flow[arc]
            state.rival_ahead -= guide.flow[arc] * network.upper[arc]
    frontier = state.columns - signed(last - first)
    stride, row_stride = padded(state.labels), padded(frontier)
    for lane in range(0, stride, LANES):
        store(matrices.mean, lane, splat(0.0))
    kept, largest = 0, 0.0
    for column in range(state.columns):
        index = sweep.pending[column]
        if index < last:
            continue
        node = nodes[index]
        sweep.pending[kept], node.row_column = index, kept
        largest = max(largest, abs(node.reference))
        matrices.flow[kept] = node.flow if guided else 1.0 / frontier
        if guided:
            matrices.most[kept], matrices.least[kept] = guide.most[index], guide.least[index]
        share = splat(matrices.flow[kept])
        for lane in range(0, stride, LANES):
            mean = load(matrices.mean, lane) + share * load(best, column * stride + lane)
            store(matrices.mean, lane, mean)
        for label in range(state.labels):
            matrices.relaxed[unsigned(label * row_stride + kept)] = best[
                unsigned(column * stride + label)
            ]
        kept += 1
    for column in range(frontier, row_stride):
        matrices.flow[column], matrices.most[column], matrices.least[column] = 0.0, -PADDING, 0.0
        for label in range(state.labels):
            matrices.relaxed[unsigned(label * row_stride + column)] = PADDING
    state.frontier = frontier
    state.tolerance = 2.0**-50 * largest
