"""The third step of a level: list the ways in which prefixes go on, before building any row."""

import numpy as np

from robustfast_kernels.graph.network import Network
from robustfast_kernels.regret.sweep.state import OVERFLOWED, Sweep, Tables, padded
from robustfast_kernels.runtime.arrays import NONE, FloatArray, signed, unsigned
from robustfast_kernels.runtime.jit import helper, inline


@helper
def branch(network: Network, own: FloatArray, sweep: Sweep, tables: Tables, arcs: int) -> None:
    """List the labels that wait, and the extensions along the first ``arcs`` arcs picked."""
    state, nodes, best = sweep.state[0], sweep.nodes, tables.best
    stride, tolerance, count = padded(state.labels), state.tolerance, 0
    share = 1.0 / state.frontier
    for index in sweep.pending[: state.frontier]:
        node = nodes[index]
        for label in range(signed(node.first), signed(node.first + node.count)):
            entry = best[node.column * stride + label]
            count = _offer(sweep, count, True, tables.mean[label], entry, label, index, NONE)
    for picked in sweep.picked[:arcs]:
        arc, index = picked.arc, network.heads[picked.arc]
        lower, upper, tail, head = (
            own[arc],
            network.upper[arc],
            nodes[picked.tail],
            nodes[index],
        )
        if lower == -np.inf:
            continue
        reference, limit = tables.reference[index], tables.limit[index] + tolerance
        at_tail, at_head = unsigned(tail.column * stride), unsigned(head.column * stride)
        for parent in range(unsigned(tail.first), unsigned(tail.first + tail.count)):
            reach, unlowered = best[at_tail + parent], best[at_head + parent]
            lowered = max(reach + lower, tables.second[at_head + parent])
            entry = lowered if reach + upper == unlowered else unlowered
            can_win = min(sweep.parents[parent].low, entry - reference) - lower <= limit
            mean = tables.mean[parent] - share * (unlowered - entry) - lower
            count = _offer(sweep, count, can_win, mean, entry, parent, index, arc)
    state.candidates, state.selected = count, 0
    for index in sweep.pending[: state.frontier]:
        node = nodes[index]
        node.column, node.first, node.low, node.high = node.row_column, NONE, np.inf, np.inf
    state.labels = 0


@inline
def _offer(
    sweep: Sweep,
    count: int,
    can_win: bool,
    mean: float,
    entry: float,
    parent: int,
    node: int,
    arc: int,
) -> int:
    """Write the candidate after the ``count`` there are, and return the new count. Writing it
    either way is cheaper than a mispredicted branch."""
    candidate = sweep.candidates[unsigned(count)]
    candidate.mean, candidate.entry = mean, entry
    candidate.parent, candidate.node, candidate.arc = parent, node, arc
    if count + 1 < len(sweep.candidates):
        return count + can_win
    sweep.state[0].status = OVERFLOWED
    return count


@helper
def sort_candidates(sweep: Sweep) -> None:
    """Order the candidates by mean, to within one of as many equal steps as there are of them.

    No result depends on the order being exact, and a counting sort mispredicts no branches.
    """
    count = sweep.state[0].candidates
    candidates, order, starts = sweep.candidates, sweep.order, sweep.order[count:]
    if count <= min(2 * sweep.state[0].frontier + 32, len(sweep.labels)):
        # With room for all and few at each node, a wasted row costs less than sorting.
        for place in range(count):
            order[place] = place
        return
    least, most = np.inf, -np.inf
    for place in range(count):
        least, most = min(least, candidates[place].mean), max(most, candidates[place].mean)
    scale = (count - 1) / max(most - least, 1e-200)
    starts[: count + 1] = 0
    for place in range(count):
        starts[unsigned(signed((candidates[place].mean - least) * scale) + 1)] += 1
    for step in range(count):
        starts[step + 1] += starts[step]
    for place in range(count):
        step = unsigned(signed((candidates[place].mean - least) * scale))
        order[starts[step]] = place
        starts[step] += 1
