"""The last step of a level: build each candidate's row, and keep it unless another dominates."""

import numpy as np

from robustfast_kernels.regret.sweep.branch import rest_of_bound
from robustfast_kernels.regret.sweep.state import Guide, Sweep, Tables, padded
from robustfast_kernels.runtime.arrays import NONE, FloatArray, signed
from robustfast_kernels.runtime.jit import helper, inline
from robustfast_kernels.runtime.simd import (
    LANES,
    lanes_above,
    larger,
    largest,
    load,
    smaller,
    smallest,
    splat,
    store,
    total,
)


@helper
def select(guide: Guide, sweep: Sweep, tables: Tables, known_bound: float, step_limit: int) -> int:
    """Go through the sorted candidates while steps and room last. Returns the steps left."""
    state, rows, labels = sweep.state[0], tables.rows, sweep.labels
    stride = padded(state.frontier)
    while state.selected < state.candidates and step_limit > 0:
        candidate = sweep.candidates[sweep.order[state.selected]]
        state.selected += 1
        if state.labels == len(labels):
            state.dropped = min(state.dropped, candidate.bound)
            continue
        node, row = sweep.nodes[candidate.node], state.labels * stride
        lower = 0.0 if candidate.arc == NONE else guide.own[candidate.arc]
        parent = candidate.parent * stride
        for lane in range(0, stride, LANES):
            store(rows, row + lane, load(tables.relaxed, parent + lane) - splat(lower))
        rows[row + node.column] = candidate.entry - lower
        step_limit -= 16 + stride // 2
        bound = candidate.bound
        if len(guide.flow):
            mean = _lift_dead_entries(guide, sweep, tables, candidate.node, bound, known_bound)
            bound = mean + rest_of_bound(guide, sweep, candidate.node)
            if bound >= state.cutoff:
                continue

        # Both prefixes end at this node, so they have the same completions. If the rival is no
        # further ahead of one at any pending node, no completion makes the other better.
        # A label can only dominate one whose bound is no less, so most pairs need one test.
        other, before = signed(node.first), NONE
        while other != NONE:
            step_limit -= 4
            slack = bound - labels[other].bound
            following = signed(labels[other].next)
            if slack >= -state.tolerance and _covers(sweep, rows, other * stride, row):
                break
            if slack > state.tolerance or not _covers(sweep, rows, row, other * stride):
                before = other
            elif before == NONE:
                node.first = following
            else:
                labels[before].next = following
            other = following
        if other != NONE:
            continue

        label = labels[state.labels]
        label.bound, label.link, label.next = bound, sweep.parents[candidate.parent].link, NONE
        label.low, label.high = _measure_row(tables, row, stride)
        node.low, node.high = min(node.low, label.low), min(node.high, label.high)
        if before == NONE:
            node.first = state.labels
        else:
            labels[before].next = state.labels
        state.labels += 1
        if candidate.arc != NONE:
            sweep.links[state.links].parent = label.link
            sweep.links[state.links].via = candidate.arc
            label.link = state.links
            state.links += 1
    return step_limit


@inline
def _measure_row(tables: Tables, row: int, stride: int) -> tuple[float, float]:
    """The row's `low` and `high`. It also lowers the floors to what this row reaches."""
    lows, highs, floor = splat(np.inf), splat(-np.inf), tables.column_floor
    for lane in range(0, stride, LANES):
        entries = load(tables.rows, row + lane)
        lows = smaller(lows, entries - load(tables.low_base, lane))
        highs = larger(highs, entries - load(tables.high_base, lane))
    high = largest(highs)
    for lane in range(0, stride, LANES):
        store(floor, lane, smaller(load(floor, lane), load(tables.rows, row + lane) - splat(high)))
    return smallest(lows), high


@inline
def _covers(sweep: Sweep, rows: FloatArray, better: int, worse: int) -> bool:
    """Whether the row at ``better`` is nowhere above the row at ``worse``."""
    tolerance = splat(sweep.state[0].tolerance)
    for lane in range(0, sweep.state[0].frontier, LANES):
        if lanes_above(load(rows, better + lane), load(rows, worse + lane) + tolerance):
            return False
    return True


@inline
def _lift_dead_entries(
    guide: Guide, sweep: Sweep, tables: Tables, node: int, bound: float, known_bound: float
) -> float:
    """Raise each entry of the new row that no worst rival can pass through; return the new mean.

    Whatever the rest of the path, its rival reaches ``assured``. An entry too low to reach that
    may rise until it could: the regret stays the same, and rows that differed only there match.
    """
    rows, stride = tables.rows, padded(sweep.state[0].frontier)
    row = sweep.state[0].labels * stride
    at_lower = splat(-np.inf)
    for lane in range(0, stride, LANES):
        at_lower = larger(at_lower, load(rows, row + lane) + load(tables.least, lane))
    mixed = bound + guide.ahead[node] - guide.overlap[node]
    assured = splat(max(largest(at_lower), mixed, known_bound + guide.shortest[node]))
    mean = splat(0.0)
    for lane in range(0, stride, LANES):
        entries = larger(load(rows, row + lane), assured - load(tables.most, lane))
        store(rows, row + lane, entries)
        mean = mean + entries * load(tables.flow, lane)
    return total(mean)
