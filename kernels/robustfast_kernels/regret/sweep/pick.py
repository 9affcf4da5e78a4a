"""The first step of a level: pick the arcs and the labels that can matter.

Labels differ little from the plain longest upper distances, the *reference*. Knowing by how little,
two comparisons an arc rule most arcs out for all labels at once: no rival uses an arc that cannot
reach its head's floor, and a prefix that cannot get under its head's limit is dominated there.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.state import Sweep, Tables, padded
from robustfast_kernels.runtime.arrays import NONE, BoolArray, FloatArray, freeze, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline
from robustfast_kernels.runtime.simd import LANES, lanes_above, larger, load, smaller, splat, store

_CUT_OFF = freeze(np.repeat([0.0, -np.inf], LANES))
"""From ``LANES - k`` on, a vector whose addition blanks all but the first ``k`` lanes."""


@helper
def reach_heads(
    network: Network, fans: BoolArray, own: FloatArray, sweep: Sweep, tables: Tables
) -> None:
    """Give the level's new heads their columns, and each head its reference, floor and limit."""
    state, indptr, heads, levels = sweep.state[0], network.indptr, network.heads, network.levels
    lower, upper = network.lower, network.upper
    reference, floor, limit = tables.reference, tables.floor, tables.limit
    for column in range(state.frontier):
        node = sweep.pending[column]
        floor[node], limit[node] = tables.column_floor[column], np.inf
    state.columns, last_fan = state.frontier, (0, 0)
    for tail in range(signed(levels[state.level]), signed(levels[state.level + 1])):
        own_reference, own_floor, high = reference[tail], floor[tail], sweep.nodes[tail].high
        if not fans[tail]:
            for arc in range(indptr[tail], indptr[tail + 1]):
                head = heads[arc]
                _give_column(sweep, head)
                reference[head] = max(reference[head], own_reference + upper[arc])
                floor[head] = max(floor[head], own_floor + lower[arc])
                limit[head] = min(limit[head], high - own[arc])
            continue
        first, degree = signed(indptr[tail]), signed(indptr[tail + 1] - indptr[tail])
        start = signed(heads[first])
        if (start, degree) != last_fan:
            last_fan = start, degree
            for head in heads[first : first + degree]:
                _give_column(sweep, head)
        for step in range(0, degree, LANES):
            at, blank = start + step, load(_CUT_OFF, max(step + LANES - degree, 0))
            longest = splat(own_reference) + load(upper, first + step) + blank
            store(reference, at, larger(load(reference, at), longest))
            assured = splat(own_floor) + load(lower, first + step) + blank
            store(floor, at, larger(load(floor, at), assured))
            highs = splat(high) - (load(own, first + step) + blank)
            store(limit, at, smaller(load(limit, at), highs))


@inline
def _give_column(sweep: Sweep, node: int) -> None:
    if sweep.nodes[node].column == NONE:
        state = sweep.state[0]
        sweep.nodes[node].column, sweep.pending[state.columns] = state.columns, node
        state.columns += 1


@helper
def pick_arcs(network: Network, fans: BoolArray, sweep: Sweep, tables: Tables) -> int:
    """List the arcs that a rival or a prefix may use, and return how many there are."""
    state, indptr, heads, levels = sweep.state[0], network.indptr, network.heads, network.levels
    upper = network.upper
    picked, floor, limit, count = sweep.picked, tables.floor, tables.limit, 0
    for tail in range(signed(levels[state.level]), signed(levels[state.level + 1])):
        reference, low = tables.reference[tail], sweep.nodes[tail].low
        sweep.nodes[tail].wanted = -np.inf
        if not fans[tail]:
            for arc in range(indptr[tail], indptr[tail + 1]):
                picked[unsigned(count)].arc, picked[unsigned(count)].tail = arc, tail
                head, weight = heads[arc], upper[arc]
                # Some rival may come this way, or some prefix may arrive undominated.
                count += (reference + weight >= floor[head]) | (low - weight <= limit[head])
            continue
        last = signed(indptr[tail + 1])
        for first in range(signed(indptr[tail]), last, 6 * LANES):
            start, width, useless = signed(heads[first]), min(last - first, 6 * LANES), 0
            for step in range(0, width, LANES):
                weights = load(upper, first + step)
                short = lanes_above(load(floor, start + step), splat(reference) + weights)
                useless |= (
                    short & lanes_above(splat(low) - weights, load(limit, start + step))
                ) << step
            useful = ~useless & ((1 << width) - 1)
            while useful:
                entry = picked[unsigned(count)]
                entry.arc, entry.tail = first + trailing_zeros(useful), tail
                useful &= useful - 1
                count += 1
    for place in range(count):
        arc, node = picked[place].arc, sweep.nodes[picked[place].tail]
        node.wanted = max(node.wanted, limit[heads[arc]] + upper[arc])
    return count


@helper
def pick_parents(sweep: Sweep, tables: Tables) -> None:
    """Number the labels that can go on, node by node, and transpose their rows into ``best``."""
    state, labels, parents, count = sweep.state[0], sweep.labels, sweep.parents, 0
    frontier = state.frontier
    for column in range(frontier):
        node = sweep.nodes[sweep.pending[column]]
        label, node.first = signed(node.first), count
        while label != NONE:
            kept, parent = labels[unsigned(label)], parents[unsigned(count)]
            parent.low, parent.link, parent.next = kept.low, kept.link, label
            count += kept.low <= node.wanted + state.tolerance
            label = signed(kept.next)
        node.count = count - node.first
    state.labels = count
    row_stride, stride = padded(frontier), padded(count)
    for lane in range(stride):  # spare lanes repeat the last parent, so that they hold numbers
        row = parents[min(lane, count - 1)].next * row_stride
        for column in range(frontier):
            tables.best[unsigned(column * stride + lane)] = tables.rows[unsigned(row + column)]
