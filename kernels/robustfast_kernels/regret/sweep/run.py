"""The loop over levels."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.branch import branch, sort_candidates
from robustfast_kernels.regret.sweep.pick import pick_arcs, pick_parents, reach_heads
from robustfast_kernels.regret.sweep.relax import relax, retire_level
from robustfast_kernels.regret.sweep.select import select
from robustfast_kernels.regret.sweep.state import (
    FINISHED,
    OVERFLOWED,
    RUNNING,
    Guide,
    Sweep,
    Tables,
    split_tables,
)
from robustfast_kernels.runtime.arrays import NONE, BoolArray, signed
from robustfast_kernels.runtime.jit import helper, kernel
from robustfast_kernels.runtime.simd import LANES


@kernel
def advance_sweep(
    network: Network,
    fans: BoolArray,
    guide: Guide,
    sweep: Sweep,
    known_bound: float,
    to_beat: float,
    step_limit: int,
) -> tuple[int, int]:
    """Sweep on for about ``step_limit`` steps. Returns the status and the steps taken.

    No regret is below ``known_bound``, and only those below ``to_beat`` are wanted. When the labels
    outgrow their room, a plain sweep stops as ``OVERFLOWED``; a guided one keeps those with the
    least bounds and goes on. Once ``FINISHED``, no regret is below all of ``to_beat``,
    ``state.least`` and ``state.dropped``.
    """
    state, tables = sweep.state[0], split_tables(sweep)
    if state.links == 0:
        _start(network, guide, sweep, tables)
    left = step_limit
    while left > 0 and state.status == RUNNING:
        if state.selected < state.candidates:
            left = select(guide, sweep, tables, known_bound, left)
        elif len(guide.flow) == 0 and state.dropped < np.inf:
            state.status = OVERFLOWED
        elif state.labels == 0 or state.level == len(network.levels) - 2:
            _finish(sweep, tables)
        else:
            state.cutoff = to_beat
            left -= _expand_level(network, fans, guide, sweep, tables)
    return state.status, step_limit - left


@helper
def _start(network: Network, guide: Guide, sweep: Sweep, tables: Tables) -> None:
    state = sweep.state[0]
    for node in sweep.nodes:
        node.wanted, node.flow, node.column, node.first, node.count = np.inf, 0.0, NONE, NONE, 0
    for place in range(len(tables.floor)):
        tables.reference[place], tables.floor[place], tables.limit[place] = -np.inf, -np.inf, np.inf
    source, label = sweep.nodes[0], sweep.labels[0]
    source.low, source.high, source.column, source.first = 0.0, 0.0, 0, 0
    label.low, label.link, label.next = 0.0, 0, NONE
    sweep.pending[0] = 0
    tables.rows[0] = tables.reference[0] = tables.column_floor[0] = 0.0
    state.frontier = state.labels = state.links = 1
    state.least = state.dropped = np.inf
    for arc in range(len(guide.flow)):
        state.rival_ahead += guide.flow[arc] * network.upper[arc]


@helper
def _expand_level(
    network: Network, fans: BoolArray, guide: Guide, sweep: Sweep, tables: Tables
) -> int:
    state = sweep.state[0]
    reach_heads(network, fans, guide, sweep, tables)
    picked = pick_arcs(network, fans, sweep, tables)
    pick_parents(sweep, tables)
    relax(network, sweep, tables, picked)
    retire_level(network, guide, sweep, tables)
    steps = state.labels * (2 * state.columns + picked // 4)
    branch(network, guide, sweep, tables, picked)
    sort_candidates(sweep)
    first, last = network.levels[state.level], network.levels[state.level + 1]
    state.level += 1
    arcs = signed(network.indptr[last] - network.indptr[first])
    return steps + 4 * arcs + 20 * state.candidates + 200


@helper
def _finish(sweep: Sweep, tables: Tables) -> None:
    """Rows at the target have one entry, so at most one label is left."""
    state, label = sweep.state[0], signed(sweep.nodes[-1].first)
    state.status = FINISHED
    if state.labels:
        state.least, state.best_link = tables.rows[label * LANES], sweep.labels[label].link
