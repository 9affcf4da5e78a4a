"""The loop over levels."""

import numpy as np

from robustfast_kernels.arrays import NONE, signed
from robustfast_kernels.graph.network import Network
from robustfast_kernels.jit import helper, kernel
from robustfast_kernels.regret.sweep.branch import branch, sort_candidates
from robustfast_kernels.regret.sweep.relax import gather_labels, pick_arcs, relax, retire_level
from robustfast_kernels.regret.sweep.select import select
from robustfast_kernels.regret.sweep.state import (
    FINISHED,
    OVERFLOWED,
    RUNNING,
    Guide,
    Matrices,
    Sweep,
    split_matrices,
)
from robustfast_kernels.simd import LANES


@kernel
def advance_sweep(
    network: Network, guide: Guide, sweep: Sweep, known_bound: float, to_beat: float, work: int
) -> tuple[int, int]:
    """Sweep on for about ``work`` steps. Returns the status and the steps taken.

    No regret is below ``known_bound``, and only those below ``to_beat`` are wanted. When the labels
    outgrow their room, a plain sweep stops as ``OVERFLOWED``; a guided one keeps those with the
    least bounds and goes on. Once ``FINISHED``, no regret is below all of ``to_beat``,
    ``state.least`` and ``state.dropped``.
    """
    state, matrices = sweep.state[0], split_matrices(sweep)
    if state.links == 0:
        _start(network, guide, sweep, matrices)
    left = work
    while left > 0 and state.status == RUNNING:
        if state.selected < state.candidates:
            left = select(guide, sweep, matrices, known_bound, left)
        elif len(guide.flow) == 0 and state.dropped < np.inf:
            state.status = OVERFLOWED
        elif state.labels == 0 or state.level == len(network.levels) - 2:
            _finish(sweep, matrices)
        else:
            state.cutoff = to_beat
            left -= _expand_level(network, guide, sweep, matrices)
    return state.status, work - left


@helper
def _start(network: Network, guide: Guide, sweep: Sweep, matrices: Matrices) -> None:
    state = sweep.state[0]
    for node in sweep.nodes:
        node.reference, node.floor, node.limit, node.flow = -np.inf, -np.inf, np.inf, 0.0
        node.column, node.first, node.count = NONE, NONE, 0
    source = sweep.nodes[0]
    source.reference, source.column, source.first = 0.0, 0, 0
    sweep.pending[0], matrices.rows[0] = 0, 0.0
    sweep.labels[0].link, sweep.labels[0].next = 0, NONE
    state.frontier = state.labels = state.links = 1
    state.least = state.dropped = np.inf
    for arc in range(len(guide.flow)):
        state.rival_ahead += guide.flow[arc] * network.upper[arc]


@helper
def _expand_level(network: Network, guide: Guide, sweep: Sweep, matrices: Matrices) -> int:
    state = sweep.state[0]
    gather_labels(sweep, matrices)
    rival_arcs, prefix_arcs = pick_arcs(network, guide, sweep)
    relax(network, sweep, matrices, rival_arcs)
    retire_level(network, guide, sweep, matrices)
    steps = state.labels * (2 * state.columns + rival_arcs // 4)
    branch(network, guide, sweep, matrices, prefix_arcs)
    sort_candidates(sweep)
    first, last = network.levels[state.level], network.levels[state.level + 1]
    state.level += 1
    arcs = signed(network.indptr[last] - network.indptr[first])
    return steps + 4 * arcs + 20 * state.candidates + 200


@helper
def _finish(sweep: Sweep, matrices: Matrices) -> None:
    """Rows at the target have one entry, so at most one label is left."""
    state, label = sweep.state[0], signed(sweep.nodes[-1].first)
    state.status = FINISHED
    if state.labels:
        state.least, state.best_link = matrices.rows[label * LANES], sweep.labels[label].link
