"""The loop over levels."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.branch import branch, sort_candidates
from robustfast_kernels.regret.sweep.pick import pick_arcs, pick_parents, reach_heads
from robustfast_kernels.regret.sweep.relax import relax, retire_level
from robustfast_kernels.regret.sweep.select import select
from robustfast_kernels.regret.sweep.state import (
    FINISHED,
    RUNNING,
    Sweep,
    Tables,
    split_tables,
)
from robustfast_kernels.runtime.arrays import NONE, BoolArray, FloatArray, signed
from robustfast_kernels.runtime.jit import helper, kernel


@kernel
def advance_sweep(
    network: Network, fans: BoolArray, own: FloatArray, sweep: Sweep, step_limit: int
) -> tuple[int, int]:
    """Sweep on for about ``step_limit`` steps. Returns the status and the steps taken.

    ``own`` are the lower weights, with -inf on arcs that the path may not use. When the labels
    outgrow their room, the sweep stops as ``OVERFLOWED``.
    """
    state, tables = sweep.state[0], split_tables(sweep)
    if state.links == 0:
        _start(sweep, tables)
    left = step_limit
    while left > 0 and state.status == RUNNING:
        if state.selected < state.candidates:
            left = select(own, sweep, tables, left)
        elif state.labels == 0 or state.level == len(network.levels) - 2:
            # Rows at the target have one entry, so at most one label is left.
            state.status = FINISHED
            state.best_link = sweep.labels[sweep.nodes[-1].first].link if state.labels else 0
        else:
            left -= _expand_level(network, fans, own, sweep, tables)
    return state.status, step_limit - left


@helper
def _start(sweep: Sweep, tables: Tables) -> None:
    state = sweep.state[0]
    for node in sweep.nodes:
        node.wanted, node.column, node.first, node.count = np.inf, NONE, NONE, 0
    for place in range(len(tables.floor)):
        tables.reference[place], tables.floor[place], tables.limit[place] = -np.inf, -np.inf, np.inf
    source, label = sweep.nodes[0], sweep.labels[0]
    source.low, source.high, source.column, source.first = 0.0, 0.0, 0, 0
    label.low, label.link, label.next = 0.0, 0, NONE
    sweep.pending[0] = 0
    tables.rows[0] = tables.reference[0] = tables.column_floor[0] = 0.0
    state.frontier = state.labels = state.links = 1


@helper
def _expand_level(
    network: Network, fans: BoolArray, own: FloatArray, sweep: Sweep, tables: Tables
) -> int:
    state = sweep.state[0]
    reach_heads(network, fans, own, sweep, tables)
    picked = pick_arcs(network, fans, sweep, tables)
    pick_parents(sweep, tables)
    relax(network, sweep, tables, picked)
    retire_level(network, sweep, tables)
    steps = state.labels * (2 * state.columns + picked // 4)
    branch(network, own, sweep, tables, picked)
    sort_candidates(sweep)
    first, last = network.levels[state.level], network.levels[state.level + 1]
    state.level += 1
    arcs = signed(network.indptr[last] - network.indptr[first])
    return steps + 4 * arcs + 20 * state.candidates + 200
