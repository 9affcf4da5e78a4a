"""The last step of a level: build each candidate's row, and keep it unless another dominates."""

import numpy as np

from robustfast_kernels.regret.sweep.state import OVERFLOWED, Sweep, Tables, padded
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
)


@helper
def select(own: FloatArray, sweep: Sweep, tables: Tables, step_limit: int) -> int:
    """Go through the sorted candidates while steps and room last. Returns the steps left."""
    state, rows, labels = sweep.state[0], tables.rows, sweep.labels
    stride = padded(state.frontier)
    while state.selected < state.candidates and step_limit > 0:
        candidate = sweep.candidates[sweep.order[state.selected]]
        state.selected += 1
        if state.labels == len(labels):
            state.status = OVERFLOWED
            break
        node, row = sweep.nodes[candidate.node], state.labels * stride
        lower = 0.0 if candidate.arc == NONE else own[candidate.arc]
        parent = candidate.parent * stride
        for lane in range(0, stride, LANES):
            store(rows, row + lane, load(tables.relaxed, parent + lane) - splat(lower))
        rows[row + node.column] = candidate.entry - lower
        step_limit -= 16 + stride // 2

        # Both prefixes end at this node, so they have the same completions. If the rival is no
        # further ahead of one at any pending node, no completion makes the other better.
        # A label can only dominate one whose mean is no less, so most pairs need one test.
        other, before = signed(node.first), NONE
        while other != NONE:
            step_limit -= 4
            slack = candidate.mean - labels[other].mean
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
        label.mean, label.next = candidate.mean, NONE
        label.link = sweep.parents[candidate.parent].link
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
